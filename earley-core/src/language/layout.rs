//! Supplies the tokens of `indent`.
//!
//! Each is empty: an `INDENT` stands at the first token of its line, and the other two at the end
//! of the token before them, so that a block ends with its last statement.

use earley_tables::lexer::{LayoutTokens, Setting, TokenId};

use super::lines::Shift;
use super::pass::{Pass, Stride};
use crate::error::{ErrorKind, Fault};
use crate::resumable::Halt;

impl Pass<'_> {
    /// Whether the next token is the first of a logical line.
    #[inline]
    pub(super) fn starts_line(&self) -> bool {
        self.lexer.layout.is_some() && !self.state.progress.lines.has_tokens
    }

    /// Whether no token has come since the last line end, be that inside brackets or not.
    #[inline]
    pub(super) fn is_in_margin(&self) -> bool {
        let lines = &self.state.progress.lines;
        self.lexer.layout.is_some()
            && (!lines.has_tokens || lines.continuation > self.state.tokens.end())
    }

    fn supply(&mut self, token: TokenId, at: usize) -> Result<bool, Halt> {
        self.take(self.lexer.token(token).alone, Setting::default(), at..at)
    }

    /// Passes a line end, which is followed by `next`.
    pub(super) fn end_line(&mut self, layout: LayoutTokens, next: usize) -> Result<Stride, Halt> {
        let (at, lines) = (self.state.progress.at, &self.state.progress.lines);
        if lines.is_in_brackets() {
            self.state.progress.lines.continuation = next;
        } else {
            if lines.has_tokens && !self.supply(layout.newline, self.state.tokens.end())? {
                // A start rule such as `expression` may be followed by line ends.
                if !self.can_end()? {
                    return Err(self.reject(at, None));
                }
                self.state.progress.lines.final_end = Some(at);
            }
            self.state.progress.lines.begin(next);
        }
        (self.state.progress.at, self.state.progress.after_gap) = (next, true);
        Ok(Stride::Moved)
    }

    /// Supplies what the indentation calls for, if the next token is the first of its line. A
    /// second call supplies nothing twice.
    pub(crate) fn indent(&mut self) -> Result<(), Halt> {
        let Some(layout) = self.lexer.layout.filter(|_| self.starts_line()) else {
            return Ok(());
        };
        let at = self.state.progress.at;
        if let Some(line_end) = self.state.progress.lines.final_end {
            return Err(self.reject(line_end, None));
        }
        match self.state.progress.lines.shift(self.text.input) {
            Err(fault) => return Err(self.reject(at, Some(fault))),
            Ok(Shift::In(width)) if self.supply(layout.indent, at)? => {
                self.state.progress.lines.begin_block(width);
            }
            Ok(Shift::In(_)) => return Err(self.reject(at, Some(Fault::Indented))),
            Ok(Shift::Out(blocks)) => {
                for _ in 0..blocks {
                    if !self.supply(layout.dedent, self.state.tokens.end())? {
                        return Err(self.reject(at, None));
                    }
                    self.state.progress.lines.end_block();
                    self.note_ending()?;
                }
                self.state.progress.lines.end_silent_levels(self.text.input);
            }
        }
        Ok(())
    }

    /// The same, but it says whether that worked, and rejects nothing.
    #[inline]
    pub(super) fn try_indent(&mut self) -> Result<bool, Halt> {
        if !self.starts_line() {
            return Ok(true);
        }
        match self.indent() {
            Err(Halt::Stopped(stop)) if stop.kind == ErrorKind::Rejected => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// At the end of the input, ends the last line and the open blocks, as far as they need it.
    pub(super) fn close_lines(&mut self, layout: LayoutTokens) -> Result<(), Halt> {
        let (end, lines) = (self.state.tokens.end(), &self.state.progress.lines);
        if lines.has_tokens && !lines.is_in_brackets() && !self.can_end()? {
            self.supply(layout.newline, end)?;
        }
        while !self.can_end()?
            && self.state.progress.lines.end_block()
            && self.supply(layout.dedent, end)?
        {}
        Ok(())
    }
}
