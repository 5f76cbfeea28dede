//! What a forest stores.

use super::build;
use super::graph::Graph;
use crate::derivation::Derivation;
use crate::general::{self, Chart};
use crate::limits::{Limit, Limits, Meter};

/// A forest without its input and its rules' names.
#[derive(Clone, Debug)]
pub struct RawForest {
    pub(super) graph: Graph,
    /// The chosen derivation.
    pub(crate) first: Derivation,
    /// What later work on it may cost.
    pub(crate) limits: Limits,
}

impl RawForest {
    /// The forest of an input whose one tree is known.
    pub(crate) fn single(first: Derivation, meter: &Meter) -> Result<Self, Limit> {
        Ok(Self {
            graph: Graph::of_tree(&first.nodes, meter)?,
            first,
            limits: meter.limits,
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
        })
    }
}
