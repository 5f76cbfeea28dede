//! Parts that can match nothing, under `skip`.
//!
//! Text is skipped before a part only if the part consumes. Take `"x" sign` with
//! `sign = "+" / "" / "-"`: a space may come before the `+` or the `-`, but not before the empty
//! match. So `sign` cannot be called as one rule. Calling it as "something" and then as "nothing"
//! would put `-` before the empty match, against the written order. It is therefore compiled three
//! times, and called in this order: its *early* matches, its empty ones, and its *late* ones.

use earley_tables::{Op, OpId};

use super::state::{Emitted, Expr, FAIL, Lowering, Split, Ways};
use super::variant::{Extent, Mode};
use crate::analysis::Emptiness;
use crate::backend::error::BuildError;

type Written = Result<OpId, BuildError>;

impl<'a> Lowering<'a> {
    /// Writes a call, a capture or an exclusion, with any skipping in front of it and not inside
    /// it. `write` gives its ops for one extent.
    pub(super) fn part(
        &mut self,
        emptiness: Emptiness,
        mode: Mode,
        next: Ways,
        mut write: impl FnMut(&mut Self, Extent, OpId) -> Written,
    ) -> Emitted {
        // Taking a part in three can change the rank of an empty match that passes a `!`. Such a
        // part is therefore taken in three everywhere, so that it ranks alike in all its places.
        let always =
            mode.skips() || (emptiness == Emptiness::Guarded && self.grammar.skip.is_some());
        if emptiness == Emptiness::Never || (!always && next.still == next.moved) {
            let entry = write(self, Extent::Any, next.moved)?;
            return Ok(self.consuming(entry, mode));
        }
        let mut in_order = |this: &mut Self, spaced: bool, after_nothing: OpId| -> Written {
            // Where the longest phrase wins, it does not matter which side of the empty match the
            // others were written on.
            if this.grammar.language.is_some() {
                let something = write(this, Extent::Something, next.moved)?;
                let something = if spaced {
                    this.skip_then(something)
                } else {
                    something
                };
                let nothing = write(this, Extent::Nothing, after_nothing)?;
                return Ok(this.either(something, nothing));
            }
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
