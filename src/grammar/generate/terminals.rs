//! What a walk writes for a scan: a character or, under `language`, a token.

use earley_tables::{Op, SetId, Tables};

use super::characters::{Characters, Random};
use super::draft::Draft;
use super::tokens::Tokens;

#[derive(Clone)]
pub(super) enum Terminals<'g> {
    Characters(Characters),
    Tokens(Tokens<'g>),
}

impl<'g> Terminals<'g> {
    /// `single_line` leaves CR and LF out of every set.
    pub fn new(tables: &'g Tables, single_line: bool) -> Self {
        let alphabet = &tables.alphabet;
        let sets = alphabet.sets.len() / alphabet.set_words();
        match tables.codes() {
            Some(codes) => Self::Tokens(Tokens::new(codes, sets, single_line)),
            None => Self::Characters(Characters::new(alphabet, single_line)),
        }
    }

    /// The fewest bytes that a terminal of `set` takes.
    pub fn narrowest(&self, set: SetId) -> usize {
        match self {
            Self::Characters(characters) => characters.narrowest(set),
            Self::Tokens(tokens) => tokens.narrowest(set),
        }
    }

    /// Appends what `op` itself calls for, at most `spare` bytes more than the least, and returns
    /// how many more.
    pub fn write(&self, op: Op, spare: usize, random: &mut Random, out: &mut Draft) -> usize {
        match (self, op) {
            (Self::Characters(characters), Op::Scan { set, .. }) => {
                characters.write(set, spare, random, &mut out.bytes)
            }
            (Self::Tokens(tokens), Op::Scan { set, .. }) => tokens.write(set, spare, random, out),
            (Self::Tokens(tokens), Op::Guard { set, .. }) if tokens.codes.forbids_gap(set) => {
                out.join();
                0
            }
            _ => 0,
        }
    }
}
