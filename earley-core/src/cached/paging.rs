//! Decides when a state is split, so that its bottom goes on the real stack as a page.
//!
//! States that keep their nesting multiply, so a state is split as soon as a rule occurs twice in
//! it. But pushing and popping a page cost far more than a plain step. So a push that is taken
//! often is later undone, as long as the cache has room for the deeper states that this makes.

use earley_tables::RuleId;

/// How often a push is taken before it is undone. By then it has cost as much as the states
/// that replace it will.
pub(super) const HOT_PUSHES: u16 = 400;

/// Whether a state of this size is small enough to be used without being split.
pub(super) fn is_optional(width: usize, depth: u32) -> bool {
    width <= 64 && depth <= 24
}

/// Whether a cache of this many states, with this limit in bytes, has room to undo a push.
pub(super) fn has_room(states: usize, limit: usize) -> bool {
    states < (limit / (8 << 10)).min(4096)
}

/// How many levels go into the page, given the rule of each level from the bottom up. It finds the
/// topmost rule that also occurs further down, and splits just above that lower occurrence. For
/// `value array value object value` the answer is 3, which leaves `object value`.
pub(super) fn levels_to_split(levels: &[RuleId]) -> Option<usize> {
    let earlier = |at: usize| levels[..at].iter().rposition(|&rule| rule == levels[at]);
    Some((0..levels.len()).rev().find_map(earlier)? + 1)
}

/// Over a lexer's tokens, all levels go into the page but for this many at the top, and no push is
/// undone. A programming language has so many rules that can hold each other that few of their
/// combinations repeat, and with a step for each token, not each byte, pushes weigh less.
pub(super) const LEVELS_KEPT_OVER_TOKENS: usize = 1;
