//! Finds the first derivation in a chart, from the top down.
//!
//! Each call is given the set of ends after which its caller can still finish. A sweep from those
//! ends tells which choices lead to one of them, so the first such choice is never taken back. The
//! one exception is a cycle such as `a = a / "x"`, where the first choice would be taken for ever.
//! That is noticed when a call repeats one around it, and `cycles` then finds the way out.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::order::Order;
use earley_tables::{OpId, Role, RuleId};

use super::chart::Chart;
use super::cycles::Ranks;
use super::longest::{Stage, best_ways, is_longer};
use super::store::Store;
use super::sweep::{Follower, Sweep};
use crate::derivation::{Derivation, RawNode};
use crate::limits::{Limit, Meter};

/// A call that is being derived.
#[derive(Clone, Copy)]
struct OpenCall {
    rule: RuleId,
    start: u32,
    follower: Follower,
    /// Where it goes on after the call that it is making.
    resume: OpId,
    /// Where its sorted ends start in [`Chooser::ends`].
    ends: usize,
    /// The lengths of the nodes and the tape when it began.
    nodes: usize,
    tape: usize,
    /// Where its stages start in [`Chooser::stages`].
    stages: usize,
    /// Whether it has no first derivation, and takes the shortest way out of its cycle.
    escaping: bool,
}

struct Chooser<'c, 'a> {
    chart: &'c mut Chart<'a>,
    meter: &'c mut Meter,
    sweep: Sweep,
    calls: Vec<OpenCall>,
    ends: Vec<u32>,
    /// If the longest phrase wins, what each call has still to do, the next thing last.
    stages: Vec<Stage>,
    found: Derivation,
}

/// The chosen derivation of the chart's input.
pub(crate) fn choose(chart: &mut Chart<'_>, meter: &mut Meter) -> Result<Derivation, Limit> {
    let job = chart.job;
    let mut chooser = Chooser {
        chart,
        meter,
        sweep: Sweep::new(&job.tables.program),
        calls: Vec::new(),
        ends: alloc::vec![job.input.len() as u32],
        stages: Vec::new(),
        found: Derivation::default(),
    };
    chooser.enter(job.tables.starts[job.start.index()].rule, 0, 0, false)?;
    if job.tables.lexer.is_some() {
        chooser.follow_stages()?;
    }
    while let Some(call) = chooser.calls.last_mut() {
        let tape = &mut chooser.found.tape;
        match (chooser.sweep).walk(chooser.chart, &mut call.follower, 0, tape) {
            Some((rule, resume)) => {
                call.resume = resume;
                let caller = *call;
                let base = chooser.ends.len();
                chooser.sweep.ends(caller.follower, &mut chooser.ends);
                chooser.call(rule, (caller.follower.position, base), caller)?;
            }
            None => {
                let end = call.follower.position;
                chooser.leave(end);
            }
        }
    }
    Ok(chooser.found)
}

impl Chooser<'_, '_> {
    /// Begins a call at `start`, whose ends are those from `base` on.
    fn call(
        &mut self,
        rule: RuleId,
        (start, base): (u32, usize),
        caller: OpenCall,
    ) -> Result<(), Limit> {
        sort_tail(&mut self.ends, base);
        let whole_span = start == caller.start && self.ends.last() == Some(&self.ends[base - 1]);
        let escaping = caller.escaping && whole_span;
        if escaping {
            self.ends.drain(base..self.ends.len() - 1);
        }
        self.enter(rule, start, base, escaping)?;
        let rivals = self.same_reach();
        self.meter.spend(rivals.len())?;
        match self.endless_descent(rivals) {
            Some(depth) => self.escape(depth),
            None => Ok(()),
        }
    }

