//! The quick way through plain text: the lexer runs ahead, and the engine follows.
//!
//! Asking the engine about each token costs more than finding it, and the answer is nearly always
//! yes. So the longest tokens are collected for a stretch and handed over together. If the engine
//! stops at one of them, the rest are thrown away, and that stretch is read token by token.

use earley_tables::lexer::Setting;

use super::lines::line_end;
use super::pass::Pass;
use super::scanner::dash;
use crate::error::stop_at;
use crate::resumable::Halt;

/// The most positions that are handed over at once.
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
        let (text, end_of_input) = (self.text.input, self.end);
        let tokens = &mut self.state.tokens;
        let first = tokens.codes.len();
        let mut at = from;
        while tokens.codes.len() < first + STRETCH {
            while at < end_of_input && lexer.blanks[usize::from(text[at])] {
                at += 1;
            }
            if at >= end_of_input || lexer.layout.is_some() && line_end(&text[at..]).is_some() {
                break;
            }
            let ((end, state), next, is_last) = dash(lexer, text, (at, lexer.spaced_start));
            let id = lexer.outcome(lexer.outcome_id(state, next)).set;
            let set = lexer.set(id);
            // More text could change a token that reaches the end.
            if !is_last || end == at || end == text.len() {
                break;
            } else if set.is_parsed && !set.is_skipped && set.opens.is_none() {
                tokens.push(lexer.code(id, Setting::default()), at..end);
            } else if !set.is_skipped || set.is_parsed || lexer.layout.is_some() {
                break;
            }
            at = end;
        }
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
        if lexer.layout.is_some() {
            let codes = str::from_utf8(&tokens.codes[first..]).expect("codes are characters");
            let brackets = codes
                .chars()
                .filter_map(|code| lexer.set_of_code(code.into()).brackets);
            brackets.for_each(|brackets| progress.lines.count(brackets));
        }
        if at > from {
            (progress.at, progress.after_gap) = (at, taken == first || at > tokens.end());
        }
        Ok(())
    }
}
