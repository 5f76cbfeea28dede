//! The short list that a rejection gives.

use alloc::vec::Vec;

use earley_tables::order::Order;
use earley_tables::{LIST_SEPARATOR, NameId, RuleId, Tables};

use super::calls::Calls;
use super::classes::Classes;
use super::closing::ends_rule;
use super::shapes::Shapes;
use super::survey::{Lead, Survey, enclosing};
use super::words::{Word, word};
use crate::error::{Expected, Explanation};
use crate::hash::{Map, Set};

/// If the list is longer than this, names of rules replace the terminals that they start with.
const MOST_READABLE: usize = 8;
/// A rule's name is used only if it replaces at least this many entries.
const LEAST_REPLACED: usize = 3;

/// Entries in order, each with the classes that it starts with.
type Entries = Vec<(Word, Classes)>;

/// The explanation of a survey.
pub(super) fn summarise(shapes: &mut Shapes<'_>, calls: &Calls, survey: &Survey) -> Explanation {
    let tables = shapes.tables;
    let mut leads: Vec<_> = survey.leads.iter().collect();
    if survey.accepts || leads.iter().any(|lead| !lead.way.is_filler) {
        leads.retain(|lead| !lead.way.is_filler);
    }
    if tables.lexer.is_some() {
        leads.order_by_key(|lead| rank(shapes, lead));
    }
    let mut words: Vec<_> = leads
        .iter()
        .map(|lead| covered_word(shapes, lead))
        .collect();
    if entries(&leads, &words).len() > MOST_READABLE {
        name_rules(shapes, &leads, &mut words);
    }
    if tables.lexer.is_some() {
        name_operators(shapes, &leads, &mut words);
    }

    let (mut named, mut bare) = (Vec::new(), Classes::none(tables));
    for (word, classes) in entries(&leads, &words) {
        match word {
            Word::Phrase(expected) | Word::Single(expected) => named.push(expected),
            Word::Bare => bare.add(&classes),
        }
    }
    let mut allowed = Classes::none(tables);
    survey
        .leads
        .iter()
        .for_each(|lead| allowed.add(&lead.classes));
    let mut explanation = Explanation::listing(named, bare.ranges(tables), survey.accepts);
    explanation.rule = shared_rule(shapes, calls, &leads).map(|rule| shapes.name(rule).into());
    explanation.allowed = allowed.ranges(tables);
    explanation.unguarded = survey.unguarded.ranges(tables);
    explanation
}

/// All that is known without the program: which classes may come next.
pub(crate) fn summarise_classes(tables: &Tables, classes: &Classes, accepts: bool) -> Explanation {
    let mut explanation = Explanation::listing(Vec::new(), classes.ranges(tables), accepts);
    explanation.allowed = classes.ranges(tables);
    explanation
}

fn covered_word(shapes: &mut Shapes<'_>, lead: &Lead) -> Word {
    let Some(cover) = lead.way.cover else {
        return word(shapes, lead);
    };
    let name = Expected::Name(shapes.label(cover).into());
    if shapes.is_class(cover) {
        Word::Single(name)
    } else {
        Word::Phrase(name)
    }
}

/// Merges equal words, and drops those that a named class already covers, such as `"0"` beside
/// `DIGIT`. Keywords and the names of longer things are always kept.
fn entries(leads: &[&Lead], words: &[Word]) -> Entries {
    let (mut merged, mut places) = (Entries::new(), Map::default());
    for (lead, word) in leads.iter().zip(words) {
        let key = (word, (*word == Word::Bare).then_some(&lead.classes));
        let place = *places.entry(key).or_insert_with(|| {
            merged.push((word.clone(), lead.classes.clone()));
            merged.len() - 1
        });
        merged[place].1.add(&lead.classes);
    }
    let is_class = |word: &Word| matches!(word, Word::Single(Expected::Name(_)));
    let classes: Vec<_> = (merged.iter().enumerate())
        .filter(|(_, entry)| is_class(&entry.0))
        .collect();
    let is_said = |index: usize, (word, own): &(Word, Classes)| {
        let stands_out = match word {
            Word::Phrase(Expected::Text(text)) => text.contains(char::is_alphabetic),
            Word::Phrase(Expected::Name(_)) => true,
            _ => false,
        };
        // Of two names for one class, the first stays.
        let says = |&(at, (_, class)): &(usize, &(Word, Classes))| {
            own.is_within(class) && (at < index || own != class || !is_class(word))
        };
        !stands_out && classes.iter().any(says)
    };
    let kept = (merged.iter().enumerate()).filter(|(index, entry)| !is_said(*index, entry));
    kept.map(|(_, entry)| entry.clone()).collect()
}

