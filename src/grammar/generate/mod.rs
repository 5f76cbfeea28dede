//! Sentences of a grammar: random ones, and short ones that show an ambiguity.

mod characters;
mod draft;
mod routes;
mod search;
mod shortest;
mod speller;
mod terminals;
mod tokens;
mod walker;

use std::fmt;
use std::prelude::rust_2024::*;

use earley_tables::OpId;

use self::characters::NEVER;
use self::draft::Draft;
use self::sealed::Sentence;
pub use self::search::AmbiguitySearch;
use self::walker::Walker;
use super::{Grammar, StartRule};

const DEFAULT_MAX_LENGTH: usize = 100;
/// How many walks in a row may fail a check that only parsing makes, such as a word boundary.
const ATTEMPTS: usize = 1_000;

mod sealed {
    use std::prelude::rust_2024::*;

    /// The inputs that a grammar can have: `str` and `[u8]`.
    pub trait Sentence: AsRef<[u8]> + ToOwned {
        fn from_bytes(bytes: &[u8]) -> Option<&Self>;
    }

    impl Sentence for str {
        fn from_bytes(bytes: &[u8]) -> Option<&Self> {
            str::from_utf8(bytes).ok()
        }
    }

    impl Sentence for [u8] {
        fn from_bytes(bytes: &[u8]) -> Option<&Self> {
            Some(bytes)
        }
    }
}

impl<I: ?Sized> Grammar<I> {
    /// Random sentences of the first start rule. See [`StartRule::generate`].
    pub fn generate(&self, seed: u64) -> Sentences<'_, I> {
        self.first_start().generate(seed)
    }
}

impl<'g, I: ?Sized> StartRule<'g, I> {
    /// Random sentences of the rule, the same ones for the same seed.
    ///
    /// ```
    /// let grammar = earley::Grammar::from_abnf(r#"list = "[" [list *("," list)] "]""#)?;
    /// for sentence in grammar.generate(7).max_length(20).take(100) {
    ///     assert!(sentence.len() <= 20);
    ///     grammar.recognize(&sentence)?;
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn generate(&self, seed: u64) -> Sentences<'g, I> {
        let walker = Walker::new(self.parser().tables(), seed, false);
        Sentences {
            start: *self,
            walker,
            max_length: DEFAULT_MAX_LENGTH,
            single_line: false,
        }
    }

    fn entry(&self) -> OpId {
        let tables = self.parser().tables();
        tables
            .program
            .rule(tables.starts[self.id.index()].rule)
            .entry
    }
}

/// Random sentences, as `String` or `Vec<u8>`. Each has been checked to parse.
///
/// There is no end to them, unless none fits in [`max_length`](Self::max_length) or can be parsed
/// within the grammar's limits. What a matcher function matches is never generated.
#[must_use]
pub struct Sentences<'g, I: ?Sized = str> {
    start: StartRule<'g, I>,
    walker: Walker<'g>,
    max_length: usize,
    single_line: bool,
}

impl<I: ?Sized> Sentences<'_, I> {
    /// The most bytes that a sentence may have. The default is 100.
    pub fn max_length(self, bytes: usize) -> Self {
        Self {
            max_length: bytes.min(u32::MAX as usize),
            ..self
        }
    }

    /// Only sentences without CR and LF.
    pub fn single_line(self) -> Self {
        let walker = Walker::new(self.start.parser().tables(), self.walker.random.0, true);
        Self {
            walker,
            single_line: true,
            ..self
        }
    }

    /// How many bytes the shortest sentence has, if there is any sentence. Under `language`
    /// it is an estimate, which counts a separator for every token.
    pub fn shortest(&self) -> Option<usize> {
        Some(self.walker.shortest.from(self.start.entry())).filter(|&length| length != NEVER)
    }
}

impl<I: ?Sized + Sentence> Iterator for Sentences<'_, I> {
    type Item = I::Owned;

    fn next(&mut self) -> Option<I::Owned> {
        let spare = self.max_length.checked_sub(self.shortest()?)?;
        (0..ATTEMPTS).find_map(|_| {
            let mut draft = Draft::default();
            self.walker.finish(self.start.entry(), spare, &mut draft);
            // The walk does not know how deeply a line is indented, nor whether it is the last.
            let bytes = draft.bytes;
            if bytes.len() > self.max_length || self.single_line && bytes.contains(&b'\n') {
                return None;
            }
            let sentence = I::from_bytes(&bytes)?;
            self.start
                .recognize(sentence)
                .is_ok()
                .then(|| sentence.to_owned())
        })
    }
}

impl<I: ?Sized> fmt::Debug for Sentences<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences")
            .field("start", &self.start)
            .field("max_length", &self.max_length)
            .finish_non_exhaustive()
    }
}
