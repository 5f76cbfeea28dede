//! Adds the rules of a document that are written with `|`, `<">`, `:=` or `::=`.
//!
//! ASN.1, pseudocode and formulas use those signs too, so a reader that always took them would find
//! rules everywhere. A document is therefore read twice: as ABNF, and then with the older signs.
//! The first reading stands, and the second only adds to it or completes its rules.

use std::collections::{HashMap, HashSet};

use earley_tables::order::Order;

use super::doubts::RESTORE;
use super::select::names_in;
use crate::abnf::Findings;
use crate::abnf::core_rules::is_core_rule;
use crate::abnf::line::Line;
use crate::ast::{Expr, ExprKind};
use crate::definition::{Definition, Effect, Name};
use crate::diagnostic::{Diagnostic, Lint};

/// If one rule in so many has an older sign, all the document's rules are in that notation.
const SHARE: usize = 4;

/// The lines for a second reading, if that can find anything that `first` has not.
pub(super) fn lines<'a>(lines: &[Line<'a>], first: &Findings) -> Option<Vec<Line<'a>>> {
    let has_rules = !first.definitions.is_empty() || !first.problems.is_empty();
    let is_sign = |line: &Line<'_>| {
        let line = line.with_older();
        line.split_name()
            .is_some_and(|(_, rest)| rest.starts_with(':') && line.equals_length(rest).is_some())
            || line.split_bracketed_name().is_some()
            || has_rules && (line.text.contains('|') || line.text.contains("<\">"))
    };
    let mentions = |words: &[&str]| {
        lines
            .iter()
            .any(|line| words.iter().any(|word| line.text.contains(word)))
    };
    if !lines.iter().any(is_sign)
        || first.definitions.is_empty() && !mentions(&["BNF", "Backus", "rammar", "yntax", "YNTAX"])
    {
        return None;
    }
    // The types of ASN.1 are capitalised, as in `Nonce ::= OCTET STRING`.
    let has_asn1 = mentions(&[
        "ASN.1",
        "OCTET STRING",
        "OBJECT IDENTIFIER",
        "SEQUENCE {",
        "DEFINITIONS ::=",
    ]);
    let is_asn1 = |line: &Line<'_>| {
        has_asn1
            && line.text.contains("::=")
            && line
                .text
                .starts_with(|c: char| c.is_ascii_uppercase() || c == ':')
    };
    Some(
        lines
            .iter()
            .map(|line| {
                if is_asn1(line) {
                    *line
                } else {
                    line.with_older()
                }
            })
            .collect(),
    )
}

/// `first` was read as ABNF, and `second` with the older signs too.
pub(super) fn merge(mut first: Findings, second: Findings) -> Findings {
    if !second.definitions.iter().any(|found| found.is_older) {
        return first;
    }
    let was_complete = !first.definitions.is_empty()
        && incomplete(&first.definitions.iter().collect::<Vec<_>>()).is_empty();
    let (mut offered, mut has_changed) = (Vec::new(), false);
    let places: HashMap<_, _> = (first.definitions.iter().enumerate())
        .map(|(index, known)| (known.location, index))
        .collect();
    let bases: HashMap<_, _> = (first.definitions.iter().enumerate())
        .filter(|(_, known)| known.effect == Effect::Define)
        .map(|(index, known)| (key(known), index))
        .collect();
    for found in second.definitions {
        let base = bases
            .get(&key(&found))
            .filter(|_| found.effect == Effect::Define);
        match places.get(&found.location).or(base) {
            Some(&index) => {
                let known = &mut first.definitions[index];
                let is_same = known.location == found.location;
                let is_better = !found.broken && (known.broken || is_same && found.is_older);
                has_changed |= is_better;
                if is_better || is_same && has_cleaner_prose(&found, known) {
                    *known = found;
                }
            }
            None => offered.push(found),
        }
    }
    let wanted = wanted(&first.definitions, &offered, was_complete);
    if !has_changed && !wanted.contains(&true) {
        return first;
    }
    let mut problems = second.problems;
    for (found, is_wanted) in offered.into_iter().zip(wanted) {
        if is_wanted {
            first.definitions.push(found);
        } else {
            let reason = "it is no complete part of the document's grammar";
            let message = format!("`{}` was left out: {reason}", found.name);
            problems.push(Diagnostic::warning(
                Lint::DroppedText,
                found.location,
                message,
                RESTORE,
            ));
        }
    }
    let mut definitions = first.definitions;
    definitions.order_by_key(|found| found.location);
    let kept: HashSet<_> = definitions.iter().map(|found| found.location).collect();
    problems.retain(|problem| !kept.contains(&problem.location));
    let older = definitions.iter().filter(|found| found.is_older).count();
    if !was_complete && older * SHARE >= definitions.len() {
        definitions
            .iter_mut()
            .for_each(|found| found.is_older = true);
    }
    Findings {
        definitions,
        problems,
    }
}

