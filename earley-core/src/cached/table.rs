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
    /// A [`Loop`] of the table.
    pub(super) LoopId
}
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
pub(super) struct Transition(u32);

/// A [`Transition`], unpacked.
pub(super) enum Target {
    /// Another state.
    Row(Row),
    /// The same state, by its [`Loop`].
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

    pub(super) fn to_loop(id: LoopId) -> Self {
        assert!(id.0 < Self::FIRST_ACTION - Self::FIRST_LOOP);
        Self(Self::FIRST_LOOP + id.0)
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

    /// An index that lies beyond the table's loops unless the transition is to one of them.
    #[inline(always)]
    fn loop_index(self) -> usize {
        self.0.wrapping_sub(Self::FIRST_LOOP) as usize
    }

    #[inline]
    pub(super) fn target(self) -> Target {
        match self.0 {
            ..Self::FIRST_LOOP => Target::Row(Row(self.0)),
            Self::FIRST_LOOP..Self::FIRST_ACTION => Target::Loop,
            _ if self.0 >= Self::WIDE.0 => Target::Unknown,
            word => Target::Action(ActionId(word - Self::FIRST_ACTION)),
        }
    }
}

/// The bytes on which a state goes to itself, all with the same links.
pub(super) struct Loop {
    pub(super) bytes: ByteSet,
    pub(super) links: LinksId,
}

/// The transitions of all states. A row is laid out like this:
///
/// ```text
/// | class 0 | class 1 | … | end of the input | WIDE | the state's index |
/// ```
///
/// [`Stepper`] relies on three invariants:
///
/// 1. `cells` consists of whole rows, and rows are never removed.
/// 2. No element of `columns` is greater than `wide_column`.
/// 3. Up to `wide_column`, every transition to a row names a row of this table.
pub(super) struct Table {
    /// The column of each byte.
    columns: [u32; 256],
    wide_column: usize,
    cells: Vec<Transition>,
    /// The bytes that have each column.
    column_bytes: Vec<ByteSet>,
    /// The links of each cell. It is empty if the semantics has none.
    links: Vec<LinksId>,
    loops: Vec<Loop>,
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    pub(super) avx2: Option<Avx2>,
}

impl Table {
    /// A table without rows.
    ///
    /// # Panics
    /// If the alphabet uses a class that it does not count. The compiler makes no such alphabet.
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let wide = alphabet.wide.iter().map(|range| &range.1);
        assert!(
            alphabet.classes < 1 << 24
                && (alphabet.narrow.iter().chain(wide)).all(|class| class.0 < alphabet.classes),
            "the tables have a class that is out of range"
        );
        let wide_column = alphabet.end().0 + 1;
        let columns = core::array::from_fn(|byte| {
            (alphabet.narrow.get(byte)).map_or(wide_column, |class| class.0)
        });
        let mut column_bytes = alloc::vec![ByteSet::default(); wide_column as usize + 1];
        for (byte, &column) in (0..=u8::MAX).zip(&columns) {
            column_bytes[column as usize].insert(byte);
        }
        Self {
            columns,
            wide_column: wide_column as usize,
            cells: Vec::new(),
            column_bytes,
            links: Vec::new(),
            loops: Vec::new(),
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            avx2: Avx2::detect(),
        }
    }

    /// How many cells a row has.
    pub(super) fn row_len(&self) -> usize {
        self.wide_column + 2
    }

    /// Adds a row of unknown transitions for the state with this index.
    pub(super) fn add_row(&mut self, state: u32, linked: bool) -> Row {
        let start = self.cells.len();
        let has_room = start < Row(Transition::FIRST_LOOP).index() && state < Transition::WIDE.0;
        assert!(has_room, "a full cache is evicted");
        self.cells.reserve(self.row_len());
        self.cells
            .resize(start + self.wide_column, Transition::UNKNOWN);
        self.cells.extend([Transition::WIDE, Transition(state)]);
        if linked {
            self.links.resize(self.cells.len(), LinksId::default());
        }
        Row((start * size_of::<Transition>()) as u32)
    }

    /// Adds a loop that has no bytes yet. [`Self::fill`] gives it some.
    pub(super) fn add_loop(&mut self, links: LinksId) -> LoopId {
        let bytes = ByteSet::default();
        self.loops.push(Loop { bytes, links });
        LoopId::new(self.loops.len() - 1)
    }

