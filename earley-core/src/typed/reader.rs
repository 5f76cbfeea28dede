//! How builders read a derivation.
//!
//! A derivation lists its nodes with each parent before its children, so a builder reads from left
//! to right: it opens its node, and has each child built in turn. It either makes its value last or,
//! as `blanks` explains, fills in one that is already there.
//!
//! # Recursion without the call stack
//!
//! A builder calls the builders of its children, which is the fastest way for the shallow trees
//! that most inputs give. But only a few builders of recursive rules may be running at once. Below
//! them, a whole subtree is built by a loop, from the same builders cut into numbered *steps*. For
//! `sum = sum "+" number / number` the steps are:
//!
//! ```text
//! step 1: if the first child is a sum, descend to it with step 1, and come back at step 2;
//!         otherwise make Sum::Number, and ascend
//! step 2: take the child's value, read the number, make Sum::Plus, and ascend
//! ```
//!
//! On `1+2+3`, step 1 runs three times and leaves two step 2s waiting, which then make the sums
//! from the bottom up. The waiting steps are in a `Vec` here, and the values are in the
//! `FieldStack`s and `ValueSlot`s of the generated code.
//!
//! # Trees that are too deep
//!
//! Where a grammar has actions, the builders stop at once, so that no more of them run. Otherwise
//! they go on to the end, and only then is the failure reported. Those builders need not return an
//! `Option`, which would have each node copied several times on its way into its parent.

use alloc::{sync::Arc, vec::Vec};
use core::ops::Range;

use earley_tables::Unit;

use super::source::Source;
use crate::derivation::RawNode;
use crate::error::{Error, ErrorKind, Hint, Stop};
use crate::limits::{Limit, Limits};
use crate::recovery::Patches;

/// How deeply a type may hold itself through plain `Vec`s. The compiler writes the code that drops
/// those, and that code recurses.
const MAX_UNBOXED_DEPTH: usize = 1024;

/// How many builders of recursive rules may be on the call stack. The frames of a debug build are
/// large, so it turns to the loop sooner, which also lets tests with short inputs reach both ways.
const MAX_CALLS: usize = if cfg!(debug_assertions) { 2 } else { 48 };

/// A node whose children are being read.
#[derive(Clone, Copy)]
pub struct EnteredNode {
    start: u32,
    end: u32,
    /// The index after its last descendant.
    stop: u32,
}

/// What the loop of a recursive rule is to do next.
#[derive(Clone, Copy)]
pub struct BuildStep {
    /// Which piece of generated code runs. They count from 1, and 0 ends the loop.
    pub number: u32,
    /// The node that it works on.
    pub node: EnteredNode,
}

impl EnteredNode {
    /// Goes on with this node at another step.
    #[inline]
    pub fn at(self, number: u32) -> Option<BuildStep> {
        Some(BuildStep { number, node: self })
    }
}

/// Reads a derivation of the input `S`. A builder that fails leaves an `E` here.
pub struct NodeReader<'d, S, E> {
    pub(super) source: S,
    /// What the columns of errors count.
    pub(super) unit: Unit,
    nodes: &'d [RawNode],
    next_node: usize,
    tape: core::slice::Iter<'d, u32>,
    /// How many builders of recursive rules may be running at once.
    max_calls: usize,
    /// For each node that a loop has opened, the step that follows when its value is made.
    waiting: Vec<BuildStep>,
    /// What the calls leave of the nesting limit.
    max_waiting: usize,
    unboxed_depth: usize,
    failure: Option<E>,
    /// What recovery has changed, if anything.
    pub(super) patches: Option<&'d Patches>,
}

impl<'d, S: Source, E: From<Error>> NodeReader<'d, S, E> {
    #[inline]
    pub(super) fn new(
        source: S,
        unit: Unit,
        (nodes, tape): (&'d [RawNode], &'d [u32]),
        limits: &Limits,
    ) -> Self {
        Self {
            source,
            unit,
            nodes,
            next_node: 0,
            tape: tape.iter(),
            max_calls: MAX_CALLS.min(limits.nesting),
            waiting: Vec::new(),
            max_waiting: limits.nesting.saturating_sub(MAX_CALLS),
            unboxed_depth: 0,
            failure: None,
            patches: None,
        }
    }

