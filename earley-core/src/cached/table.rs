//! The transition table: a row for each state, a column for each class.
//!
//! The inner loop reads the table without bounds checks. All that makes this safe is in this file:
//! the cells are private to [`Table`], which checks every write, and only a [`Stepper`] reads them
//! unchecked. Neither trusts the compiled grammar, so wrong tables can cause a panic but nothing
//! worse.

use alloc::vec::Vec;

use earley_tables::{Alphabet, Class};

#[cfg(all(target_arch = "x86_64", feature = "std"))]
use super::byte_set::Avx2;
use super::byte_set::ByteSet;
use super::intern::vec_bytes;
use super::semantics::LinksId;

id! {
    /// A step that does more than change the state. The cache keeps the list of these.
    pub(super) ActionId
}

/// A state, as the offset of its row in the table. The offset is in bytes, which saves the inner
/// loop a cycle on each step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Row(u32);

impl Row {
    /// The index of its first cell.
    #[inline]
    fn index(self) -> usize {
        self.0 as usize / size_of::<Transition>()
    }
}

/// What a state does on a class, packed into one word. A step to a row is stored as that row, so
/// that one comparison tells the common case from all others. [`Self::target`] unpacks it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Transition(u32);

/// A [`Transition`], unpacked.
pub(super) enum Target {
    /// Another state.
    Row(Row),
    /// The same state, by its loop.
    Loop,
    Action(ActionId),
    /// It has not been worked out yet.
    Unknown,
}

impl Transition {
    /// The state stays the same, and so it does for all bytes of its loop, which have the same links.
    pub(super) const LOOP: Self = Self(0x8000_0000);
    /// The same, if the path depends on how long the run of such bytes is.
    pub(super) const COUNTED_LOOP: Self = Self(Self::LOOP.0 + 1);
    const FIRST_ACTION: u32 = Self::LOOP.0 + 2;
    /// The byte starts a character of several bytes, whose class has the real transition.
    const WIDE: Self = Self(u32::MAX - 1);
    const UNKNOWN: Self = Self(u32::MAX);

    pub(super) fn to_row(row: Row) -> Self {
        Self(row.0)
    }

    pub(super) fn to_action(id: ActionId) -> Self {
        assert!(id.0 < Self::WIDE.0 - Self::FIRST_ACTION);
        Self(Self::FIRST_ACTION + id.0)
    }

    /// The next state, if the step does nothing but go there.
    #[inline(always)]
    pub(super) fn row(self) -> Option<Row> {
        if self.0 < Self::LOOP.0 {
            Some(Row(self.0))
        } else {
            None
        }
    }

    #[inline(always)]
    pub(super) fn is_wide(self) -> bool {
        self.0 == Self::WIDE.0
    }

    #[inline(always)]
    pub(super) fn is_loop(self) -> bool {
        self == Self::LOOP || self == Self::COUNTED_LOOP
    }

    #[inline]
    pub(super) fn target(self) -> Target {
        match self.0 {
            word if word < Self::LOOP.0 => Target::Row(Row(word)),
            ..Self::FIRST_ACTION => Target::Loop,
            _ if self.0 >= Self::WIDE.0 => Target::Unknown,
            word => Target::Action(ActionId(word - Self::FIRST_ACTION)),
        }
    }
}

/// How many cells of a row hold the bytes of its loop.
const LOOP_CELLS: usize = size_of::<ByteSet>() / size_of::<Transition>();
/// Skipping a run takes as long as about this many plain steps.
const SKIP_COST: u32 = 5;
/// How many steps' worth of time a new loop may lose before it is given up.
const FIRST_CREDIT: u32 = 256;

/// The transitions of all states. A row is laid out like this:
///
/// ```text
/// | class 0 | class 1 | … | end of the input | WIDE | the state's index | credit | loop |
/// ```
///
/// Each *column*, up to `WIDE`, has a transition and, if the semantics has any, its links. The *loop* is
/// the set of bytes that are skipped in bulk. It is in the row so that it can be fetched before the
/// transition is known. Its *credit* is how much time it has saved, in steps.
///
/// [`Stepper`] relies on three invariants:
///
/// 1. `cells` consists of whole rows, and rows are never removed.
/// 2. Each element of `columns` is where a column starts.
/// 3. In the first cell of each column, every transition to a row names a row of this table.
pub(super) struct Table {
    /// Where the column of each byte starts in a row.
    columns: [u32; 256],
    /// How many cells a column has: one, or two with links.
    column_len: usize,
    /// The number of the last column, which is also how many classes there are before it.
    wide_column: usize,
    /// Where the state's index is in a row.
    tail: usize,
    cells: Vec<Transition>,
    /// The bytes that have each column.
    column_bytes: Vec<ByteSet>,
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    /// It is looked for with the first loop, since on a virtual machine that takes as long as 20 misses.
    pub(super) avx2: Option<Avx2>,
}

