//! The transitions of a lexer's automaton, which are used where they lie in the program's image.

use alloc::{borrow::Cow, vec::Vec};

use super::{Alphabet, Class};

id! {
    /// A state of a lexer. The default is the state in which nothing more can match.
    pub LexerStateId
}

/// The next state, and whether a scan has to stop and look at it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Move(u16);

impl Move {
    const NOTABLE: u16 = 1 << 15;
    /// The move to the state in which nothing more can match.
    pub const END: Self = Self(Self::NOTABLE);

    /// The next state.
    #[inline]
    pub fn state(self) -> LexerStateId {
        LexerStateId((self.0 & !Self::NOTABLE).into())
    }

    /// The next state, unless it is notable.
    #[inline]
    pub fn plain(self) -> Option<LexerStateId> {
        (self.0 < Self::NOTABLE).then_some(LexerStateId(self.0.into()))
    }
}

/// For each class, the move of each state. In this order, a scan can find the next character's part
/// of the table while it is still waiting for the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moves {
    pub(crate) states: u32,
    /// By byte: where the moves for its class start, or [`Self::WIDE`].
    pub(crate) columns: [u32; 256],
    /// Two bytes for each move, the low one first.
    pub(crate) cells: Cow<'static, [u8]>,
}

impl Moves {
    /// For a byte that starts a longer character. It lies beyond every table.
    const WIDE: u32 = 1 << 30;

    /// The table with these rows, each of which has a state's next state for each class.
    ///
    /// A state is *notable* if nothing more can match in it, if it is not before `first_with_detours`,
    /// or if most characters lead from it to itself, as they do inside a comment.
    ///
    /// # Panics
    /// If there are 32,768 states or more.
    pub fn new(
        alphabet: &Alphabet,
        rows: &[&[LexerStateId]],
        first_with_detours: LexerStateId,
    ) -> Self {
        assert!(rows.len() < Move::NOTABLE.into());
        let to_state = |(state, row): (usize, &&[LexerStateId])| {
            let narrow = alphabet.narrow.iter();
            let stays = narrow
                .filter(|class| row[class.index()].index() == state)
                .count();
            let is_plain = (1..first_with_detours.index()).contains(&state)
                && 4 * stays < 3 * alphabet.narrow.len();
            state as u16 | if is_plain { 0 } else { Move::NOTABLE }
        };
        let moves: Vec<_> = rows.iter().enumerate().map(to_state).collect();
        let mut cells = Vec::new();
        for class in 0..alphabet.classes as usize {
            for row in rows {
                cells.extend_from_slice(&moves[row[class].index()].to_le_bytes());
            }
        }
        let states = rows.len() as u32;
        let column = |byte: usize| alphabet.narrow.get(byte).map(|class| class.0 * states);
        Self {
            states,
            columns: core::array::from_fn(|byte| column(byte).unwrap_or(Self::WIDE)),
            cells: cells.into(),
        }
    }

    /// The move on a character of `class`, which is not the end of the input.
    #[inline]
    pub fn on_class(&self, state: LexerStateId, class: Class) -> Move {
        let cell = class.index() * self.states as usize + state.index();
        Move(u16::from_le_bytes(self.cells.as_chunks().0[cell]))
    }

    /// A function that gives the move on a byte, unless that starts a longer character.
    #[inline]
    pub fn on_bytes(&self) -> impl Fn(LexerStateId, u8) -> Option<Move> + Copy {
        let (columns, cells) = (&self.columns, self.cells.as_chunks().0);
        move |state, byte| {
            let cell = cells.get(columns[usize::from(byte)] as usize + state.index())?;
            Some(Move(u16::from_le_bytes(*cell)))
        }
    }
}
