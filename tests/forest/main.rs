//! Parse forests, and the general engine that they are built on.

mod lint;
mod lint_random;
mod operators;
mod output;
mod papers;
mod random;
mod saved;
mod scott;
mod sizes;
mod walking;

use std::collections::BTreeSet;

use earley::{Forest, Grammar};

fn grammar(abnf: &str) -> Grammar {
    Grammar::from_abnf(abnf).unwrap_or_else(|error| panic!("{error}"))
}

fn count<I: ?Sized>(forest: &Forest<'_, I>) -> String {
    forest.count().unwrap().to_string()
}

/// The first `most` trees, which must all differ.
fn trees<I: ?Sized>(forest: &Forest<'_, I>, most: usize) -> BTreeSet<String> {
    let listed: Vec<_> = (forest.trees().take(most).map(|tree| format!("{tree:?}"))).collect();
    let distinct: BTreeSet<_> = listed.iter().cloned().collect();
    assert_eq!(listed.len(), distinct.len(), "{listed:#?}");
    distinct
}

/// Every node with all its readings, as `S 0..2 = [S 0..1, S 1..2] / …`, sorted.
fn readings(forest: &Forest<'_>) -> Vec<String> {
    let describe = |node: earley::forest::ForestNode<'_, '_>| {
        let mut readings: Vec<_> = node.readings().map(|one| format!("{one:?}")).collect();
        readings.sort();
        format!("{node:?} = {}", readings.join(" / "))
    };
    let mut nodes: Vec<_> = forest.nodes().map(describe).collect();
    nodes.sort();
    nodes
}