impl Table {
    /// A table without rows.
    ///
    /// # Panics
    /// If the alphabet uses a class that it does not count. The compiler makes no such alphabet.
    pub(super) fn new(alphabet: &Alphabet, linked: bool) -> Self {
        let wide = alphabet.wide.iter().map(|range| &range.1);
        assert!(
            alphabet.classes < 1 << 24
                && (alphabet.narrow.iter().chain(wide)).all(|class| class.0 < alphabet.classes),
            "the tables have a class that is out of range"
        );
        let (wide_column, column_len) = (alphabet.end().index() + 1, 1 + usize::from(linked));
        let mut column_bytes = alloc::vec![ByteSet::default(); wide_column + 1];
        let mut columns = [0; 256];
        for (byte, start) in (0..=u8::MAX).zip(&mut columns) {
            let class = alphabet.narrow.get(usize::from(byte));
            let column = class.map_or(wide_column, |class| class.index());
            column_bytes[column].insert(byte);
            *start = (column * column_len) as u32;
        }
        Self {
            columns,
            column_len,
            wide_column,
            tail: (wide_column + 1) * column_len,
            cells: Vec::new(),
            column_bytes,
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            avx2: None,
        }
    }

    /// How many classes a row has, with the end of the input.
    pub(super) fn classes(&self) -> usize {
        self.wide_column
    }

    /// How many cells a row has.
    #[inline]
    fn row_len(&self) -> usize {
        self.tail + 2 + LOOP_CELLS
    }

    /// Adds a row of unknown transitions for the state with this index.
    pub(super) fn add_row(&mut self, state: u32) -> Row {
        let start = self.cells.len();
        assert!(
            start < Row(Transition::LOOP.0).index(),
            "a full cache is evicted"
        );
        self.cells
            .resize(start + self.row_len(), Transition::UNKNOWN);
        let row = &mut self.cells[start..];
        row[self.wide_column * self.column_len] = Transition::WIDE;
        row[self.tail..].fill(Transition(0));
        (row[self.tail].0, row[self.tail + 1].0) = (state, FIRST_CREDIT);
        Row((start * size_of::<Transition>()) as u32)
    }

    /// Makes plain steps of a row's loop if its runs have been too short to pay, and says so.
    pub(super) fn drop_poor_loop(&mut self, row: Row) -> bool {
        let is_poor = self.cells[row.index() + self.tail + 1].0 < SKIP_COST;
        for class in (0..self.wide_column as u32)
            .map(Class)
            .take_while(|_| is_poor)
        {
            if self.get(row, class).is_loop() {
                self.set(row, class, Transition::to_row(row));
            }
        }
        is_poor
    }

    /// The index that the row was added with.
    pub(super) fn state(&self, row: Row) -> usize {
        self.cells[row.index() + self.tail].0 as usize
    }

    #[inline]
    pub(super) fn get(&self, row: Row, class: Class) -> Transition {
        self.cells[row.index() + class.index() * self.column_len]
    }

    /// The links of a known transition, in a table that has links.
    #[inline]
    pub(super) fn links(&self, row: Row, class: Class) -> LinksId {
        LinksId(self.cells[row.index() + 2 * class.index() + 1].0)
    }

    /// Sets one transition, and leaves its links as they are.
    pub(super) fn set(&mut self, row: Row, class: Class, transition: Transition) {
        assert!(
            self.has_row(row)
                && class.index() < self.wide_column
                && !transition.is_wide()
                && transition.row().is_none_or(|next| self.has_row(next)),
            "a transition stays within its table"
        );
        self.cells[row.index() + class.index() * self.column_len] = transition;
    }

