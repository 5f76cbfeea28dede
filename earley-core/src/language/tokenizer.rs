//! What the lexer remembers of one parse.

use alloc::vec::Vec;
use core::ops::Range;

use super::lines::Lines;
use super::matches::Matches;
use super::scanner::Scanner;
use crate::error::Fault;
use crate::tokens::Tokens;

/// How far the text has been read. It is all that has to be put back after a trial.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// The offset of the next token, or of skipped text.
    pub(crate) at: usize,
    /// Whether text was skipped since the last token.
    pub(super) after_gap: bool,
    pub(super) lines: Lines,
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
    pub(super) scanner: Scanner,
    /// The end of the last stretch that was lexed ahead in vain.
    pub(super) sprinted_to: usize,
    pub(super) matches: Matches,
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
