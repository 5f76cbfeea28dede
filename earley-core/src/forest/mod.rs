//! Parse forests: every tree of an input, each once, in at most cubic space.

mod ambiguity;
mod build;
mod count;
mod dot;
mod finish;
mod graph;
#[cfg(feature = "serde")]
mod load;
mod locate;
mod node;
mod odometer;
mod op_sets;
mod places;
mod retrace;
#[cfg(feature = "serde")]
mod save;
mod text;
mod trace;
mod trees;
mod typed;

use alloc::{borrow::Cow, boxed::Box, vec::Vec};
use core::fmt;

pub use ambiguity::Ambiguity;
pub use count::Count;
#[cfg(feature = "serde")]
pub use load::{LoadError, SavedForest};
pub use node::{ForestNode, Reading, Readings};
pub use trees::Trees;
pub use typed::Derivations;

use earley_tables::StartId;

use crate::derivation::{Derivation, RawNode};
use crate::error::{Error, Stop};
use crate::general::{self, Chart, stop_at};
use crate::limits::{Limit, Limits, Meter};
use crate::parser::{Job, Parser};
use crate::tree::{self, Tree};
use graph::{Graph, VertexId};
use text::{Listing, display};

/// A forest without its input and its rules' names.
#[derive(Clone, Debug)]
pub struct RawForest {
    graph: Graph,
    /// The chosen derivation.
    first: Derivation,
    /// What later work on it may cost.
    limits: Limits,
}

impl RawForest {
    /// The forest of an input whose one tree is known.
    fn single(first: Derivation, meter: &Meter) -> Result<Self, Limit> {
        Ok(Self {
            graph: Graph::of_tree(&first.nodes, meter)?,
            first,
            limits: meter.limits,
        })
    }

    fn from_chart(mut chart: Chart<'_>, meter: &mut Meter) -> Result<Self, Limit> {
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

impl Parser {
    /// Every tree of `input`.
    pub fn forest(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<RawForest, Error> {
        (self.job(start, input, limits))
            .and_then(|job| self.forest_of_job(job, limits, false))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    /// The cached engine cannot serve a prefix whose end `is_guarded`.
    pub(crate) fn forest_of_job(
        &self,
        job: Job<'_>,
        limits: &Limits,
        is_guarded: bool,
    ) -> Result<RawForest, Stop> {
        let meter = &mut Meter::for_input(limits, job.input.len());
        let only = if is_guarded {
            None
        } else {
            self.sole_derivation(job, meter)?
        };
        let forest = match only {
            Some(only) => RawForest::single(only, meter),
            None => RawForest::from_chart(Chart::build(job, meter)?, meter),
        };
        forest.map_err(stop_at(job.input.len()))
    }

    /// The derivation of `input`, if it has just one tree.
    pub fn derive_strict(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Derivation, Error> {
        let explain = |stop| self.explain(stop, start, input, limits);
        let job = self.job(start, input, limits).map_err(explain)?;
        let meter = &mut Meter::for_input(limits, input.len());
        if let Some(only) = self.sole_derivation(job, meter).map_err(explain)? {
            return Ok(only);
        }
        let raw = RawForest::from_chart(Chart::build(job, meter).map_err(explain)?, meter);
        let raw = raw.map_err(stop_at(input.len())).map_err(explain)?;
        let forest = assemble(input, &job.tables.kinds, raw);
        let ambiguity = forest.ambiguities().next();
        match ambiguity {
            Some(ambiguity) => Err(Error::ambiguous(ambiguity, input, job.tables.alphabet.unit)),
            None => Ok(forest.raw.into_owned().first),
        }
    }
}

/// Every tree of one input, each once, with what they have in common stored once.
///
/// A tree is its nodes: two parses that differ only in what makes no node are one tree. `I` is the
/// input's type: `str`, `[u8]` or a slice of tokens. A forest is displayed as a list of its nodes,
/// each with its readings.
pub struct Forest<'a, I: ?Sized = str> {
    input: &'a I,
    kinds: &'a [Box<str>],
    raw: Cow<'a, RawForest>,
}

/// Makes a forest of `raw`, which was parsed from `input` and names its rules in `kinds`.
pub fn assemble<'a, I: ?Sized>(
    input: &'a I,
    kinds: &'a [Box<str>],
    raw: RawForest,
) -> Forest<'a, I> {
    let raw = Cow::Owned(raw);
    Forest { input, kinds, raw }
}

/// How many vertices and families a forest is stored in.
pub fn size<I: ?Sized>(forest: &Forest<'_, I>) -> usize {
    let vertices = forest.graph().vertices.iter();
    vertices.map(|vertex| 1 + vertex.family_range().len()).sum()
}

impl<'a, I: ?Sized> Forest<'a, I> {
    fn graph(&self) -> &Graph {
        &self.raw.graph
    }

    fn node(&self, id: VertexId) -> ForestNode<'_, 'a, I> {
        ForestNode { forest: self, id }
    }

    fn tree(&self, nodes: Vec<RawNode>) -> Tree<'a, I> {
        tree::assemble(self.input, self.kinds, nodes)
    }

    /// The input that was parsed.
    pub fn input(&self) -> &'a I {
        self.input
    }