    /// Begins a call whose ends are those from `ends` on.
    fn enter(
        &mut self,
        rule: RuleId,
        start: u32,
        ends: usize,
        escaping: bool,
    ) -> Result<(), Limit> {
        let compiled = self.chart.job.tables.program.rule(rule);
        self.calls.put(OpenCall {
            rule,
            start,
            follower: self.sweep.follower(compiled.entry, start),
            resume: compiled.entry,
            ends,
            nodes: self.found.nodes.len(),
            tape: self.found.tape.len(),
            stages: self.stages.len(),
            escaping,
        });
        if let Role::Node(kind) = compiled.role {
            self.found.nodes.put(RawNode {
                kind,
                start,
                end: start,
                descendants: 0,
            });
        }
        let Derivation { nodes, tape } = &self.found;
        self.sweep.held = self.calls.bytes()
            + self.ends.bytes()
            + self.stages.bytes()
            + nodes.bytes()
            + tape.bytes();
        self.meter.hold(self.sweep.held + self.chart.bytes())?;
        self.meter.nest(self.calls.len())?;
        self.meter.spend(10 + 4 * (self.ends.len() - ends))?;
        if let [end] = self.ends[ends..]
            && self.is_opaque(rule)
        {
            self.leave(end);
            return Ok(());
        }
        let from = self.sweep.follower(compiled.entry, start);
        self.plan(rule, start, ends, escaping)?;
        if self.chart.job.tables.lexer.is_some() {
            let way = self.longest_way(rule, from, ends)?;
            self.stages.extend(way);
            self.sweep.release(from);
        }
        Ok(())
    }

    /// Derives the open calls by their stages. Each call is given the one end that its caller chose.
    fn follow_stages(&mut self) -> Result<(), Limit> {
        while let Some(&caller) = self.calls.last() {
            let next = (self.stages.len() > caller.stages).then(|| self.stages.pop());
            match next.flatten() {
                Some(Stage::Write(word)) => self.found.tape.put(word),
                Some(Stage::Scan(_)) => {}
                Some(Stage::Call { rule, start, end }) => {
                    self.ends.put(end);
                    self.call(rule, (start, self.ends.len() - 1), caller)?;
                }
                None => self.leave(self.ends[caller.ends]),
            }
        }
        Ok(())
    }

    /// The way with the longest phrase through the call that has just been swept.
    fn longest_way(
        &mut self,
        rule: RuleId,
        from: Follower,
        ends: usize,
    ) -> Result<Vec<Stage>, Limit> {
        let (program, end) = (&self.chart.job.tables.program, self.ends[ends]);
        let is_alias = program.rule(rule).role == Role::Alias;
        let mut ways = best_ways(
            (self.chart, &mut self.sweep),
            (from, end),
            is_alias,
            self.meter,
        )?;
        // Precedence splits a rule's alternatives among several rules, and calls those from an
        // alias. The user wrote one rule, so it is their parts that are compared.
        let mut best: Option<(usize, Vec<Stage>)> = None;
        for (index, way) in ways.iter().enumerate().filter(|_| ways.len() > 1) {
            let Some(&Stage::Call { rule, start, .. }) = way.first() else {
                continue;
            };
            let from = self.sweep.follower(program.rule(rule).entry, start);
            self.plan(rule, start, ends, false)?;
            let inner = self.longest_way(rule, from, ends)?;
            self.sweep.release(from);
            if best.as_ref().is_none_or(|best| is_longer(&inner, &best.1)) {
                best = Some((index, inner));
            }
        }
        Ok(ways.swap_remove(best.map_or(0, |best| best.0)))
    }

    /// Whether nothing inside `rule` shows in the derivation, so that it need not be walked if its
    /// end is known. A rule that may hold a cycle is always walked, because the way out of a cycle
    /// must not depend on whether the rule is hidden.
    fn is_opaque(&self, rule: RuleId) -> bool {
        let body = self.chart.outline.body(rule);
        !(body.has_children || body.writes || body.unbounded && self.chart.outline.may_cycle)
    }

