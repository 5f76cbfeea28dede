//! What an action is given.

use std::fmt;
use std::ops::{Index, Range};
use std::prelude::rust_2024::*;
use std::sync::Arc;

use crate::{Edit, Input};

/// Why an action failed.
pub(super) type Failure = Box<dyn std::error::Error + Send + Sync>;

pub(super) type Action<V, S, I> =
    Arc<dyn Fn(&mut Call<'_, V, S, I>) -> Result<V, Failure> + Send + Sync>;

/// What an action asks for.
pub(super) enum Change<V, S: ?Sized, I: ?Sized> {
    Edit(Edit),
    Attach(String, Action<V, S, I>),
}

/// Each with the span of the node that asked.
type Changes<V, S, I> = Vec<(Range<usize>, Change<V, S, I>)>;

/// One run of an action of an [`Evaluator`](super::Evaluator). `call[0]` is its first operand.
pub struct Call<'a, V, S: ?Sized = (), I: ?Sized = str> {
    input: &'a I,
    span: Range<usize>,
    operands: Vec<V>,
    state: &'a mut S,
    changes: &'a mut Changes<V, S, I>,
}

impl<'a, V, S: ?Sized, I: ?Sized + Input> Call<'a, V, S, I> {
    pub(super) fn new(
        (input, span): (&'a I, Range<usize>),
        operands: Vec<V>,
        state: &'a mut S,
        changes: &'a mut Changes<V, S, I>,
    ) -> Self {
        Self {
            input,
            span,
            operands,
            state,
            changes,
        }
    }

    /// The values of the node's children, from left to right.
    pub fn operands(&self) -> &[V] {
        &self.operands
    }

    /// Moves them out.
    pub fn take_operands(&mut self) -> Vec<V> {
        std::mem::take(&mut self.operands)
    }

    /// Where the node stands in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The bytes that the node matched.
    pub fn as_bytes(&self) -> &'a [u8] {
        &self.input.as_ref()[self.span()]
    }

    /// The caller's state.
    pub fn state(&mut self) -> &mut S {
        self.state
    }

    /// Asks for [`Evaluator::apply`](super::Evaluator::apply), once the statement's actions have all
    /// run. If one of them or of their changes fails, no change is made.
    pub fn apply(&mut self, edit: &Edit) {
        self.changes.push((self.span(), Change::Edit(edit.clone())));
    }

    /// Asks for [`Evaluator::on`](super::Evaluator::on), in the same way.
    pub fn on(
        &mut self,
        alternatives: &str,
        action: impl Fn(&mut Call<'_, V, S, I>) -> Result<V, Failure> + Send + Sync + 'static,
    ) {
        let change = Change::Attach(alternatives.into(), Arc::new(action));
        self.changes.push((self.span(), change));
    }
}

impl<'a, V, S: ?Sized> Call<'a, V, S> {
    /// The text that the node matched.
    pub fn as_str(&self) -> &'a str {
        &self.input[self.span()]
    }
}

impl<V, S: ?Sized, I: ?Sized> Index<usize> for Call<'_, V, S, I> {
    type Output = V;

    fn index(&self, index: usize) -> &V {
        &self.operands[index]
    }
}

impl<V: fmt::Debug, S: ?Sized, I: ?Sized> fmt::Debug for Call<'_, V, S, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("span", &self.span)
            .field("operands", &self.operands)
            .finish_non_exhaustive()
    }
}
