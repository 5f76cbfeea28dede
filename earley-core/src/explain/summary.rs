//! The short list that a rejection gives.

use alloc::{string::String, vec::Vec};

use earley_tables::{LIST_SEPARATOR, NameId, RuleId, Tables};

use super::calls::Calls;
use super::shapes::Shapes;
use super::survey::{Classes, Lead, Survey, enclosing};
use super::words::{Word, spell, token, word};
use crate::error::Expected;
use crate::hash::{Map, Set};

/// A longer list than this is cut down to rules.
const MOST_READABLE: usize = 8;
/// A rule takes the place of at least this many entries.
const LEAST_REPLACED: usize = 3;

/// What a rejection says of a place in the grammar, whatever was found there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Explanation {
    pub(crate) expected: Vec<Expected>,
    pub(crate) rule: Option<String>,
    /// How many of `expected` come before those that spell `bare`.
    named: usize,
    bare: Vec<(u32, u32)>,
    allowed: Vec<(u32, u32)>,
    unguarded: Vec<(u32, u32)>,
}

/// Entries in order, each with the classes that it starts with.
type Entries = Vec<(Word, Classes)>;

impl Explanation {
    pub(super) fn new(shapes: &mut Shapes<'_>, calls: &Calls, survey: &Survey) -> Self {
        let tables = shapes.tables;
        let mut leads: Vec<_> = survey.leads.iter().collect();
        if survey.accepts || leads.iter().any(|lead| !lead.way.is_filler) {
            leads.retain(|lead| !lead.way.is_filler);
        }
        let mut words: Vec<_> = leads
            .iter()
            .map(|lead| covered_word(shapes, lead))
            .collect();
        if entries(&leads, &words).len() > MOST_READABLE {
            name_rules(shapes, &leads, &mut words);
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
        Self {
            rule: shared_rule(shapes, calls, &leads).map(|rule| shapes.name(rule).into()),
            allowed: allowed.ranges(tables),
            unguarded: survey.unguarded.ranges(tables),
            ..Self::listing(named, bare.ranges(tables), survey.accepts)
        }
    }

    /// All that is known without the program: which classes may come next.
    pub(super) fn of_classes(tables: &Tables, classes: &Classes, accepts: bool) -> Self {
        Self {
            allowed: classes.ranges(tables),
            ..Self::listing(Vec::new(), classes.ranges(tables), accepts)
        }
    }

    fn listing(expected: Vec<Expected>, bare: Vec<(u32, u32)>, accepts: bool) -> Self {
        let mut listing = Self {
            named: expected.len(),
            expected,
            ..Self::default()
        };
        listing.close_list(spell(&bare), accepts);
        Self { bare, ..listing }
    }

    fn close_list(&mut self, spelled: impl IntoIterator<Item = Expected>, accepts: bool) {
        self.expected.truncate(self.named);
        for item in spelled {
            if !self.expected[..self.named].contains(&item) {
                self.expected.push(item);
            }
        }
        self.expected.extend(accepts.then_some(Expected::End));
    }

    /// The same, if the terminals are the tokens called `names`.
    pub(crate) fn over_tokens(&self, names: &[&str]) -> Self {
        let codes = self.bare.iter().flat_map(|&(first, last)| first..=last);
        let tokens = codes.filter_map(|code| Some(token(names.get(code as usize)?)));
        let mut restated = self.clone();
        restated.close_list(tokens, self.expected.last() == Some(&Expected::End));
        restated
    }

    pub(crate) fn allows(&self, terminal: u32) -> bool {
        holds(&self.allowed, terminal)
    }

    /// Whether only a guard keeps the terminal out.
    pub(crate) fn is_blocked(&self, terminal: u32) -> bool {
        holds(&self.unguarded, terminal) && !self.allows(terminal)
    }

    pub(super) fn expects_crlf(&self) -> bool {
        let is_crlf = |item: &Expected| matches!(item, Expected::Name(name) if name == "CRLF");
        self.expected.iter().any(is_crlf)
    }
}

pub(super) fn holds(ranges: &[(u32, u32)], terminal: u32) -> bool {
    (ranges.iter()).any(|&(first, last)| (first..=last).contains(&terminal))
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

/// Merges equal words, and drops those that a named class says already.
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

/// Puts the outermost rule that starts here in place of its words, where it has many.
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
            // Ambiguous white space reaches the same words from inside the rule, too.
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

/// The innermost rule that all the leads are in.
fn shared_rule(shapes: &Shapes<'_>, calls: &Calls, leads: &[&Lead]) -> Option<RuleId> {
    let tables = shapes.tables;
    let name = |rule: RuleId| -> NameId { tables.program.rule(rule).name };
    // In a recursion the outer rules are met again further out, so the nearest sighting counts.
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
