//! The inner loop: steps that the table already knows and that only change the state.

use earley_tables::Alphabet;

use super::byte_set::ByteSet;
use super::record::{Record, Recorder, marker};
use super::semantics::LinksId;
use super::table::{Row, Table};

/// Takes such steps from `at` for as long as there are any, and returns where they end.
#[inline]
pub(super) fn scan<R: Recorder>(
    table: &Table,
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
    scan_with(table, alphabet, input, (row, at), log, ByteSet::skip)
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn scan_avx2<R: Recorder>(
    table: &Table,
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
    table: &Table,
    alphabet: &Alphabet,
    input: &[u8],
    (row, mut at): (Row, usize),
    log: &mut R,
    skip: impl Fn(&ByteSet, &[u8], usize) -> usize,
) -> (Row, usize) {
    let mut stepper = table.stepper(row);
    let links = if R::ACTIVE {
        table.links_by_cell()
    } else {
        &[]
    };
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
        let mut transition = loop {
            let Some(&byte) = input.get(at) else {
                break 'input;
            };
            match stepper.on_byte(byte) {
                Ok(cell) if R::ACTIVE => {
                    record(links[cell].0, at, links[cell] != LinksId::default())
                }
                Ok(_) => {}
                Err(transition) => break transition,
            }
            at += 1;
        };
        let mut width = 1;
        if transition.is_wide() {
            let class;
            (class, width) = alphabet.read(input, at);
            match stepper.on_class(class) {
                Ok(cell) => {
                    if R::ACTIVE {
                        record(links[cell].0, at, links[cell] != LinksId::default());
                    }
                    at += width;
                    continue;
                }
                Err(other) => transition = other,
            }
        }
        // Actions and unknown transitions are left to the caller.
        let Some(taken) = table.loop_of(transition) else {
            break;
        };
        let end = skip(&taken.bytes, input, at + width);
        if R::ACTIVE {
            let matters = taken.links != LinksId::default();
            record(taken.links.0, at, matters);
            record(marker::REPEAT, end, matters && end > at + width);
        }
        at = end;
    }
    log.commit(written);
    (stepper.row(), at)
}