    /// Sets a row's transition for a class and, unless that is the end of the input, for all
    /// classes in the bit set `alike`.
    pub(super) fn fill(
        &mut self,
        alphabet: &Alphabet,
        (row, class): (Row, Class),
        alike: &[u64],
        transition: Transition,
        links: LinksId,
    ) {
        // This checks the row and the transition for the writes below, too.
        self.set(row, class, transition);
        let (length, column_len) = (self.row_len(), self.column_len);
        let cells = &mut self.cells[row.index()..][..length];
        let mut taken = transition.is_loop().then(ByteSet::default);
        let mut write = |class: usize| {
            // Without links, the transition goes over them.
            cells[(class + 1) * column_len - 1] = Transition(links.0);
            cells[class * column_len] = transition;
            if let Some(taken) = &mut taken {
                taken.insert_all(&self.column_bytes[class]);
            }
        };
        write(class.index());
        let others = if class == alphabet.end() {
            0
        } else {
            self.wide_column - 1
        };
        for (index, &word) in alike.iter().enumerate() {
            let mut rest = word;
            while let other = 64 * index + rest.trailing_zeros() as usize
                && rest != 0
                && other < others
            {
                write(other);
                rest &= rest - 1;
            }
        }
        let Some(mut taken) = taken else {
            return;
        };
        // If the state loops on every character of several bytes, the loop need not decode them.
        if (alphabet.wide.iter()).all(|range| cells[range.1.index() * column_len] == transition) {
            taken.insert_all(&self.column_bytes[self.wide_column]);
        }
        for (cell, word) in cells[self.tail + 2..].iter_mut().zip(taken.words()) {
            cell.0 |= word;
        }
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        {
            self.avx2 = Avx2::detect();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.cells)
    }

    /// Whether a row starts at `row`.
    #[inline]
    fn has_row(&self, row: Row) -> bool {
        let row_bytes = (self.row_len() * size_of::<Transition>()) as u32;
        row.0.is_multiple_of(row_bytes) && row.index() < self.cells.len()
    }

    /// A stepper that starts at `row`.
    #[inline(always)]
    pub(super) fn stepper(&mut self, row: Row) -> Stepper<'_> {
        assert!(self.has_row(row), "a run stays with its cache");
        Stepper {
            columns: &self.columns,
            cells: &mut self.cells,
            column_len: self.column_len,
            tail: self.tail,
            row,
        }
    }
}

/// Follows transitions from row to row without bounds checks. It has the fields of a [`Table`],
/// where they can stay in registers, and its invariant is that `row` is always a row of that table.
pub(super) struct Stepper<'t> {
    columns: &'t [u32; 256],
    cells: &'t mut [Transition],
    column_len: usize,
    tail: usize,
    row: Row,
}

#[allow(
    unsafe_code,
    reason = "one load is the cost of a step; see the benchmarks"
)]
impl Stepper<'_> {
    #[inline(always)]
    pub(super) fn row(&self) -> Row {
        self.row
    }

    /// Returns the transition on `byte` with its links, which mean nothing if the table has none.
    /// If it is to a row, the stepper goes there.
    #[inline(always)]
    pub(super) fn on_byte(&mut self, byte: u8) -> (Transition, LinksId) {
        // SAFETY: this is the second invariant of `Table`.
        unsafe { self.on_column(self.columns[byte as usize] as usize) }
    }

    /// As [`Self::on_byte`], for a class.
    #[inline(always)]
    pub(super) fn on_class(&mut self, class: Class) -> (Transition, LinksId) {
        let column = class.index().saturating_mul(self.column_len);
        assert!(column < self.tail);
        // SAFETY: the column has just been checked.
        unsafe { self.on_column(column) }
    }

    /// # Safety
    /// `column` must be where a column starts in a row.
    #[inline(always)]
    unsafe fn on_column(&mut self, column: usize) -> (Transition, LinksId) {
        // SAFETY: the row goes on after its columns, so both cells are in it.
        let (transition, links) = unsafe { (*self.cell(column), *self.cell(column + 1)) };
        // By the third invariant of `Table`, the next row is one of the table's as well.
        if let Some(next) = transition.row() {
            self.row = next;
        }
        (transition, LinksId(links.0))
    }

    /// Skips a run of the row's loop, unless that has stopped paying. `skip` is given the bytes of the
    /// loop and returns the length of the run.
    #[inline(always)]
    pub(super) fn on_loop(&mut self, skip: impl FnOnce(&ByteSet) -> usize) -> Option<usize> {
        // SAFETY: the credit and the loop are in the row, and
        // they do not overlap. Any bytes are a `ByteSet`, and it needs no alignment.
        let (credit, bytes) = unsafe {
            let credit = self.cell(self.tail + 1);
            (&mut (*credit).0, &*credit.add(1).cast::<ByteSet>())
        };
        let left = credit.checked_sub(SKIP_COST)?;
        let length = skip(bytes);
        // If this wraps, the credit is all but sure to stay above the cost.
        *credit = left.wrapping_add(length as u32);
        Some(length)
    }

    /// # Safety
    /// A row must have more than `index` cells.
    #[inline(always)]
    unsafe fn cell(&mut self, index: usize) -> *mut Transition {
        // SAFETY: a whole row starts at `row`, and `index` lies within it.
        unsafe {
            self.cells
                .as_mut_ptr()
                .add(index)
                .byte_add(self.row.0 as usize)
        }
    }
}
