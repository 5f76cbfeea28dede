//! Merges the states of the lexer that nothing tells apart, by Moore's algorithm.

use earley_tables::lexer::{Detour, LexerStateId};

use super::automaton::{Automaton, State};
use crate::hash::Map;

/// Minimises it, and sorts its states: the dead one first, and those with detours last, so that
/// the inner loop can tell both by the number.
pub(super) fn minimise(automaton: &mut Automaton) {
    let states = &automaton.states;
    let mut blocks = number(states.iter().map(|at| (&at.verdicts, &at.unfinished)));
    loop {
        let refined = number(states.iter().zip(&blocks).map(|(state, &own)| {
            let moves = state.moves.iter().map(|next| blocks[next.index()]);
            // Bytes are hashed a word at a time, which matters in an unoptimised macro.
            let row: Vec<u8> = moves
                .flat_map(|block| (block as u16).to_le_bytes())
                .collect();
            (own, row)
        }));
        if refined == blocks {
            break;
        }
        blocks = refined;
    }

    let mut new_ids = vec![None; states.len()];
    let mut kept: Vec<State> = Vec::new();
    for wanted in [false, true] {
        for (state, &block) in states.iter().zip(&blocks) {
            if has_detours(state) == wanted && new_ids[block].is_none() {
                new_ids[block] = Some(LexerStateId::new(kept.len()));
                kept.push(state.clone());
            }
        }
    }
    let rename = |id: &mut LexerStateId| *id = new_ids[blocks[id.index()]].unwrap_or_default();
    for state in &mut kept {
        state.moves.iter_mut().for_each(rename);
        for detour in state.verdicts.iter_mut().flat_map(|at| &mut at.detours) {
            if let Detour::Match { resume, .. } = detour {
                rename(resume);
            }
        }
    }
    automaton.starts.iter_mut().for_each(rename);
    automaton.states = kept;
}

pub(super) fn has_detours(state: &State) -> bool {
    (state.verdicts.iter()).any(|verdict| !verdict.detours.is_empty())
}

/// Gives equal keys equal numbers, in the order in which they are first met.
fn number<K: Eq + core::hash::Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = Map::default();
    keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}
