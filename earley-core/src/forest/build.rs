//! Builds the forest from the chart, from the root down and from right to left.
//!
//! A tree consists of its nodes only. What a rule matches between two children is a *gap*, and all
//! ways to match the same gaps must come out as one tree. For example, `s = *"a" *"a" x` has three
//! derivations of `aa` followed by an `x`, but one tree. So this is a subset construction: a vertex
//! stands for the *set* of ops after which the children to its right can follow, and each sequence
//! of children then has exactly one path through the graph.
//!
//! Going back over a gap and going back over a child are separate steps. Each has O(n) outcomes for
//! each of O(n²) vertices, which keeps the whole cubic.

use alloc::vec::Vec;

use hashbrown::HashTable;

use earley_tables::order::Order;
use earley_tables::{KindId, Op, OpId, Role, RuleId};

use super::graph::{Family, Graph, NONE, Vertex, VertexId};
use super::op_sets::{OpSet, OpSets};
use crate::general::{Chart, Store, Sweep};
use crate::hash::{Map, hash_slice};
use crate::limits::{Limit, Meter};

/// What a vertex stands for: the children of a rule that is called at `start`…
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    /// …and gets to one of these ops at `end`. For a node, they are `Return` ops.
    Reach(OpSet),
    /// …and has just come back from one of these calls at `end`.
    Leave(OpSet),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Start(u32),
    End(u32),
}

/// If a child can start at this many positions or more, its vertices are looked up in rows, which
/// is faster than hashing each.
const DENSE: usize = 8;

/// A child that a call can have made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    start: u32,
    kind: KindId,
    rule: RuleId,
    /// The junction of the call.
    call: OpId,
}

struct Builder<'c, 'a> {
    chart: &'c mut Chart<'a>,
    meter: &'c mut Meter,
    sweep: Sweep,
    graph: Graph,
    /// By vertex.
    goals: Vec<Goal>,
    /// Taken last first, so that work stays in one part of the input for a while.
    unexpanded: Vec<VertexId>,
    /// Finds a vertex by its goal and span.
    ids: HashTable<VertexId>,
    sets: OpSets,
    /// Copies of parts of `ids`: the vertices with one goal and one side, by length, or [`NONE`].
    rows: Map<(Goal, Side), Vec<VertexId>>,
    row_bytes: usize,
    /// The calls of node rules at which a gap can begin, each with that position.
    calls: Vec<(u32, OpId)>,
    children: Vec<Child>,
    starts: Vec<u32>,
}

/// The unfinished graph of all trees in the chart. Some of its groups may spell nothing.
pub(super) fn build(chart: &mut Chart<'_>, meter: &mut Meter) -> Result<Graph, Limit> {
    let job = chart.job;
    let mut builder = Builder {
        chart,
        meter,
        sweep: Sweep::new(&job.tables.program),
        graph: Graph::default(),
        goals: Vec::new(),
        unexpanded: Vec::new(),
        ids: HashTable::new(),
        sets: OpSets::new(&job.tables.program),
        rows: Map::default(),
        row_bytes: 0,
        calls: Vec::new(),
        children: Vec::new(),
        starts: Vec::new(),
    };
    let root = job.tables.starts[job.start.index()].rule;
    let returns = builder.returns(core::iter::once(root));
    let kind = builder.kind(root);
    builder.graph.root = builder.vertex(Some(kind), returns, 0, job.input.len() as u32)?;
    while let Some(id) = builder.unexpanded.pop() {
        builder.expand(id)?;
    }
    Ok(builder.graph)
}

#[inline]
fn key_of(graph: &Graph, goals: &[Goal], id: VertexId) -> (Goal, u32, u32) {
    let Vertex { start, end, .. } = *graph.vertex(id);
    (goals[id.index()], start, end)
}

impl Builder<'_, '_> {
    fn kind(&self, rule: RuleId) -> KindId {
        match self.chart.job.tables.program.rule(rule).role {
            Role::Node(kind) => kind,
            Role::Quiet | Role::Alias => unreachable!("only node rules become nodes"),
        }
    }

    /// The goal of a node that any of `rules` may derive.
    fn returns(&mut self, rules: impl Iterator<Item = RuleId>) -> Goal {
        let returns = rules.flat_map(|rule| &self.chart.outline.body(rule).returns);
        Goal::Reach(self.sets.intern(returns.copied()))
    }

    #[inline]
    fn vertex(
        &mut self,
        kind: Option<KindId>,
        goal: Goal,
        start: u32,
        end: u32,
    ) -> Result<VertexId, Limit> {
        let key = (goal, start, end);
        let wanted = |&id: &VertexId| key_of(&self.graph, &self.goals, id) == key;
        match self.ids.find(hash_slice(&[key]), wanted) {
            Some(&id) => Ok(id),
            None => self.new_vertex(Vertex::new(kind, start, end), goal),
        }
    }

