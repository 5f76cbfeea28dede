//! Drops the ops and rules that no derivation uses, and numbers the rest in reading order.

use earley_tables::{Op, OpId, Program, RuleId};

use super::draft::Draft;
use super::finishing::finishing;

pub(super) fn prune(mut draft: Draft) -> Draft {
    let old = &draft.program;
    let useful = finishing(old, |op| match op {
        Op::Scan { set, .. } => !draft.sets[set.index()].is_empty(),
        _ => true,
    });
    let past_dead_forks = |mut id: OpId| loop {
        match old.op(id) {
            Op::Fork { first, second } if !useful[first.index()] => id = second,
            Op::Fork { first, second } if !useful[second.index()] => id = first,
            _ => return id,
        }
    };

    let mut rules = Numbering::new(old.rules.len());
    let mut ops = Numbering::new(old.ops.len());
    let mut new = Program::default();
    for start in &mut draft.starts {
        *start = RuleId::new(rules.number(start.index()));
    }
    while let Some(&index) = rules.order.get(new.rules.len()) {
        let mut rule = old.rules[index];
        if useful[rule.entry.index()] {
            rule.entry = OpId::new(ops.number(past_dead_forks(rule.entry).index()));
        } else {
            rule.entry = OpId::new(new.ops.len());
            ops.order.push(usize::MAX);
            new.ops.push(Op::Fail);
        }
        while let Some(&index) = ops.order.get(new.ops.len()) {
            let mut op = old.ops[index];
            for next in op.successors_mut().into_iter().flatten() {
                *next = OpId::new(ops.number(past_dead_forks(*next).index()));
            }
            if let Op::Call { rule, .. } = &mut op {
                *rule = RuleId::new(rules.number(rule.index()));
            }
            new.ops.push(op);
        }
        // If the other half matches nothing, this one has all the matches, and needs no union.
        if let Some(&(other, union)) = draft.halves.get(&RuleId::new(index))
            && useful[old.rule(other).entry.index()]
        {
            rule.union = Some(RuleId::new(rules.number(union.index())));
        }
        new.owners
            .resize(new.ops.len(), RuleId::new(new.rules.len()));
        new.rules.push(rule);
    }
    draft.origins = rules
        .order
        .iter()
        .map(|&index| draft.origins[index])
        .collect();
    draft.program = new;
    draft
}

/// Numbers old indices in the order in which they are first met.
struct Numbering {
    numbers: Vec<Option<usize>>,
    order: Vec<usize>,
}

impl Numbering {
    fn new(len: usize) -> Self {
        Self {
            numbers: vec![None; len],
            order: Vec::new(),
        }
    }

    fn number(&mut self, old: usize) -> usize {
        *self.numbers[old].get_or_insert_with(|| {
            self.order.push(old);
            self.order.len() - 1
        })
    }
}