/// Replaces words by the name of the outermost rule that starts with them, wherever one rule
/// accounts for many.
fn name_rules(shapes: &Shapes<'_>, leads: &[&Lead], words: &mut [Word]) {
    let key = |index: usize| (words[index].clone(), leads[index].classes.clone());
    let mut groups: Map<&str, Set<_>> = Map::default();
    for (index, lead) in leads.iter().enumerate() {
        if let Some(rule) = lead.way.outer {
            groups
                .entry(shapes.label(rule))
                .or_default()
                .insert(key(index));
        }
    }
    groups.retain(|_, group| group.len() >= LEAST_REPLACED);
    let names: Vec<_> = (0..leads.len())
        .map(|index| {
            // If white space is ambiguous, the same word can also be reached from inside the rule,
            // where it has no outer rule. It then takes the name of a group that has it.
            let own = leads[index].way.outer.map(|rule| shapes.label(rule));
            let holders = groups
                .iter()
                .filter(|(_, group)| group.contains(&key(index)));
            (own.filter(|own| groups.contains_key(own))).or(holders.map(|(name, _)| *name).min())
        })
        .collect();
    for (word, name) in words.iter_mut().zip(names) {
        if let Some(name) = name {
            *word = Word::Phrase(Expected::Name(name.into()));
        }
    }
}

/// Where a token stands in the list: closers come first, then separators, and operators last.
fn rank(shapes: &Shapes<'_>, lead: &Lead) -> u8 {
    let Word::Phrase(Expected::Text(text)) = word(shapes, lead) else {
        return 4;
    };
    let goes_on_with_rule = lead.way.outer.is_none();
    match text.as_str() {
        ")" | "]" | "}" => 0,
        "," => 2,
        ":" | "=" => 3,
        _ if is_operator(&text) => 5,
        _ if goes_on_with_rule && text != ";" && ends_rule(shapes.tables, lead.op) => 0,
        _ if goes_on_with_rule && text.starts_with(char::is_alphabetic) => 1,
        _ => 4,
    }
}

fn is_operator(text: &str) -> bool {
    const WORDS: [&str; 8] = ["and", "or", "xor", "not", "in", "is", "div", "mod"];
    let is_signs = text.chars().all(|c| "+-*/%^&|<>=!~@?.".contains(c));
    is_signs && !matches!(text, "=" | "." | "..." | "=>" | "->")
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Makes one entry of the operators, if there are many. A rule that has been named in place of its
/// first tokens counts as one if all of those are.
fn name_operators(shapes: &Shapes<'_>, leads: &[&Lead], words: &mut [Word]) {
    let (mut operators, mut others) = (Set::default(), Set::default());
    for (lead, said) in leads.iter().zip(&*words) {
        match word(shapes, lead) {
            Word::Phrase(Expected::Text(text))
                if is_operator(&text) && lead.way.cover.is_none() =>
            {
                operators.insert((said.clone(), text))
            }
            _ => others.insert(said.clone()),
        };
    }
    operators.retain(|(said, _)| !others.contains(said));
    if operators.len() >= LEAST_REPLACED {
        for said in words.iter_mut().filter(|said| !others.contains(&**said)) {
            *said = Word::Phrase(Expected::Name("an operator".into()));
        }
    }
}

/// The innermost rule that all the leads are in.
fn shared_rule(shapes: &Shapes<'_>, calls: &Calls, leads: &[&Lead]) -> Option<RuleId> {
    let tables = shapes.tables;
    let name = |rule: RuleId| -> NameId { tables.program.rule(rule).name };
    // In a recursion a rule encloses a place several times. Its nearest occurrence counts.
    let mut shared: Vec<_> = enclosing(tables, calls, leads.first()?.way.from)
        .zip(0..)
        .collect();
    for place in leads.iter().map(|lead| lead.way.from).collect::<Set<_>>() {
        let around: Vec<_> = enclosing(tables, calls, place).map(name).collect();
        shared.retain_mut(|(rule, nearest)| {
            let distance = around.iter().position(|&other| other == name(*rule));
            distance
                .inspect(|&distance| *nearest = distance.min(*nearest))
                .is_some()
        });
    }
    shared.retain(|&(rule, _)| !shapes.is_punctuation(rule) && shapes.name(rule) != LIST_SEPARATOR);
    Some(shared.iter().min_by_key(|(_, nearest)| *nearest)?.0)
}
