//! Chooses each token, and hands it to the engine.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::lexer::{LayoutTokens, Lexer, Setting, TokenId, TokenRole, TokenSetId};

use super::lines::{Lines, Shift, line_end};
use super::matches::Matches;
use super::scanner::{Scanner, dash};
use crate::error::{ErrorKind, Fault, Found, Stop, stop_at};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::{Halt, TokenSink};
use crate::tokens::Tokens;

/// How far the text has been read. It is all that has to be put back after a trial.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// The offset of the next token, or of skipped text.
    pub(crate) at: usize,
    /// Whether text was skipped since the last token.
    after_gap: bool,
    lines: Lines,
}

/// The lexer's side of one parse. It can stop anywhere, and go on when there is more text.
#[derive(Default)]
pub(crate) struct Tokenizer {
    pub(crate) progress: Progress,
    pub(crate) tokens: Tokens,
    /// The comments, if they are asked for.
    pub(crate) comments: Option<Vec<Range<usize>>>,
    /// If prefixes are asked for, the last offset where the input could have ended.
    pub(crate) last_ending: Option<Option<usize>>,
    /// After a rejection, what the lexer knows of the cause.
    pub(crate) fault: Option<Fault>,
    scanner: Scanner,
    matches: Matches,
}

impl Tokenizer {
    /// The tokens of a text of this length, once it has been read.
    pub(crate) fn into_tokens(mut self, length: usize) -> Tokens {
        self.tokens.close(length);
        self.tokens
    }

    /// Forgets what it has seen of the text ahead, because that is about to change.
    pub(crate) fn forget_text(&mut self) {
        self.scanner = Scanner::default();
    }
}

/// A tokenizer at work on a text, with the engine that it feeds.
pub(crate) struct Pass<'a> {
    lexer: &'a Lexer,
    /// All of the text, even if only a prefix is read.
    text: Job<'a>,
    /// The length of that prefix.
    end: usize,
    state: &'a mut Tokenizer,
    sink: &'a mut dyn TokenSink,
    meter: &'a mut Meter,
}