    #[inline(never)]
    fn new_vertex(&mut self, vertex: Vertex, goal: Goal) -> Result<VertexId, Limit> {
        // A full table is copied into one of twice the size.
        let copies = 2 * usize::from(self.ids.len() == self.ids.capacity());
        self.sweep.held = self.bytes() + self.ids.allocation_size() * copies;
        self.meter.hold(self.sweep.held + self.chart.bytes())?;
        self.meter.spend(40)?;
        let id = self.graph.add(vertex)?;
        self.goals.put(goal);
        self.unexpanded.put(id);
        let hash = |&id: &VertexId| hash_slice(&[key_of(&self.graph, &self.goals, id)]);
        self.ids.insert_unique(hash(&id), id, hash);
        Ok(id)
    }

    /// Finds the families of a vertex.
    fn expand(&mut self, id: VertexId) -> Result<(), Limit> {
        let Vertex {
            kind, start, end, ..
        } = *self.graph.vertex(id);
        let first = self.graph.families.len();
        if kind.is_some() {
            self.chart.unfold(start, end, self.meter)?;
        }
        match self.goals[id.index()] {
            Goal::Reach(ops) if kind.is_some() && self.is_leaf(ops) => {
                self.graph.families.put(Family::EMPTY);
            }
            Goal::Reach(ops) => self.cross_gap(ops, start, end)?,
            Goal::Leave(calls) => self.cross_child(calls, start, end)?,
        }
        self.meter.hold(self.bytes() + self.chart.bytes())?;
        self.graph.adopt(id, first)
    }

    fn bytes(&self) -> usize {
        let tables = self.ids.allocation_size() + self.rows.allocation_size() + self.row_bytes;
        tables + self.graph.bytes() + self.goals.bytes() + self.unexpanded.bytes()
    }

    fn is_leaf(&self, returns: OpSet) -> bool {
        let (outline, program) = (&self.chart.outline, &self.chart.job.tables.program);
        (self.sets.ops(returns)).all(|op| !outline.body(program.owner(op)).has_children)
    }

    /// Goes back from `ops` over all that makes no node.
    fn cross_gap(&mut self, ops: OpSet, start: u32, end: u32) -> Result<(), Limit> {
        let (chart, program) = (&*self.chart, &self.chart.job.tables.program);
        let mut calls = core::mem::take(&mut self.calls);
        calls.clear();
        let follower = self.sweep.follower(OpId(0), start);
        self.sets.ops(ops).for_each(|op| self.sweep.aim(op, end));
        (self.sweep).run(chart, self.meter, |op, position, found| {
            match program.op(op) {
                Op::Call { rule, .. } if program.rule(rule).role != Role::Quiet => {
                    calls.extend(chart.completes(rule, position).then_some((position, op)));
                }
                _ => chart.starts(start, op, position, found),
            }
        })?;
        self.sweep.release(follower);
        let entry = |op| program.rule(program.owner(op)).entry;
        if (self.sets.ops(ops)).any(|op| self.sweep.reached(entry(op), start)) {
            self.graph.families.put(Family::EMPTY);
        }
        for at_position in calls.chunk_by(|a, b| a.0 == b.0) {
            let set = self.sets.intern(at_position.iter().map(|call| call.1));
            if at_position.len() == calls.len() {
                self.cross_child(set, start, at_position[0].0)?;
            } else {
                let left = self.vertex(None, Goal::Leave(set), start, at_position[0].0)?;
                self.graph.families.put(Family { left, right: NONE });
            }
        }
        self.calls = calls;
        Ok(())
    }

    /// Goes back over each child that one of `calls` can have ended at `end`.
    fn cross_child(&mut self, calls: OpSet, start: u32, end: u32) -> Result<(), Limit> {
        if self.cross_densely(calls, start, end)? {
            return Ok(());
        }
        let mut children = core::mem::take(&mut self.children);
        children.clear();
        let sets = core::mem::take(&mut self.sets);
        let found = (sets.ops(calls))
            .try_for_each(|call| self.find_children(call, start, end, &mut children));
        self.sets = sets;
        found?;
        self.meter.spend(10 * children.len())?;
        children.order();
        for alike in children.chunk_by(|a, b| (a.start, a.kind) == (b.start, b.kind)) {
            self.add_families(alike, start, end)?;
        }
        self.children = children;
        Ok(())
    }

