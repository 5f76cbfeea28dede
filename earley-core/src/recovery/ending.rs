//! An input that ends too soon: where its closer belongs, or else how to complete it.

use alloc::vec::Vec;

use earley_tables::{Op, SetId};

use super::pieces::Piece;
use super::reader::Reader;
use super::trials::{Choice, Trials};
use super::units::{is_trailing, line_end};
use crate::error::{Expected, Opener};
use crate::explain::{Distances, samples};
use crate::hash::Map;
use crate::language::Lexeme;
use crate::parser::{RawParser, indentation};
use crate::resumable::Halt;
use crate::stepper::Stepper;

/// How many lines a missing closer is tried before.
const MOST_LINES: usize = 64;

impl<S: Stepper + ?Sized> Reader<'_, S> {
    /// Puts the closer before the first line that is indented no more than the opener's, and from
    /// which the rest can be read. At the end of the input it would take in all that follows.
    pub(super) fn closer_by_indentation(
        &mut self,
        pieces: &[Piece],
        opener: &Opener,
    ) -> Result<Option<Choice>, Halt> {
        let (tables, text) = (self.job.tables, self.job.input);
        let closer = Expected::Text(opener.closer.clone());
        let is_indented = text
            .windows(2)
            .any(|pair| matches!(pair, [b'\n', b' ' | b'\t']));
        let Some(piece) = pieces
            .iter()
            .find(|piece| is_indented && piece.said(tables, None) == closer)
        else {
            return Ok(None);
        };
        let (level, floor) = (
            indentation(text, opener.span.start),
            self.checkpoints[0].at(),
        );
        let starts = (opener.span.end.max(floor)..text.len()).filter(|&at| text[at] == b'\n');
        let firsts = starts.filter_map(|at| {
            let depth = indentation(text, at + 1);
            (depth <= level && !text.get(at + 1 + depth)?.is_ascii_whitespace())
                .then_some(at + 1 + depth)
        });
        let mut trials = Trials::new(self, text.len(), usize::MAX);
        for first in firsts.take(MOST_LINES) {
            let cursor = trials.reader.cursor_at(first)?;
            if cursor.at() == first
                && cursor.state.match_end == 0
                && trials.reader.unit(first)?.0 != Lexeme::Skipped
            {
                trials.consider(&cursor, &[piece], first)?;
            }
            if trials.is_settled() {
                break;
            }
        }
        Ok(trials.best)
    }

    /// Without a lexer, a string or comment that may hold line ends runs to the end of the input.
    /// This closes it on the first line where that mends the input.
    pub(super) fn closer_of_text(&mut self, closing: &[Piece]) -> Result<Option<Choice>, Halt> {
        let (tables, text) = (self.job.tables, self.job.input);
        let bytes: Vec<u8> = closing
            .iter()
            .take(3)
            .flat_map(|piece| piece.bytes.clone())
            .collect();
        let length = match bytes[..] {
            [b'"' | b'\'' | b'`', ..] => 1,
            [b'-', b'-', b'>'] => 3,
            [b'*' | b'-' | b'|' | b'=', b'/' | b')' | b'}' | b'#', ..] => 2,
            _ => return Ok(None),
        };
        let (piece, mut start) = (
            Piece::text(tables, &bytes[..length]),
            self.checkpoints[0].at(),
        );
        let mut trials = Trials::new(self, text.len(), usize::MAX);
        while start < text.len() && !trials.is_settled() {
            let end = line_end(text, start);
            let trailing = text[start..end]
                .iter()
                .rev()
                .take(4)
                .take_while(|byte| is_trailing(byte))
                .count();
            for at in (end - trailing..=end).filter(|_| end > start) {
                let cursor = trials.reader.cursor_at(at)?;
                if cursor.state.match_end == 0 {
                    trials.consider(&cursor, &[&piece], at)?;
                }
            }
            start = end + 1;
        }
        Ok(trials.best)
    }

    /// The shortest pieces that end the sentence, if any do. It stays as it is.
    pub(super) fn closing(&mut self, parser: &RawParser) -> Result<Option<Vec<Piece>>, Halt> {
        let (tables, table) = (self.job.tables, self.table);
        let options = |set: SetId| {
            let mut terminals = match table {
                Some(table) => (0..table.names.len() as u32)
                    .filter(|&code| !table.valued.contains(&(code as u8)))
                    .collect(),
                None => samples(tables, &|class| tables.alphabet.contains(set, class)),
            };
            terminals.retain(|&terminal| {
                tables
                    .alphabet
                    .contains(set, tables.alphabet.class_of(terminal))
            });
            terminals
        };
        let distances = table.map(|_| Distances::new(tables, &|set| !options(set).is_empty()));
        let codes = self.job.over(&self.tokenizer.tokens.codes);
        let Some(scans) = parser.closing(codes, distances.as_ref(), &self.meter.limits) else {
            return Ok(None);
        };
        let (mut state, mut pieces, mut known) = (self.engine.state, Vec::new(), Map::default());
        'scans: for scan in scans {
            let Op::Scan { set, .. } = tables.program.op(scan) else {
                continue;
            };
            // A guard may want a space between two words.
            for space in [None, Some(b' '.into())]
                .into_iter()
                .take(1 + usize::from(self.is_over_characters()))
            {
                let spaced = match space {
                    Some(space) => self.step(state, tables.alphabet.class_of(space))?,
                    None => Some(state),
                };
                let Some(spaced) = spaced else { continue };
                for &terminal in known.entry(set).or_insert_with(|| options(set)).iter() {
                    if let Some(next) = self.step(spaced, tables.alphabet.class_of(terminal))? {
                        pieces.extend(
                            space
                                .into_iter()
                                .chain([terminal])
                                .map(|at| Piece::terminal(tables, at)),
                        );
                        state = next;
                        continue 'scans;
                    }
                }
            }
            return Ok(None);
        }
        Ok(self.step(state, tables.alphabet.end())?.map(|_| pieces))
    }
}
