//! Guesses what a rule means to the reader of a message. A *filler* is optional white space, which
//! is not worth mentioning. A *cover* is a rule whose name says more than its first terminals do,
//! such as `DIGIT`. *Punctuation* is a rule too small to be named as what was being parsed.

use alloc::{vec, vec::Vec};

use earley_tables::{NameId, Op, OpId, RuleId, Tables};

use super::classes::Classes;
use crate::hash::{Map, Set};

/// How deeply rules may nest in one class.
const MOST_DEPTH: usize = 12;
/// Classes up to this size are spelled out: `"+" or "-"` says more than `sign`.
const MOST_SPELLED: u32 = 3;

pub(super) struct Shapes<'t> {
    pub(super) tables: &'t Tables,
    /// Whether each rule always matches exactly one terminal.
    single: Map<RuleId, bool>,
    blanks: Classes,
}

impl<'t> Shapes<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        let mut blanks = Classes::none(tables);
        let is_blank = |terminal| matches!(terminal, 0x09..=0x0D | 0x20);
        for class in b" \t\r\n".map(|blank| tables.alphabet.class_of(blank.into())) {
            let ranges = tables.alphabet.ranges(|other| other == class);
            if tables.lexer.is_none()
                && ranges
                    .into_iter()
                    .flat_map(|(first, last)| first..=last)
                    .all(is_blank)
            {
                blanks.insert(class);
            }
        }
        Self {
            tables,
            single: Map::default(),
            blanks,
        }
    }

    pub(super) fn name(&self, rule: RuleId) -> &'t str {
        &self.tables.names[self.tables.program.rule(rule).name.index()]
    }

    /// Its label, or else its name.
    pub(super) fn label(&self, id: RuleId) -> &'t str {
        let rule = self.tables.program.rule(id);
        &self.tables.names[rule.label.unwrap_or(rule.name).index()]
    }

    /// Whether it is optional, and skipped, hidden or white space.
    pub(super) fn is_filler(&self, rule: RuleId) -> bool {
        let rule = self.tables.program.rule(rule);
        let is_blank = || {
            let first = Classes::of(self.tables, rule.first);
            !first.is_empty() && first.is_within(&self.blanks)
        };
        rule.nullable && (rule.hidden || is_blank())
    }

    /// Whether messages name it in place of what it starts with.
    pub(super) fn is_cover(&mut self, id: RuleId) -> bool {
        let rule = self.tables.program.rule(id);
        rule.label.is_some()
            || self.name(id).eq_ignore_ascii_case("CRLF")
            || self.is_class(id) && self.is_large(&Classes::of(self.tables, rule.first))
    }

    /// Whether a class is better named than spelled out.
    pub(super) fn is_large(&self, classes: &Classes) -> bool {
        let ranges = classes.ranges(self.tables).into_iter();
        ranges.map(|(first, last)| last - first + 1).sum::<u32>() > MOST_SPELLED
    }

    pub(super) fn is_class(&mut self, rule: RuleId) -> bool {
        self.tables.lexer.is_none() && self.is_single(rule, 0)
    }

    fn is_single(&mut self, rule: RuleId, depth: usize) -> bool {
        if let Some(&known) = self.single.get(&rule) {
            return known;
        }
        // This provisional answer ends the search if the rule turns out to call itself.
        self.single.insert(rule, false);
        let program = &self.tables.program;
        let tables = self.tables;
        let ends = |next| stops(tables, next).iter().all(|&op| op == Op::Return);
        let single = depth < MOST_DEPTH
            && stops(tables, program.rule(rule).entry)
                .into_iter()
                .all(|op| match op {
                    Op::Scan { next, .. } => ends(next),
                    Op::Call { rule, next } => ends(next) && self.is_single(rule, depth + 1),
                    _ => false,
                });
        self.single.insert(rule, single);
        single
    }

    /// Whether it is one string amid fillers, like `name-separator = ws ":" ws`.
    pub(super) fn is_punctuation(&self, rule: RuleId) -> bool {
        let is_quoted = |name: NameId| self.tables.names[name.index()].starts_with('"');
        let (mut at, mut string) = (self.tables.program.rule(rule).entry, None);
        loop {
            at = match stops(self.tables, at)[..] {
                [Op::Call { rule, next }] if self.is_filler(rule) => next,
                [Op::Scan { name, next, .. }]
                    if string.is_none() || string == Some(name) && is_quoted(name) =>
                {
                    string = Some(name);
                    next
                }
                [Op::Return] => return string.is_some(),
                _ => return false,
            };
        }
    }
}

/// The ops that forks and marks lead to from `start`.
fn stops(tables: &Tables, start: OpId) -> Vec<Op> {
    let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![start]);
    while let Some(id) = pending.pop() {
        match tables.program.op(id) {
            _ if !seen.insert(id) => {}
            op @ (Op::Fork { .. } | Op::Tag { .. } | Op::Mark { .. }) => {
                pending.extend(op.successors());
            }
            op => found.push(op),
        }
    }
    found
}
