//! Parts that can match nothing, under `skip`.
//!
//! Text is skipped before a part only if the part consumes, so its empty matches are compiled
//! apart from the others. To keep the written order, those others are split in turn: the ones that
//! come before its first empty match, and the ones that come after.

use earley_tables::{Op, OpId};

use super::emit::{Emitted, Ways};
use super::{Expr, FAIL, Lowering, Mode, Split};
use crate::analysis::Emptiness;
use crate::backend::BuildError;

/// Which of a body's matches are wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Any,
    /// Any, with what is skipped around it.
    Whole,
    /// Those that consume, and are preferred to matching nothing.
    Early,
    Nothing,
    /// The others that consume.
    Late,
    /// Early and late together, for the forest.
    Something,
}

type Written = Result<OpId, BuildError>;

impl<'a> Lowering<'a> {
    /// Places a part that skipping must stay outside of. `write` gives its ops for one extent.
    pub(super) fn part(
        &mut self,
        emptiness: Emptiness,
        mode: Mode,
        next: Ways,
        mut write: impl FnMut(&mut Self, Extent, OpId) -> Written,
    ) -> Emitted {
        // Splitting can move a guarded match, so it must not depend on where the part stands.
        let always =
            mode.skips() || (emptiness == Emptiness::Guarded && self.grammar.skip.is_some());
        if emptiness == Emptiness::Never || (!always && next.still == next.moved) {
            let entry = write(self, Extent::Any, next.moved)?;
            return Ok(self.consuming(entry, mode));
        }
        let mut in_order = |this: &mut Self, spaced: bool, after_nothing: OpId| -> Written {
            let mut early = write(this, Extent::Early, next.moved)?;
            let nothing = write(this, Extent::Nothing, after_nothing)?;
            let mut late = write(this, Extent::Late, next.moved)?;
            if spaced {
                (early, late) = (this.skip_then(early), this.skip_then(late));
            }
            let rest = this.either(nothing, late);
            Ok(this.either(early, rest))
        };
        let still = in_order(self, false, next.still)?;
        let moved = if always {
            in_order(self, mode.skips(), next.moved)?
        } else {
            write(self, Extent::Any, next.moved)?
        };
        Ok(Ways { still, moved })
    }

    /// Writes a start rule with what is skipped around it, and marks where its own text is.
    pub(super) fn whole(&mut self, body: &'a Expr, mode: Mode, exit: OpId) -> Written {
        let after = Ways {
            still: exit,
            moved: self.skip_then(exit),
        };
        let end = self.before(after, |next| Op::Mark { next });
        let next = self.emit(body, mode, end)?.still;
        let start = self.push(Op::Mark { next });
        Ok(self.skip_then(start))
    }

    /// Writes a body that goes on at `next` only after its matches of this extent.
    pub(super) fn restricted(
        &mut self,
        extent: Extent,
        next: OpId,
        write: impl FnOnce(&mut Self, Ways) -> Written,
    ) -> Written {
        let (still, moved) = match extent {
            Extent::Any | Extent::Whole => (next, next),
            Extent::Nothing => (next, FAIL),
            Extent::Something => (FAIL, next),
            Extent::Early | Extent::Late => (self.push(Op::Fail), next),
        };
        let entry = write(self, Ways { still, moved })?;
        if !matches!(extent, Extent::Early | Extent::Late) {
            return Ok(entry);
        }
        let place = self.push(Op::Fail);
        self.splits.push(Split {
            extent,
            place,
            entry,
            empty: still,
        });
        Ok(place)
    }
}