    /// Whether it holds more than one tree.
    pub fn is_ambiguous(&self) -> bool {
        self.graph().ambiguous
    }

    /// How many trees it holds, found without listing them.
    ///
    /// # Errors
    /// If the number is too large to work out within the [`Limits`] of the parse.
    pub fn count(&self) -> Result<Count, Error> {
        let counted = count::count(self.graph(), &mut Meter::new(&self.raw.limits));
        Ok(counted.map_err(stop_at(self.root().span().end))?)
    }

    /// Its trees, each built when it is asked for. The first is the one that `parse` returns.
    ///
    /// If there are infinitely many, new ones keep coming, though not all of them get their turn.
    pub fn trees(&self) -> Trees<'_, 'a, I> {
        Trees {
            forest: self,
            raw: trees::RawTrees::new(&self.raw),
        }
    }

    /// The start rule's node.
    pub fn root(&self) -> ForestNode<'_, 'a, I> {
        self.node(self.graph().root)
    }

    /// Every node, each once and, but for cycles, before its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = ForestNode<'_, 'a, I>> {
        let ids = self.graph().ids().rev();
        ids.filter(|&id| !self.graph().is_group(id))
            .map(|id| self.node(id))
    }

    /// The tree in which `chooser` picks one of the [readings](ForestNode::readings) of each
    /// ambiguous node, from the root down.
    ///
    /// Where it returns `None` the node is read as in the tree that `parse` returns or, if it is
    /// not in that tree, by its first reading. If the choices lead a node back to itself, the
    /// rest of that branch is read without asking, so that the tree is finite.
    ///
    /// # Panics
    /// If `chooser` returns a reading of another node.
    pub fn choose<'f>(
        &'f self,
        chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
    ) -> Tree<'a, I> {
        self.tree(trees::choose(self, chooser))
    }

    /// The innermost nodes that have more than one reading, from left to right.
    ///
    /// An ambiguous node with another under it is left out; [`Self::nodes`] has them all.
    pub fn ambiguities(&self) -> impl ExactSizeIterator<Item = Ambiguity> {
        let innermost = ambiguity::innermost(self.graph());
        innermost.into_iter().map(|id| Ambiguity::of(self.node(id)))
    }
}

impl<'a> Forest<'a, ()> {
    /// The same forest over `input`, in which each position is at its entry of `offsets`.
    pub(crate) fn moved(&self, input: &'a str, offsets: &[u32]) -> Forest<'a> {
        let mut raw = RawForest::clone(&self.raw);
        let moved = |start: u32, end: u32| (offsets[start as usize], offsets[end as usize]);
        for vertex in &mut raw.graph.vertices {
            (vertex.start, vertex.end) = moved(vertex.start, vertex.end);
        }
        for node in &mut raw.first.nodes {
            (node.start, node.end) = moved(node.start, node.end);
        }
        assemble(input, self.kinds, raw)
    }
}

impl<I: ?Sized + AsRef<[u8]>> Forest<'_, I> {
    fn listing(&self) -> Listing<'_> {
        Listing::new(self.graph(), self.kinds, self.input.as_ref())
    }

    /// Displays the forest in Graphviz's DOT language. An ambiguous node is shaded, with a dashed
    /// line to a point for each of its readings. Cycles are red.
    pub fn dot(&self) -> impl fmt::Display {
        display(|f| self.listing().write_dot(f))
    }
}

impl<I: ?Sized + AsRef<[u8]>> fmt::Display for Forest<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.listing().write_text(f)
    }
}

impl<I: ?Sized> fmt::Debug for Forest<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("root", &self.root())
            .field("is_ambiguous", &self.is_ambiguous())
            .finish_non_exhaustive()
    }
}

impl<I: ?Sized> Clone for Forest<'_, I> {
    fn clone(&self) -> Self {
        Self {
            raw: self.raw.clone(),
            ..*self
        }
    }
}
