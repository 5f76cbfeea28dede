//! How builders read a derivation.

use alloc::vec::Vec;
use core::ops::Range;

use super::action::ActionError;
use super::parser::Build;
use super::stack::{self, guard};
use crate::derivation::{Derivation, RawNode};
use crate::error::{Error, ErrorKind, Hint, Stop};
use crate::limits::{Limit, Limits};

/// How deeply a type may hold itself through plain `Vec`s, whose drop no guard can reach.
const MAX_UNBOXED_DEPTH: usize = 1024;
/// How many nested calls go without a look at the stack. Most trees are no deeper.
const UNGUARDED_DEPTH: usize = 8;

/// The input, as builders see it.
pub trait Source {
    /// What a generated type keeps of its place.
    type Span;

    /// What the engine reads.
    fn octets(&self) -> &[u8];

    /// Restates an error of the engine's in the user's terms.
    fn explain(&self, error: Error) -> Error {
        error
    }

    /// The span between two of the engine's positions.
    fn span(&self, start: u32, end: u32) -> Self::Span;

    /// The same, as the offsets that the user knows.
    fn range(&self, start: u32, end: u32) -> Range<usize>;
}

/// A node whose children are being read.
#[derive(Clone, Copy)]
pub struct Open {
    start: u32,
    end: u32,
    /// The index after its last descendant.
    stop: usize,
}

/// A place in a derivation of the input `S`. A builder that returns `None` has left an `E` here.
pub struct Cursor<'d, S, E> {
    pub(super) source: S,
    nodes: &'d [RawNode],
    next_node: usize,
    tape: core::slice::Iter<'d, u32>,
    limits: &'d Limits,
    /// Where on the stack building began.
    base: usize,
    depth: usize,
    unboxed_depth: usize,
    failure: Option<E>,
}

/// Builds the value of the start rule `R` from a derivation of `source`.
#[inline]
pub(super) fn build<R: Build<I, T, S, E>, I: Source, T, S: ?Sized, E: From<Error>>(
    source: I,
    mut derivation: Derivation,
    limits: &Limits,
    state: &mut S,
) -> Result<T, E> {
    let start = R::engine().tables().starts[R::ID as usize];
    let (nodes, tape) = derivation.parts(start, R::HAS_ACTIONS);
    let mut cursor = Cursor {
        source,
        nodes,
        next_node: 0,
        tape: tape.iter(),
        limits,
        base: stack::position(),
        depth: 0,
        unboxed_depth: 0,
        failure: None,
    };
    let Some(value) = R::build(&mut cursor, state) else {
        return Err(cursor.failure.expect("a builder that stops says why"));
    };
    debug_assert_eq!(cursor.next_node, cursor.nodes.len(), "nodes are left");
    debug_assert_eq!(cursor.tape.len(), 0, "tags are left");
    Ok(value)
}

impl<S: Source, E: From<Error>> Cursor<'_, S, E> {
    /// Enters the next node.
    #[inline]
    pub fn open(&mut self) -> Open {
        let node = self.nodes[self.next_node];
        self.next_node += 1;
        Open {
            start: node.start,
            end: node.end,
            stop: self.next_node + node.descendants as usize,
        }
    }

    /// What `node` matched.
    #[inline]
    pub fn span(&self, node: Open) -> S::Span {
        self.source.span(node.start, node.end)
    }

    /// Reads a node that has no children.
    #[inline]
    pub fn leaf(&mut self) -> S::Span {
        let node = self.open();
        self.span(node)
    }

    /// The kind of the next child of `parent`, or `u32::MAX` after the last.
    #[inline]
    pub fn peek(&self, parent: Open) -> u32 {
        if self.next_node < parent.stop {
            self.nodes[self.next_node].kind.0
        } else {
            u32::MAX
        }
    }

    /// A vector with room for the children of `parent` that are of these kinds.
    #[inline]
    pub fn vec<T>(&self, parent: Open, kinds: &[u32]) -> Vec<T> {
        Vec::with_capacity(count(&self.nodes[self.next_node..parent.stop], kinds))
    }

    /// Reads a tag.
    #[inline]
    pub fn tag(&mut self) -> u32 {
        *self.tape.next().expect("the tape has every tag")
    }

    /// Reads a capture.
    #[inline]
    pub fn capture(&mut self) -> S::Span {
        let (start, end) = (self.tag(), self.tag());
        self.source.span(start, end)
    }

    /// Calls a builder that may, in the end, call its caller.
    #[inline]
    pub fn nest<T>(&mut self, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let value = if self.depth <= UNGUARDED_DEPTH.min(self.limits.nesting) {
            build(self)
        } else {
            self.nest_deeply(build)
        };
        self.depth -= 1;
        value
    }

    /// The same, where the types hold each other without a `Boxed`.
    #[inline]
    pub fn nest_unboxed<T>(&mut self, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.unboxed_depth == MAX_UNBOXED_DEPTH {
            self.fail_too_deep(Hint::TypedDepth);
            return None;
        }
        self.unboxed_depth += 1;
        let value = self.nest(build);
        self.unboxed_depth -= 1;
        value
    }

    #[inline(never)]
    fn nest_deeply<T>(&mut self, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth > self.limits.nesting {
            self.fail_too_deep(Hint::Raise(Limit::Nesting));
            return None;
        }
        if !stack::has_room(self.depth, self.base, self.limits.memory) {
            self.fail_too_deep(stack::NO_ROOM);
            return None;
        }
        guard(|| build(self))
    }

    #[cold]
    fn fail_too_deep(&mut self, hint: Hint) {
        let node = self.nodes[self.next_node];
        let stop = Stop {
            kind: ErrorKind::Limit(Limit::Nesting),
            offset: self.source.range(node.start, node.end).start,
        };
        self.failure = Some(Error::from(stop).hinting(hint).into());
    }
}

impl<S: Source, E> Cursor<'_, S, ActionError<E>> {
    /// Takes the outcome of the action of `node`.
    #[inline]
    pub fn check<T>(&mut self, node: Open, outcome: Result<T, E>) -> Option<T> {
        let fail = |error| {
            let span = self.source.range(node.start, node.end);
            self.failure = Some(ActionError::Action { error, span });
        };
        outcome.map_err(fail).ok()
    }
}

/// How many of the outermost of `nodes` are of these kinds.
#[inline]
#[allow(
    clippy::manual_contains,
    reason = "this unrolls over the few constant kinds"
)]
fn count(nodes: &[RawNode], kinds: &[u32]) -> usize {
    let (mut at, mut count) = (0, 0);
    while let Some(node) = nodes.get(at) {
        count += usize::from(kinds.iter().any(|&kind| kind == node.kind.0));
        at += node.descendants as usize + 1;
    }
    count
}