    /// A faster [`Self::cross_child`] for a single call whose child can start at many positions of
    /// the span, which is where the cubic time goes. It returns false, and adds nothing, for any
    /// other.
    fn cross_densely(&mut self, calls: OpSet, start: u32, end: u32) -> Result<bool, Limit> {
        let program = &self.chart.job.tables.program;
        let (call, length) = (OpId(calls.0), (end - start) as usize);
        let Some(&Op::Call { rule, .. }) = program.ops.get(call.index()) else {
            return Ok(false);
        };
        let Role::Node(kind) = program.rule(rule).role else {
            return Ok(false);
        };
        self.starts.clear();
        self.chart.starts(start, call, end, &mut self.starts);
        if self.starts.len() < DENSE.max(length / DENSE) {
            return Ok(false);
        }
        self.meter.spend(3 * self.starts.len())?;
        if !self.starts.is_sorted_by(|a, b| a < b) {
            self.starts.order();
            self.starts.dedup();
        }
        let before = Goal::Reach(OpSet(self.chart.outline.junction(program, call).0));
        let node = self.returns(core::iter::once(program.complete(rule)));
        let keys = [(before, Side::Start(start)), (node, Side::End(end))];
        let [mut lefts, mut rights] = keys.map(|key| self.take_row(key, length));
        self.graph.families.make_room(self.starts.len());
        for index in 0..self.starts.len() {
            let split = self.starts[index];
            let left = &mut lefts[(split - start) as usize];
            if *left == NONE {
                *left = self.vertex(None, before, start, split)?;
            }
            let right = &mut rights[(end - split) as usize];
            if *right == NONE {
                *right = self.vertex(Some(kind), node, split, end)?;
            }
            let (left, right) = (*left, *right);
            self.graph.families.push(Family { left, right });
        }
        self.rows.extend(keys.into_iter().zip([lefts, rights]));
        Ok(true)
    }

    /// Takes out a row, long enough for vertices of this `length`.
    fn take_row(&mut self, key: (Goal, Side), length: usize) -> Vec<VertexId> {
        let mut row = self.rows.remove(&key).unwrap_or_default();
        self.row_bytes -= row.bytes();
        row.resize(row.len().max(length + 1), NONE);
        self.row_bytes += row.bytes();
        row
    }

    fn find_children(
        &mut self,
        call: OpId,
        origin: u32,
        end: u32,
        children: &mut Vec<Child>,
    ) -> Result<(), Limit> {
        let program = &self.chart.job.tables.program;
        let Op::Call { rule, .. } = program.op(call) else {
            unreachable!("gaps begin only after calls");
        };
        self.starts.clear();
        self.chart.starts(origin, call, end, &mut self.starts);
        let call = self.chart.outline.junction(program, call);
        if let Role::Node(kind) = program.rule(rule).role {
            children.extend(self.starts.iter().map(|&start| Child {
                start,
                kind,
                rule: program.complete(rule),
                call,
            }));
            return Ok(());
        }
        let mut matched = Vec::new();
        for &start in &self.starts {
            self.chart.unfold(start, end, self.meter)?;
            for &rule in &self.chart.outline.body(rule).nodes {
                self.meter.spend(8)?;
                self.chart
                    .calls(rule, start, (start, start), end, &mut matched);
                children.extend(matched.drain(..).map(|start| Child {
                    start,
                    kind: self.kind(rule),
                    rule: program.complete(rule),
                    call,
                }));
            }
        }
        Ok(())
    }

    /// Adds the families that end in a child of one kind and span. Several compiled variants of the
    /// user's rule may derive that child, each with different trees. Variants that are made by the
    /// same calls share one vertex.
    #[inline]
    fn add_families(&mut self, alike: &[Child], origin: u32, end: u32) -> Result<(), Limit> {
        if let [child] = *alike
            && let [only] = *self.chart.outline.body(child.rule).returns
        {
            let node = Goal::Reach(OpSet(only.0));
            return self.add_family(OpSet(child.call.0), node, child, origin, end);
        }
        // A leaf has one tree, whichever variant derives it: `name`, or `name except "self"`.
        let is_leaf = |child: &Child| !self.chart.outline.body(child.rule).has_children;
        if alike.iter().all(is_leaf) {
            let calls = self.sets.intern(alike.iter().map(|child| child.call));
            let node = self.returns(core::iter::once(alike[0].rule));
            return self.add_family(calls, node, alike[0], origin, end);
        }
        let mut variants: Vec<(OpSet, RuleId)> = (alike.chunk_by(|a, b| a.rule == b.rule))
            .map(|same| (self.sets.intern(same.iter().map(|c| c.call)), same[0].rule))
            .collect();
        variants.order();
        for shared in variants.chunk_by(|a, b| a.0 == b.0) {
            let node = self.returns(shared.iter().map(|variant| variant.1));
            self.add_family(shared[0].0, node, alike[0], origin, end)?;
        }
        Ok(())
    }

    #[inline]
    fn add_family(
        &mut self,
        calls: OpSet,
        node: Goal,
        child: Child,
        origin: u32,
        end: u32,
    ) -> Result<(), Limit> {
        let leads = |call| self.chart.outline.leads(call);
        let left = if child.start == origin && self.sets.ops(calls).all(leads) {
            NONE
        } else {
            self.vertex(None, Goal::Reach(calls), origin, child.start)?
        };
        let right = self.vertex(Some(child.kind), node, child.start, end)?;
        self.graph.families.put(Family { left, right });
        Ok(())
    }
}
