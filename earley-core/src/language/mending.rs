//! What recovery asks of the lexer: to read a little at a time, and to invent and leave out tokens.

use earley_tables::Class;
use earley_tables::lexer::{Setting, TokenId, TokenSetId};

use super::lines::{Leniency, line_end};
use super::pass::Pass;
use super::scanner::dash;
use super::tokenizer::{Progress, Tokenizer};
use crate::error::stop_at;
use crate::resumable::Halt;

/// What stands at some offset, if the longest token is taken whatever the grammar wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lexeme {
    /// White space or a comment.
    Skipped,
    /// A token, with its class unless that depends on what came before.
    Token(Option<Class>),
    /// A character that starts no token.
    Stray,
}

impl Progress {
    /// All that, beside the offset and the engine's state, decides how reading goes on.
    #[inline]
    pub(crate) fn outlook(&self) -> (bool, (bool, u32, usize)) {
        (self.after_gap, self.lines.outlook())
    }

    #[inline]
    pub(crate) fn has_begun_line(&self) -> bool {
        self.lines.has_tokens
    }

    /// Lets the next line's indentation pass, though it is wrong.
    #[inline]
    pub(crate) fn forgive(&mut self, leniency: Leniency, text: &[u8]) {
        self.lines.forgive(leniency, text);
    }
}

impl Tokenizer {
    #[inline]
    pub(crate) fn go_back(&mut self, progress: &Progress) {
        self.progress = progress.clone();
        // Up to its horizon the scanner would take the slow way.
        (self.scanner.horizon, self.sprinted_to) = (0, 0);
    }
}

impl Pass<'_> {
    /// Takes at least one step, and stops at the first token from `until` on. Returns whether the
    /// input has ended and is accepted. With `may_overshoot` it is faster, and may stop later.
    #[inline]
    pub(crate) fn read_until(&mut self, until: usize, may_overshoot: bool) -> Result<bool, Halt> {
        let from = self.state.progress.at;
        let mut is_spaced = self.skip_blanks()?;
        if self.state.progress.at > from && self.state.progress.at >= until.min(self.end) {
            return Ok(false);
        } else if self.state.progress.at >= self.end {
            return self.finish().map(|()| true);
        }
        let can_sprint = may_overshoot && self.can_sprint();
        loop {
            self.step(is_spaced, false)?;
            if can_sprint {
                self.sprint()?;
            }
            is_spaced = self.skip_blanks()?;
            if self.state.progress.at >= until.min(self.end) {
                return Ok(false);
            }
        }
    }

    /// Hands the engine a token that is not in the text. It stands at the offset `at`.
    #[inline]
    pub(crate) fn invent(&mut self, token: TokenId, at: usize) -> Result<bool, Halt> {
        self.indent()?;
        let id = self.lexer.token(token).alone;
        // An `INDENT` may just have been put further on.
        let at = at.max(self.state.tokens.end());
        let is_taken = self.take(id, Setting::default(), at..at)?;
        self.state.progress.lines.has_tokens |= is_taken;
        // The token may be only part of a set that counts as a bracket.
        let mut brackets = self.lexer.sets.iter().filter_map(|set| set.brackets);
        if is_taken
            && self.lexer.layout.is_some()
            && let Some(brackets) = brackets.find(|found| found.token == token)
        {
            self.state.progress.lines.count(brackets);
        }
        Ok(is_taken)
    }

    /// Goes on at `end`, as if the text up to there were a comment.
    #[inline]
    pub(crate) fn leave_out(&mut self, end: usize) {
        let (is_between_lines, progress) = (self.starts_line(), &mut self.state.progress);
        let left_out = &self.text.input[progress.at..end];
        if is_between_lines && let Some(last) = left_out.iter().rposition(|&byte| byte == b'\n') {
            progress.lines.begin(progress.at + last + 1);
        }
        progress.at = end;
    }

    /// What starts at `at`, which is before the end of the text, and where it ends.
    #[inline]
    pub(crate) fn lexeme(&mut self, at: usize) -> Result<(Lexeme, usize), Halt> {
        let (lexer, text) = (self.lexer, self.text.input);
        if lexer.layout.is_some()
            && let Some(length) = line_end(&text[at..])
        {
            return Ok((Lexeme::Token(None), at + length));
        } else if lexer.blanks[usize::from(text[at])] {
            return Ok((Lexeme::Skipped, at + 1));
        }
        let from = (at, lexer.spaced_start);
        let ((mut end, state), is_last) = dash(lexer, text, from);
        let mut id = lexer.ended(state, text, end);
        if !is_last || id == TokenSetId::default() || end == at {
            let Tokenizer {
                matches, scanner, ..
            } = &mut *self.state;
            matches.gather(
                (lexer, self.text),
                from,
                scanner,
                &mut |_, _| Ok(true),
                self.meter,
            )?;
            // A matcher that wants more has read all that there is.
            let read = matches.starved.map_or(0, |_| text.len() - at);
            self.meter.spend(read / 8).map_err(stop_at(at))?;
            (end, id) = matches.ends.first().copied().unwrap_or_default();
        }
        let (set, is_plain) = (
            lexer.set(id),
            lexer.probes.tight.is_none() && lexer.initials.is_empty(),
        );
        // Where the grammar cannot take `>>`, it gets `>`.
        let may_be_cut =
            end > at + 1 && text[at].is_ascii_punctuation() && !b"\"'_".contains(&text[at]);
        let class = self.text.tables.alphabet.class_of(id.0);
        Ok(match (set.is_parsed, set.is_skipped) {
            (true, is_skipped) => (
                Lexeme::Token((is_plain && !is_skipped && !may_be_cut).then_some(class)),
                end,
            ),
            (false, true) => (Lexeme::Skipped, end),
            (false, false) => {
                let lexeme = if is_plain {
                    Lexeme::Stray
                } else {
                    Lexeme::Token(None)
                };
                (lexeme, end.max(at + lexer.alphabet.read(text, at).1))
            }
        })
    }
}