    /// The index that the row was added with.
    pub(super) fn state(&self, row: Row) -> usize {
        self.cells[row.index() + self.wide_column + 1].0 as usize
    }

    #[inline]
    pub(super) fn get(&self, row: Row, class: Class) -> Transition {
        self.cells[row.index() + class.index()]
    }

    #[inline]
    pub(super) fn links(&self, row: Row, class: Class) -> LinksId {
        self.links[row.index() + class.index()]
    }

    /// The links of all cells, by the indices that a [`Stepper`] returns.
    #[inline(always)]
    pub(super) fn links_by_cell(&self) -> &[LinksId] {
        &self.links[..self.cells.len()]
    }

    /// The loop that a transition takes, if it takes one.
    #[inline(always)]
    pub(super) fn loop_of(&self, transition: Transition) -> Option<&Loop> {
        self.loops.get(transition.loop_index())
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
        self.cells[row.index() + class.index()] = transition;
    }

    /// Sets a row's transition for a class and, unless that is the end of the input, for all
    /// classes in the bit set `alike`.
    pub(super) fn fill(
        &mut self,
        alphabet: &Alphabet,
        (row, class): (Row, Class),
        alike: &[u64],
        transition: Transition,
        links: Option<LinksId>,
    ) {
        // This checks the row and the transition for the writes below, too.
        self.set(row, class, transition);
        let cells = &mut self.cells[row.index()..][..self.wide_column];
        let mut taken = self.loops.get_mut(transition.loop_index());
        let others = if class == alphabet.end() {
            0
        } else {
            alphabet.classes
        };
        for class in members(alike)
            .take_while(|other| other.0 < others)
            .chain([class])
        {
            cells[class.index()] = transition;
            if let Some(links) = links {
                self.links[row.index() + class.index()] = links;
            }
            if let Some(taken) = &mut taken {
                taken.bytes.insert_all(&self.column_bytes[class.index()]);
            }
        }
        // If the state loops on every character of several bytes, the loop need not decode them.
        let loops = |range: &(u32, Class)| cells[range.1.index()] == transition;
        if let Some(taken) = taken.filter(|_| alphabet.wide.iter().all(loops)) {
            taken.bytes.insert_all(&self.column_bytes[self.wide_column]);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.cells) + vec_bytes(&self.links) + vec_bytes(&self.loops)
    }

    /// Whether a row starts at `row`. It can tell because `WIDE` stands in no other column.
    #[inline]
    fn has_row(&self, row: Row) -> bool {
        row.0.is_multiple_of(4)
            && self.cells.get(row.index() + self.wide_column) == Some(&Transition::WIDE)
    }

    /// A stepper that starts at `row`.
    #[inline(always)]
    pub(super) fn stepper(&self, row: Row) -> Stepper<'_> {
        assert!(self.has_row(row), "a run stays with its cache");
        Stepper {
            table: self,
            cells: &self.cells,
            row,
        }
    }
}

/// Follows transitions from row to row without bounds checks. Its invariant is that `row` is
/// always a row of `table`.
pub(super) struct Stepper<'t> {
    table: &'t Table,
    /// The table's cells, so that their address stays in a register.
    cells: &'t [Transition],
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

    /// If the transition on `byte` is to a row, goes there and returns the index of the cell that
    /// said so. Otherwise it stays, and returns the transition.
    #[inline(always)]
    pub(super) fn on_byte(&mut self, byte: u8) -> Result<usize, Transition> {
        // SAFETY: this is the second invariant of `Table`.
        unsafe { self.on_column(self.table.columns[byte as usize] as usize) }
    }

    /// As [`Self::on_byte`], for a class.
    #[inline(always)]
    pub(super) fn on_class(&mut self, class: Class) -> Result<usize, Transition> {
        assert!(class.index() < self.table.wide_column);
        // SAFETY: the column has just been checked.
        unsafe { self.on_column(class.index()) }
    }

    /// # Safety
    /// `column` must not be greater than the table's `wide_column`.
    #[inline(always)]
    unsafe fn on_column(&mut self, column: usize) -> Result<usize, Transition> {
        let (cells, row) = (self.cells.as_ptr(), self.row);
        // SAFETY: a whole row starts at `row`, and `column` lies within it.
        let transition = unsafe { *cells.add(column).byte_add(row.0 as usize) };
        // By the third invariant of `Table`, the next row is one of its own as well.
        match transition.row() {
            Some(next) => self.row = next,
            None => return Err(transition),
        }
        Ok(row.index() + column)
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
