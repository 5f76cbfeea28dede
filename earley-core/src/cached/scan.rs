//! The inner loop: steps that the table already knows and that only change the state.

use earley_tables::Alphabet;

use super::byte_set::ByteSet;
use super::record::{Record, Recorder, marker};
use super::semantics::LinksId;
use super::table::{Row, Table};

/// Takes such steps from `at` for as long as there are any, and returns where they end.
#[inline]
pub(super) fn scan<R: Recorder>(
    table: &mut Table,
    alphabet: &Alphabet,
    input: &[u8],
    (row, at): (Row, usize),
    log: &mut R,
) -> (Row, usize) {
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    if table.avx2.is_some() {
        #[allow(unsafe_code, reason = "vectors skip runs several times faster")]
        // SAFETY: an `Avx2` exists only if the processor has these features.
        return unsafe { scan_avx2(table, alphabet, input, (row, at), log) };
    }
    scan_plainly(table, alphabet, input, (row, at), log)
}

/// Out of line, the loop has all the registers to itself.
#[inline(never)]
fn scan_plainly<R: Recorder>(
    table: &mut Table,
    alphabet: &Alphabet,
    input: &[u8],
    start: (Row, usize),
    log: &mut R,
) -> (Row, usize) {
    scan_with(table, alphabet, input, start, log, ByteSet::skip)
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn scan_avx2<R: Recorder>(
    table: &mut Table,
    alphabet: &Alphabet,
    input: &[u8],
    start: (Row, usize),
    log: &mut R,
) -> (Row, usize) {
    scan_with(table, alphabet, input, start, log, |set, input, at| {
        set.skip_avx2(input, at)
    })
}

#[inline(always)]
fn scan_with<R: Recorder>(
    table: &mut Table,
    alphabet: &Alphabet,
    input: &[u8],
    (row, mut at): (Row, usize),
    log: &mut R,
    skip: impl Fn(&ByteSet, &[u8], usize) -> usize,
) -> (Row, usize) {
    let (mut stepper, loops) = table.stepper(row);
    // A step writes at most one record. A loop writes two only if it covers two bytes or more, so
    // one record for each byte is enough, with one to spare for a write that is not kept.
    let (room, mut written) = (log.room(input.len() - at + 1), 0);
    let mut record = |what: u32, operand: usize, keep: bool| {
        room[written] = Record {
            what,
            operand: operand as u32,
        };
        written += usize::from(keep);
    };
    'input: loop {
        // This keeps the optimiser from merging the two loops, which makes each plain step slower.
        core::hint::black_box(());
        let (mut transition, mut links) = loop {
            let Some(&byte) = input.get(at) else {
                break 'input;
            };
            let (transition, links) = stepper.on_byte(byte);
            if transition.row().is_none() {
                break (transition, links);
            } else if R::ACTIVE {
                record(links.0, at, links != LinksId::default());
            }
            at += 1;
        };
        let mut after = at + 1;
        if transition.is_wide() {
            let (class, width) = alphabet.read(input, at);
            ((transition, links), after) = (stepper.on_class(class), at + width);
            if transition.row().is_some() {
                if R::ACTIVE {
                    record(links.0, at, links != LinksId::default());
                }
                at = after;
                continue;
            }
        }
        // Actions, unknown transitions and reviews of loops are left to the caller.
        let Some(id) = transition.as_loop() else {
            break;
        };
        let Some(end) = loops.skip(id, at, |bytes| skip(bytes, input, after)) else {
            break;
        };
        if R::ACTIVE {
            record(links.0, at, links != LinksId::default());
            if transition.counts() {
                record(marker::REPEAT, end, end > after);
            }
        }
        at = end;
    }
    log.commit(written);
    (stepper.row(), at)
}
