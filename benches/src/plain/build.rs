//! Determinisation and minimisation.

use std::collections::HashMap;

use super::Transducer;
use super::nfa::{Nfa, Node};
use crate::bnf::{Rules, Side};

/// No edge.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Construction {
    /// One callee starts all the rules that a state predicts, directly or not.
    Regular,
    /// The same, after the grammar is rewritten as plain BNF.
    Desugared,
    /// Each rule has its own automaton, and each is called by itself.
    Atn,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// By octet.
    pub scans: Vec<u32>,
    /// By rule.
    pub gotos: Vec<u32>,
    /// The targets of the edges on nullable rules.
    pub null_gotos: Vec<u32>,
    pub calls: Vec<u32>,
    pub outputs: Vec<u32>,
}

impl Construction {
    pub fn build(self, rules: &Rules) -> Transducer {
        let flat = |all: Vec<Vec<Side>>| Side::Alt(all.into_iter().map(Side::Seq).collect());
        let sides = match self {
            Self::Desugared => rules.productions().into_iter().map(flat).collect(),
            Self::Regular | Self::Atn => rules.sides.clone(),
        };
        let nfa = Nfa::new(&sides);
        let mut subsets = Subsets {
            nfa: &nfa,
            merges_calls: self != Self::Atn,
            found: Vec::new(),
            numbers: HashMap::new(),
        };
        let initial = subsets.number(vec![nfa.entries[rules.start]], subsets.merges_calls);
        let mut states = Vec::new();
        while states.len() < subsets.found.len() {
            states.push(subsets.state(states.len()));
        }
        let (states, blocks) = minimise(&states);
        Transducer {
            states,
            initial: blocks[initial as usize],
            start: rules.start as u32,
        }
    }
}

/// Nodes of the automaton, and whether they include all that they predict.
type Subset = (Vec<usize>, bool);

struct Subsets<'a> {
    nfa: &'a Nfa,
    merges_calls: bool,
    found: Vec<Subset>,
    numbers: HashMap<Subset, u32>,
}

impl Subsets<'_> {
    fn number(&mut self, nodes: Vec<usize>, callee: bool) -> u32 {
        if nodes.is_empty() {
            return NONE;
        }
        let subset = (self.nfa.closure(nodes, callee), callee);
        *self.numbers.entry(subset).or_insert_with_key(|subset| {
            self.found.push(subset.clone());
            self.found.len() as u32 - 1
        })
    }

    fn state(&mut self, number: usize) -> State {
        let (nfa, (nodes, callee)) = (self.nfa, self.found[number].clone());
        let mut scans = vec![Vec::new(); 256];
        let mut gotos = vec![Vec::new(); nfa.entries.len()];
        let mut outputs = Vec::new();
        for node in nodes {
            match nfa.nodes[node] {
                Node::Scan(ref set, to) => set.iter().for_each(|&o| scans[o as usize].push(to)),
                Node::Goto(rule, to) => gotos[rule].push(to),
                Node::Output(rule) => outputs.push(rule as u32),
                Node::Fork(_) => unreachable!("closures hold no forks"),
            }
        }
        let mut targets = |all: Vec<_>| all.into_iter().map(|to| self.number(to, false)).collect();
        let (scans, gotos): (Vec<u32>, Vec<u32>) = (targets(scans), targets(gotos));
        let called = || (0..gotos.len()).filter(|&rule| gotos[rule] != NONE);
        let entries = called().map(|rule| nfa.entries[rule]);
        let mut calls: Vec<_> = match self.merges_calls {
            _ if callee => Vec::new(),
            true => vec![self.number(entries.collect(), true)],
            false => entries
                .map(|entry| self.number(vec![entry], false))
                .collect(),
        };
        calls.retain(|&callee| callee != NONE);
        let null_gotos = called()
            .filter(|&r| nfa.nullable[r])
            .map(|r| gotos[r])
            .collect();
        State {
            scans,
            gotos,
            null_gotos,
            calls,
            outputs,
        }
    }
}

/// Moore's algorithm. Returns the states that remain, and the one that each old state became.
fn minimise(states: &[State]) -> (Vec<State>, Vec<u32>) {
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let block = |&to: &u32| {
            if to == NONE {
                NONE
            } else {
                blocks[to as usize]
            }
        };
        let renamed = |targets: &[u32]| targets.iter().map(block).collect();
        let (mut numbers, mut distinct) = (HashMap::new(), Vec::new());
        let number = |state: &State| {
            let signature = State {
                scans: renamed(&state.scans),
                gotos: renamed(&state.gotos),
                null_gotos: renamed(&state.null_gotos),
                calls: renamed(&state.calls),
                outputs: state.outputs.clone(),
            };
            *numbers.entry(signature).or_insert_with_key(|signature| {
                distinct.push(signature.clone());
                distinct.len() as u32 - 1
            })
        };
        blocks = states.iter().map(number).collect();
        if std::mem::replace(&mut count, distinct.len()) == distinct.len() {
            return (distinct, blocks);
        }
    }
}
