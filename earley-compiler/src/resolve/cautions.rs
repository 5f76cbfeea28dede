//! What a user must know about how rules were read, because it changes what they match.

use std::collections::HashSet;

use earley_tables::{KindId, Unit};

use super::prose::{self, Meaning};
use super::scope::{EntryId, Scope};
use crate::ast::{Expr, ExprKind, Location};
use crate::diagnostic::{Diagnostic, Lint};
use crate::resolved::Resolved;

/// Through how many names and brackets one octet is looked for.
const DEEPEST: usize = 8;

/// How a prose value was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProseNote {
    /// Where it stands.
    pub location: Location,
    /// The prose, its rule and what it was taken for.
    pub message: String,
    /// If it was read as one character and nothing repeats it, what to write to have it repeated.
    /// RFC 6265 means many characters by `path-value = <any CHAR except CTLs or ";">`.
    pub doubt: Option<String>,
}

/// The warnings about the rules `entries`, of which `grammar` was made.
pub(super) fn warnings(
    scope: &Scope<'_>,
    grammar: &Resolved,
    entries: &[EntryId],
    notes: &[ProseNote],
) -> Vec<Diagnostic> {
    let allows = |entry: EntryId, lint| {
        let mut definitions = scope.entry(entry).definitions.iter();
        definitions.any(|&id| {
            scope
                .sources
                .definition(id)
                .attributes
                .allow
                .contains(&lint)
        })
    };
    let definitions = entries
        .iter()
        .flat_map(|&entry| &scope.entry(entry).definitions);
    let mut older: Vec<_> = definitions
        .filter(|&&id| scope.sources.definition(id).is_older)
        .collect();
    let mut sources = HashSet::new();
    older.retain(|id| sources.insert(id.source));
    let mut warnings: Vec<_> = older
        .into_iter()
        .map(|&id| scope.sources.definition(id).older_notation())
        .collect();
    // Who writes such prose for this reader knows what it means. The authors of an RFC did not.
    for note in notes
        .iter()
        .filter(|note| scope.sources.get(note.location.source).is_document)
    {
        let warn =
            |help| Diagnostic::warning(Lint::ProseCharacter, note.location, &note.message, help);
        warnings.extend(note.doubt.as_ref().map(warn));
    }
    let mut rules = grammar.rules.iter().zip(entries);
    if grammar.unit == Unit::Scalar
        && let Some((rule, location)) = rules.find_map(|(rule, &entry)| {
            let found = rule
                .body
                .descendants()
                .find(|expr| spells_utf8(grammar, expr))?;
            (!allows(entry, Lint::Utf8Octets)).then_some((rule, found.location))
        })
    {
        warnings.push(Diagnostic::warning(
            Lint::Utf8Octets,
            location,
            format!("rule `{}` spells out the octets of UTF-8, but this grammar reads characters", rule.name),
            "as it is, it rejects `é` and accepts `Ã©`; add the option `bytes`, so that it reads octets",
        ));
    }
    warnings
}

/// Whether an expression has the first octet of a UTF-8 sequence, and directly after it another.
fn spells_utf8(grammar: &Resolved, expr: &Expr<KindId>) -> bool {
    const LEAD: (u32, u32) = (0xC0, 0xFD);
    const TAIL: (u32, u32) = (0x80, 0xBF);
    let is = |(low, high), value: u32| (low..=high).contains(&value);
    match &expr.kind {
        ExprKind::Series(values) => values
            .windows(2)
            .any(|pair| is(LEAD, pair[0]) && is(TAIL, pair[1])),
        ExprKind::Seq(parts) => (parts.windows(2)).any(|pair| {
            is_within(grammar, &pair[0], LEAD, 0) && is_within(grammar, &pair[1], TAIL, 0)
        }),
        _ => false,
    }
}

