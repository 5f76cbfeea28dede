//! From a meeting to a finding: what is at stake, the input as text, and what `parse` makes of it.

use std::collections::HashMap;

use earley_tables::{KindId, NameId, Role, StartId, Tables};

use super::chart::Chart;
use super::letters::{Form, Letter, Letters};
use super::mask::Mask;
use super::net::Net;
use super::pairs::Meeting;
use super::reading::{Node, Reading, Stake, stake};
use super::replay::{Sketch, sketch};
use super::{chosen, writing};
use crate::resolved::Resolved;

/// From how many terminals on an input is long.
const LONG: usize = 64;

/// An input with two readings that divide it differently into nodes.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The start rule that derives the input.
    pub start: StartId,
    /// The input. Under `#![tokens]` it has a byte for each token.
    pub input: Vec<u8>,
    /// Under `#![tokens]`, the name of each token.
    pub token_names: Option<Vec<NameId>>,
    /// Two readings of one node, whose spans are offsets in the input.
    pub readings: [Reading; 2],
    /// The offset at which the two part.
    pub fork: usize,
    /// Which of them `parse` takes.
    pub taken: Taken,
    /// What differs between them.
    pub stake: Stake,
    /// The rule in which the two part, and then the rules around it, up to that of the node.
    pub rules: Vec<KindId>,
}

/// What `parse` makes of an ambiguous input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taken {
    /// The first of the two readings.
    First,
    /// Neither of them: the input has a third.
    Neither,
    /// It was not worked out, because a cycle or the budget stood in the way.
    Unknown,
}

/// What is known of the user's rules.
pub(super) struct Kinds {
    /// The user's rule for each compiled one.
    of_rule: Vec<KindId>,
    /// By kind: whether it is never empty, and can start with something other than white space.
    is_solid: Vec<bool>,
}

impl Kinds {
    pub(super) fn new(grammar: &Resolved, tables: &Tables, letters: &Letters) -> Self {
        let names = grammar.rules.iter().enumerate().rev();
        let named: HashMap<_, _> = names
            .map(|(index, rule)| (&*rule.name, KindId::new(index)))
            .collect();
        let (mut of_rule, mut is_solid) = (Vec::new(), vec![false; tables.kinds.len()]);
        for rule in &tables.program.rules {
            if let Role::Node(kind) = rule.role {
                let ink = letters.masks[rule.first.index()].without(letters.blanks);
                is_solid[kind.index()] |= !rule.nullable && !ink.is_empty();
                of_rule.push(kind);
            } else {
                // A rule that makes no node is known only by its name.
                let name = &*tables.names[rule.name.index()];
                of_rule.push(named.get(name).copied().unwrap_or(grammar.starts[0]));
            }
        }
        Self { of_rule, is_solid }
    }
}

/// Two readings of a node, whose spans count terminals.
#[derive(Clone)]
struct Dispute {
    readings: [Reading; 2],
    stake: Stake,
    fork: usize,
    rules: Vec<KindId>,
}

/// A sketch that has something at stake.
pub(super) struct Candidate<'l> {
    sketch: Sketch,
    letters: Vec<&'l Letter>,
    is_blank: Vec<bool>,
    stake: Stake,
    rules: Vec<KindId>,
}

impl<'l> Candidate<'l> {
    /// The cost is added to `steps`.
    pub(super) fn new(
        (net, letters, kinds): (&Net<'_>, &'l Letters, &Kinds),
        meeting: &Meeting,
        steps: &mut usize,
    ) -> Option<Self> {
        let sketch = sketch(net, meeting, steps)?;
        let readings = sketch.readings.each_ref();
        *steps += readings[0].0.len() + readings[1].0.len();
        // White space only ever lowers the stake, and most meetings have none even without it.
        stake(
            readings,
            &vec![false; sketch.demands.len()],
            sketch.are_alternatives,
        )?;
        let chosen = writing::choose(net.tables, letters, &sketch, steps)?;
        let is_blank = |letter: &&Letter| {
            matches!(letter.form, Form::Plain(_))
                && letters.blanks.meets(Mask::NONE.with(letter.class))
        };
        let mut is_blank: Vec<bool> = chosen.iter().map(is_blank).collect();
        // The shortest line is an empty one, and yet a line is no optional white space.
        for child in readings.into_iter().flat_map(Reading::children) {
            if kinds.is_solid[child.kind.index()] && !is_blank[child.span()].contains(&false) {
                is_blank[child.span()].fill(false);
            }
        }
        let ops = meeting.calls.iter().chain([&meeting.fork]).rev();
        Some(Self {
            stake: stake(readings, &is_blank, sketch.are_alternatives)?,
            rules: ops
                .map(|&op| kinds.of_rule[net.program.owner(op).index()])
                .collect(),
            letters: chosen,
            is_blank,
            sketch,
        })
    }

    /// The rule in which the readings part, and the rule of their node.
    pub(super) fn cause(&self) -> (KindId, KindId) {
        (self.rules[0], self.sketch.readings[0].node().kind)
    }

    pub(super) fn rank(&self) -> Rank {
        rank(self.stake, self.letters.len(), &self.sketch.readings)
    }

