//! What the transducer's states mean: the dotted rules in the user's rules that each stands for.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{Class, Op, OpId, SetId, StateId, Tables};

/// How many symbols are shown on each side of a dotted rule.
const CONTEXT: usize = 6;

/// A part of a right-hand side.
enum Symbol {
    /// One character of a string.
    Letter(char),
    Word(String),
}

pub(super) struct DottedRules<'t> {
    tables: &'t Tables,
    /// The ops that each state stands before, found by walking both automata in step.
    ops: BTreeSet<(StateId, OpId)>,
    /// The symbols that each of those ops can come after, as (op, symbol). `None` is the entry.
    after: BTreeSet<(OpId, Option<OpId>)>,
}

impl<'t> DottedRules<'t> {
    pub(super) fn new(tables: &'t Tables) -> Self {
        let mut dotted_rules = Self {
            tables,
            ops: BTreeSet::new(),
            after: BTreeSet::new(),
        };
        let entry = |rule| tables.program.rule(rule).entry;
        let starts = tables.starts.iter();
        let mut pending: Vec<_> = starts.map(|at| (at.state, entry(at.rule), None)).collect();
        while let Some((state, from, symbol)) = pending.pop() {
            for op in dotted_rules.next_symbols(from) {
                dotted_rules.after.insert((op, symbol));
                if dotted_rules.ops.insert((state, op)) {
                    dotted_rules.follow(state, op, &mut pending);
                }
            }
        }
        dotted_rules
    }

    /// Adds where both automata get to from `op` in `id`, each with the symbol that leads there.
    fn follow(&self, id: StateId, op: OpId, pending: &mut Vec<(StateId, OpId, Option<OpId>)>) {
        let (state, program) = (self.tables.transducer.state(id), &self.tables.program);
        let (targets, next): (Vec<StateId>, _) = match program.op(op) {
            Op::Scan { set, next, .. } => {
                let edges = state.scans.iter().filter(|edge| self.overlap(edge.0, set));
                (edges.map(|edge| edge.1).collect(), next)
            }
            Op::Guard { set, next } => (targets(&state.guards, set), next),
            Op::Match { matcher, next, .. } => (targets(&state.matches, matcher), next),
            Op::Call { rule, next } => {
                pending.push((state.call.unwrap_or(id), program.rule(rule).entry, None));
                (targets(&state.gotos, rule), next)
            }
            _ => return,
        };
        pending.extend(targets.into_iter().map(|target| (target, next, Some(op))));
    }

    fn overlap(&self, one: SetId, other: SetId) -> bool {
        let alphabet = &self.tables.alphabet;
        let in_both = |class| alphabet.contains(one, class) && alphabet.contains(other, class);
        (0..alphabet.classes).map(Class).any(in_both)
    }

    /// Whether only a lexer's probes pass this scan, which the user did not write.
    fn is_probe(&self, set: SetId) -> bool {
        (self.tables.codes()).is_some_and(|codes| codes.tokens(set).next().is_none())
    }

    /// The symbols, or the rule's end, that `from` leads to without passing one.
    fn next_symbols(&self, from: OpId) -> Vec<OpId> {
        let (mut found, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![from]);
        while let Some(id) = pending.pop() {
            match self.tables.program.op(id) {
                _ if !seen.insert(id) => {}
                Op::Scan { set, .. } if self.is_probe(set) => {}
                Op::Scan { .. } | Op::Guard { .. } | Op::Match { .. } => found.push(id),
                Op::Call { .. } | Op::Return => found.push(id),
                other => pending.extend(other.successors()),
            }
        }
        found
    }

    /// The dotted rules of a state, such as `sum = sum • "+" term`. Where a rule branches, `…` stands
    /// for the rest.
    pub(super) fn of(&self, state: StateId) -> Vec<String> {
        let ops = self.ops.range((state, OpId(0))..=(state, OpId(u32::MAX)));
        let mut dotted_rules: Vec<String> = ops.map(|&(_, op)| self.dotted_rule(op)).collect();
        dotted_rules.order();
        dotted_rules.dedup();
        dotted_rules
    }

