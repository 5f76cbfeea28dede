//! Cuts a text into the tokens that the grammar allows.

use std::cmp::Ordering::{Equal, Greater};
use std::collections::BTreeSet;
use std::ops::Range;

use super::chart::{Chart, Lexeme, Next};
use super::grammar::{DEDENT, INDENT, NEWLINE};
use super::text::UNFINISHED;
use super::tokens::{Class, Piece};
use crate::grammar::Expr;

/// The offset of a rejection.
pub(super) type Rejection = usize;

#[derive(Clone)]
pub(super) struct Reader<'a> {
    pub(super) chart: Chart<'a>,
    pub(super) comments: Vec<Range<usize>>,
    /// The last place between two tokens at which the input could have ended.
    pub(super) prefix: Option<usize>,
    pieces: &'a [Piece],
    text: &'a str,
    at: usize,
    follows_skip: bool,
    /// The indentation of each open block.
    levels: Vec<&'a str>,
    /// Whether no token has come since the last line end.
    starts_line: bool,
    /// The indentation of this line, until it has a token. Inside brackets there is none.
    margin: Option<&'a str>,
    /// How many brackets are open.
    depth: usize,
    /// A line end that the grammar did not take. Only skipped text may follow it.
    last_line_end: Option<usize>,
}

/// The longest of some tokens.
#[derive(Default)]
struct Longest {
    end: usize,
    tokens: BTreeSet<usize>,
    is_unfinished: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(chart: Chart<'a>, pieces: &'a [Piece]) -> Self {
        Self {
            text: chart.text.text,
            chart,
            comments: Vec::new(),
            prefix: None,
            pieces,
            at: 0,
            follows_skip: false,
            levels: vec![""],
            starts_line: false,
            margin: None,
            depth: 0,
            last_line_end: None,
        }
    }

    pub(super) fn read(&mut self) -> Result<(), Rejection> {
        if self.has_indent() {
            self.start_line();
        }
        loop {
            if self.may_end() {
                self.prefix = Some(self.at);
            }
            if self.at == self.text.len() {
                return self.finish();
            }
            self.step()?;
        }
    }

    fn has_indent(&self) -> bool {
        self.chart.phrases.language.indent
    }

    fn may_end(&self) -> bool {
        self.chart.accepts() && (!self.follows_skip || self.chart.phrases.skips_around())
    }

    fn may_skip(&self) -> bool {
        let later = Next {
            first: None,
            follows_skip: true,
        };
        !self.chart.allowed(later).is_empty()
            || self.chart.accepts() && self.chart.phrases.skips_around()
    }

    /// Reads one token, or one piece of skipped text.
    fn step(&mut self) -> Result<(), Rejection> {
        let (at, text) = (self.at, self.chart.text.clone());
        let rest = &self.text[at..];
        let mut line_ends = ["\r\n", "\n", "\r"]
            .into_iter()
            .filter(|_| self.has_indent());
        if let Some(line_end) = line_ends.find(|end| rest.starts_with(end)) {
            return self.end_line(at + line_end.len());
        } else if self.starts_line && blanks(rest) > 0 {
            (self.at, self.follows_skip) = (at + blanks(rest), true);
            return Ok(());
        }

        let pieces = if self.may_skip() { self.pieces } else { &[] };
        let piece_end = |piece: &Piece| text.longest(&piece.pattern, at);
        let skip_end = pieces.iter().map(piece_end).fold(at, usize::max);
        let mut longest = Longest::default();
        // The margin of a comment counts only if that could be a token, and the grammar agrees.
        let rival = self.longest(0..self.chart.phrases.tokens.len());
        if rival.end >= skip_end || rival.is_unfinished {
            let mut indented = self.clone();
            if self.last_line_end.is_none() && indented.take_margin().is_ok() {
                *self = indented;
                longest = self.longest(self.chart.allowed(self.next()));
            }
        }
        let is_unclosed = |piece: &Piece| {
            let opener_end = (piece.opener.as_ref()).map_or(at, |opener| text.longest(opener, at));
            text.ends(&piece.pattern, at).contains(&UNFINISHED)
                || opener_end > skip_end && opener_end >= longest.end
        };
        if longest.is_unfinished || pieces.iter().any(is_unclosed) {
            return Err(at);
        }
        if longest.end >= skip_end && !longest.tokens.is_empty() {
            self.take(longest);
        } else if skip_end > at {
            (self.at, self.follows_skip) = (skip_end, true);
            if (pieces.iter()).any(|piece| piece.is_comment && piece_end(piece) == skip_end) {
                // A comment does not hide the end of its line from `indent`.
                self.at -= usize::from(self.has_indent() && self.text[..skip_end].ends_with('\n'));
                self.comments.push(at..self.at);
            }
        } else {
            return Err(self.last_line_end.unwrap_or(at));
        }
        Ok(())
    }

