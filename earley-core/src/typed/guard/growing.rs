//! A stack that grows in segments.

use core::alloc::Layout;
use core::arch::asm;
use core::cell::Cell;

use corosensei::stack::DefaultStack;

/// How much of the caller's own stack guarded calls may use. Threads can be as small as 128 KiB.
const CALLER_SHARE: usize = 32 << 10;
/// How much of it counts as little.
const SHALLOW: usize = 8 << 10;
/// The size of a segment. Pages that are never touched cost nothing.
const SEGMENT: usize = 8 << 20;
/// How much of a segment guarded calls may use. The rest is for what runs between two guards.
const SEGMENT_SHARE: usize = 6 << 20;
/// How much of the first segment is in use when a call counts as far down.
const FAR_DOWN: usize = 96 << 10;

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
    if room.base.abs_diff(stack_pointer()) < room.size {
        return work();
    }
    let (mut work, mut result) = (Some(work), None);
    make_room(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// Whether the guarded calls around this one have used much stack.
pub fn is_far_down() -> bool {
    let Room { base, segments, .. } = ROOM.get();
    segments > 1 || segments == 1 && base.abs_diff(stack_pointer()) > FAR_DOWN
}

/// Whether the guarded calls around this one have used little of the caller's own stack.
#[inline]
pub fn is_shallow() -> bool {
    let Room { base, segments, .. } = ROOM.get();
    base == 0 || segments == 0 && base.abs_diff(stack_pointer()) < SHALLOW
}

/// The address of a local variable would not do: AddressSanitizer keeps those on the heap, where
/// every call would seem to have run out of room.
#[inline(always)]
#[allow(unsafe_code, reason = "safe Rust cannot read a register")]
fn stack_pointer() -> usize {
    let address;
    // SAFETY: each instruction only copies the stack pointer to its output.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    address
}

fn make_room(work: &mut dyn FnMut()) {
    let outer = Restore(ROOM.get());
    let mut run = |size, segments| {
        let base = stack_pointer();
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
    let mut segment = swap_spare(None).unwrap_or_else(new_segment);
    corosensei::on_stack(&mut segment, || run(SEGMENT_SHARE, outer.0.segments + 1));
    swap_spare(Some(segment));
}

/// A tree may be dropped while the thread's locals are, when there is no spare to be had.
fn swap_spare(segment: Option<DefaultStack>) -> Option<DefaultStack> {
    SPARE.try_with(|spare| spare.replace(segment)).ok()?
}

fn new_segment() -> DefaultStack {
    DefaultStack::new(SEGMENT)
        .unwrap_or_else(|_| alloc::alloc::handle_alloc_error(Layout::new::<[u8; SEGMENT]>()))
}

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