    fn dotted_rule(&self, op: OpId) -> String {
        let program = &self.tables.program;
        let previous = |op| {
            let edges = self.after.range((op, None)..=(op, Some(OpId(u32::MAX))));
            edges.map(|edge| edge.1).collect()
        };
        let unless_end = |op| (program.op(op) != Op::Return).then_some(op);
        let following = |op| {
            let next = program
                .op(op)
                .successors()
                .flat_map(|next| self.next_symbols(next));
            next.map(unless_end).collect()
        };
        let mut symbols = self.run(previous(op), previous);
        symbols.reverse();
        symbols.push(Symbol::Word("•".into()));
        symbols.extend(self.run(vec![unless_end(op)], following));
        let rule = program.rule(program.owner(op)).name;
        format!("{} = {}", self.tables.names[rule.index()], join(&symbols))
    }

    /// The symbols from `options` on, while there is just one way to go. `None` ends the rule.
    fn run(
        &self,
        mut options: Vec<Option<OpId>>,
        step: impl Fn(OpId) -> Vec<Option<OpId>>,
    ) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let [Some(op)] = *options
            && symbols.len() < CONTEXT
        {
            symbols.push(self.symbol(op));
            options = step(op);
        }
        symbols.extend((options != [None]).then(|| Symbol::Word("…".into())));
        symbols
    }

    fn symbol(&self, op: OpId) -> Symbol {
        let Tables {
            alphabet,
            program,
            names,
            ..
        } = self.tables;
        let ranges = |set| alphabet.ranges(|class| alphabet.contains(set, class));
        let codes = self.tables.codes();
        Symbol::Word(match program.op(op) {
            Op::Scan { name, .. } if codes.is_some() => {
                // A text rule is one token of its own name, which would look like a recursion.
                let (name, owner) = (&names[name.index()], program.rule(program.owner(op)).name);
                match *name == names[owner.index()] {
                    true => "<token>".into(),
                    false => name.to_string(),
                }
            }
            Op::Guard { set, .. } if codes.is_some_and(|codes| codes.forbids_gap(set)) => {
                "!<skipped text>".into()
            }
            Op::Scan { set, name, .. } => {
                // A string's ops all bear its name. Of a letter's two cases, the last is the lower.
                let (name, last) = (
                    &names[name.index()],
                    ranges(set).last().map_or(0, |at| at.1),
                );
                match char::from_u32(last).filter(|letter| matches!(letter, ' '..='~')) {
                    Some(letter) if name.starts_with('"') => return Symbol::Letter(letter),
                    _ if name.starts_with('"') || name.starts_with('%') && name.contains('.') => {
                        format!("%x{last:02X}")
                    }
                    _ => name.to_string(),
                }
            }
            Op::Guard { set, .. } => {
                let range = |&(first, last): &(u32, u32)| format!("%x{first:02X}-{last:02X}");
                let forbidden = match codes {
                    Some(codes) => codes.lexer.alphabet.ranges(|class| {
                        codes.forbids_initial(set, codes.lexer.initials[class.index()])
                    }),
                    None => ranges(set),
                };
                let forbidden: Vec<_> = forbidden.iter().map(range).collect();
                format!("!({})", forbidden.join(" / "))
            }
            Op::Match { name, .. } => names[name.index()].to_string(),
            Op::Call { rule, .. } => names[program.rule(rule).name.index()].to_string(),
            _ => unreachable!("other ops are no symbols"),
        })
    }
}

fn targets<T: PartialEq>(edges: &[(T, StateId)], label: T) -> Vec<StateId> {
    let edges = edges.iter().filter(|edge| edge.0 == label);
    edges.map(|edge| edge.1).collect()
}

/// Writes symbols, with runs of letters as strings.
fn join(symbols: &[Symbol]) -> String {
    let letter = |symbol: &Symbol| match *symbol {
        Symbol::Letter(letter) => Some(letter),
        Symbol::Word(_) => None,
    };
    let runs = symbols.chunk_by(|a, b| letter(a).and(letter(b)).is_some());
    let words = runs.map(|run| match &run[0] {
        Symbol::Word(word) => word.clone(),
        Symbol::Letter(_) => format!("{:?}", run.iter().filter_map(letter).collect::<String>()),
    });
    words.collect::<Vec<_>>().join(" ")
}
