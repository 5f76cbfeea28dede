//! The sets of bytes that states skip in bulk, and whether that pays.
//!
//! A skip takes as long as several plain steps, so each loop keeps an account. One whose runs are
//! short, such as the digits before a decimal point, is soon given up. One whose runs are long
//! becomes a *favourite*, which all states with the same bytes share.
//!
//! To skip by a state's own loop, the processor must first wait for the steps that lead to that state.
//! Each favourite has a branch of its own, however. The processor predicts that branch, and so starts
//! on the run while it is still taking the steps before it.

use alloc::vec::Vec;
use core::hint::black_box;

use super::byte_set::ByteSet;
use super::intern::vec_bytes;

const FAVOURITES: usize = 12;
/// Skipping a run takes as long as about this many plain steps.
const SKIP_COST: u32 = 5;
/// How many steps' worth of time a loop may lose before it is given up, and must gain to be a favourite.
const MARGIN: u32 = 256;

id! {
    /// A favourite or, from [`FAVOURITES`] on, a state's own loop.
    pub(super) LoopId
}

/// What is to become of a state's own loop.
pub(super) enum Review {
    Keep,
    Drop,
    /// The state is to use this favourite.
    Replace(LoopId),
}

struct OwnLoop {
    bytes: ByteSet,
    /// How much time it has saved, in steps, plus [`MARGIN`].
    credit: u32,
    /// The credit above which it is due for a review.
    ceiling: u32,
}

#[derive(Default)]
pub(super) struct Loops {
    favourites: [ByteSet; FAVOURITES],
    /// How many of those are in use.
    favoured: usize,
    own: Vec<OwnLoop>,
}

impl Loops {
    /// Adds a loop that has no bytes yet.
    pub(super) fn add(&mut self) -> LoopId {
        self.own.push(OwnLoop {
            bytes: ByteSet::default(),
            credit: MARGIN,
            ceiling: 2 * MARGIN,
        });
        LoopId::new(FAVOURITES + self.own.len() - 1)
    }

    /// The bytes of a state's own loop.
    pub(super) fn bytes_mut(&mut self, id: LoopId) -> &mut ByteSet {
        &mut self.own[id.index() - FAVOURITES].bytes
    }

    /// Skips a run that starts at `start`, unless the loop is due for a review. `skip` is given the
    /// bytes of the loop, and returns where the run ends.
    #[inline(always)]
    pub(super) fn skip(
        &mut self,
        id: LoopId,
        start: usize,
        skip: impl Fn(&ByteSet) -> usize,
    ) -> Option<usize> {
        // Without `black_box`, the optimiser would turn these branches back into an index.
        macro_rules! branch {
            ($($slot:literal)*) => {
                match id.index() {
                    $($slot => black_box(&self.favourites[$slot]),)*
                    index => {
                        let own = &mut self.own[index - FAVOURITES];
                        let left = own.credit.checked_sub(SKIP_COST).filter(|&it| it < own.ceiling)?;
                        let end = skip(&own.bytes);
                        // If this wraps, the credit is all but sure to stay above the cost.
                        own.credit = left.wrapping_add((end - start) as u32);
                        return Some(end);
                    }
                }
            };
        }
        Some(skip(branch!(0 1 2 3 4 5 6 7 8 9 10 11)))
    }

    pub(super) fn review(&mut self, id: LoopId) -> Review {
        let Some(own) = self.own.get_mut(id.index().wrapping_sub(FAVOURITES)) else {
            return Review::Keep;
        };
        if own.credit < SKIP_COST {
            return Review::Drop;
        } else if own.credit < own.ceiling {
            return Review::Keep;
        }
        let known = self.favourites[..self.favoured]
            .iter()
            .position(|set| *set == own.bytes);
        let slot = known.unwrap_or(self.favoured);
        let Some(favourite) = self.favourites.get_mut(slot) else {
            own.ceiling = u32::MAX;
            return Review::Keep;
        };
        // A later miss may add bytes to the state's own loop, which must then prove itself again.
        (*favourite, own.credit) = (own.bytes, MARGIN);
        self.favoured = self.favoured.max(slot + 1);
        Review::Replace(LoopId::new(slot))
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.own)
    }
}
