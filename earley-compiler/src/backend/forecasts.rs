//! Works out, for each way of each fork, which terminals can come next on it.
//!
//! On a cache miss the tree builder walks the program up to the next terminal. In
//! `stat = "if" … / "while" … / call`, all but one way die there. With a forecast it tests one bit
//! for each, and does not walk them.

use earley_tables::{Class, Descent, Forecast, Op, OpId, Program};

use super::classes::{ClassSets, insert};
use crate::graph::Graph;

pub(super) fn find(program: &mut Program, sets: &mut ClassSets, end: Class) {
    let words = sets.words;
    let classes = next_classes(program, sets, end);
    // An op is secluded if its count is exactly one, so any other kind of edge counts twice.
    let mut edges = vec![0u32; program.ops.len()];
    let mut forecasts = vec![Forecast::default(); program.ops.len()];
    for op in &program.ops {
        let is_fork = matches!(op, Op::Fork { .. });
        for next in op.successors().map(OpId::index) {
            edges[next] += if is_fork { 1 } else { 2 };
            if is_fork {
                forecasts[next].classes = sets.intern(&classes[next * words..][..words]);
            }
        }
        if let Op::Base { entry, .. } = op {
            edges[entry.index()] += 2;
        }
    }
    for rule in &program.rules {
        edges[rule.entry.index()] += 2;
        if let Descent::Climb(entry) = rule.descent {
            edges[entry.index()] += 2;
        }
    }
    for (forecast, edges) in forecasts.iter_mut().zip(edges) {
        forecast.is_secluded = edges == 1;
    }
    program.forecasts = forecasts;
}

/// For each op, the classes that its rule can go on with there, or that can follow the rule.
fn next_classes(program: &Program, sets: &ClassSets, end: Class) -> Vec<u64> {
    let words = sets.words;
    let mut classes = vec![0; program.ops.len() * words];
    let mut edges = Vec::new();
    for (index, (&op, &owner)) in program.ops.iter().zip(&program.owners).enumerate() {
        let own = &mut classes[index * words..][..words];
        match op {
            Op::Scan { set, .. } => own.copy_from_slice(sets.get(set)),
            Op::Match { .. } => (0..end.0).for_each(|class| insert(own, Class(class))),
            Op::Return => own.copy_from_slice(sets.get(program.rule(owner).follow)),
            Op::Call { rule, next } => {
                own.copy_from_slice(sets.get(program.rule(rule).first));
                edges.extend(program.rule(rule).nullable.then_some((index, next.index())));
            }
            Op::Base { entry, .. } => edges.push((index, entry.index())),
            Op::Climb { corner, .. } => {
                edges.push((index, program.corners[corner.index()].resume.index()));
            }
            _ => edges.extend(op.successors().map(|next| (index, next.index()))),
        }
    }
    Graph::new(program.ops.len(), &edges).gather(&mut classes, words);
    classes
}
