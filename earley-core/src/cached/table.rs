//! The transition table: a row for each state, a column for each class.

use alloc::vec::Vec;

use earley_tables::{Alphabet, Class};

use super::intern::vec_bytes;
use super::runs::ByteSet;
use super::semantics::LinksId;

/// A state, as the offset of its row in the table. The offset is in bytes, which saves the inner
/// loop a cycle on each step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Row(pub(super) u32);

impl Row {
    fn new(index: usize) -> Self {
        Self((index * size_of::<u32>()) as u32)
    }

    /// The index of its first entry.
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize / size_of::<u32>()
    }
}

/// A table entry: the next [`Row`], or with one of the top bits set, something else.
pub(super) mod entry {
    /// The low bits index `Table::runs`: the state loops on this class.
    pub(in crate::cached) const RUN: u32 = 0x8000_0000;
    /// The low bits index `Cache::actions`.
    pub(in crate::cached) const ACTION: u32 = 0xC000_0000;
    /// The byte starts a scalar value, whose class has the real entry.
    pub(in crate::cached) const WIDE: u32 = u32::MAX - 1;
    pub(in crate::cached) const MISS: u32 = u32::MAX;
}

/// The bytes on which a state goes to itself, all with the same links.
pub(super) struct Loop {
    pub(super) bytes: ByteSet,
    pub(super) links: LinksId,
}

/// What the inner loop reads, without bounds checks. It relies on this: `entries` is whole rows,
/// each of `columns` is the column of a class or the `WIDE` one, and in those columns every entry
/// below [`entry::RUN`] is a row that exists. Rows are only made by `add_row`, and never removed.
pub(super) struct Table {
    /// The column of each byte.
    pub(super) columns: [u32; 256],
    /// A row has a column for each class, one for the end, the `WIDE` one, and its state's index.
    pub(super) entries: Vec<u32>,
    pub(super) row_len: usize,
    /// The bytes that have each column.
    column_bytes: Vec<ByteSet>,
    /// The links of each entry. Empty if the semantics has none.
    pub(super) links: Vec<LinksId>,
    pub(super) runs: Vec<Loop>,
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    pub(super) avx2: bool,
}

impl Table {
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let wide_column = alphabet.end().0 + 1;
        let column = |byte: usize| {
            alphabet
                .narrow
                .get(byte)
                .map_or(wide_column, |class| class.0)
        };
        let columns = core::array::from_fn(column);
        let mut column_bytes = alloc::vec![ByteSet::default(); wide_column as usize + 1];
        for (byte, &column) in (0..=u8::MAX).zip(&columns) {
            column_bytes[column as usize].insert(byte);
        }
        Self {
            columns,
            entries: Vec::new(),
            row_len: wide_column as usize + 2,
            column_bytes,
            links: Vec::new(),
            runs: Vec::new(),
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            avx2: super::scan::has_avx2(),
        }
    }

    /// Adds a row of misses for the state with this index.
    pub(super) fn add_row(&mut self, state: u32, linked: bool) -> Row {
        let start = self.entries.len();
        assert!(start < Row(entry::RUN).index(), "a full cache is evicted");
        self.entries.resize(start + self.row_len - 2, entry::MISS);
        self.entries.extend([entry::WIDE, state]);
        if linked {
            self.links.resize(self.entries.len(), LinksId::default());
        }
        Row::new(start)
    }

    /// Sets a row's entry for a class and, unless that is the end, for the bit set `alike`.
    pub(super) fn fill(
        &mut self,
        alphabet: &Alphabet,
        (row, class): (Row, Class),
        alike: &[u64],
        value: u32,
        links: Option<LinksId>,
    ) {
        let mut run = self.runs.get_mut(value.wrapping_sub(entry::RUN) as usize);
        let others = if class == alphabet.end() {
            0
        } else {
            alphabet.classes
        };
        for class in members(alike)
            .take_while(|other| other.0 < others)
            .chain([class])
        {
            self.entries[row.index() + class.index()] = value;
            if let Some(links) = links {
                self.links[row.index() + class.index()] = links;
            }
            if let Some(run) = &mut run {
                run.bytes.insert_all(&self.column_bytes[class.index()]);
            }
        }
        // If every wide scalar loops, a run need not decode them.
        let loops = |range: &(u32, Class)| self.entries[row.index() + range.1.index()] == value;
        if let Some(run) = run.filter(|_| alphabet.wide.iter().all(loops)) {
            run.bytes
                .insert_all(&self.column_bytes[alphabet.end().index() + 1]);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.entries) + vec_bytes(&self.links) + vec_bytes(&self.runs)
    }

    /// Whether a whole row starts at `row`: only a row's last entry but one is ever `WIDE`.
    #[inline]
    pub(super) fn has_row(&self, row: Row) -> bool {
        row.0.is_multiple_of(4)
            && self.entries.get(row.index() + self.row_len - 2) == Some(&entry::WIDE)
    }
}

/// The classes in a bit set, in order.
fn members(words: &[u64]) -> impl Iterator<Item = Class> {
    (0..).zip(words).flat_map(|(index, &word)| {
        let rests = core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| Class(64 * index + rest.trailing_zeros()))
    })
}
