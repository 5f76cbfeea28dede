//! In which rules the skip rule may stand.

use crate::resolved::{Resolved, ResolvedRule, Spacing, Visibility};

/// Whether the skip rule may stand between the parts of a body. It depends on who calls the rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Skipping {
    On,
    /// It may not, under a tight rule, but a spaced rule turns it on again.
    Paused,
    /// It may not at any depth, as in a text rule, or in a grammar that has no skip rule.
    Off,
}

impl Skipping {
    /// What a start rule inherits.
    pub(crate) fn at_start(grammar: &Resolved) -> Self {
        match (grammar.skip, &grammar.language) {
            (None, _) => Self::Off,
            // The lexer does the skipping. What is left is the joint of the tight rules.
            (Some(_), Some(_)) => Self::Paused,
            (Some(_), None) => Self::On,
        }
    }

    /// What holds inside `rule`, if this holds where it is called.
    pub(crate) fn inside(self, rule: &ResolvedRule) -> Self {
        use Visibility::*;
        match (rule.visibility, rule.spacing) {
            (Text | DroppedText | Hidden | Core, _) => Self::Off,
            _ if self == Self::Off => Self::Off,
            (_, Spacing::Inherited) => self,
            (_, Spacing::Tight) => Self::Paused,
            (_, Spacing::Spaced) => Self::On,
        }
    }
}
