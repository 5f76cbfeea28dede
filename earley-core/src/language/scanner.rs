//! Runs the lexer's automaton, in time linear in the input however far it has to look ahead.
//!
//! Given the tokens `"a"` and `1*"a" "b"`, each `a` of `aaaa…` is read to the end of the run
//! before the short token wins, which would take quadratic time. So a long scan leaves its findings
//! at a few of the places that it passes. A later scan that gets to one of them in the same state
//! takes those findings, and jumps to where the first one stopped.

use alloc::{sync::Arc, vec::Vec};

use earley_tables::lexer::{Lexer, LexerStateId, Move, OutcomeId, TokenSetId};

use crate::hash::Map;
use crate::limits::{Limit, Meter};

/// Findings are left once in this many bytes.
const STRIDE: usize = 64;

/// A state of the automaton at an offset.
pub(super) type Spot = (usize, LexerStateId);

/// What one scan came by.
#[derive(Clone, Default)]
pub(super) struct Findings {
    /// Each set of tokens that can end on the way, at the last offset where it can, in order.
    pub(super) ends: Vec<(usize, TokenSetId)>,
    /// The outcomes on the way that have detours.
    pub(super) detours: Vec<(usize, OutcomeId)>,
    /// Where the automaton could go no further, or the text ended.
    pub(super) stop: Spot,
}

#[derive(Default)]
pub(super) struct Scanner {
    /// The furthest offset that has been looked at and given up again.
    pub(super) horizon: usize,
    remembered: Map<Spot, Arc<Findings>>,
    passed: Vec<Spot>,
    pub(super) findings: Findings,
}

/// Runs the automaton as far as it goes, and returns where it stops. It also stops before a state
/// with detours, and then the second value is false.
#[inline(always)]
pub(super) fn dash(lexer: &Lexer, text: &[u8], (mut at, mut state): Spot) -> (Spot, bool) {
    let on_byte = lexer.moves.on_bytes();
    loop {
        let next = loop {
            let Some(&byte) = text.get(at) else {
                return ((at, state), true);
            };
            let next = on_byte(state, byte);
            match next.and_then(Move::plain) {
                Some(next) => (at, state) = (at + 1, next),
                None => break next,
            }
        };
        let (next, width) = match next {
            Some(next) => (next, 1),
            None => {
                let (class, width) = lexer.alphabet.read(text, at);
                (lexer.moves.on_class(state, class), width)
            }
        };
        if next == Move::END || next.state() >= lexer.first_with_detours {
            return ((at, state), next == Move::END);
        }
        (at, state) = (at + width, next.state());
        // Inside a string or a comment the state stays the same, so no step waits for the one before.
        while text
            .get(at)
            .is_some_and(|&byte| on_byte(state, byte) == Some(next))
        {
            at += 1;
        }
    }
}

impl Scanner {
    /// Drops what it remembers, if a token that starts at `at` is past all of that.
    pub(super) fn forget_before(&mut self, at: usize) {
        if at >= self.horizon && !self.remembered.is_empty() {
            self.remembered = Map::default();
        }
    }

    /// Fills in [`Self::findings`] for a scan from `from`.
    pub(super) fn scan(
        &mut self,
        lexer: &Lexer,
        text: &[u8],
        from: Spot,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let Findings { ends, detours, .. } = &mut self.findings;
        ends.clear();
        detours.clear();
        self.passed.clear();
        let (mut at, mut state) = from;
        let mut steps = 0;
        loop {
            let (class, width) = lexer.alphabet.read(text, at);
            let id = lexer.outcome_id(state, class);
            let outcome = lexer.outcome(id);
            if outcome.set != TokenSetId::default() {
                ends.pop_if(|last| last.1 == outcome.set && width > 0);
                ends.push((at, outcome.set));
            }
            detours.extend((!outcome.detours.is_empty()).then_some((at, id)));
            if width == 0 || lexer.next(state, class) == LexerStateId::default() {
                break;
            }
            let crosses = at / STRIDE != (at + width) / STRIDE;
            (at, state, steps) = (at + width, lexer.next(state, class), steps + 1);
            if !crosses {
                continue;
            }
            self.passed.push((at, state));
            // Where that scan stopped is looked at again, since the text may have grown.
            if let Some(known) = self.remembered.get(&(at, state)) {
                let is_ahead = |offset: usize| (at..known.stop.0).contains(&offset);
                ends.extend(known.ends.iter().filter(|end| is_ahead(end.0)));
                detours.extend(known.detours.iter().filter(|detour| is_ahead(detour.0)));
                steps += known.ends.len() + known.detours.len();
                (at, state) = known.stop;
            }
        }
        self.findings.stop = (at, state);
        self.horizon = self.horizon.max(at);
        self.keep_longest_ends(text.len());
        if at - from.0 > STRIDE {
            let findings = Arc::new(self.findings.clone());
            let spots = self
                .passed
                .iter()
                .map(|&spot| (spot, Arc::clone(&findings)));
            self.remembered.extend(spots);
            meter.hold(self.remembered.allocation_size())?;
        }
        meter.spend(steps)
    }

    /// If the engine does not take a set at its last end, it would not at an earlier one. An end
    /// at the end of the text does not count, since more text may show that a `!` forbids it.
    fn keep_longest_ends(&mut self, length: usize) {
        let ends = &mut self.findings.ends;
        let mut kept = ends.len();
        for index in (0..ends.len()).rev() {
            let end = ends[index];
            if !(ends[kept..].iter()).any(|later| later.1 == end.1 && later.0 < length) {
                kept -= 1;
                ends[kept] = end;
            }
        }
        ends.drain(..kept);
    }
}
