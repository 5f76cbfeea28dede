//! From a rejected input to a derivation over its text.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::StartId;
use earley_tables::order::Order;

use super::actions::{Changes, judge};
use super::errors::Errors;
use super::mender::Mender;
use super::pieces::TokenTable;
use super::reader::Reader;
use super::recovered::Recovered;
use crate::derivation::Derivation;
use crate::error::{Error, ErrorKind, stop_at};
use crate::explain::PlainStepper;
use crate::limits::{Limit, Limits, Meter};
use crate::parser::{Engines, RawParser};
use crate::resumable::Halt;
use crate::stepper::Stepper;
use crate::tokens::{Tokens, edges};
use crate::tree::{Tree, assemble};

/// The derivation of a repaired input. Its nodes have offsets of the input as it was.
#[derive(Default)]
pub(crate) struct Mended {
    pub(crate) derivation: Derivation,
    /// The indices of the nodes that were made up.
    pub(crate) invented: Vec<u32>,
    pub(crate) patches: Patches,
}

/// What builders must know of the repairs.
#[derive(Default)]
pub(crate) struct Patches {
    /// If the marks on the tape still count positions of the sentence, the offset of each edge.
    pub(crate) offsets: Vec<u32>,
    /// The nodes that give their fallbacks, sorted: the index after their descendants, their start,
    /// and their kind.
    pub(crate) fallbacks: Vec<[u32; 3]>,
}

impl Patches {
    /// The offsets of the input for two marks on the tape.
    #[cold]
    pub(crate) fn place(&self, start: u32, end: u32) -> (u32, u32) {
        let (first, last) = edges(start, end, false);
        match self.offsets.is_empty() {
            true => (start, end),
            false => (self.offsets[first as usize], self.offsets[last as usize]),
        }
    }
}

/// What is made of the derivation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Purpose {
    /// By kind of node, what its builder does. Empty if no action will run.
    pub(crate) uses: &'static [u8],
    pub(crate) table: Option<TokenTable>,
}

/// The engine on which repairs are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Sets,
    Threads,
    General,
}

/// The tree of `input`, repaired if need be, and all its errors.
pub fn recover_tree<'a, I: ?Sized + AsRef<[u8]>>(
    parser: &'a RawParser,
    start: StartId,
    input: &'a I,
    limits: &Limits,
) -> Recovered<Tree<'a, I>> {
    let Recovered { value, errors } =
        recover(parser, start, input.as_ref(), limits, Purpose::default());
    let value = value.map(|mended| {
        let mut tree = assemble(input, &parser.tables().kinds, mended.derivation.nodes);
        tree.invented = mended.invented;
        tree
    });
    Recovered { value, errors }
}

/// The derivation of `input`, repaired if need be, and all its errors.
#[inline]
pub(crate) fn recover(
    parser: &RawParser,
    start: StartId,
    input: &[u8],
    limits: &Limits,
    purpose: Purpose,
) -> Recovered<Mended> {
    let first = match parser.derive(start, input, limits) {
        Ok(derivation) => {
            let value = Some(Mended {
                derivation,
                ..Mended::default()
            });
            return Recovered {
                value,
                errors: Vec::new(),
            };
        }
        Err(error) => error,
    };
    let (job, tables) = (parser.unlimited_job(start, input), parser.tables());
    let attempts: &[Attempt] = match parser.engines {
        _ if first.kind() != ErrorKind::Rejected => &[],
        Engines::General => &[Attempt::General],
        Engines::Cached => &[Attempt::Sets, Attempt::Threads],
        Engines::Both => &[Attempt::Sets, Attempt::Threads, Attempt::General],
    };
    let mut errors = Vec::from([first.clone()]);
    for &attempt in attempts {
        let mut stepper: Box<dyn Stepper> = match attempt {
            Attempt::General => Box::new(PlainStepper::new(tables, start)),
            _ => parser
                .pool
                .stepper((tables, start), limits, attempt == Attempt::Threads),
        };
        let mut mender = Mender {
            parser,
            reader: Reader::new(
                job,
                purpose.table,
                &mut *stepper,
                Meter::for_input(limits, input.len()),
            ),
            errors: Errors::new(parser, job, purpose.table, *limits, first.clone()),
        };
        let value = match mender.derive(purpose.uses) {
            Ok(value) => value,
            Err(Halt::GaveUp) if attempt == Attempt::Sets || parser.engines == Engines::Both => {
                continue;
            }
            Err(halt) => {
                let last = mender
                    .errors
                    .list
                    .last()
                    .filter(|last| last.kind() == ErrorKind::Rejected);
                if let Some(offset) = last.map(Error::offset) {
                    mender.errors.add(halt.at(offset).into_stop());
                }
                None
            }
        };
        let errors = mender.errors.list;
        return Recovered { value, errors };
    }
    if first.kind() == ErrorKind::Rejected {
        errors.push(parser.explain(stop_at(first.offset())(Limit::Work), start, input, limits));
    }
    Recovered {
        value: None,
        errors,
    }
}