    /// Sweeps the call that has just begun.
    fn plan(&mut self, rule: RuleId, start: u32, ends: usize, escaping: bool) -> Result<(), Limit> {
        if escaping {
            let span = (start, self.ends[ends]);
            return Ranks::sweep(self.chart, &mut self.sweep, rule, span, self.meter);
        }
        for &end in &self.ends[ends..] {
            self.chart.unfold(start, end, self.meter)?;
            self.sweep.aim_at_end(self.chart, rule, end);
        }
        let chart = &*self.chart;
        (self.sweep).run(chart, self.meter, |op, end, found| {
            chart.starts(start, op, end, found);
        })
    }

    fn leave(&mut self, end: u32) {
        let Some(call) = self.calls.pop() else {
            return;
        };
        self.sweep.release(call.follower);
        self.ends.truncate(call.ends);
        if let Role::Node(_) = self.chart.job.tables.program.rule(call.rule).role {
            let descendants = self.found.nodes.len() - call.nodes - 1;
            let node = &mut self.found.nodes[call.nodes];
            (node.end, node.descendants) = (end, descendants as u32);
        }
        if let Some(caller) = self.calls.last_mut() {
            caller.follower.advance(caller.resume, end);
        }
    }

    fn ends_of(&self, depth: usize) -> &[u32] {
        let next = self.calls.get(depth + 1);
        &self.ends[self.calls[depth].ends..next.map_or(self.ends.len(), |call| call.ends)]
    }

    /// The depths of the calls around the newest that it could be repeating: those with its start
    /// and its last end.
    fn same_reach(&self) -> Range<usize> {
        let newest = self.calls.len() - 1;
        let OpenCall {
            rule,
            start,
            escaping,
            ..
        } = self.calls[newest];
        if escaping || !self.chart.job.tables.program.rule(rule).recursive {
            return newest..newest;
        }
        let last = self.ends_of(newest).last();
        let differs = |depth: usize| {
            let call = &self.calls[depth];
            call.start != start || call.escaping || self.ends_of(depth).last() != last
        };
        (0..newest)
            .rfind(|&depth| differs(depth))
            .map_or(0, |depth| depth + 1)..newest
    }

    /// If the newest call repeats one of `rivals`, and so would do so for ever, the depth at which
    /// the cycle was entered.
    fn endless_descent(&self, mut rivals: Range<usize>) -> Option<usize> {
        let (rule, ends) = (self.calls[rivals.end].rule, self.ends_of(rivals.end));
        let repeated = (rivals.clone())
            .rfind(|&depth| self.calls[depth].rule == rule && self.ends_of(depth) == ends)?;
        // Rules are compared by name, because a cycle through a hidden rule goes on in other
        // compiled variants of the same rules.
        let name = |call: &OpenCall| self.chart.job.tables.program.rule(call.rule).name;
        let cycle: Vec<_> = self.calls[repeated..].iter().map(name).collect();
        rivals.find(|&depth| cycle.contains(&name(&self.calls[depth])))
    }

    /// Begins the call at `depth` again. This time it must reach its last end, by the shortest way.
    fn escape(&mut self, depth: usize) -> Result<(), Limit> {
        let call = self.calls[depth];
        let last = call.ends + self.ends_of(depth).len() - 1;
        self.ends[call.ends] = self.ends[last];
        self.ends.truncate(call.ends + 1);
        self.calls.truncate(depth);
        self.sweep.release(call.follower);
        self.found.nodes.truncate(call.nodes);
        self.found.tape.truncate(call.tape);
        self.stages.truncate(call.stages);
        self.enter(call.rule, call.start, call.ends, true)
    }
}

/// Sorts the values from `base` on, and removes those that repeat.
fn sort_tail(values: &mut Vec<u32>, base: usize) {
    values[base..].order();
    let mut kept = base + 1;
    for index in base + 1..values.len() {
        if values[index] != values[kept - 1] {
            values[kept] = values[index];
            kept += 1;
        }
    }
    values.truncate(kept);
}
