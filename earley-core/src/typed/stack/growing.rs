//! A stack that grows in segments.

use core::alloc::Layout;
use core::cell::Cell;

use corosensei::stack::DefaultStack;

use super::position;
use crate::error::Hint;
use crate::limits::Limit;

/// What to tell the user when there is no room.
pub const NO_ROOM: Hint = Hint::Raise(Limit::Memory);

/// How much of the caller's own stack guarded calls may use.
const CALLER_SHARE: usize = 128 << 10;
/// The size of a segment. Pages that are never touched cost nothing.
const SEGMENT: usize = 8 << 20;
/// How much of a segment guarded calls may use. The rest is for what runs between two guards.
const SEGMENT_SHARE: usize = 6 << 20;
/// The same for the first segment. Later ones have huge pages, which a tree must be deep to repay.
const FIRST_SHARE: usize = 512 << 10;

/// The part of the current stack that guarded calls may use.
#[derive(Clone, Copy)]
struct Room {
    /// Where it begins, or 0 outside any guard.
    base: usize,
    size: usize,
    /// How many segments are in use.
    segments: usize,
}

std::thread_local! {
    static ROOM: Cell<Room> = const { Cell::new(Room { base: 0, size: 0, segments: 0 }) };
    /// The segment last left, so that many siblings at a boundary do not each map one.
    static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

/// Runs `work`, on a new stack if the guarded calls around it have used their share of this one.
#[inline]
pub fn guard<R>(work: impl FnOnce() -> R) -> R {
    let room = ROOM.get();
    if room.base.abs_diff(position()) < room.size {
        return work();
    }
    let (mut work, mut result) = (Some(work), None);
    make_room(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// Whether this runs on an added stack.
pub fn has_grown() -> bool {
    ROOM.get().segments > 0
}

/// Whether a builder may go deeper, with `memory` bytes to spend on stacks.
pub fn has_room(_depth: usize, _base: usize, memory: usize) -> bool {
    ROOM.get().segments * SEGMENT <= memory
}

fn make_room(work: &mut dyn FnMut()) {
    let outer = Restore(ROOM.get());
    let mut run = |size, segments| {
        let base = position();
        ROOM.set(Room {
            base,
            size,
            segments,
        });
        work();
    };
    if outer.0.base == 0 {
        return run(CALLER_SHARE, 0);
    }
    let is_first = outer.0.segments == 0;
    let mut segment = swap_spare(None).unwrap_or_else(|| new_segment(!is_first));
    let share = if is_first { FIRST_SHARE } else { SEGMENT_SHARE };
    corosensei::on_stack(&mut segment, || run(share, outer.0.segments + 1));
    swap_spare(Some(segment));
}

/// A tree may be dropped while the thread's locals are, when there is no spare to be had.
fn swap_spare(segment: Option<DefaultStack>) -> Option<DefaultStack> {
    SPARE.try_with(|spare| spare.replace(segment)).ok()?
}

fn new_segment(huge_pages: bool) -> DefaultStack {
    let segment = DefaultStack::new(SEGMENT)
        .unwrap_or_else(|_| alloc::alloc::handle_alloc_error(Layout::new::<[u8; SEGMENT]>()));
    if huge_pages {
        ask_for_huge_pages(&segment);
    }
    segment
}

/// Faulting a stack in by small pages is most of what a long recursive list costs.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "long recursive lists parse twice as fast")]
fn ask_for_huge_pages(segment: &DefaultStack) {
    use corosensei::stack::Stack;
    const MADV_HUGEPAGE: i32 = 14;
    unsafe extern "C" {
        fn madvise(address: *mut u8, length: usize, advice: i32) -> i32;
    }
    let start = core::ptr::without_provenance_mut(segment.base().get() - SEGMENT);
    // SAFETY: the range is the segment's own mapping, and this advice changes no contents. If it
    // is refused, the pages stay small.
    unsafe { madvise(start, SEGMENT, MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &DefaultStack) {}

/// Puts the outer room back, after a panic too.
struct Restore(Room);

impl Drop for Restore {
    fn drop(&mut self) {
        ROOM.set(self.0);
        if self.0.base == 0 {
            swap_spare(None);
        }
    }
}