/// Whether the second reading of a rule left out comments that the first took for part of its prose.
fn has_cleaner_prose(second: &Definition, first: &Definition) -> bool {
    !second.broken && second.lines == first.lines && first.body.descendants().any(is_prose)
}

/// Which of the `offered` rules join those that are `known`.
fn wanted(known: &[Definition], offered: &[Definition], was_complete: bool) -> Vec<bool> {
    let all: Vec<_> = known.iter().chain(offered).collect();
    let mut uses: HashMap<String, Vec<String>> = HashMap::new();
    for found in &all {
        uses.entry(key(found))
            .or_default()
            .extend(names_in(&found.body));
    }
    let mut neighbours = uses.clone();
    for (user, names) in &uses {
        for name in names {
            if let Some(back) = neighbours.get_mut(name) {
                back.push(user.clone());
            }
        }
    }
    // Rules that never come down to a character describe something else than text.
    let concrete = (all.iter()).filter(|found| found.body.descendants().any(is_terminal));
    let grammar = closure(concrete.map(|found| key(found)).collect(), &neighbours);
    // A document that loads by itself must go on doing so.
    let lacking = if was_complete {
        incomplete(&all)
    } else {
        HashSet::new()
    };
    let roots = (offered.iter().filter(|found| !found.broken).map(key))
        .filter(|name| grammar.contains(name) && !lacking.contains(name));
    let needed = closure(roots.chain(known.iter().map(key)).collect(), &uses);
    let is_wanted = |found: &Definition| {
        let name = key(found);
        needed.contains(&name) && !lacking.contains(&name) && !(was_complete && is_core_rule(&name))
    };
    offered.iter().map(is_wanted).collect()
}

/// The names of the rules that are faulty or need something that `all` lacks, at any depth.
fn incomplete(all: &[&Definition]) -> HashSet<String> {
    let bases = all.iter().filter(|found| found.effect == Effect::Define);
    let defined: HashSet<_> = bases.map(|found| key(found)).collect();
    let is_missing = |name: &String| !defined.contains(name) && !is_core_rule(name);
    let (mut faulty, mut users) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for found in all {
        let (name, names) = (key(found), names_in(&found.body));
        let has_prose = !is_core_rule(&name) && found.body.descendants().any(is_prose);
        if found.broken || has_prose || is_missing(&name) || names.iter().any(is_missing) {
            faulty.push(name.clone());
        }
        for used in names {
            users.entry(used).or_default().push(name.clone());
        }
    }
    closure(faulty, &users)
}

/// The names in `pending`, and all that `edges` lead to from them.
fn closure(mut pending: Vec<String>, edges: &HashMap<String, Vec<String>>) -> HashSet<String> {
    let mut reached = HashSet::new();
    while let Some(name) = pending.pop() {
        if !reached.contains(&name) {
            pending.extend(edges.get(&name).into_iter().flatten().cloned());
            reached.insert(name);
        }
    }
    reached
}

fn key(definition: &Definition) -> String {
    definition.name.rule.to_ascii_lowercase()
}

fn is_prose(expr: &Expr<Name>) -> bool {
    matches!(expr.kind, ExprKind::Prose(_))
}

fn is_terminal(expr: &Expr<Name>) -> bool {
    match &expr.kind {
        ExprKind::Literal { .. } | ExprKind::Series(_) | ExprKind::Range(..) => true,
        ExprKind::Rule(name) => is_core_rule(&name.rule) && !name.rule.contains(char::is_lowercase),
        _ => false,
    }
}