/// Whether an expression is a value or a range within `bounds`, or a repetition of one.
fn is_within(grammar: &Resolved, expr: &Expr<KindId>, bounds: (u32, u32), depth: usize) -> bool {
    let inner = |inner| depth < DEEPEST && is_within(grammar, inner, bounds, depth + 1);
    match &expr.kind {
        &ExprKind::Range(low, high) => bounds.0 <= low && high <= bounds.1,
        ExprKind::Series(values) => {
            matches!(values[..], [value] if bounds.0 <= value && value <= bounds.1)
        }
        &ExprKind::Rule(rule) => inner(&grammar.rule(rule).body),
        ExprKind::Repeat { body, .. } | ExprKind::Note(_, body) => inner(body),
        _ => false,
    }
}

/// How each prose value in the rules `entries` was read, unless it cites a rule.
pub(super) fn prose_notes(
    scope: &Scope<'_>,
    grammar: &Resolved,
    entries: &[EntryId],
) -> Vec<ProseNote> {
    let mut notes = Vec::new();
    let mut repeated = None;
    for &entry in entries {
        let name = scope.qualified(entry);
        for &id in &scope.entry(entry).definitions {
            let body = &scope.sources.definition(id).body;
            let empty: HashSet<_> = (body.descendants())
                .filter(|expr| matches!(expr.kind, ExprKind::Repeat { max: Some(0), .. }))
                .flat_map(|expr| expr.children().map(|child| child.location))
                .collect();
            for &Expr { ref kind, location } in body.descendants() {
                let ExprKind::Prose(text) = kind else {
                    continue;
                };
                let (reading, is_one) = match prose::meaning(scope, text, location, entry) {
                    _ if empty.contains(&location) => continue,
                    Some(Meaning::Characters(set)) => match values(&set) {
                        Some(values) => (format!("`{values}`"), false),
                        None => ("exactly one character".into(), true),
                    },
                    Some(Meaning::Rule(rule))
                        if scope.head(rule).name.rule.eq_ignore_ascii_case(text) =>
                    {
                        (format!("the rule `{}`", scope.qualified(rule)), false)
                    }
                    _ => continue,
                };
                let is_lone = is_one
                    && body.location == location
                    && !repeated
                        .get_or_insert_with(|| self::repeated(grammar))
                        .contains(&location);
                notes.push(ProseNote {
                    location,
                    message: format!("in `{name}`, `<{text}>` is read as {reading}"),
                    doubt: is_lone.then(|| {
                        format!(
                            "if any number are meant, write `{name} = *<{text}>` in a later source"
                        )
                    }),
                });
            }
        }
    }
    notes
}

/// A choice of single values and ranges, as ABNF.
fn values<R>(set: &Expr<R>) -> Option<String> {
    match &set.kind {
        ExprKind::Series(values) => Some(format!("%x{:02X}", values.first()?)),
        ExprKind::Range(low, high) => Some(format!("%x{low:02X}-{high:02X}")),
        ExprKind::Alt(parts) => Some(
            parts
                .iter()
                .map(values)
                .collect::<Option<Vec<_>>>()?
                .join(" / "),
        ),
        _ => None,
    }
}

/// The places of the expressions that are repeated, alone or as one of several alternatives.
fn repeated(grammar: &Resolved) -> HashSet<Location> {
    let all = grammar
        .rules
        .iter()
        .flat_map(|rule| rule.body.descendants());
    let is_repetition = |expr: &&Expr<KindId>| {
        matches!(
            expr.kind,
            ExprKind::Repeat {
                max: None | Some(2..),
                ..
            }
        )
    };
    let mut pending: Vec<_> = all.filter(is_repetition).flat_map(Expr::children).collect();
    let (mut places, mut rules) = (HashSet::new(), HashSet::new());
    while let Some(expr) = pending.pop() {
        places.insert(expr.location);
        match &expr.kind {
            &ExprKind::Rule(rule) if rules.insert(rule) => pending.push(&grammar.rule(rule).body),
            ExprKind::Seq(_) => {}
            _ => pending.extend(expr.children()),
        }
    }
    places
}
