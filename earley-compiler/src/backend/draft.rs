//! What lowering hands to the later passes.

use earley_tables::{KindId, Program, RuleId};

use super::terminals::Terminals;
use crate::hash::Map;

/// A program whose sets still hold terminals, and whose rules are not yet analysed.
pub(super) struct Draft {
    pub(super) program: Program,
    /// The terminals that each set in the ops stands for.
    pub(super) sets: Vec<Terminals>,
    pub(super) names: Vec<Box<str>>,
    pub(super) starts: Vec<RuleId>,
    /// Whether text may be skipped around each start rule.
    pub(super) skips: Vec<bool>,
    /// The rule of the grammar that each of the program's comes from.
    pub(super) origins: Vec<KindId>,
    /// Skipping can divide a rule that makes a node into its early and its late matches. This gives
    /// each half the other half, and the rule that has the matches of both.
    pub(super) halves: Map<RuleId, (RuleId, RuleId)>,
}
