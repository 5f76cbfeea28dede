//! What a forest stores.

use alloc::boxed::Box;

use super::build;
use super::graph::Graph;
use crate::derivation::Derivation;
use crate::general::{self, Chart};
use crate::limits::{Limit, Limits, Meter};
use crate::tokens::Tokens;

/// A forest without its input and its rules' names.
#[derive(Clone, Debug)]
pub struct RawForest {
    pub(super) graph: Graph,
    /// The chosen derivation.
    pub(crate) first: Derivation,
    /// What later work on it may cost.
    pub(crate) limits: Limits,
    /// Under `#![language]`, if it has several trees: the tokens, and the same forest with their
    /// edges for offsets. A tree's tape is found over the tokens, and offsets do not lead back to
    /// them, since some tokens are empty.
    pub(crate) over_tokens: Option<Box<(Tokens, RawForest)>>,
}

impl RawForest {
    /// The forest of an input whose one tree is known.
    pub(crate) fn single(first: Derivation, meter: &Meter) -> Result<Self, Limit> {
        Ok(Self {
            graph: Graph::of_tree(&first.nodes, meter)?,
            first,
            limits: meter.limits,
            over_tokens: None,
        })
    }

    pub(crate) fn from_chart(mut chart: Chart<'_>, meter: &mut Meter) -> Result<Self, Limit> {
        let limits = meter.limits;
        let first = general::choose(&mut chart, meter)?;
        let held = size_of_val(&*first.nodes) + size_of_val(&*first.tape);
        meter.limits.memory = limits.memory.saturating_sub(held);
        let mut graph = build::build(&mut chart, meter)?;
        drop(chart);
        graph.finish(meter)?;
        Ok(Self {
            graph,
            first,
            limits,
            over_tokens: None,
        })
    }

    /// The same forest with each position at its entry of `offsets`.
    pub(super) fn moved(&self, offsets: &[u32]) -> Self {
        let mut raw = self.clone();
        let moved = |start: u32, end: u32| (offsets[start as usize], offsets[end as usize]);
        for vertex in &mut raw.graph.vertices {
            (vertex.start, vertex.end) = moved(vertex.start, vertex.end);
        }
        for node in &mut raw.first.nodes {
            (node.start, node.end) = moved(node.start, node.end);
        }
        raw
    }
}
