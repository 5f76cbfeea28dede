//! `earley graph`.

use std::collections::BTreeSet;
use std::io::{self, Write};

use earley_tables::lexer::TokenId;
use earley_tables::{Codes, Op, OpId, RuleId, SetId, StateId, Tables};

use crate::args::{GrammarOptions, Graph};
use crate::escape::Dot;
use crate::load::{Input, Purpose, for_input, load};
use crate::{Out, Outcome, Status};

const STYLE: &str = "  rankdir=LR
  graph [fontname=monospace]
  node [fontname=monospace, fontsize=11, shape=circle, margin=0.03, width=0.3]
  edge [fontname=monospace, fontsize=11]";
const RULE_EDGE: &str = "color=blue, fontcolor=blue";
const CALL_EDGE: &str = "style=dashed, color=gray50, fontcolor=gray50";
const GUARD_EDGE: &str = "color=darkgreen, fontcolor=darkgreen";
const TERMINALS_PER_LINE: usize = 4;

pub fn run(args: Graph, out: &mut Out) -> Outcome {
    let options = args.grammar.into_options();
    for_input!(options, graph(&options, args.flow, out))
}

fn graph<I: Input + ?Sized>(options: &GrammarOptions, flow: bool, out: &mut Out) -> Outcome {
    let grammar = load::<I>(options, Purpose::Run)?;
    let drawing = Drawing(grammar.__parser().tables());
    writeln!(
        out,
        "digraph {} {{\n{STYLE}",
        if flow { "flow" } else { "transducer" }
    )?;
    writeln!(out, "  start [shape=point, width=0.08]")?;
    if flow {
        drawing.flow(out)
    } else {
        drawing.transducer(out)
    }?;
    writeln!(out, "}}")?;
    Ok(Status::Success)
}

struct Drawing<'a>(&'a Tables);

