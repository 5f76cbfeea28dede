//! Names for alternatives that the user has not named.

use earley_compiler::resolved::Visibility;
use earley_tables::KindId;
use earley_tables::order::Order;
use proc_macro2::Ident;

use super::facts::{Alternative, Facts, parts};
use super::words::{ident, numbered, plural, spoken, upper_camel};
use super::{Expr, ExprKind};
use crate::syntax::Note;

/// How much a word says of its alternative, most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Keyword,
    /// A label, or a rule that makes a node.
    Child,
    /// A rule that makes none.
    Unseen,
    /// Any of those, where it may be absent.
    Optional,
    Punctuation,
    Core,
    /// The rule that the alternative belongs to.
    Own,
}

/// The name of each alternative's variant, all different.
pub(super) fn names(
    facts: &Facts<'_>,
    rule: KindId,
    alternatives: &[Alternative<'_>],
) -> Vec<Ident> {
    let (mut names, lengthened) = shortest_names(facts, rule, alternatives);
    // A given name stays, and so does that of an alternative that is just one rule.
    let is_rule = |index: usize| matches!(alternatives[index].body.kind, ExprKind::Rule(_));
    let has_claim = |index: usize| alternatives[index].name.is_some() || is_rule(index);
    let gives_way = |&index: &usize| {
        let mut rivals =
            (0..names.len()).filter(|&other| other != index && names[other] == names[index]);
        alternatives[index].name.is_none()
            && rivals.any(|other| !is_rule(index) || has_claim(other))
    };
    let mut unnamed: Vec<_> = (0..names.len()).filter(gives_way).collect();
    // Where words have failed to tell alternatives apart, long names only mislead.
    if !unnamed.is_empty() {
        unnamed.extend(lengthened);
    }
    unnamed.extend((0..names.len()).filter(|&index| names[index].is_empty()));
    unnamed.iter().for_each(|&index| names[index].clear());
    for index in 0..names.len() {
        if names[index].is_empty() {
            let mut candidates = (index + 1..).map(|number| numbered("Form", number));
            names[index] = candidates
                .find(|name| !names.contains(name))
                .unwrap_or_default();
        }
    }
    let name = |(found, name): (&Alternative<'_>, &String)| match found.name {
        Some((given, _)) => ident(name, given.span()),
        None => ident(name, proc_macro2::Span::call_site()),
    };
    alternatives.iter().zip(&names).map(name).collect()
}

/// Whether alternatives with no nodes in them make a better enum than text: they are words.
pub(super) fn are_telling(
    facts: &Facts<'_>,
    rule: KindId,
    alternatives: &[Alternative<'_>],
) -> bool {
    let is_range = |part: &&Expr| matches!(part.kind, ExprKind::Range(..));
    // Naming takes quadratic time, which a class of a thousand ranges should not have to pay.
    if (alternatives.iter()).any(|found| parts(found.body).iter().any(is_range)) {
        return false;
    }
    let (names, _) = shortest_names(facts, rule, alternatives);
    !(0..names.len()).any(|index| clashes(&names, index) || names[index].is_empty())
}

/// Whether each alternative starts with a string that tells it from the others.
pub(super) fn are_keywords(
    facts: &Facts<'_>,
    rule: KindId,
    alternatives: &[Alternative<'_>],
) -> bool {
    alternatives
        .iter()
        .all(|found| first_string(found.body).is_some())
        && are_telling(facts, rule, alternatives)
}

/// The name of the field for a group of alternatives.
pub(super) fn field_name(facts: &Facts<'_>, alternatives: &[Alternative<'_>]) -> &'static str {
    let symbol = |found: &Alternative<'_>| {
        string(found.body).filter(|text| !is_keyword(text) && !facts.has_data(found.body))
    };
    match alternatives.iter().map(symbol).collect::<Option<Vec<_>>>() {
        Some(_) => "operator",
        None => "kind",
    }
}

/// The name for `[expr]`, if it is a keyword or a sign whose presence is worth a field.
pub(super) fn optional_keyword(facts: &Facts<'_>, expr: &Expr) -> Option<String> {
    let is_core = |part: &&Expr| matches!(part.kind, ExprKind::Rule(rule) if facts.grammar.rule(rule).visibility == Visibility::Core);
    let parts = parts(expr);
    let strings: Vec<_> = parts
        .iter()
        .filter(|part| !is_core(part))
        .map(|part| string(part))
        .collect::<Option<_>>()?;
    let text = strings.join(" ");
    (is_keyword(&text) || parts.len() == 1 && !text.is_empty()).then(|| spoken(&text))
}

/// Names each alternative by its first word, and by more where that is not enough. With the
/// names come the indices of those that took more. A name is empty if there are no words.
fn shortest_names(
    facts: &Facts<'_>,
    rule: KindId,
    alternatives: &[Alternative<'_>],
) -> (Vec<String>, Vec<usize>) {
    let words = |found: &Alternative<'_>| match found.name {
        Some((name, _)) => vec![name.to_string().trim_start_matches("r#").into()],
        None => words(facts, rule, found.body),
    };
    let mut unused: Vec<_> = alternatives
        .iter()
        .map(|found| words(found).into_iter())
        .collect();
    let mut names: Vec<_> = unused
        .iter_mut()
        .map(|words| words.next().unwrap_or_default())
        .collect();
    let mut lengthened = Vec::new();
    loop {
        let clashing =
            (0..names.len()).filter(|&index| unused[index].len() > 0 && clashes(&names, index));
        let clashing: Vec<_> = clashing.collect();
        if clashing.is_empty() {
            return (names, lengthened);
        }
        for index in clashing {
            names[index].extend(unused[index].next());
            lengthened.push(index);
        }
    }
}

