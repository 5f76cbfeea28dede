//! Random walks through the program that stay within a length and always come to an end.

use std::collections::BTreeSet;
use std::prelude::rust_2024::*;
use std::vec;

use earley_tables::{Op, OpId, Program, Tables};

use super::characters::Random;
use super::draft::Draft;
use super::shortest::Shortest;
use super::terminals::Terminals;

/// How many free choices a walk has for each spare byte. Then it heads for the end, which keeps
/// cycles and empty repetitions from going round for ever.
const CHOICES_PER_BYTE: usize = 8;

#[derive(Clone)]
pub(super) struct Walker<'g> {
    pub program: &'g Program,
    pub terminals: Terminals<'g>,
    pub shortest: Shortest,
    pub random: Random,
}

impl<'g> Walker<'g> {
    pub fn new(tables: &'g Tables, seed: u64, single_line: bool) -> Self {
        let terminals = Terminals::new(tables, single_line);
        let shortest = Shortest::new(&tables.program, &terminals);
        Self {
            program: &tables.program,
            terminals,
            shortest,
            random: Random(seed),
        }
    }

    /// Appends what a walk from `op` to the end of its rule consumes: at most `spare` bytes more
    /// than the shortest, which must exist.
    pub fn finish(&mut self, mut op: OpId, mut spare: usize, out: &mut Draft) {
        let mut choices = spare
            .saturating_add(CHOICES_PER_BYTE)
            .saturating_mul(CHOICES_PER_BYTE);
        let mut returns = Vec::new();
        loop {
            let is_done = self.shortest.from(op) == 0 && (choices == 0 || spare == 0);
            op = match self.program.op(op) {
                step if is_done || step == Op::Return => match returns.pop() {
                    Some(next) => next,
                    None => return,
                },
                step @ (Op::Scan { next, .. } | Op::Guard { next, .. }) => {
                    spare -= self.terminals.write(step, spare, &mut self.random, out);
                    next
                }
                Op::Call { rule, next } => {
                    let entry = self.program.rule(rule).entry;
                    choices = choices.saturating_sub(usize::from(self.shortest.from(entry) == 0));
                    returns.push(next);
                    entry
                }
                Op::Fork { first, second } if choices == 0 => self.shortest.branch(first, second),
                Op::Fork { .. } => {
                    choices -= 1;
                    let next = self.choose(op, spare);
                    spare -= self.shortest.from(next) - self.shortest.from(op);
                    next
                }
                step => step
                    .successors()
                    .next()
                    .expect("a way to the end has no `Fail`"),
            };
        }
    }

    /// One of the alternatives that a chain of forks leads to, each that fits being as likely.
    fn choose(&mut self, fork: OpId, spare: usize) -> OpId {
        let least = self.shortest.from(fork);
        let (mut seen, mut pending, mut fitting) = (BTreeSet::new(), vec![fork], Vec::new());
        while let Some(op) = pending.pop() {
            if self.shortest.from(op) - least <= spare && seen.insert(op) {
                match self.program.op(op) {
                    Op::Fork { first, second } => pending.extend([first, second]),
                    _ => fitting.push(op),
                }
            }
        }
        fitting[self.random.below(fitting.len())]
    }
}
