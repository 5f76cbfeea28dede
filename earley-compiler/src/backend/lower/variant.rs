//! The ways in which one written rule can be compiled.

use earley_tables::{KindId, NameId, Role, SetId};

use crate::analysis::Skipping;

/// How the parts of a body are treated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Mode {
    /// Whether they make nodes and write to the tape. A body that does neither is called quiet.
    pub(super) loud: bool,
    pub(super) skipping: Skipping,
}

impl Mode {
    pub(super) fn skips(self) -> bool {
        self.skipping == Skipping::On
    }
}

/// The mode of plain text: no nodes, and no skipping.
pub(super) const PLAIN: Mode = Mode {
    loud: false,
    skipping: Skipping::Off,
};

/// What a compiled rule matches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// The rule's right side.
    Written,
    /// The rule as the left side of an `except`. This is an index into the list of exclusions.
    Except(usize),
    /// Any number of the rule, which is the skip rule.
    Skip,
    /// A run of terminals that the rule counts.
    Count(Count),
}

/// What makes one compiled rule differ from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub(super) rule: KindId,
    pub(super) body: Body,
    pub(super) role: Role,
    pub(super) mode: Mode,
    pub(super) extent: Extent,
}

/// Which of a body's matches are wanted. The module `extent` says why they are taken apart.
///
/// The examples are for the body `"a" / "" / "b"`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    /// All of them.
    Any,
    /// All of them, with the text that is skipped before and after. This is for start rules.
    Whole,
    /// Those that consume and are preferred to the empty match: `a`.
    Early,
    /// The empty ones.
    Nothing,
    /// Those that consume and come after the empty match: `b`.
    Late,
    /// All that consume: `a` and `b`. A forest needs this to show one node for both.
    Something,
}

/// A run of terminals of one set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Count {
    pub(super) set: SetId,
    pub(super) name: NameId,
    pub(super) length: Length,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Length {
    Exactly(u32),
    /// Any length up to this, the longest preferred.
    UpTo(u32),
}
