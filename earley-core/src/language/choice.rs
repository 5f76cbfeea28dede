//! Chooses among all the tokens that start at one place, and takes or skips the winner.

use alloc::vec::Vec;

use earley_tables::lexer::{TokenId, TokenRole, TokenSetId};

use super::lines::line_end;
use super::pass::{Pass, Stride};
use crate::error::{Fault, Found};
use crate::limits::Meter;
use crate::resumable::Halt;

impl Pass<'_> {
    /// Goes through all that can start here, from the longest down.
    #[cold]
    pub(super) fn choose(&mut self, is_spaced: bool, more: bool) -> Result<Stride, Halt> {
        let lexer = self.lexer;
        if self.starts_line()
            && let Some(stride) = self.begin_line(is_spaced, more)?
        {
            return Ok(stride);
        }
        self.gather(is_spaced, Self::wants)?;
        if more && self.must_wait()? {
            return Ok(Stride::Waiting);
        }
        let at = self.state.progress.at;
        if let Some(token) = self.state.matches.starved {
            let name = lexer.token(token).name.clone();
            return Err(self.reject(at, Some(Fault::Unclosed(name))));
        }
        let mut is_inside_word = false;
        for index in 0..self.state.matches.ends.len() {
            let (end, whole) = self.state.matches.ends[index];
            if self.has_open_comment(end) && self.may_skip()? {
                break;
            }
            let id = if is_inside_word {
                lexer.set(whole).inside_word
            } else {
                whole
            };
            is_inside_word |= lexer.set(whole).is_word;
            if lexer.set(id).is_parsed && self.offer(id, end)? {
                return Ok(Stride::Moved);
            } else if lexer.set(id).is_skipped && self.may_skip()? {
                return Ok(self.skip(id, end));
            }
        }
        let fault = self.broken_token()?;
        Err(self.reject(at, fault))
    }

    /// Skips a comment at the start of a line, or else supplies what the indentation calls for.
    ///
    /// A line with only a comment has no indentation. But whether a doc comment is wanted as a token
    /// shows only after the indentation has been supplied. So for a comment that could be a token
    /// that is done first, as far as the grammar takes it.
    fn begin_line(&mut self, is_spaced: bool, more: bool) -> Result<Option<Stride>, Halt> {
        let lexer = self.lexer;
        if !self.may_skip()? {
            return self.indent().map(|()| None);
        }
        self.gather(is_spaced, |pass, token| {
            Ok(pass.lexer.token(token).role.is_skipped())
        })?;
        let matches = &self.state.matches;
        let is_skipped = |token: &TokenId| lexer.token(*token).role.is_skipped();
        if more && (matches.unfinished.iter().chain(&matches.starved)).any(is_skipped) {
            return Ok(Some(Stride::Waiting));
        }
        let longest = matches.ends.iter().find(|end| lexer.set(end.1).is_parsed);
        if matches.starved.is_some() || self.has_open_comment(longest.map_or(0, |end| end.0)) {
            // The caller reports the comment, which matters more than its indentation.
            return self.try_indent().map(|_| None);
        }
        let Some(&(end, id)) = matches.ends.iter().find(|end| lexer.set(end.1).is_skipped) else {
            return self.indent().map(|()| None);
        };
        if matches.declined {
            self.gather(is_spaced, |_, _| Ok(true))?;
        }
        let matches = &self.state.matches;
        let is_parsed = |token: &TokenId| lexer.token(*token).role.is_parsed();
        if more && (matches.unfinished.iter().chain(&matches.starved)).any(is_parsed) {
            return Ok(Some(Stride::Waiting));
        }
        let is_rival = |rival: &(usize, _)| rival.0 >= end && lexer.set(rival.1).is_parsed;
        let has_rival = matches.starved.is_some() || matches.ends.iter().any(is_rival);
        Ok((!has_rival || !self.try_indent()?).then(|| self.skip(id, end)))
    }

    fn gather(
        &mut self,
        is_spaced: bool,
        wants: fn(&mut Self, TokenId) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        let (lexer, text) = (self.lexer, self.text);
        let start = if is_spaced {
            lexer.spaced_start
        } else {
            lexer.tight_start
        };
        let from = (self.state.progress.at, start);
        let mut scanner = core::mem::take(&mut self.state.scanner);
        let mut matches = core::mem::take(&mut self.state.matches);
        let mut meter = self.meter.clone();
        let wanted = &mut |token, meter: &mut Meter| {
            core::mem::swap(self.meter, meter);
            let answer = wants(self, token);
            core::mem::swap(self.meter, meter);
            answer
        };
        let outcome = matches.gather((lexer, text), from, &mut scanner, wanted, &mut meter);
        (self.state.scanner, self.state.matches, *self.meter) = (scanner, matches, meter);
        outcome
    }

    /// The tokens that have begun and wait for more text, and that could be used here.
    pub(crate) fn unfinished(&mut self) -> Result<Vec<TokenId>, Halt> {
        let matches = &self.state.matches;
        let mut tokens = Vec::new();
        if self.state.progress.at < self.end {
            for token in Vec::from_iter(matches.unfinished.iter().copied().chain(matches.starved)) {
                tokens.extend(self.wants(token)?.then_some(token));
            }
        }
        Ok(tokens)
    }

    /// Whether it waits for more text because the text so far ends in a word.
    pub(crate) fn waits_in_word(&self) -> bool {
        let is_word = |&(end, set): &(usize, _)| end == self.end && self.lexer.set(set).is_word;
        self.state.progress.at < self.end && self.state.matches.ends.iter().any(is_word)
    }

    /// Whether more text could change which token wins.
    fn must_wait(&mut self) -> Result<bool, Halt> {
        let lexer = self.lexer;
        let is_word = |&token: &TokenId| lexer.token(token).role == TokenRole::WholeWord;
        if !self.unfinished()?.is_empty() {
            return Ok(true);
        }
        // A keyword stops being one if the word goes on.
        if self.state.matches.unfinished.iter().any(is_word) {
            let ends = self.state.matches.ends.iter();
            let word = ends.map(|end| lexer.set(end.1)).find(|set| set.is_word);
            for &token in word.iter().flat_map(|set| &set.tokens) {
                if lexer.token(token).role.is_word() && self.wants(token)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The comment that begins here and never ends, with the end of its opening string.
    fn open_comment(&self) -> Option<(usize, TokenId)> {
        for &(end, id) in &self.state.matches.ends {
            match self.lexer.set(id) {
                set if set.is_skipped => return None,
                set => match set.opens {
                    Some(comment) => return Some((end, comment)),
                    None => continue,
                },
            }
        }
        None
    }

    /// Whether such a comment beats a token that ends at `end`.
    fn has_open_comment(&self, end: usize) -> bool {
        self.open_comment().is_some_and(|open| open.0 >= end)
    }

    /// If nothing can be taken because a token has begun well and then gone wrong, that fault.
    fn broken_token(&mut self) -> Result<Option<Fault>, Halt> {
        let (lexer, (stop, state)) = (self.lexer, self.state.matches.furthest);
        let mut broken = self.open_comment().map(|open| open.1);
        if broken.is_some() && !self.may_skip()? {
            broken = None;
        }
        let longest = self.state.matches.ends.first().map(|end| end.0);
        if broken.is_none() && stop > longest.unwrap_or(self.state.progress.at) {
            for &token in &lexer.state(state).unfinished {
                if lexer.token(token).role == TokenRole::Pattern && self.wants(token)? {
                    broken = broken.or(Some(token));
                }
            }
        }
        let rest = &self.text.input[stop..];
        Ok(broken.map(|token| {
            let name = lexer.token(token).name.clone();
            let is_cut = self.state.matches.unfinished.contains(&token);
            match is_cut || rest.is_empty() || line_end(rest).is_some() {
                true => Fault::Unclosed(name),
                false => Fault::Broken(name, Found::at_start_of(rest, lexer.alphabet.unit).0),
            }
        }))
    }

    #[inline]
    pub(super) fn skip(&mut self, id: TokenSetId, mut end: usize) -> Stride {
        let at = self.state.progress.at;
        if self.lexer.set(id).is_comment {
            let mut text = &self.text.input[at..end];
            // A comment may be written to take the end of its line, which `indent` has to see.
            if self.lexer.layout.is_some() && !text.trim_ascii().is_empty() {
                text = text.strip_suffix(b"\n").unwrap_or(text);
                text = text.strip_suffix(b"\r").unwrap_or(text);
                end = at + text.len();
            }
            if let Some(comments) = &mut self.state.comments {
                let is_white = str::from_utf8(text).is_ok_and(|text| text.trim().is_empty());
                comments.extend((!is_white).then_some(at..end));
            }
        }
        (self.state.progress.at, self.state.progress.after_gap) = (end, true);
        Stride::Moved
    }

    /// Hands the engine the text from here to `end` as these tokens, unless it takes none of them.
    #[inline]
    pub(super) fn offer(&mut self, id: TokenSetId, end: usize) -> Result<bool, Halt> {
        let setting = self.setting();
        let mut brackets = self.lexer.set(id).brackets;
        // In a tight string, a `(` is a character like any other.
        if let Some(token) = brackets
            .map(|at| at.token)
            .filter(|_| self.lexer.probes.tight.is_some())
            && !self.takes(token, setting)?
        {
            brackets = None;
        }
        if !self.take(id, setting, self.state.progress.at..end)? {
            return Ok(false);
        }
        let progress = &mut self.state.progress;
        (progress.at, progress.after_gap) = (end, false);
        progress.lines.has_tokens = true;
        brackets.inspect(|&brackets| progress.lines.count(brackets));
        Ok(true)
    }
}
