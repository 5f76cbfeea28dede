//! The inner loop: steps that the table already knows and that only change the state.

use earley_tables::Alphabet;

use super::log::{Entry, Recorder, marker};
use super::runs::ByteSet;
use super::semantics::LinksId;
use super::table::{Row, Table, entry};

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
    if table.avx2 {
        #[allow(unsafe_code, reason = "vectors skip runs several times faster")]
        // SAFETY: `Table::avx2` is only ever set to what `has_avx2` returns.
        return unsafe { scan_avx2(table, alphabet, input, (row, at), log) };
    }
    scan_with(table, alphabet, input, (row, at), log, ByteSet::skip)
}

/// Whether this processor has the instructions that `scan_avx2` is compiled for.
#[cfg(all(target_arch = "x86_64", feature = "std"))]
pub(super) fn has_avx2() -> bool {
    use std::is_x86_feature_detected as has;
    has!("avx2") && has!("bmi1") && has!("bmi2")
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn scan_avx2<R: Recorder>(
    table: &Table,
    alphabet: &Alphabet,
    input: &[u8],
    place: (Row, usize),
    log: &mut R,
) -> (Row, usize) {
    scan_with(table, alphabet, input, place, log, |set, input, at| {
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
    let (entries, mut row) = (table.entries.as_slice(), row);
    assert!(table.has_row(row), "a run stays with its cache");
    let links = if R::ACTIVE {
        &table.links[..entries.len()]
    } else {
        &[]
    };
    // A step takes one entry, and so does each byte of a run of two or more.
    let (room, mut written) = (log.room(input.len() - at + 1), 0);
    let mut record = |what: u32, operand: usize, keep: bool| {
        room[written] = Entry {
            what,
            operand: operand as u32,
        };
        written += usize::from(keep);
    };
    'input: loop {
        let mut value = loop {
            let Some(&byte) = input.get(at) else {
                break 'input;
            };
            let column = table.columns[usize::from(byte)] as usize;
            #[allow(
                unsafe_code,
                reason = "this load is the cost of a step; see the benchmarks"
            )]
            // SAFETY: `row` was checked above or read from the table, so by the invariant of `Table`
            // a whole row starts there, and `column` lies within it.
            let value = unsafe { *entries.as_ptr().add(column).byte_add(row.0 as usize) };
            if value >= entry::RUN {
                break value;
            }
            if R::ACTIVE {
                let links = links[row.index() + column];
                record(links.0, at, links != LinksId::default());
            }
            (row, at) = (Row(value), at + 1);
        };
        let mut width = 1;
        if value == entry::WIDE {
            let class;
            (class, width) = alphabet.read(input, at);
            value = entries[row.index() + class.index()];
            if value < entry::RUN {
                if R::ACTIVE {
                    let links = links[row.index() + class.index()];
                    record(links.0, at, links != LinksId::default());
                }
                (row, at) = (Row(value), at + width);
                continue;
            }
        }
        // Actions and misses lie beyond the runs.
        let Some(run) = table.runs.get((value - entry::RUN) as usize) else {
            break;
        };
        let end = skip(&run.bytes, input, at + width);
        if R::ACTIVE {
            let matters = run.links != LinksId::default();
            record(run.links.0, at, matters);
            record(marker::RUN, end, matters && end > at + width);
        }
        at = end;
    }
    log.commit(written);
    (row, at)
}
