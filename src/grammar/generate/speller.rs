//! Spells the tokens of a language, by random walks through its lexer's automaton.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::prelude::rust_2024::*;
use std::vec;

use earley_tables::lexer::{Lexer, LexerStateId, TokenId};
use earley_tables::{Alphabet, Class, SetId};

use super::characters::{Characters, NEVER, Random};

/// Where a token could end, it goes on this many times for each time that it does end.
const ODDS_OF_GOING_ON: usize = 2;

#[derive(Clone)]
pub(super) struct Speller {
    start: LexerStateId,
    /// Its sets are those of `moves`.
    characters: Characters,
    /// By [`LexerStateId`]: each next state, with the characters that lead to it.
    moves: Vec<Vec<(SetId, LexerStateId)>>,
    /// By [`TokenId`]: the fewest bytes to its end, from each state that can lead there.
    distances: Vec<BTreeMap<LexerStateId, usize>>,
}

impl Speller {
    pub fn new(lexer: &Lexer, single_line: bool) -> Self {
        let (alphabet, moves) = moves(lexer);
        let characters = Characters::new(&alphabet, single_line);
        let mut arrivals = vec![Vec::new(); moves.len()];
        let mut ends = vec![Vec::new(); lexer.tokens.len()];
        for (index, moves) in moves.iter().enumerate() {
            let from = LexerStateId::new(index);
            for &(set, to) in moves {
                arrivals[to.index()].push((characters.narrowest(set), from));
            }
            // A token that ends in a lookahead counts if any character may follow it.
            for &outcome in &lexer.state(from).outcomes {
                for token in &lexer.set(lexer.outcome(outcome).set).tokens {
                    ends[token.index()].push(from);
                }
            }
        }
        Self {
            start: lexer.tight_start,
            characters,
            moves,
            distances: ends.iter().map(|ends| distances(ends, &arrivals)).collect(),
        }
    }

    /// The fewest bytes that spell a token. What only a matcher function finds has no spelling.
    pub fn shortest(&self, token: TokenId) -> usize {
        let distance = self.distances[token.index()].get(&self.start);
        distance.copied().unwrap_or(NEVER)
    }

    /// Appends a spelling that is at most `spare` bytes longer than the shortest, which must
    /// exist, and returns by how many it is longer.
    pub fn write(
        &self,
        token: TokenId,
        spare: usize,
        random: &mut Random,
        out: &mut Vec<u8>,
    ) -> usize {
        let distances = &self.distances[token.index()];
        let (mut state, mut left) = (self.start, spare);
        loop {
            let here = distances[&state];
            let detour = |&(set, to): &(SetId, LexerStateId)| {
                let length = distances
                    .get(&to)?
                    .checked_add(self.characters.narrowest(set))?;
                (length != NEVER && length - here <= left).then(|| (set, to, length - here))
            };
            let ways: Vec<_> = self.moves[state.index()]
                .iter()
                .filter_map(detour)
                .collect();
            // A rule that can be empty is a token only when it is not.
            let may_end = here == 0 && (left < spare || state != self.start);
            if ways.is_empty() || may_end && random.below(1 + ODDS_OF_GOING_ON) == 0 {
                return spare - left;
            }
            let (set, to, extra) = ways[random.below(ways.len())];
            left -= extra;
            left -= self.characters.write(set, left, random, out);
            state = to;
        }
    }
}

/// The moves of each state, and an alphabet that has the sets which they mention.
fn moves(lexer: &Lexer) -> (Alphabet, Vec<Vec<(SetId, LexerStateId)>>) {
    let mut alphabet = lexer.alphabet.clone();
    alphabet.sets.clear();
    let mut known = BTreeMap::new();
    let mut moves = Vec::new();
    for from in (0..lexer.states.len()).map(LexerStateId::new) {
        let mut targets = BTreeMap::new();
        for class in (0..alphabet.classes).map(Class) {
            let bits = targets.entry(lexer.next(from, class));
            let bits = bits.or_insert_with(|| vec![0u64; alphabet.set_words()]);
            bits[class.index() / 64] |= 1 << (class.index() % 64);
        }
        targets.remove(&LexerStateId::default());
        let intern = |(to, bits): (_, Vec<u64>)| {
            let next = SetId::new(known.len());
            let set = known.entry(bits).or_insert_with_key(|bits| {
                alphabet.sets.extend(bits);
                next
            });
            (*set, to)
        };
        moves.push(targets.into_iter().map(intern).collect());
    }
    (alphabet, moves)
}

/// Dijkstra's algorithm, backwards from `ends`. `arrivals` has the width and source of each move.
fn distances(
    ends: &[LexerStateId],
    arrivals: &[Vec<(usize, LexerStateId)>],
) -> BTreeMap<LexerStateId, usize> {
    let mut queue: BinaryHeap<_> = ends.iter().map(|&end| Reverse((0usize, end))).collect();
    let mut settled = BTreeMap::new();
    while let Some(Reverse((distance, state))) = queue.pop() {
        if distance != NEVER && !settled.contains_key(&state) {
            settled.insert(state, distance);
            let before = |&(width, from)| Reverse((distance.saturating_add(width), from));
            queue.extend(arrivals[state.index()].iter().map(before));
        }
    }
    settled
}
