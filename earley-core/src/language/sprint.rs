//! The quick way through plain text: the lexer runs ahead, and the engine follows.
//!
//! Asking the engine about each token costs more than finding it, and the answer is nearly always
//! yes. So the longest tokens are collected for a stretch and handed over together. If the engine
//! stops at one of them, the rest are thrown away, and that stretch is read token by token.

use earley_tables::lexer::{Lexer, TokenSetId};

use super::lines::line_end;
use super::pass::Pass;
use super::scanner::dash;
use crate::error::stop_at;
use crate::resumable::Halt;
use crate::tokens::Tokens;

/// The most tokens that are handed over at once.
const STRETCH: usize = 64;

impl Pass<'_> {
    /// Whether nothing but the longest match matters in this parse, wherever the engine takes that.
    pub(super) fn can_sprint(&self) -> bool {
        let lexer = self.lexer;
        lexer.probes.tight.is_none()
            && lexer.initials.is_empty()
            && lexer.spaced_start < lexer.first_with_detours
            && lexer.spaced_start != Default::default()
            && self.skips_around()
            && self.state.comments.is_none()
            && self.state.last_ending.is_none()
    }

    /// Reads one stretch, if one can start here.
    pub(super) fn sprint(&mut self) -> Result<(), Halt> {
        let (lexer, from) = (self.lexer, self.state.progress.at);
        if from < self.state.scanner.horizon.max(self.state.sprinted_to) || self.starts_line() {
            return Ok(());
        }
        let tokens = &mut self.state.tokens;
        let first = tokens.codes.len();
        let (mut at, has_brackets) = read_stretch(lexer, (self.text.input, self.end), from, tokens);
        self.meter.hold(tokens.bytes()).map_err(stop_at(from))?;

        let codes = self.text.over(&tokens.codes);
        let taken = self.sink.take_all(codes, self.meter);
        let taken = taken.map_err(|halt| match halt {
            Halt::Stopped(stop) => halt.at(tokens.start(stop.offset)),
            Halt::GaveUp => halt,
        })?;
        if taken < tokens.codes.len() {
            (self.state.sprinted_to, at) = (at, tokens.start(taken));
            tokens.truncate(taken);
        }
        let progress = &mut self.state.progress;
        let mut position = first;
        while has_brackets && position < taken {
            let (code, width) = tokens.code(position);
            (lexer.set(TokenSetId(code)).brackets).inspect(|&at| progress.lines.count(at));
            position += width;
        }
        if at > from {
            (progress.at, progress.after_gap) = (at, taken == first || at > tokens.end());
        }
        Ok(())
    }
}

/// Adds the longest tokens from `at` on, for as long as they are plain. None starts at `limit` or
/// later. Returns where it stopped, and whether any of them has brackets that `indent` counts.
///
/// In a sprint a token's setting does not matter, so its code is the number of its set.
#[inline(never)]
fn read_stretch(
    lexer: &Lexer,
    (text, limit): (&[u8], usize),
    mut at: usize,
    tokens: &mut Tokens,
) -> (usize, bool) {
    let (blanks, before_limit) = (&lexer.blanks[..256], &text[..limit]);
    let (mut room, mut has_brackets) = (STRETCH, false);
    while room > 0 {
        while (before_limit.get(at)).is_some_and(|&byte| blanks[usize::from(byte)]) {
            at += 1;
        }
        if at >= limit || lexer.layout.is_some() && line_end(&text[at..]).is_some() {
            break;
        }
        let ((end, state), is_last) = dash(lexer, text, (at, lexer.spaced_start));
        // More text could change a token that reaches the end.
        if !is_last || end == at || end == text.len() {
            break;
        }
        let mut id = lexer.plain_sets[state.index()];
        if id == TokenSetId::default() {
            id = lexer.ended(state, text, end);
            let set = lexer.set(id);
            if set.is_skipped && !set.is_parsed && lexer.layout.is_none() {
                at = end;
                continue;
            } else if !set.is_parsed || set.is_skipped || set.opens.is_some() {
                break;
            }
            has_brackets |= set.brackets.is_some();
        }
        tokens.push(id.0, at..end);
        (at, room) = (end, room - 1);
    }
    (at, has_brackets)
}
