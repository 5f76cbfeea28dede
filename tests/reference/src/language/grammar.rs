//! Languages as data.

use std::collections::BTreeMap;
use std::fmt;

use crate::grammar::{Expr, Grammar, Rule, Visibility};
use crate::operators::Grouping;

/// The tokens that `indent` supplies, as the codes of [`Expr::Token`].
pub(super) const NEWLINE: u8 = 0;
pub(super) const INDENT: u8 = 1;
pub(super) const DEDENT: u8 = 2;

/// A grammar under `#![language]`. Its start rule is `r0`.
#[derive(Clone, PartialEq, Eq)]
pub struct Language {
    /// The rules. [`Expr::Exact`] is an unmarked string, and the skip rule may be anything.
    pub grammar: Grammar,
    /// The alternatives that have a level, by the index of the rule and their place in it.
    pub operators: BTreeMap<(usize, usize), Precedence>,
    /// The rule that tells which strings are keywords.
    pub word: Option<usize>,
    /// The keywords that are words too.
    pub soft: Vec<String>,
    /// Whether unmarked strings ignore case outside tokens and tight rules.
    pub any_case: bool,
    /// Whether `NEWLINE`, `INDENT` and `DEDENT` are supplied, as tokens 0, 1 and 2.
    pub indent: bool,
}

/// How an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Higher levels bind tighter.
    pub level: u32,
    /// The same for all of one level.
    pub grouping: Grouping,
}

impl Language {
    /// A language with these rules, and nothing else.
    pub fn of(rules: Vec<Rule>) -> Self {
        let (bytes, skip) = (false, None);
        Self {
            grammar: Grammar { bytes, rules, skip },
            operators: BTreeMap::new(),
            word: None,
            soft: Vec::new(),
            any_case: false,
            indent: false,
        }
    }

    pub(super) fn body(&self, rule: usize) -> &Expr {
        &self.grammar.rules[rule].body
    }

    pub(super) fn is_token(&self, rule: usize) -> bool {
        let visibility = self.grammar.rules[rule].visibility;
        matches!(visibility, Visibility::Text | Visibility::Hidden)
    }

    /// The languages that are one step simpler, for cutting a failing one down.
    pub fn simpler(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let mut change = |edit: &dyn Fn(&mut Self)| {
            let mut changed = self.clone();
            edit(&mut changed);
            if changed != *self && changed.has_operands() {
                all.push(changed);
            }
        };
        change(&|language| language.any_case = false);
        change(&|language| language.soft.clear());
        change(&|language| (language.word, language.soft) = (None, Vec::new()));
        change(&|language| language.operators.clear());
        for operator in self.operators.keys() {
            change(&|language| language.operators.retain(|other, _| other != operator));
        }
        change(&|language| language.grammar.skip = None);
        let mut rules = self.grammar.clone();
        rules.skip = None;
        for simpler in rules.simpler() {
            let is_shown = |rule: usize| simpler.rules[rule].visibility == Visibility::Node;
            let had_mark = |rule: usize| self.is_token(rule) && is_shown(rule);
            if !(0..simpler.rules.len()).any(had_mark) {
                change(&|language| language.grammar.rules = simpler.rules.clone());
            }
        }
        all
    }

    /// Whether every operator still starts or ends with its rule.
    fn has_operands(&self) -> bool {
        self.operators.keys().all(|&(rule, place)| {
            let Expr::Alt(alternatives) = self.body(rule) else {
                return false;
            };
            matches!(alternatives.get(place), Some(Expr::Seq(parts))
                if parts.len() > 1
                    && [parts.first(), parts.last()].contains(&Some(&Expr::Rule(rule))))
        })
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, soft, any_case, indent) = (self.word, &self.soft, self.any_case, self.indent);
        writeln!(
            f,
            "word {word:?}, soft {soft:?}, any_case {any_case}, indent {indent}"
        )?;
        writeln!(f, "operators {:?}", self.operators)?;
        let mut rules = format!("{:?}", self.grammar);
        for (code, name) in [(NEWLINE, "NEWLINE"), (INDENT, "INDENT"), (DEDENT, "DEDENT")] {
            rules = rules.replace(&format!("<token {}>", char::from(code)), name);
        }
        f.write_str(&rules)
    }
}