fn clashes(names: &[String], index: usize) -> bool {
    names.iter().filter(|name| **name == names[index]).count() > 1
}

/// The words that could name an alternative, best first.
fn words(facts: &Facts<'_>, rule: KindId, body: &Expr) -> Vec<String> {
    let mut found = Words {
        facts,
        rule,
        words: Vec::new(),
    };
    found.gather(body, false, false);
    let mut words = found.words;
    let parts = parts(body);
    if parts
        .iter()
        .all(|part| string(part).is_some_and(|text| text.is_empty()))
    {
        return vec!["Empty".into()];
    }
    let is_own = |mut part: &Expr| {
        while let ExprKind::Note(_, inner) = &part.kind {
            part = inner;
        }
        part.kind == ExprKind::Rule(rule)
    };
    // An operator is known by its symbol, not by its operands.
    let edges = (is_own(parts[0]), is_own(parts[parts.len() - 1]));
    if edges != (false, false) {
        words
            .iter_mut()
            .filter(|word| word.0 == Rank::Punctuation)
            .for_each(|word| word.0 = Rank::Keyword);
    }
    if edges != (false, false) && words.iter().all(|word| word.0 == Rank::Own) {
        words.extend(
            parts
                .iter()
                .find_map(|part| symbols(part))
                .map(|name| (Rank::Keyword, name)),
        );
    }
    words.order_by_key(|word| word.0);
    let best = words.first().map(|word| word.0);
    words.retain(|word| {
        Some(word.0) == best || word.0 <= Rank::Unseen || word.0 == Rank::Punctuation
    });
    let mut words: Vec<_> = words.into_iter().map(|word| word.1).collect();
    match edges {
        (false, true) => words.insert(1, "Prefix".into()),
        (true, false) => words.insert(1, "Postfix".into()),
        _ => {}
    }
    words
}

/// A name for a choice among strings, from the first two: `("+" / "-")` is `PlusMinus`.
fn symbols(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Note(_, inner) => symbols(inner),
        ExprKind::Alt(parts) => parts
            .iter()
            .take(2)
            .map(|part| Some(spoken(&string(part)?)))
            .collect(),
        _ => None,
    }
}

struct Words<'f> {
    facts: &'f Facts<'f>,
    rule: KindId,
    words: Vec<(Rank, String)>,
}

impl Words<'_> {
    fn gather(&mut self, expr: &Expr, optional: bool, repeated: bool) {
        if let Some(text) = string(expr).filter(|text| !text.is_empty()) {
            let rank = if is_keyword(&text) {
                Rank::Keyword
            } else {
                Rank::Punctuation
            };
            return self.add(rank, spoken(&text), optional, repeated);
        }
        let (rank, word) = match &expr.kind {
            ExprKind::Rule(rule) => self.reference(*rule),
            ExprKind::Token { name, .. } | ExprKind::Matcher { name, .. } => {
                (Rank::Child, upper_camel(name))
            }
            ExprKind::Except(kept, _) => return self.gather(kept, optional, repeated),
            ExprKind::Repeat { min, max, body } => {
                return self.gather(
                    body,
                    optional || *min == 0,
                    repeated || max.is_none_or(|max| max > 1),
                );
            }
            ExprKind::Seq(_) | ExprKind::Note(..) => {
                let before = self.words.len();
                expr.children()
                    .for_each(|part| self.gather(part, optional, repeated));
                match self.facts.note(expr) {
                    Some((Note::Label(label), body))
                        if !self.facts.has_data(body)
                            && self.words[before..]
                                .iter()
                                .all(|word| word.0 > Rank::Unseen) =>
                    {
                        (
                            Rank::Child,
                            upper_camel(label.to_string().trim_start_matches("r#")),
                        )
                    }
                    _ => return,
                }
            }
            _ => return,
        };
        self.add(rank, word, optional, repeated);
    }

    fn reference(&self, id: KindId) -> (Rank, String) {
        let rule = self.facts.grammar.rule(id);
        let rank = match rule.visibility {
            _ if id == self.rule => Rank::Own,
            Visibility::Node | Visibility::Text => Rank::Child,
            Visibility::Core if rule.name == "DQUOTE" => {
                return (Rank::Punctuation, "Quote".into());
            }
            Visibility::Core => Rank::Core,
            _ => Rank::Unseen,
        };
        (rank, upper_camel(&rule.name))
    }

    fn add(&mut self, rank: Rank, word: String, optional: bool, repeated: bool) {
        let many = match rank {
            Rank::Punctuation if word == "Quote" => "Quoted".into(),
            Rank::Keyword | Rank::Punctuation => word.clone(),
            _ => plural(&word),
        };
        let is_symbol = |rank| rank == Rank::Punctuation;
        let is_same = |known: &&mut (Rank, String)| {
            is_symbol(known.0) == is_symbol(rank) && (known.1 == word || known.1 == many)
        };
        match self.words.iter_mut().find(is_same) {
            Some(known) if known.0 == Rank::Keyword => {}
            Some(known) => known.1 = many,
            None if optional && rank == Rank::Punctuation => {}
            None => {
                let rank = if optional {
                    rank.max(Rank::Optional)
                } else {
                    rank
                };
                self.words.push((rank, if repeated { many } else { word }));
            }
        }
    }
}

/// The text that it matches, if it is a string, a series or a token that is spelled as one.
fn string(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Literal { text, .. } => Some(text.clone()),
        ExprKind::Series(values) => values.iter().copied().map(char::from_u32).collect(),
        ExprKind::Token { name, .. } => Some(name.strip_prefix('"')?.strip_suffix('"')?.into()),
        _ => None,
    }
}

fn first_string(expr: &Expr) -> Option<String> {
    string(parts(expr).first()?)
}

fn is_keyword(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_alphanumeric())
}
