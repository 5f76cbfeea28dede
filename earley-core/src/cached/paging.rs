//! When to move the bottom of a state to the real stack.
//!
//! States that keep their nesting multiply, so a state is paged as soon as a rule recurs in it.
//! But pushing and popping cost far more than a plain step, so a push that is taken often is
//! later undone, while the cache has room.

use earley_tables::RuleId;

/// How often a push is taken before it is undone. By then it has cost as much as the states
/// that replace it will.
pub(super) const HOT_PUSHES: u16 = 400;

/// Whether a state of this size can do without being paged.
pub(super) fn is_optional(width: usize, depth: u32) -> bool {
    width <= 64 && depth <= 24
}

/// Whether a cache of this many states, with this limit in bytes, has room to undo a push.
pub(super) fn has_room(states: usize, limit: usize) -> bool {
    states < (limit / (8 << 10)).min(4096)
}

/// How many levels to page, given the rules of those that could be, from the bottom up.
pub(super) fn levels_to_split(levels: &[RuleId]) -> Option<usize> {
    let earlier = |at: usize| levels[..at].iter().rposition(|&rule| rule == levels[at]);
    Some((0..levels.len()).rev().find_map(earlier)? + 1)
}
