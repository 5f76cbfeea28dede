//! What may come next, in full.

use alloc::{string::String, vec::Vec};

use earley_tables::LIST_SEPARATOR;
use earley_tables::order::Order;

use super::classes::Classes;
use super::shapes::Shapes;
use super::survey::Survey;
use super::words::{Word, word};
use crate::error::{Expected, holds, spell, token};
use crate::hash::Set;

/// What may come after the beginning of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    terminals: Vec<Expected>,
    rules: Vec<String>,
    allowed: Vec<(u32, u32)>,
    is_complete: bool,
}

impl Completion {
    pub(super) fn new(shapes: &Shapes<'_>, survey: &Survey) -> Self {
        let tables = shapes.tables;
        let (mut allowed, mut bare) = (Classes::none(tables), Classes::none(tables));
        let mut terminals = Vec::new();
        for lead in &survey.leads {
            allowed.add(&lead.classes);
            match word(shapes, lead) {
                Word::Phrase(expected) | Word::Single(expected) => terminals.push(expected),
                Word::Bare => bare.add(&lead.classes),
            }
        }
        terminals.extend(spell(&bare.ranges(tables)));
        let mut seen = Set::default();
        terminals.retain(|terminal| seen.insert(terminal.clone()));

        let shown = (survey.starting.iter()).filter(|&&rule| !tables.program.rule(rule).hidden);
        let mut rules: Vec<_> = shown.map(|&rule| shapes.name(rule)).collect();
        rules.retain(|&name| name != LIST_SEPARATOR);
        rules.order();
        rules.dedup();
        Self {
            terminals,
            rules: rules.into_iter().map(String::from).collect(),
            allowed: allowed.ranges(tables),
            is_complete: survey.accepts,
        }
    }

    /// The same, if the terminals are the tokens called `names`.
    pub(crate) fn over_tokens(self, names: &[&str]) -> Self {
        let allowed = (0u32..).zip(names).filter(|&(code, _)| self.allows(code));
        Self {
            terminals: allowed.map(|(_, name)| token(name)).collect(),
            allowed: Vec::new(),
            ..self
        }
    }

    /// The same for a `#![language]` grammar. `next` is what may follow if the last token is over.
    pub(crate) fn in_language(
        begun: Vec<Expected>,
        next: Option<(Self, impl Fn(&Expected) -> bool)>,
        allowed: Vec<(u32, u32)>,
        is_complete: bool,
    ) -> Self {
        let (mut terminals, mut rules) = (begun, Vec::new());
        if let Some((next, can_follow)) = next {
            terminals.extend(next.terminals.into_iter().filter(can_follow));
            rules = next.rules;
        }
        let mut seen = Set::default();
        terminals.retain(|terminal| seen.insert(terminal.clone()));
        Self {
            terminals,
            rules,
            allowed,
            is_complete,
        }
    }

    /// The strings, rests of strings, classes and matchers that may come next, each once. White
    /// space is among them; the end of the input is not.
    pub fn terminals(&self) -> &[Expected] {
        &self.terminals
    }

    /// The rules that may start here, sorted by name. Hidden rules are left out. So may be a rule
    /// that matches one character and makes no node, which is among the terminals.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &str> {
        self.rules.iter().map(String::as_str)
    }

    /// Whether a character, or a byte, may come next. What matcher functions take is not known,
    /// and does not count. Over a lexer's tokens it is false: see [`terminals`](Self::terminals).
    pub fn allows(&self, terminal: impl Into<u32>) -> bool {
        holds(&self.allowed, terminal.into())
    }

    /// Whether the input may end here.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
