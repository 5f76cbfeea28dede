//! The units that a repair leaves out, and that it backs up by.
//!
//! With a lexer they are tokens. Without one they are words, quoted strings and single characters.

use alloc::{vec, vec::Vec};

use super::reader::{Cursor, Reader, Went};
use crate::language::Lexeme;
use crate::resumable::Halt;
use crate::stepper::Stepper;

/// How far a string or a line is followed to find its end.
pub(super) const LONGEST_UNIT: usize = 1000;

#[inline]
fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Whether the byte may close what an unclosed string stood in, and so not be meant as part of it.
#[inline]
pub(super) fn is_trailing(byte: &u8) -> bool {
    b",;:)]} \t".contains(byte)
}

/// The offset of the CR or LF that ends the line of `at`, or of the end of the text.
#[inline]
pub(super) fn line_end(text: &[u8], at: usize) -> usize {
    let length = text[at..].iter().position(|byte| b"\r\n".contains(byte));
    length.map_or(text.len(), |length| at + length)
}

/// The end of the string that is opened at `at`, if it is closed on the same line.
#[inline]
pub(super) fn string_end(text: &[u8], at: usize) -> Option<usize> {
    let (quote, mut end) = (*text.get(at).filter(|byte| b"\"'".contains(byte))?, at + 1);
    loop {
        match *text
            .get(end)
            .filter(|&&byte| byte != b'\n' && end - at < LONGEST_UNIT)?
        {
            byte if byte == quote => return Some(end + 1),
            b'\\' => end += 2,
            _ => end += 1,
        }
    }
}

impl<S: Stepper + ?Sized> Reader<'_, S> {
    /// What starts at `at`, which is before the end, and where it ends.
    pub(super) fn unit(&mut self, at: usize) -> Result<(Lexeme, usize), Halt> {
        if let Some(mut pass) = self.pass() {
            return pass.lexeme(at);
        }
        let text = self.job.input;
        let (class, width) = self.job.tables.alphabet.read(text, at);
        let run = match text[at] {
            _ if !self.is_over_characters() => 0,
            byte if byte.is_ascii_whitespace() => return Ok((Lexeme::Skipped, at + 1)),
            _ => text[at..]
                .iter()
                .take_while(|&&byte| is_in_word(byte))
                .count(),
        };
        self.spend(run / 8)?;
        Ok((Lexeme::Token(Some(class)), at + run.max(width)))
    }

    /// The offset after `count` more units that are not blank.
    pub(super) fn after_units(&mut self, mut at: usize, mut count: usize) -> Result<usize, Halt> {
        while count > 0 && at < self.job.input.len() {
            let (lexeme, end) = self.unit(at)?;
            self.spend(1 + (end - at) / 8)?;
            (at, count) = (end, count - usize::from(lexeme != Lexeme::Skipped));
        }
        Ok(at)
    }

    /// What the engine is given first if reading goes on at `at`, as far as that is easy to tell.
    pub(super) fn next_lexeme(&mut self, mut at: usize) -> Result<Lexeme, Halt> {
        let (tables, text) = (self.job.tables, self.job.input);
        let Some(lexer) = &tables.lexer else {
            let class = tables.alphabet.read(text, at).0;
            return Ok(Lexeme::Token(self.job.matchers.is_empty().then_some(class)));
        };
        while text
            .get(at)
            .is_some_and(|&byte| lexer.blanks[usize::from(byte)])
        {
            at += 1;
        }
        Ok(match at < text.len() && lexer.probes.tight.is_none() {
            true => self.unit(at)?.0,
            false => Lexeme::Token(None),
        })
    }

    /// Where the one unit that starts at `at` may be taken to end. A line's end is never left out.
    pub(super) fn unit_ends(&mut self, at: usize) -> Result<Vec<usize>, Halt> {
        let text = self.job.input;
        if at == text.len() || self.table.is_none() && text[at] == b'\n' {
            return Ok(Vec::new());
        }
        let (lexeme, end) = self.unit(at)?;
        if !self.is_over_characters() {
            // The longest token may be one that the grammar would never take here.
            let first =
                (lexeme == Lexeme::Token(None) && end > at + 1 && text[at].is_ascii_punctuation())
                    .then_some(at + 1);
            return Ok(Vec::from_iter(
                (lexeme != Lexeme::Skipped)
                    .then_some(end)
                    .into_iter()
                    .chain(first),
            ));
        }
        // A number such as `-1.5` is one unit too.
        let is_in_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
        let digits = text[at + 1..]
            .iter()
            .take(LONGEST_UNIT)
            .take_while(is_in_number);
        let number_end = matches!(text[at], b'-' | b'0'..=b'9').then(|| at + 1 + digits.count());
        let character_end = at + self.job.tables.alphabet.read(text, at).1;
        let mut ends = vec![character_end];
        for end in [Some(end), string_end(text, at), number_end]
            .into_iter()
            .flatten()
        {
            ends.extend((end > at && !ends.contains(&end)).then_some(end));
        }
        Ok(ends)
    }

    /// The cursors at the last `count` units up to the error at `offset`, the nearest first.
    pub(super) fn cursors_before(
        &mut self,
        offset: usize,
        count: usize,
    ) -> Result<Vec<Cursor>, Halt> {
        let (text, mut cursors) = (self.job.input, Vec::new());
        let from = self.checkpoint_before(offset.saturating_sub(6 * count));
        self.try_from(&self.checkpoints[from].clone());
        loop {
            let cursor = self.cursor();
            let (at, is_last) = (
                cursor.at(),
                cursor.at() >= offset || self.go(0)? != Went::On,
            );
            let is_inside_unit = self.is_over_characters()
                && matches!(text.get(at.saturating_sub(1)..at + 1), Some(&[a, b])
                    if at > 0 && (is_in_word(a) && is_in_word(b) || a == b' ' && b == b' '));
            self.spend(4)?;
            // What a matcher has claimed cannot be changed.
            if (is_last || !is_inside_unit) && cursor.state.match_end == 0 {
                cursors.push(cursor);
            }
            if is_last {
                cursors.reverse();
                cursors.truncate(count);
                return Ok(cursors);
            }
        }
    }
}
