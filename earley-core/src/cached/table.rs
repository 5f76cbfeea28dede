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
use super::loops::{LoopId, Loops, Review};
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
    /// The same state, by a loop.
    Loop,
    Action(ActionId),
    /// It has not been worked out yet.
    Unknown,
}

impl Transition {
    const FIRST_LOOP: u32 = 0x8000_0000;
    const FIRST_ACTION: u32 = 0xC000_0000;
    /// The byte starts a character of several bytes, whose class has the real transition.
    const WIDE: Self = Self(u32::MAX - 1);
    const UNKNOWN: Self = Self(u32::MAX);

    pub(super) fn to_row(row: Row) -> Self {
        Self(row.0)
    }

    fn to_loop(id: LoopId, counts: bool) -> Self {
        assert!(id.0 < (Self::FIRST_ACTION - Self::FIRST_LOOP) / 2);
        Self(Self::FIRST_LOOP + 2 * id.0 + u32::from(counts))
    }

    pub(super) fn to_action(id: ActionId) -> Self {
        assert!(id.0 < Self::WIDE.0 - Self::FIRST_ACTION);
        Self(Self::FIRST_ACTION + id.0)
    }

    /// The next state, if the step does nothing but go there.
    #[inline(always)]
    pub(super) fn row(self) -> Option<Row> {
        if self.0 < Self::FIRST_LOOP {
            Some(Row(self.0))
        } else {
            None
        }
    }

    #[inline(always)]
    pub(super) fn is_wide(self) -> bool {
        self.0 == Self::WIDE.0
    }

    /// The loop by which the state goes to itself, if it does.
    #[inline(always)]
    pub(super) fn as_loop(self) -> Option<LoopId> {
        let word = self.0.wrapping_sub(Self::FIRST_LOOP);
        (word < Self::FIRST_ACTION - Self::FIRST_LOOP).then_some(LoopId(word / 2))
    }

    /// For a loop, whether the path depends on how long a run is.
    #[inline(always)]
    pub(super) fn counts(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline]
    pub(super) fn target(self) -> Target {
        match self.0 {
            word if word < Self::FIRST_LOOP => Target::Row(Row(word)),
            ..Self::FIRST_ACTION => Target::Loop,
            _ if self.0 >= Self::WIDE.0 => Target::Unknown,
            word => Target::Action(ActionId(word - Self::FIRST_ACTION)),
        }
    }
}

/// The transitions of all states. A row is laid out like this:
///
/// ```text
/// | class 0 | class 1 | … | end of the input | WIDE | the state's index |
/// ```
///
/// Each *column*, up to `WIDE`, has a transition and, if the semantics has any, its links.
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
    loops: Loops,
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    /// The processor is not asked for this until there is a loop, since a virtual one is slow to answer.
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
            loops: Loops::default(),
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
        self.tail + 1
    }

    /// Adds a row of unknown transitions for the state with this index.
    pub(super) fn add_row(&mut self, state: u32) -> Row {
        let start = self.cells.len();
        assert!(
            start < Row(Transition::FIRST_LOOP).index(),
            "a full cache is evicted"
        );
        self.cells
            .resize(start + self.row_len(), Transition::UNKNOWN);
        let row = &mut self.cells[start..];
        row[self.wide_column * self.column_len] = Transition::WIDE;
        row[self.tail] = Transition(state);
        Row((start * size_of::<Transition>()) as u32)
    }

    /// Adds a loop that has no bytes yet, and returns the transition by it. [`Self::fill`] gives it some.
    pub(super) fn add_loop(&mut self, counts: bool) -> Transition {
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        {
            self.avx2 = Avx2::detect();
        }
        Transition::to_loop(self.loops.add(), counts)
    }

    /// Drops or replaces a row's loop if its account calls for that. Returns whether it is dropped.
    pub(super) fn review_loop(&mut self, row: Row, taken: Transition) -> bool {
        let new = match taken.as_loop().map(|id| self.loops.review(id)) {
            Some(Review::Drop) => Transition::to_row(row),
            Some(Review::Replace(id)) => Transition::to_loop(id, taken.counts()),
            Some(Review::Keep) | None => return false,
        };
        let is_dropped = new.row().is_some();
        for class in (0..self.wide_column as u32).map(Class) {
            let old = self.get(row, class);
            if old == taken || old.as_loop().is_some() && !is_dropped {
                self.set(row, class, new);
            }
        }
        is_dropped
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
        let mut taken = transition.as_loop().map(|id| self.loops.bytes_mut(id));
        let mut write = |class: usize| {
            // If a column has only one cell, the second of these writes replaces the first.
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
        // If the state loops on every character of several bytes, the loop need not decode them.
        let loops = |range: &(u32, Class)| cells[range.1.index() * column_len].as_loop().is_some();
        if let Some(taken) = taken.filter(|_| alphabet.wide.iter().all(loops)) {
            taken.insert_all(&self.column_bytes[self.wide_column]);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.cells) + self.loops.bytes()
    }

    /// Whether a row starts at `row`.
    #[inline]
    fn has_row(&self, row: Row) -> bool {
        let row_bytes = (self.row_len() * size_of::<Transition>()) as u32;
        row.0.is_multiple_of(row_bytes) && row.index() < self.cells.len()
    }

    /// A stepper that starts at `row`, and the loops.
    #[inline(always)]
    pub(super) fn stepper(&mut self, row: Row) -> (Stepper<'_>, &mut Loops) {
        assert!(self.has_row(row), "a run stays with its cache");
        let stepper = Stepper {
            columns: &self.columns,
            cells: &self.cells,
            column_len: self.column_len,
            tail: self.tail,
            row,
        };
        (stepper, &mut self.loops)
    }
}

/// Follows transitions from row to row without bounds checks. It has the fields of a [`Table`],
/// where they can stay in registers, and its invariant is that `row` is always a row of that table.
pub(super) struct Stepper<'t> {
    columns: &'t [u32; 256],
    cells: &'t [Transition],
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
        // SAFETY: a whole row starts at `row`, and it goes on after its columns, so both cells are in it.
        let (transition, links) = unsafe {
            let (cells, row) = (self.cells.as_ptr().add(column), self.row.0 as usize);
            (load(cells, row), *cells.add(1).byte_add(row))
        };
        // By the third invariant of `Table`, the next row is one of the table's as well.
        if let Some(next) = transition.row() {
            self.row = next;
        }
        (transition, LinksId(links.0))
    }
}

/// The cell that lies `offset` bytes after `cells`. Each step waits for this load, and for nothing else.
///
/// # Safety
/// There must be such a cell in the same table.
#[inline(always)]
#[allow(
    unsafe_code,
    reason = "one load is the cost of a step; see the benchmarks"
)]
unsafe fn load(cells: *const Transition, offset: usize) -> Transition {
    // With two of the registers that the compiler might pick as the base, the load takes a cycle more.
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64", not(miri)))]
    // SAFETY: this reads that cell, as the line below does, and does nothing else.
    unsafe {
        let word;
        core::arch::asm!(
            "mov {word:e}, [{cells} + {offset}]",
            word = lateout(reg) word,
            cells = in(reg_abcd) cells,
            offset = in(reg) offset,
            options(pure, readonly, nostack, preserves_flags),
        );
        Transition(word)
    }
    #[cfg(not(all(target_arch = "x86_64", target_pointer_width = "64", not(miri))))]
    // SAFETY: the caller vouches for the cell.
    unsafe {
        *cells.byte_add(offset)
    }
}
