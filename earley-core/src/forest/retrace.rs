//! Finds a derivation for a given tree. A forest holds only nodes, but typed trees also need the
//! tape, which says which alternatives were taken.
//!
//! Each node's ops are swept against its children. The sweep needs its position to grow with every
//! child, even an empty one. So a position here is an offset in the input plus the number of
//! children passed.

use alloc::{vec, vec::Vec};

use earley_tables::{Op, Role, RuleId};

use super::graph::children_of;
use crate::derivation::RawNode;
use crate::general::{Chart, Follower, Sweep};
use crate::hash::Set;
use crate::limits::{Limit, Meter};

/// A rule that is being matched against a node.
struct OpenNode {
    follower: Follower,
    /// Where its children start in [`Retracer::children`], and how many it has passed.
    children: usize,
    passed: usize,
}

/// A child, and the position just after it.
#[derive(Clone, Copy)]
struct Child {
    index: usize,
    after: u32,
}

struct Retracer<'r, 'a> {
    chart: &'r Chart<'a>,
    nodes: &'r [RawNode],
    meter: &'r mut Meter,
    sweep: Sweep,
    /// The node rules that derive each node's subtree.
    fits: Set<(usize, RuleId)>,
    /// The children of all open_nodes.
    children: Vec<Child>,
}

/// The tape of a derivation that has these nodes, or `None` if there is none.
pub(crate) fn retrace(
    chart: &mut Chart<'_>,
    nodes: &[RawNode],
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Limit> {
    u32::try_from(chart.job.input.len() + nodes.len()).map_err(|_| Limit::Input)?;
    for node in nodes {
        chart.unfold(node.start, node.end, meter)?;
    }
    let tables = chart.job.tables;
    let mut retracer = Retracer {
        chart,
        nodes,
        meter,
        sweep: Sweep::new(&tables.program),
        fits: Set::default(),
        children: Vec::new(),
    };
    retracer.find_variants()?;
    let root = tables.starts[chart.job.start.index()].rule;
    if retracer.fits.contains(&(0, root)) {
        retracer.write_tape(root).map(Some)
    } else {
        Ok(None)
    }
}

impl Retracer<'_, '_> {
    /// Fills in `fits`, from the leaves up.
    fn find_variants(&mut self) -> Result<(), Limit> {
        let tables = self.chart.job.tables;
        let mut variants = vec![Vec::new(); tables.kinds.len()];
        for (index, rule) in tables.program.rules.iter().enumerate() {
            if let Role::Node(kind) = rule.role {
                variants[kind.index()].push(RuleId::new(index));
            }
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            for &rule in &variants[node.kind.index()] {
                let open = self.enter(rule, index)?;
                if self.sweep.reached(open.follower.op, node.start) {
                    self.fits.insert((index, rule));
                }
                self.leave(&open);
            }
        }
        Ok(())
    }

    fn write_tape(&mut self, root: RuleId) -> Result<Vec<u32>, Limit> {
        let mut tape = Vec::new();
        let mut open_nodes = vec![self.enter(root, 0)?];
        while let Some(open) = open_nodes.last_mut() {
            let shift = open.passed as u32;
            let call = (self.sweep).walk(self.chart, &mut open.follower, shift, &mut tape);
            let Some((rule, next)) = call else {
                self.leave(open);
                open_nodes.pop();
                continue;
            };
            open.follower
                .advance(next, self.sweep.last_end(open.follower));
            if self.chart.job.tables.program.rule(rule).role != Role::Quiet {
                let child = self.children[open.children + open.passed];
                open.passed += 1;
                open_nodes.push(self.enter(rule, child.index)?);
            }
        }
        Ok(tape)
    }

    /// Sweeps `rule` over the node at `index`. An alias has that node as its one child.
    fn enter(&mut self, rule: RuleId, index: usize) -> Result<OpenNode, Limit> {
        let (chart, nodes, fits) = (self.chart, self.nodes, &self.fits);
        let (program, node) = (&chart.job.tables.program, nodes[index]);
        let open = OpenNode {
            follower: self.sweep.follower(program.rule(rule).entry, node.start),
            children: self.children.len(),
            passed: 0,
        };
        let place_child = |(index, passed): (usize, u32)| Child {
            index,
            after: nodes[index].end + passed,
        };
        match program.rule(rule).role {
            Role::Alias => self.children.push(place_child((index, 1))),
            _ => (self.children).extend(children_of(nodes, index).zip(1..).map(place_child)),
        }
        let children = &self.children[open.children..];
        self.sweep.held = fits.allocation_size() + size_of_val(&*self.children);
        (self.sweep).aim_at_end(chart, rule, node.end + children.len() as u32);
        self.sweep.run(chart, self.meter, |op, position, found| {
            let passed = children.partition_point(|child| child.after <= position);
            let (previous, shift) = (children[..passed].last(), passed as u32);
            match program.op(op) {
                Op::Call { rule, .. } if program.rule(rule).role != Role::Quiet => {
                    let mut rules = chart.outline.body(rule).nodes.iter();
                    let child = previous.filter(|child| {
                        child.after == position
                            && rules.any(|&at| fits.contains(&(child.index, at)))
                    });
                    found.extend(child.map(|child| nodes[child.index].start + shift - 1));
                }
                _ => {
                    chart.starts(node.start, op, position - shift, found);
                    found.iter_mut().for_each(|start| *start += shift);
                    found.retain(|&start| previous.is_none_or(|child| child.after <= start));
                }
            }
        })?;
        Ok(open)
    }

    fn leave(&mut self, open: &OpenNode) {
        self.sweep.release(open.follower);
        self.children.truncate(open.children);
    }
}