    /// Writes the input, parses it, and sees which reading `parse` would take.
    pub(super) fn confirm(
        &self,
        tables: &Tables,
        letters: &Letters,
        fuel: &mut usize,
    ) -> Option<Finding> {
        let sketch = &self.sketch;
        // Where skipped text is a token too, the input may do without any.
        let gaps = [&letters.gap[..], &[]];
        let (mut chart, written) = gaps[usize::from(letters.gap.is_empty())..]
            .iter()
            .find_map(|gap| {
                let mut chart = Chart::new(tables, sketch.start, *fuel);
                let written = writing::write(&mut chart, sketch, &self.letters, gap);
                *fuel = chart.fuel;
                Some((chart, written?))
            })?;
        // A cycle could use up all the fuel.
        chart.fuel = *fuel / 2;
        let tree = chosen::tree(&mut chart);
        *fuel -= *fuel / 2 - chart.fuel;

        let found = Dispute {
            readings: sketch.readings.clone(),
            stake: self.stake,
            fork: sketch.fork,
            rules: self.rules.clone(),
        };
        let (dispute, taken) = match tree.map(|tree| self.against(&tree, &found)) {
            Some(Some(dispute)) => (dispute, Taken::First),
            Some(None) => (found, Taken::Neither),
            None => (found, Taken::Unknown),
        };
        let in_text = |reading: Reading| {
            let place = |node: Node| {
                let (start, end) = (
                    written.spans[node.start].start,
                    written.spans[node.end - 1].end,
                );
                Node { start, end, ..node }
            };
            Reading(
                reading
                    .0
                    .into_iter()
                    .map(place)
                    .filter(|at| at.start < at.end)
                    .collect(),
            )
        };
        let tree = &sketch.trees[0];
        let is_root = dispute
            .readings
            .iter()
            .all(|reading| Some(&reading.node()) == tree.last());
        let mut readings = dispute.readings.map(in_text);
        // The root takes in the line end that follows its last token.
        for root in readings
            .iter_mut()
            .filter_map(|at| at.0.last_mut())
            .filter(|_| is_root)
        {
            root.end = written.text.len();
        }
        // Tokens that have no text, such as `INDENT`, may be all that the two disagree on.
        let is_sound = readings.iter().all(|reading| !reading.0.is_empty())
            && readings[0].children() != readings[1].children();
        let names = sketch.demands.iter().map(|demand| demand.names[0]);
        is_sound.then(|| Finding {
            start: sketch.start,
            token_names: letters.are_tokens.then(|| names.collect()),
            fork: (written.spans.get(dispute.fork)).map_or(written.text.len(), |span| span.start),
            readings,
            taken,
            stake: dispute.stake,
            rules: dispute.rules,
            input: written.text,
        })
    }

    /// Sets what `parse` takes against a reading that it does not take, if anything is at stake.
    fn against(&self, tree: &[Node], found: &Dispute) -> Option<Dispute> {
        let node = found.readings[0].node();
        let parsed = tree.iter().enumerate().filter(|(_, other)| **other == node);
        for parsed in parsed.map(|(index, _)| Reading::within(tree, index)) {
            let is_taken = |reading: &Reading| reading.children() == parsed.children();
            if let Some(side) = found.readings.iter().position(is_taken) {
                let readings = [side, 1 - side].map(|side| found.readings[side].clone());
                let stake = stake(
                    readings.each_ref(),
                    &self.is_blank,
                    self.sketch.are_alternatives,
                )?;
                return Some(Dispute {
                    readings,
                    stake,
                    ..found.clone()
                });
            }
        }
        // It takes a third. In a calendar, not the first event but the header swallows the rest.
        let whole = |nodes: &[Node]| Reading(nodes.to_vec());
        let disputes = self.sketch.trees.iter().filter_map(|other| {
            let readings = whole(tree).first_difference(&whole(other))?;
            let stake = stake(readings.each_ref(), &self.is_blank, true)?;
            let [ours, theirs] = readings.each_ref().map(Reading::children);
            let own = readings[0].node();
            let overrun = ours.iter().find(|child| !theirs.contains(child));
            let fork = overrun.map_or(own.start, |child| {
                let rival = theirs
                    .iter()
                    .find(|at| (at.kind, at.start) == (child.kind, child.start));
                rival.map_or(child.start, |rival| rival.end.min(child.end))
            });
            let rules = overrun
                .into_iter()
                .chain([&own])
                .map(|at| at.kind)
                .collect();
            Some(Dispute {
                readings,
                stake,
                fork,
                rules,
            })
        });
        disputes.min_by_key(|dispute| dispute.stake.rank())
    }
}

/// What [`rank`] gives. The least is the best.
pub(super) type Rank = (u8, usize, Option<KindId>, usize, usize);

/// Orders inputs: the worst stake first, and then the shortest. Of those that are long anyway, the
/// best has the items that were written first, and then the fewest nodes.
pub(super) fn rank(stake: Stake, length: usize, readings: &[Reading; 2]) -> Rank {
    let item = match stake {
        Stake::Items(item, _) => Some(item),
        _ => None,
    };
    let nodes = readings[0].0.len() + readings[1].0.len();
    (stake.rank(), length.min(LONG), item, nodes, length)
}
