//! Interned call stacks.

use alloc::vec::Vec;

use earley_tables::{Op, OpId, RuleId, StartId, Tables};

use crate::cached::intern::vec_bytes;
use crate::hash::Map;

id! {
    /// A stack. The default is the empty one: whatever lies under it is on the real stack.
    pub(super) StackId
}

pub(super) const EMPTY: StackId = StackId(0);

/// One level of a stack: what entered the rule that is being derived, and so where to return to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) enum Frame {
    Start(StartId),
    /// The `Call`, `Base` or `Climb` that entered it.
    Op(OpId),
}

impl Frame {
    /// Whether it is the frame of a call. The others are the stages by which a called rule is
    /// climbed.
    pub(in crate::cached) fn is_call(self, tables: &Tables) -> bool {
        !matches!(self, Frame::Op(op) if !matches!(tables.program.op(op), Op::Call { .. }))
    }

    /// The rule that the frame is for, and the op where its caller goes on. A start rule has no
    /// caller.
    #[inline]
    pub(in crate::cached) fn parts(self, tables: &Tables) -> (RuleId, Option<OpId>) {
        match self {
            Frame::Start(start) => (tables.starts[start.index()].rule, None),
            Frame::Op(op) => match tables.program.op(op) {
                Op::Call { rule, next } => (rule, Some(tables.program.resume(rule, next))),
                Op::Base { rule, next, .. } => (rule, Some(next)),
                Op::Climb { corner, next } => {
                    (tables.program.corners[corner.index()].owner, Some(next))
                }
                _ => unreachable!("only calls make frames"),
            },
        }
    }
}

#[derive(Clone, Copy)]
struct Cell {
    below: StackId,
    frame: Frame,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Stacks {
    cells: Vec<Cell>,
    ids: Map<(StackId, Frame), StackId>,
    /// It is empty, and spares [`Self::rebase`] an allocation.
    spare: Vec<Frame>,
}

impl Stacks {
    pub(super) fn push(&mut self, below: StackId, frame: Frame) -> StackId {
        let depth = self.depth(below) + 1;
        *self.ids.entry((below, frame)).or_insert_with(|| {
            self.cells.push(Cell {
                below,
                frame,
                depth,
            });
            StackId::new(self.cells.len())
        })
    }

    pub(super) fn pop(&self, stack: StackId) -> Option<(StackId, Frame)> {
        let cell = self.cells.get(stack.index().wrapping_sub(1))?;
        Some((cell.below, cell.frame))
    }

    pub(super) fn depth(&self, stack: StackId) -> u32 {
        self.cells
            .get(stack.index().wrapping_sub(1))
            .map_or(0, |cell| cell.depth)
    }

    /// The frames of `stack` above its bottom part `floor`, from the top down, each with the
    /// stack that it is the top of.
    pub(super) fn frames(
        &self,
        mut stack: StackId,
        floor: StackId,
    ) -> impl Iterator<Item = (StackId, Frame)> {
        core::iter::from_fn(move || {
            let (below, frame) = self.pop(stack).filter(|_| stack != floor)?;
            Some((core::mem::replace(&mut stack, below), frame))
        })
    }

    /// The longest bottom part that two stacks share.
    pub(super) fn shared(&self, mut a: StackId, mut b: StackId) -> StackId {
        while a != b {
            let deeper = if self.depth(a) > self.depth(b) {
                &mut a
            } else {
                &mut b
            };
            *deeper = self.pop(*deeper).map_or(EMPTY, |(below, _)| below);
        }
        a
    }

    /// `stack`, with its bottom part `from` replaced by `to`.
    pub(super) fn rebase(&mut self, stack: StackId, from: StackId, to: StackId) -> StackId {
        let mut frames = core::mem::take(&mut self.spare);
        frames.extend(self.frames(stack, from).map(|cell| cell.1));
        let rebased = (frames.drain(..)).rfold(to, |below, frame| self.push(below, frame));
        self.spare = frames;
        rebased
    }

    /// Copies a stack of `old`.
    pub(super) fn import(&mut self, old: &Self, stack: StackId) -> StackId {
        let frames: Vec<_> = old.frames(stack, EMPTY).collect();
        frames
            .into_iter()
            .rfold(EMPTY, |below, (_, frame)| self.push(below, frame))
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.cells) + self.ids.allocation_size()
    }
}