    /// Turns what the start rule's builder returned into the result of the parse.
    #[inline]
    pub fn finish<T>(&mut self, value: Option<T>) -> Result<T, E> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        debug_assert_eq!(self.next_node, self.nodes.len(), "nodes are left");
        debug_assert_eq!(self.tape.len(), 0, "tags are left");
        Ok(value.expect("a builder that stops says why"))
    }

    /// Enters the next node.
    #[inline]
    pub fn open(&mut self) -> EnteredNode {
        let node = self.nodes[self.next_node];
        self.next_node += 1;
        EnteredNode {
            start: node.start,
            end: node.end,
            stop: self.next_node as u32 + node.descendants,
        }
    }

    /// What `node` matched.
    #[inline]
    pub fn span(&self, node: EnteredNode) -> S::Span {
        self.source.span(node.start, node.end)
    }

    /// The same, as the offsets that the user knows.
    #[inline]
    pub(super) fn range(&self, node: EnteredNode) -> Range<usize> {
        self.source.range(node.start, node.end)
    }

    /// Reads a node that has no children.
    #[inline]
    pub fn leaf(&mut self) -> S::Span {
        let node = self.open();
        self.span(node)
    }

    /// The kind of the next child of `parent`, or `u32::MAX` after the last.
    #[inline]
    pub fn peek(&self, parent: EnteredNode) -> u32 {
        if self.next_node < parent.stop as usize {
            self.nodes[self.next_node].kind.0
        } else {
            u32::MAX
        }
    }

    /// A vector with room for the remaining children of `parent` that are of these kinds.
    #[inline]
    pub fn vec<T>(&self, parent: EnteredNode, kinds: &[u32]) -> Vec<T> {
        let rest = &self.nodes[self.next_node..parent.stop as usize];
        Vec::with_capacity(count(rest, kinds))
    }

    /// Reads a tag.
    #[inline]
    pub fn tag(&mut self) -> u32 {
        *self.tape.next().expect("the tape has every tag")
    }

    /// Reads a capture.
    #[inline]
    pub fn capture(&mut self) -> S::Span {
        let (start, end) = self.marks();
        self.source.span(start, end)
    }

    /// Reads the two marks of a capture.
    #[inline]
    pub(super) fn marks(&mut self) -> (u32, u32) {
        let (start, end) = (self.tag(), self.tag());
        self.patches
            .map_or((start, end), |patches| patches.place(start, end))
    }

    /// Whether `node`, which is of this kind, gives its rule's `#[fallback]`.
    #[inline]
    pub fn falls_back(&self, node: EnteredNode, kind: u32) -> bool {
        self.patches.is_some_and(|patches| {
            let has = |start| {
                patches
                    .fallbacks
                    .binary_search(&[node.stop, start, kind])
                    .is_ok()
            };
            let root = self.nodes[0];
            has(node.start) || (node.start, node.end) == (root.start, root.end) && has(u32::MAX)
        })
    }

    /// How many builders of recursive rules may be running at once. Each hands what is left of this
    /// to the next, and at 0 a loop does its work.
    #[inline]
    pub fn max_calls(&self) -> usize {
        self.max_calls
    }

    /// Begins a loop with the step `first` on the next node. It ends when that node's value is made.
    #[inline]
    pub fn begin<const STOPS: bool>(&mut self, first: u32) -> Option<BuildStep> {
        let nowhere = EnteredNode {
            start: 0,
            end: 0,
            stop: 0,
        };
        self.descend::<STOPS>(first, nowhere, 0)
    }

    /// Goes to the next node with the step `first`. Afterwards `parent` goes on at the step `then`.
    /// If that is too deep and the builders are of the kind that `STOPS`, there is no next step.
    #[inline]
    pub fn descend<const STOPS: bool>(
        &mut self,
        first: u32,
        parent: EnteredNode,
        then: u32,
    ) -> Option<BuildStep> {
        // The engine has checked the depth of the chosen tree, but not of a forest's other trees.
        // Calls alone never reach the limit on unboxed levels.
        if self.waiting.len() == self.max_waiting || self.unboxed_depth > MAX_UNBOXED_DEPTH {
            self.fail_too_deep();
            if STOPS {
                return None;
            }
        }
        self.waiting.push(BuildStep {
            number: then,
            node: parent,
        });
        self.open().at(first)
    }

    /// Adds an item to a list in a loop. Once the tree is known to be too deep, items are dropped
    /// instead, so that no value gets so deep that dropping it would overflow the stack.
    #[inline]
    pub fn append<T>(&self, item: T, list: &mut Vec<T>) {
        if self.failure.is_none() {
            list.push(item);
        }
    }

    /// Goes back to the step that waits for the value just made.
    #[inline]
    pub fn ascend(&mut self) -> Option<BuildStep> {
        self.waiting.pop()
    }

    /// Counts a level at which the types hold each other without a `Boxed`.
    #[inline]
    pub fn enter_unboxed(&mut self) {
        self.unboxed_depth += 1;
    }

    /// Undoes [`Self::enter_unboxed`].
    #[inline]
    pub fn leave_unboxed(&mut self) {
        self.unboxed_depth -= 1;
    }

    /// Leaves the reason why the parse fails.
    pub(super) fn fail(&mut self, failure: E) {
        self.failure = Some(failure);
    }

    #[cold]
    fn fail_too_deep(&mut self) {
        let hint = match self.failure {
            Some(_) => return,
            None if self.waiting.len() == self.max_waiting => Hint::Raise(Limit::Nesting),
            None => Hint::TypedDepth,
        };
        let node = self.nodes[self.next_node];
        let stop = Stop {
            kind: ErrorKind::Limit(Limit::Nesting),
            offset: self.source.range(node.start, node.end).start,
        };
        self.fail(Error::from(stop).hinting(hint).into());
    }
}

impl<'d, I: ?Sized, E> NodeReader<'d, &I, E>
where
    Arc<I>: for<'i> From<&'i I>,
{
    /// The same reader over a copy of the input, which the spans that it gives will share.
    pub fn into_owned(self) -> NodeReader<'d, Arc<I>, E> {
        NodeReader {
            source: self.source.into(),
            unit: self.unit,
            nodes: self.nodes,
            next_node: self.next_node,
            tape: self.tape,
            max_calls: self.max_calls,
            waiting: self.waiting,
            max_waiting: self.max_waiting,
            unboxed_depth: self.unboxed_depth,
            failure: self.failure,
            patches: self.patches,
        }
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