impl<S: Stepper + ?Sized> Mender<'_, S> {
    fn derive(&mut self, uses: &[u8]) -> Result<Option<Mended>, Halt> {
        if !self.mend()? {
            return Ok(None);
        }
        let (job, limits) = (self.reader.job, self.reader.meter.limits);
        let mut sentence = core::mem::take(&mut self.reader.tokenizer.tokens);
        self.reader.meter = Meter::for_input(&limits, job.input.len());
        loop {
            let derivation =
                match self
                    .parser
                    .derive_sentence(job, &sentence, &mut self.reader.meter)
                {
                    // A matcher may look past its own text, and think otherwise of the repaired one.
                    Err(stop) if stop.kind == ErrorKind::Rejected => return Ok(None),
                    outcome => outcome?,
                };
            let changes = Changes::new(job, &sentence, self.reader.is_over_characters());
            let verdict = match uses.is_empty() {
                true => Default::default(),
                false => judge(&derivation.nodes, &changes, uses),
            };
            if verdict.doomed.is_empty() {
                return Ok(Some(self.place(
                    derivation,
                    sentence,
                    &changes,
                    &verdict.fallbacks,
                )));
            }
            let removed = self.reader.removable(&sentence, &verdict.doomed)?;
            if removed.is_empty() {
                return Ok(None);
            }
            for range in &removed {
                self.note_removal(
                    sentence.span(range.start).start,
                    sentence.span(range.end - 1).end,
                );
            }
            sentence = sentence.without(&removed);
        }
    }

    /// Widens the repairs between two offsets to leave out all that lies there.
    fn note_removal(&mut self, start: usize, end: usize) {
        let left_out = |error: &Error| error.repair().map(|repair| repair.left_out());
        let list = &self.errors.list;
        let first =
            list.partition_point(|error| left_out(error).is_some_and(|range| range.end < start));
        for index in first..list.len() {
            let Some(range) = left_out(&self.errors.list[index]).filter(|range| range.start <= end)
            else {
                break;
            };
            self.errors
                .set_repair(index, range.start.min(start)..range.end.max(end), &[]);
        }
    }

    /// Turns the positions of a derivation of the sentence into offsets of the input.
    fn place(
        &self,
        mut derivation: Derivation,
        mut sentence: Tokens,
        changes: &Changes,
        fallbacks: &[usize],
    ) -> Mended {
        let (job, mut patches) = (self.reader.job, Patches::default());
        let (nodes, mut invented, mut index) = (&derivation.nodes, Vec::new(), 0);
        while let Some(node) = nodes.get(index) {
            invented.extend(changes.is_invented(node).then_some(index as u32));
            index += 1 + if changes.has_invented(node) {
                0
            } else {
                node.descendants as usize
            };
        }
        sentence.close(job.input.len());
        if job.tables.lexer.is_some() {
            derivation = sentence.to_text(derivation, job.start_rule());
        } else {
            let offset = |edge: u32| sentence.offsets()[edge as usize];
            sentence.place_nodes(&mut derivation.nodes, offset);
            if let (true, [first, .., last]) = (job.start_rule().skips, &mut derivation.tape[..]) {
                let (start, end) = edges(*first, *last, true);
                (*first, *last) = (offset(start), offset(end));
            }
            patches.offsets = sentence.offsets().into();
        }
        // The root takes in what was left out, and so may a node that two repairs have made.
        invented.retain(|&index| {
            derivation.nodes[index as usize].start == derivation.nodes[index as usize].end
        });
        patches.fallbacks = Vec::from_iter(fallbacks.iter().map(|&index| {
            let node = derivation.nodes[index];
            // The root's start may yet be moved past what is skipped, so it goes by its kind alone.
            [
                index as u32 + 1 + node.descendants,
                if index == 0 { u32::MAX } else { node.start },
                node.kind.0,
            ]
        }));
        patches.fallbacks.order();
        Mended {
            derivation,
            invented,
            patches,
        }
    }
}
