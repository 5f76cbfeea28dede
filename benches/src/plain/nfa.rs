//! Thompson's automaton for each rule.

use std::collections::BTreeSet;

use crate::bnf::Side;

#[derive(Clone)]
pub enum Node {
    Fork(Vec<usize>),
    Scan(Vec<u8>, usize),
    Goto(usize, usize),
    Output(usize),
}

pub struct Nfa {
    pub nodes: Vec<Node>,
    /// By rule.
    pub entries: Vec<usize>,
    pub nullable: Vec<bool>,
}

impl Nfa {
    pub fn new(sides: &[Side]) -> Self {
        let mut nfa = Self {
            nodes: (0..sides.len()).map(Node::Output).collect(),
            entries: Vec::new(),
            nullable: vec![false; sides.len()],
        };
        nfa.entries = (0..)
            .zip(sides)
            .map(|(exit, side)| nfa.emit(side, exit))
            .collect();
        loop {
            let nullable: Vec<_> = sides.iter().map(|side| nfa.is_nullable(side)).collect();
            if nullable == nfa.nullable {
                return nfa;
            }
            nfa.nullable = nullable;
        }
    }

    fn is_nullable(&self, side: &Side) -> bool {
        match side {
            Side::Octets(_) => false,
            Side::Rule(rule) => self.nullable[*rule],
            Side::Seq(parts) => parts.iter().all(|part| self.is_nullable(part)),
            Side::Alt(parts) => parts.iter().any(|part| self.is_nullable(part)),
            Side::Star(_) => true,
        }
    }

    fn emit(&mut self, side: &Side, next: usize) -> usize {
        let node = match side {
            Side::Octets(set) => Node::Scan(set.clone(), next),
            Side::Rule(rule) => Node::Goto(*rule, next),
            Side::Seq(parts) => return parts.iter().rfold(next, |next, p| self.emit(p, next)),
            Side::Alt(parts) => Node::Fork(parts.iter().map(|p| self.emit(p, next)).collect()),
            Side::Star(body) => {
                let fork = self.nodes.len();
                self.nodes.push(Node::Fork(Vec::new()));
                self.nodes[fork] = Node::Fork(vec![self.emit(body, fork), next]);
                return fork;
            }
        };
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// What `todo` reaches on no input; with `predict`, the beginnings of called rules too.
    pub fn closure(&self, mut todo: Vec<usize>, predict: bool) -> Vec<usize> {
        let mut seen = BTreeSet::new();
        while let Some(node) = todo.pop() {
            match &self.nodes[node] {
                _ if !seen.insert(node) => {}
                Node::Fork(targets) => todo.extend(targets),
                Node::Goto(rule, _) if predict => todo.push(self.entries[*rule]),
                _ => {}
            }
        }
        seen.retain(|&node| !matches!(self.nodes[node], Node::Fork(_)));
        seen.into_iter().collect()
    }
}