/// Whether a step got anywhere.
#[derive(PartialEq, Eq)]
enum Stride {
    Moved,
    /// What comes next depends on text that has yet to arrive.
    Waiting,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(
        job: Job<'a>,
        state: &'a mut Tokenizer,
        sink: &'a mut dyn TokenSink,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            lexer: job
                .tables
                .lexer
                .as_deref()
                .expect("the grammar is a language"),
            text: job.whole(),
            end: job.input.len(),
            state,
            sink,
            meter,
        }
    }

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
        loop {
            let is_spaced = self.is_spaced()?;
            let is_indenting = self.starts_line();
            let (progress, text) = (&mut self.state.progress, &self.text.input[..self.end]);
            let is_blank = |&byte: &u8| {
                is_spaced
                    && (self.lexer.blanks[usize::from(byte)]
                        || is_indenting && matches!(byte, b' ' | b'\t'))
            };
            while text.get(progress.at).is_some_and(is_blank) {
                (progress.at, progress.after_gap) = (progress.at + 1, true);
            }
            self.note_ending()?;
            if self.state.progress.at >= self.end || self.step(is_spaced, more)? == Stride::Waiting
            {
                return Ok(());
            }
        }
    }

    /// The codes of the tokens so far.
    pub(crate) fn codes(&self) -> &[u8] {
        &self.state.tokens.codes
    }

    /// Whether the input could end here as it stands.
    pub(crate) fn can_end(&mut self) -> Result<bool, Halt> {
        let end = self.text.tables.alphabet.end();
        let codes = self.text.over(&self.state.tokens.codes);
        Ok((self.skips_around() || !self.state.progress.after_gap)
            && self.sink.takes(codes, end, self.meter)?)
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

    fn skips_around(&self) -> bool {
        self.text.tables.starts[self.text.start.index()].skips
    }

    /// Whether it is sure that no tight rule goes on here, so that text may be skipped.
    #[inline]
    fn is_spaced(&mut self) -> Result<bool, Halt> {
        Ok(match self.lexer.probes.tight {
            _ if self.state.progress.after_gap => true,
            _ if !self.skips_around() => false,
            Some(probe) => !self.takes(probe, Setting::default())?,
            None => true,
        })
    }

    pub(crate) fn may_skip(&mut self) -> Result<bool, Halt> {
        let after_gap = Setting {
            after_gap: true,
            initial: 0,
        };
        if self.is_spaced()? {
            return Ok(true);
        }
        let is_inside = self.skips_around() || !self.state.tokens.codes.is_empty();
        Ok(is_inside && self.takes(self.lexer.probes.any, after_gap)?
            || self.skips_around() && self.can_end()?)
    }

    #[inline]
    fn note_ending(&mut self) -> Result<(), Halt> {
        if self.state.last_ending.is_some() && self.can_end()? {
            self.state.last_ending = Some(Some(self.state.progress.at));
        }
        Ok(())
    }

    /// Takes one token, or skips one piece of text.
    #[inline]
    fn step(&mut self, is_spaced: bool, more: bool) -> Result<Stride, Halt> {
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
            let ((end, state), next, is_last) = dash(lexer, text, (at, lexer.spaced_start));
            let id = lexer.outcome(lexer.outcome_id(state, next)).set;
            let set = lexer.set(id);
            if is_last && end > at && !(more && end == text.len()) {
                if set.is_parsed && set.opens.is_none() && self.offer(id, end)? {
                    return Ok(Stride::Moved);
                } else if set.is_skipped && !set.is_parsed {
                    return Ok(self.skip(id, end));
                }
            }
        }
        self.choose(is_spaced, more)
    }

    /// Goes through all that can start here, from the longest down.
    #[cold]
    fn choose(&mut self, is_spaced: bool, more: bool) -> Result<Stride, Halt> {
        let lexer = self.lexer;
        if self.starts_line() {
            // A line with only a comment has no indentation, so that is settled first.
            self.gather(is_spaced, |pass, token| {
                Ok(pass.lexer.token(token).role.is_skipped())
            })?;
            let Matches {
                ends,
                unfinished,
                starved,
                declined,
                ..
            } = &self.state.matches;
            let is_skipped = |token: &TokenId| lexer.token(*token).role.is_skipped();
            if more && unfinished.iter().chain(starved).any(is_skipped) {
                return Ok(Stride::Waiting);
            }
            if let (Some(&(end, id)), false, None) = (ends.first(), declined, starved)
                && lexer.set(id).is_skipped
                && !lexer.set(id).is_parsed
                && !self.has_open_comment(end)
            {
                return Ok(self.skip(id, end));
            }
            if starved.is_none() && !self.has_open_comment(ends.first().map_or(0, |end| end.0)) {
                self.indent()?;
            }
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

    /// Whether this token could be taken or skipped here.
    fn wants(&mut self, token: TokenId) -> Result<bool, Halt> {
        match self.lexer.token(token).role {
            role if role.is_skipped() => self.may_skip(),
            role => Ok(role.is_parsed() && self.takes(token, self.setting())?),
        }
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
    fn skip(&mut self, id: TokenSetId, mut end: usize) -> Stride {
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
    fn offer(&mut self, id: TokenSetId, end: usize) -> Result<bool, Halt> {
        if self.starts_line() {
            self.indent()?;
        }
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
        brackets.inspect(|&brackets| progress.lines.count(brackets));
        Ok(true)
    }

    /// The setting of a token that starts here.
    #[inline]
    fn setting(&self) -> Setting {
        let Progress { at, after_gap, .. } = self.state.progress;
        let initial = match self.lexer.initials.as_slice() {
            [] => 0,
            initials => {
                let class = self.lexer.alphabet.read(self.text.input, at).0;
                initials.get(class.index()).copied().unwrap_or(0)
            }
        };
        Setting { after_gap, initial }
    }

    #[inline]
    fn take(&mut self, id: TokenSetId, setting: Setting, span: Range<usize>) -> Result<bool, Halt> {
        let (code, tokens) = (self.lexer.code(id, setting), &mut self.state.tokens);
        let (position, at) = (tokens.codes.len(), span.start);
        if position == tokens.codes.capacity() {
            // The buffers are about to double.
            self.meter.hold(2 * tokens.bytes()).map_err(stop_at(at))?;
        }
        let terminal = (
            self.text.tables.alphabet.class_of(code),
            tokens.push(code, span),
        );
        let taken = (self.sink).take(self.text.over(&tokens.codes), terminal, self.meter);
        if !matches!(taken, Ok(true)) {
            tokens.truncate(position);
        }
        taken.map_err(|halt| halt.at(at))
    }

    fn takes(&mut self, token: TokenId, setting: Setting) -> Result<bool, Halt> {
        let code = self.lexer.code(self.lexer.token(token).alone, setting);
        let class = self.text.tables.alphabet.class_of(code);
        let codes = self.text.over(&self.state.tokens.codes);
        let answer = self.sink.takes(codes, class, self.meter);
        answer.map_err(|halt| halt.at(self.state.progress.at))
    }

    #[cold]
    fn reject(&mut self, offset: usize, fault: Option<Fault>) -> Halt {
        self.state.fault = fault;
        let kind = ErrorKind::Rejected;
        Halt::Stopped(Stop { kind, offset })
    }
}

/// The tokens of `indent`. Each is empty: an `INDENT` stands at the first token of its line, and
/// the other two at the end of the token before them, so that a block ends with its last statement.
impl Pass<'_> {
    /// Whether the next token is the first of a logical line.
    #[inline]
    fn starts_line(&self) -> bool {
        self.lexer.layout.is_some() && !self.state.progress.lines.has_tokens
    }

    fn supply(&mut self, token: TokenId, at: usize) -> Result<bool, Halt> {
        self.take(self.lexer.token(token).alone, Setting::default(), at..at)
    }

    /// Passes a line end, which is followed by `next`.
    fn end_line(&mut self, layout: LayoutTokens, next: usize) -> Result<Stride, Halt> {
        let (at, lines) = (self.state.progress.at, &self.state.progress.lines);
        if !lines.is_in_brackets() {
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

    /// Supplies what the indentation calls for, if the next token is the first of its line.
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
            Ok(Shift::In) if self.supply(layout.indent, at)? => {}
            Ok(Shift::In) => return Err(self.reject(at, Some(Fault::Indented))),
            Ok(Shift::Out(blocks)) => {
                for _ in 0..blocks {
                    if !self.supply(layout.dedent, self.state.tokens.end())? {
                        return Err(self.reject(at, None));
                    }
                    self.note_ending()?;
                }
            }
        }
        Ok(())
    }

    /// At the end of the input, ends the last line and the open blocks, as far as they need it.
    fn close_lines(&mut self, layout: LayoutTokens) -> Result<(), Halt> {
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