impl Drawing<'_> {
    fn rule_name(&self, rule: RuleId) -> &str {
        &self.0.names[self.0.program.rule(rule).name.index()]
    }

    /// The label of a scan. It is empty if no input has these terminals.
    fn terminals(&self, set: SetId) -> String {
        let terminals = match self.0.codes() {
            Some(codes) => tokens(codes, set),
            None => self.characters(set),
        };
        let lines = terminals
            .chunks(TERMINALS_PER_LINE)
            .map(|line| line.join(" "));
        lines.collect::<Vec<_>>().join("\n")
    }

    /// The attributes of a guard: a `!`, or what stands between the parts of a tight rule.
    fn guard(&self, set: SetId) -> String {
        let label = match self.0.codes() {
            Some(codes) if codes.forbids_gap(set) => "nothing skipped".into(),
            Some(_) => "not before certain characters".into(),
            None => format!("not before {}", self.terminals(set)),
        };
        format!("label={}, {GUARD_EDGE}", Dot(&label))
    }

    /// Whether only a lexer's probes pass this scan. Such edges would hide the real ones.
    fn is_probe(&self, set: SetId) -> bool {
        self.0.lexer.is_some() && self.terminals(set).is_empty()
    }

    /// A set of characters, as in `'0'-'9' '_' %x80-FF`.
    fn characters(&self, set: SetId) -> Vec<String> {
        let printable = |value| char::from_u32(value).filter(char::is_ascii_graphic);
        let show = |&(first, last): &(u32, u32)| match (printable(first), printable(last)) {
            (Some(only), _) if first == last => format!("'{only}'"),
            (Some(first), Some(last)) => format!("'{first}'-'{last}'"),
            _ if first == last => format!("%x{first:02X}"),
            _ => format!("%x{first:02X}-{last:02X}"),
        };
        let ranges = self
            .0
            .alphabet
            .ranges(|class| self.0.alphabet.contains(set, class));
        ranges.iter().map(show).collect()
    }

    /// The states that are not there for probes alone.
    fn real_states(&self) -> BTreeSet<StateId> {
        let mut pending: Vec<_> = self.0.starts.iter().map(|start| start.state).collect();
        let mut seen = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                let state = self.0.transducer.state(id);
                let scans = state.scans.iter().filter(|edge| !self.is_probe(edge.0));
                pending.extend(scans.chain(&state.guards).map(|edge| edge.1));
                pending.extend(state.gotos.iter().map(|edge| edge.1).chain(state.call));
            }
        }
        seen
    }

    fn transducer(&self, out: &mut Out) -> io::Result<()> {
        for start in &self.0.starts {
            writeln!(out, "  start -> {}", start.state.0)?;
        }
        for id in self.real_states() {
            let (from, state) = (id.0, self.0.transducer.state(id));
            if !state.outputs.is_empty() {
                let outputs: Vec<_> = state
                    .outputs
                    .iter()
                    .map(|&rule| self.rule_name(rule))
                    .collect();
                let label = format!("{from}\n{}", outputs.join("\n"));
                writeln!(
                    out,
                    "  {from} [shape=box, style=rounded, peripheries=2, label={}]",
                    Dot(&label)
                )?;
            }
            for &(set, to) in &state.guards {
                writeln!(out, "  {from} -> {} [{}]", to.0, self.guard(set))?;
            }
            for &(set, to) in state.scans.iter().filter(|edge| !self.is_probe(edge.0)) {
                writeln!(
                    out,
                    "  {from} -> {} [label={}]",
                    to.0,
                    Dot(&self.terminals(set))
                )?;
            }
            for &(rule, to) in &state.gotos {
                writeln!(
                    out,
                    "  {from} -> {} [label={}, {RULE_EDGE}]",
                    to.0,
                    Dot(self.rule_name(rule))
                )?;
            }
            if let Some(callee) = state.call {
                writeln!(out, "  {from} -> {} [label=call, {CALL_EDGE}]", callee.0)?;
            }
        }
        Ok(())
    }

    /// Each rule in a box, with call edges to its entry and return edges from its exit.
    fn flow(&self, out: &mut Out) -> io::Result<()> {
        let program = &self.0.program;
        let mut rules: Vec<_> = self.0.starts.iter().map(|start| start.rule).collect();
        let mut seen: BTreeSet<_> = rules.iter().copied().collect();
        let mut calls = Vec::new();
        while let Some(rule) = rules.pop() {
            let first = calls.len();
            self.cluster(rule, &mut calls, out)?;
            rules.extend(
                calls[first..]
                    .iter()
                    .map(|call| call.1)
                    .filter(|&callee| seen.insert(callee)),
            );
        }
        for start in &self.0.starts {
            writeln!(
                out,
                "  start -> {}",
                self.node(program.rule(start.rule).entry)
            )?;
        }
        for (from, callee, next) in calls {
            writeln!(
                out,
                "  {} -> {} [{CALL_EDGE}]",
                from.0,
                self.node(program.rule(callee).entry)
            )?;
            writeln!(
                out,
                "  exit{} -> {} [style=dotted, color=gray50, constraint=false]",
                callee.0,
                self.node(next)
            )?;
        }
        Ok(())
    }

    /// The name of an op's node. The `Return` ops of a rule share one.
    fn node(&self, op: OpId) -> String {
        match self.0.program.op(op) {
            Op::Return => format!("exit{}", self.0.program.owner(op).0),
            _ => op.0.to_string(),
        }
    }

    /// Draws one rule, and adds its calls to `calls`: from where, to which rule, and back to where.
    fn cluster(
        &self,
        rule: RuleId,
        calls: &mut Vec<(OpId, RuleId, OpId)>,
        out: &mut Out,
    ) -> io::Result<()> {
        let program = &self.0.program;
        let entry = program.rule(rule).entry;
        writeln!(out, "  subgraph cluster_{} {{", rule.0)?;
        writeln!(
            out,
            "    label={}\n    style=rounded\n    node [label=\"\", width=0.15]",
            Dot(self.rule_name(rule))
        )?;
        writeln!(out, "    exit{} [shape=doublecircle]", rule.0)?;
        writeln!(
            out,
            "    {} [style=filled, fillcolor=black]",
            self.node(entry)
        )?;
        let (mut seen, mut pending) = (BTreeSet::from([entry]), vec![entry]);
        while let Some(from) = pending.pop() {
            let op = program.op(from);
            let is_real =
                |&to: &OpId| !matches!(program.op(to), Op::Scan { set, .. } if self.is_probe(set));
            for (rank, to) in op.successors().filter(is_real).enumerate() {
                let attributes = match op {
                    Op::Scan { set, .. } => format!("label={}", Dot(&self.terminals(set))),
                    Op::Call { rule, next } => {
                        calls.push((from, rule, next));
                        format!("label={}, {RULE_EDGE}", Dot(self.rule_name(rule)))
                    }
                    Op::Guard { set, .. } => self.guard(set),
                    Op::Fork { .. } if rank == 0 => "penwidth=2".into(),
                    _ => String::new(),
                };
                writeln!(out, "    {} -> {} [{attributes}]", from.0, self.node(to))?;
                pending.extend(seen.insert(to).then_some(to));
            }
        }
        writeln!(out, "  }}")
    }
}

/// The names of the tokens in a set. Text that is two tokens at once is written `name&"match"`.
fn tokens(codes: Codes<'_>, set: SetId) -> Vec<String> {
    let name = |&token: &TokenId| &*codes.lexer.token(token).name;
    let is_parsed = |&&token: &&TokenId| codes.lexer.token(token).role.is_parsed();
    let ties = codes.ties(set).map(|tie| {
        let names: Vec<_> = tie.tokens.iter().filter(is_parsed).map(name).collect();
        names.join("&")
    });
    let names = codes.tokens(set).map(|token| name(&token).to_owned());
    Vec::from_iter(BTreeSet::from_iter(names.chain(ties)))
}
