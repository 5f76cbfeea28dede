//! Names for alternatives that the user has not named.

use earley_compiler::resolved::Visibility;
use earley_tables::KindId;
use earley_tables::order::Order;
use proc_macro2::Ident;

use super::facts::{Alternative, Facts, parts};
use super::words::{ident, numbered, plural, snake, spoken, upper_camel};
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
    /// `Optional` under `compact`, where a name says what is always there if it can.
    Absent,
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
            let words = facts
                .compaction()
                .map(|_| words(facts, rule, spelled(&alternatives[index])));
            let (stem, first) = match words.as_ref().and_then(|words| words.first()) {
                Some(word) => (word.as_str(), 1),
                None => ("Form", index + 1),
            };
            let mut candidates = (first..).map(|number| numbered(stem, number));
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
        let text = match facts.compaction() {
            Some(compaction) if found.is_string => compaction.fixed_text(spelled(found)),
            _ => string(found.body),
        };
        text.filter(|text| !is_keyword(text) && !facts.has_data(found.body))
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

/// What to call text that `compact` has marked: its keyword, its rule, or its sort of characters.
pub(super) fn text_name(facts: &Facts<'_>, text: &Expr) -> String {
    let Some(compaction) = facts.compaction() else {
        unreachable!("only `compact` marks text")
    };
    let solid: Vec<_> = (parts(text)
        .into_iter()
        .filter(|part| !facts.is_padding(part)))
    .collect();
    let rule = match solid[..] {
        [only] => match &only.kind {
            ExprKind::Except(kept, _) => kept.rule(),
            _ => only.rule(),
        },
        _ => None,
    };
    let rule = rule.map(|&rule| facts.grammar.rule(rule));
    match (rule, compaction.fixed_text(text)) {
        (Some(rule), _) if rule.visibility != Visibility::Core => upper_camel(&rule.name),
        (_, Some(fixed)) => optional_keyword(facts, text).unwrap_or_else(|| spoken(&fixed)),
        _ => upper_camel(compaction.run_name(text)),
    }
}

/// The body of an alternative. For the first of `["+"] / "-"` under `compact`, that is the `"+"`.
fn spelled<'g>(found: &Alternative<'g>) -> &'g Expr {
    match &found.body.kind {
        ExprKind::Repeat { min: 0, body, .. } if found.is_string => body,
        _ => found.body,
    }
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
        None => words(facts, rule, spelled(found)),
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
            return self.string(&text, optional, repeated);
        }
        let (rank, word) = match &expr.kind {
            ExprKind::Capture(text) => {
                return self.add(Rank::Unseen, text_name(self.facts, text), optional, false);
            }
            ExprKind::Alt(parts) if self.facts.compaction().is_some() => {
                let Some(word) = self.common_word(parts) else {
                    return;
                };
                return self.add(Rank::Unseen, word, optional, false);
            }
            ExprKind::Seq(parts) if self.facts.compaction().is_some() => {
                // `%x63 %x6c %x72` is one word.
                for word in parts.chunk_by(|a, b| letter(a).and(letter(b)).is_some()) {
                    match word.iter().map(letter).collect::<Option<String>>() {
                        Some(text) => self.string(&text, optional, repeated),
                        None => self.gather(&word[0], optional, repeated),
                    }
                }
                return;
            }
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

    fn string(&mut self, text: &str, optional: bool, repeated: bool) {
        // The `T` of `date "T" time` only stands between the two.
        let is_infix = self.facts.compaction().is_some()
            && text.len() == 1
            && self.words.iter().any(|word| word.0 <= Rank::Unseen);
        let rank = if is_keyword(text) && !is_infix {
            Rank::Keyword
        } else {
            Rank::Punctuation
        };
        self.add(rank, spoken(text), optional, repeated);
    }

    /// The word that starts the name of each of these rules: `Resent` in `resent-to / resent-cc`.
    fn common_word(&self, rules: &[Expr]) -> Option<String> {
        let first_word = |part: &Expr| {
            let name = snake(&self.facts.grammar.rule(*part.rule()?).name);
            Some(upper_camel(name.split('_').next()?))
        };
        let word = first_word(rules.first()?);
        word.filter(|word| (rules.iter()).all(|part| first_word(part).as_ref() == Some(word)))
    }

    fn reference(&self, id: KindId) -> (Rank, String) {
        let rule = self.facts.grammar.rule(id);
        let reference = Expr::new(ExprKind::Rule(id), rule.location);
        let rank = match rule.visibility {
            _ if id == self.rule => Rank::Own,
            Visibility::Node | Visibility::Text => Rank::Child,
            Visibility::Core if rule.name == "DQUOTE" => {
                return (Rank::Punctuation, "Quote".into());
            }
            Visibility::Core => Rank::Core,
            _ if self.facts.is_padding(&reference) => Rank::Core,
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
                let rank = match (optional, self.facts.compaction()) {
                    (false, _) => rank,
                    (true, None) => rank.max(Rank::Optional),
                    (true, Some(_)) => rank.max(Rank::Absent),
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

/// The one letter or digit that it is, if it is a string of one.
fn letter(expr: &Expr) -> Option<char> {
    let text = string(expr).filter(|text| text.len() == 1 && is_keyword(text))?;
    text.chars().next()
}

fn first_string(expr: &Expr) -> Option<String> {
    string(parts(expr).first()?)
}

fn is_keyword(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_alphanumeric())
}
