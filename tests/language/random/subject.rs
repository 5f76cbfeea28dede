//! A random language, set up in each way that it can be run.

use std::fmt::Debug;

use earley_compiler::ast::{Associativity, Case, Expr, ExprKind, Location, Precedence};
use earley_compiler::resolved::{self, Resolved};
use earley_core::parser::{Engines, RawParser};
use earley_tables::{KindId, StartId, Tables};
use earley_test_support::bridge;
use earley_test_support::reference::language::Language;
use earley_test_support::reference::operators::Grouping;
use earley_test_support::share::Share;

pub const START: StartId = StartId(0);

/// Success, or what differed. The text before the first colon tells one kind of fault from another.
pub type Verdict = Result<(), String>;

pub struct Subject<'a> {
    pub language: &'a Language,
    pub both: RawParser,
    pub cached: RawParser,
    pub general: RawParser,
    /// This one is only ever given a tiny cache.
    pub cramped: RawParser,
    pub tally: &'a Tally,
}

/// What was not compared, or was compared and told little.
#[derive(Default)]
pub struct Tally {
    pub refused: Share,
    pub rejected: Share,
    pub costly: Share,
    pub given_up: Share,
    pub no_tree: Share,
    pub no_forest: Share,
    pub repeated: Share,
    pub unambiguous: Share,
    pub no_comment: Share,
    pub not_long: Share,
    pub long_given_up: Share,
}

impl Tally {
    pub fn assert_little_was_let_off(&self) {
        for (share, percent, what) in [
            (&self.refused, 6, "grammars that the compiler refused"),
            (&self.rejected, 50, "inputs that were rejected"),
            (&self.costly, 3, "inputs that were too much work"),
            (
                &self.given_up,
                18,
                "trees that the cached engine gave up on",
            ),
            (&self.no_tree, 8, "trees that the model did not find"),
            (&self.no_forest, 18, "forests that the model did not list"),
            (&self.repeated, 3, "forests of operators with a tree twice"),
            (&self.unambiguous, 80, "listed forests with one tree"),
            (&self.no_comment, 92, "accepted inputs with no comment"),
            (&self.not_long, 96, "accepted inputs of under 20 tokens"),
            (&self.long_given_up, 60, "longer ones that it gave up on"),
        ] {
            share.assert_at_most(percent, what);
        }
    }
}

impl<'a> Subject<'a> {
    /// Compiles the language, and passes its tables through their encoding as the macro does.
    pub fn new(language: &'a Language, tally: &'a Tally) -> Result<Self, String> {
        let both = bridge::parser(&resolved(language))?;
        let tables = Tables::decode(both.tables().encode().leak());
        let copy = || RawParser::new(tables.clone(), bridge::MATCHERS.into());
        Ok(Self {
            language,
            both,
            cached: copy().only(Engines::Cached),
            general: copy().only(Engines::General),
            cramped: copy(),
            tally,
        })
    }
}

fn resolved(language: &Language) -> Resolved {
    let mut grammar = bridge::resolved(&language.grammar, &[0]);
    for rule in &mut grammar.rules {
        unmark_strings(&mut rule.body);
    }
    for (&(rule, place), precedence) in &language.operators {
        let precedence = Precedence {
            level: precedence.level,
            associativity: match precedence.grouping {
                Grouping::Left => Associativity::Left,
                Grouping::Right => Associativity::Right,
                Grouping::Neither => Associativity::NonAssoc,
            },
        };
        let alternative = grammar.rules[rule].body.children_mut().nth(place).unwrap();
        alternative.kind = ExprKind::Operator(precedence, Box::new(alternative.clone()));
    }
    let placed = |keyword: &String| (keyword.clone(), Location::default());
    grammar.language = Some(resolved::Language {
        word: language.word.map(KindId::new),
        soft: language.soft.iter().map(placed).collect(),
        any_case: language.any_case,
        indent: language.indent,
    });
    grammar
}

fn unmark_strings(expr: &mut Expr<KindId>) {
    if let ExprKind::Literal { case, .. } = &mut expr.kind
        && *case == Case::Sensitive
    {
        *case = Case::Unmarked;
    }
    expr.children_mut().for_each(unmark_strings);
}

pub fn same<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Verdict {
    match found == wanted {
        true => Ok(()),
        false => Err(format!(
            "{what}: found\n  {found:?}\nbut wanted\n  {wanted:?}"
        )),
    }
}
