//! What generated code needs to build typed trees from a forest.

use alloc::vec::Vec;

use earley_tables::StartId;

use super::dispatch::RawParser;
use crate::derivation::{Derivation, RawNode};
use crate::error::{Error, ErrorKind, Stop, stop_at};
use crate::forest::{Forest, ForestNode, RawForest, RawTrees, Reading, choose, retrace};
use crate::general::Chart;
use crate::limits::Meter;

/// The derivations of a forest's trees, in the order of [`Forest::trees`].
pub struct Derivations<'f> {
    forest: &'f RawForest,
    parser: &'f RawParser,
    start: StartId,
    input: &'f [u8],
    trees: RawTrees<'f>,
    /// Built again when a tree other than the first needs it; a forest is lighter without.
    chart: Option<Chart<'f>>,
}

impl<'f> Derivations<'f> {
    /// `forest` is what `parser` made of `input`.
    pub fn new<I: ?Sized>(
        forest: &'f Forest<'_, I>,
        parser: &'f RawParser,
        start: StartId,
        input: &'f [u8],
    ) -> Self {
        Self {
            forest: &forest.raw,
            parser,
            start,
            input,
            trees: RawTrees::new(as_parsed(&forest.raw)),
            chart: None,
        }
    }

    /// The derivation of the tree that [`Forest::choose`] returns for the same forest.
    pub fn choose<'a, I: ?Sized>(
        &mut self,
        forest: &'f Forest<'a, I>,
        chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
    ) -> Result<Derivation, Error> {
        self.with_tape(choose(forest, as_parsed(&forest.raw), chooser))
    }

    fn with_tape(&mut self, mut nodes: Vec<RawNode>) -> Result<Derivation, Error> {
        if nodes == as_parsed(self.forest).first.nodes {
            return Ok(self.forest.first.clone());
        }
        let limits = &self.forest.limits;
        let tokens = self.forest.over_tokens.as_deref().map(|over| &over.0);
        if tokens.is_some() {
            // Each position has two edges.
            nodes
                .iter_mut()
                .for_each(|node| (node.start, node.end) = (node.start / 2, node.end / 2));
        }
        let chart = match &mut self.chart {
            Some(chart) => chart,
            empty => {
                let job = self.parser.job(self.start, self.input, limits)?;
                let job = tokens.map_or(job, |tokens| job.over(&tokens.codes));
                empty.insert(Chart::build(job, &mut Meter::new(limits))?)
            }
        };
        let tape = retrace(chart, &nodes, &mut Meter::new(limits));
        let tape = tape.map_err(stop_at(self.input.len()))?.ok_or(Stop {
            kind: ErrorKind::Rejected,
            offset: 0,
        })?;
        let derivation = Derivation { nodes, tape };
        Ok(match tokens {
            Some(tokens) => tokens.to_text(derivation, chart.job.start_rule()),
            None => derivation,
        })
    }
}

/// The forest in the terms of the engine that made it.
fn as_parsed(forest: &RawForest) -> &RawForest {
    forest.over_tokens.as_deref().map_or(forest, |over| &over.1)
}

impl Iterator for Derivations<'_> {
    type Item = Result<Derivation, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let nodes = self.trees.next()?;
        Some(self.with_tape(nodes))
    }
}