    fn next(&self) -> Next {
        Next {
            first: self.text[self.at..].chars().next(),
            follows_skip: self.follows_skip,
        }
    }

    fn longest(&self, tokens: impl IntoIterator<Item = usize>) -> Longest {
        let (language, all) = (self.chart.phrases.language, &self.chart.phrases.tokens);
        let mut longest = Longest::default();
        for token in tokens {
            for end in language.ends(&all[token], all, &self.chart.text, self.at) {
                if end == UNFINISHED {
                    longest.is_unfinished = true;
                } else if end > longest.end {
                    (longest.end, longest.tokens) = (end, [token].into());
                } else if end == longest.end {
                    longest.tokens.insert(token);
                }
            }
        }
        longest
    }

    fn take(&mut self, Longest { end, tokens, .. }: Longest) {
        let has = |class| (tokens.iter()).any(|&t| self.chart.phrases.tokens[t].class == class);
        let (opens, closes) = (has(Class::Opening), has(Class::Closing));
        self.depth = (self.depth + usize::from(opens)).saturating_sub(closes.into());
        (self.margin, self.starts_line) = (None, false);
        let (span, next) = (self.at..end, self.next());
        self.chart.push(Lexeme { tokens, span, next });
        (self.at, self.follows_skip) = (end, false);
    }

    fn end_line(&mut self, end: usize) -> Result<(), Rejection> {
        if self.margin.is_none() && self.depth == 0 && self.supply(NEWLINE).is_err() {
            self.chart.accepts().then_some(()).ok_or(self.at)?;
            self.last_line_end = Some(self.at);
        } else if !self.may_skip() {
            return Err(self.at);
        }
        (self.at, self.follows_skip) = (end, true);
        self.start_line();
        Ok(())
    }

    fn start_line(&mut self) {
        let rest = &self.text[self.at..];
        self.margin = (self.depth == 0).then(|| &rest[..blanks(rest)]);
        self.starts_line = true;
    }

    /// Supplies what the margin calls for. As in Python, it must come to the same whether a tab
    /// is one column wide or goes on to a multiple of eight.
    fn take_margin(&mut self) -> Result<(), Rejection> {
        let Some(margin) = self.margin else {
            return Ok(());
        };
        let columns = |margin: &str| {
            (margin.chars()).fold(0, |at, c| if c == ' ' { at + 1 } else { at / 8 * 8 + 8 })
        };
        let compare = |level: &str| {
            (
                columns(margin).cmp(&columns(level)),
                margin.len().cmp(&level.len()),
            )
        };
        if let Some(level) = self
            .levels
            .iter()
            .position(|level| compare(level) == (Equal, Equal))
        {
            let closed = self.levels.split_off(level + 1);
            closed.iter().try_for_each(|_| self.supply(DEDENT))
        } else if (self.levels.iter()).all(|level| compare(level) == (Greater, Greater)) {
            self.levels.push(margin);
            self.supply(INDENT)
        } else {
            Err(self.at)
        }
    }

    /// Gives the grammar a token of `indent`, if it takes one.
    fn supply(&mut self, code: u8) -> Result<(), Rejection> {
        let next = Next {
            first: None,
            ..self.next()
        };
        let mut tokens = self.chart.allowed(next);
        tokens.retain(|&token| self.chart.phrases.tokens[token].pattern == Expr::Token(code));
        if tokens.is_empty() {
            return Err(self.at);
        }
        let place = match code {
            INDENT => self.at,
            _ => (self.chart.lexemes.last()).map_or(0, |last| last.span.end),
        };
        let span = place..place;
        self.chart.push(Lexeme { tokens, span, next });
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Rejection> {
        if self.has_indent() && self.margin.is_none() && self.depth == 0 && !self.may_end() {
            self.supply(NEWLINE)?;
        }
        while !self.may_end() && self.levels.len() > 1 && self.depth == 0 {
            self.levels.pop();
            self.supply(DEDENT)?;
        }
        self.may_end().then_some(()).ok_or(self.at)
    }
}

/// The number of spaces and tabs that `text` starts with.
fn blanks(text: &str) -> usize {
    text.len() - text.trim_start_matches([' ', '\t']).len()
}
