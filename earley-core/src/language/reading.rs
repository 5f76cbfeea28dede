//! The loop over the text, and the quick way to the next token.

use earley_tables::lexer::Setting;

use super::lines::line_end;
use super::pass::{Pass, Stride};
use super::scanner::dash;
use crate::resumable::Halt;

impl Pass<'_> {
    /// Reads a complete input, and succeeds if it is accepted.
    pub(crate) fn finish(&mut self) -> Result<(), Halt> {
        self.advance(false)?;
        if let Some(layout) = self.lexer.layout {
            self.close_lines(layout)?;
        }
        match self.can_end()? {
            true => Ok(()),
            false => Err(self.reject(self.end, None)),
        }
    }

    /// Reads to the end of the input or, if `more` may follow, as far as that cannot matter.
    pub(crate) fn advance(&mut self, more: bool) -> Result<(), Halt> {
        let can_sprint = self.can_sprint();
        loop {
            if can_sprint {
                self.sprint()?;
            }
            let is_spaced = self.skip_blanks()?;
            self.note_ending()?;
            if self.state.progress.at >= self.end || self.step(is_spaced, more)? == Stride::Waiting
            {
                return Ok(());
            }
        }
    }

    /// Moves past plain white space, and returns whether it is sure that text may be skipped here.
    #[inline(always)]
    pub(super) fn skip_blanks(&mut self) -> Result<bool, Halt> {
        let is_spaced = self.is_spaced()?;
        let is_in_margin = self.is_in_margin();
        let (progress, text) = (&mut self.state.progress, &self.text.input[..self.end]);
        let (blanks, mut at) = (&self.lexer.blanks[..256], progress.at);
        let is_blank =
            |&byte: &u8| blanks[usize::from(byte)] || is_in_margin && matches!(byte, b' ' | b'\t');
        while is_spaced && text.get(at).is_some_and(is_blank) {
            at += 1;
        }
        progress.after_gap |= at > progress.at;
        progress.at = at;
        Ok(is_spaced)
    }

    /// Whether all of the text has been read and is accepted, and no more could belong to it.
    pub(crate) fn is_final(&mut self) -> Result<bool, Halt> {
        let skips =
            self.lexer.layout.is_some() || self.lexer.tokens.iter().any(|at| at.role.is_skipped());
        Ok(self.state.progress.at == self.end
            && !(skips && self.skips_around())
            && self.can_end()?
            && !self.takes(self.lexer.probes.any, Setting::default())?)
    }

    /// Takes one token, or skips one piece of text.
    #[inline]
    pub(super) fn step(&mut self, is_spaced: bool, more: bool) -> Result<Stride, Halt> {
        let (lexer, text, at) = (self.lexer, self.text.input, self.state.progress.at);
        if let Some(layout) = lexer.layout
            && let Some(length) = line_end(&text[at..])
        {
            if more && text[at..] == *b"\r" {
                return Ok(Stride::Waiting);
            } else if self.may_skip()? || self.takes(layout.newline, Setting::default())? {
                return self.end_line(layout, at + length);
            }
        }
        if is_spaced
            && at >= self.state.scanner.horizon
            && lexer.spaced_start < lexer.first_with_detours
        {
            let ((end, state), is_last) = dash(lexer, text, (at, lexer.spaced_start));
            let id = lexer.ended(state, text, end);
            let set = lexer.set(id);
            if is_last && end > at && !(more && end == text.len()) {
                if set.is_parsed
                    && set.opens.is_none()
                    && self.try_indent()?
                    && self.offer(id, end)?
                {
                    return Ok(Stride::Moved);
                } else if set.is_skipped && !set.is_parsed {
                    return Ok(self.skip(id, end));
                }
            }
        }
        self.choose(is_spaced, more)
    }
}
