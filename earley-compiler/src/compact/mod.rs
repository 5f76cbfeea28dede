//! `#![compact]`: the marks that a careful user would add to a published grammar.
//!
//! Such a grammar has rules for single characters and for white space, and says nothing of which
//! text matters. This pass does what `keep` and `text` would, by setting the visibility of rules.
//! For the macro it also does what labels would, by marking text that is worth a field. Types are
//! then derived as they always are. Neither kind of mark changes the language.

mod alphabet;
mod fields;
mod nodes;
mod numerals;
mod rules;
mod spelling;

use earley_tables::KindId;

pub(crate) use self::rules::Wish;
use self::spelling::{Expr, Sort, Speller};
use crate::resolved::Resolved;

/// What `compact` has found out about a grammar, for those who derive types from it.
#[derive(Clone, Debug)]
pub struct Compaction {
    speller: Speller,
    /// By [`KindId`].
    is_leaf: Vec<bool>,
}

/// Sets the visibility of the rules that the user has left alone. `wishes` is by [`KindId`].
pub(crate) fn apply(grammar: &mut Resolved, wishes: &[Wish]) -> Compaction {
    let verdicts = rules::judge(grammar, wishes);
    nodes::assign(grammar, &verdicts);
    Compaction {
        speller: verdicts.speller,
        is_leaf: verdicts.is_leaf,
    }
}

impl Compaction {
    /// Whether the rule needs no field and no variant, since its text says it all.
    pub fn is_leaf(&self, rule: KindId) -> bool {
        self.is_leaf[rule.index()]
    }

    /// A copy of `expr` with a `Capture` around each piece of text that is worth a field, and a
    /// `Tag` on each alternative that is worth a variant and has nothing to put in it.
    pub fn mark(&self, expr: &Expr) -> Expr {
        self.speller.mark(expr)
    }

    /// What to call a run of text, after the characters in it: `digits`, for example.
    pub fn run_name(&self, run: &Expr) -> &'static str {
        fields::run_name(&self.speller.spell(run))
    }

    /// The start of the one string that `expr` matches, white space aside, if it has only one.
    pub fn fixed_text(&self, expr: &Expr) -> Option<String> {
        self.speller.spell(expr).fixed_text().map(String::from)
    }

    /// Whether it is white space, or anything else whose text tells nothing.
    pub fn is_padding(&self, expr: &Expr) -> bool {
        self.speller.spell(expr).sort == Sort::Padding
    }
}
