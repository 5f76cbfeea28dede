//! The first derivation, top-down. Each call is given the ends after which its caller can still
//! finish, so the first choice that leads to one of them is never taken back.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::order::Order;
use earley_tables::{OpId, Role, RuleId};

use super::chart::Chart;
use super::cycles::Ranks;
use super::store::Store;
use super::sweep::{Cursor, Sweep};
use crate::derivation::{Derivation, RawNode};
use crate::limits::{Limit, Meter};

/// A call that is being derived.
#[derive(Clone, Copy)]
struct Frame {
    rule: RuleId,
    start: u32,
    cursor: Cursor,
    /// Where it goes on after the call that it is making.
    resume: OpId,
    /// Where its sorted ends start in [`Chooser::ends`].
    ends: usize,
    /// The lengths of the nodes and the tape when it began.
    nodes: usize,
    tape: usize,
    /// Whether it has no first derivation, and takes the shortest way out of its cycle.
    escaping: bool,
}

struct Chooser<'c, 'a> {
    chart: &'c mut Chart<'a>,
    meter: &'c mut Meter,
    sweep: Sweep,
    frames: Vec<Frame>,
    ends: Vec<u32>,
    found: Derivation,
}

/// The chosen derivation of the chart's input.
pub(crate) fn choose(chart: &mut Chart<'_>, meter: &mut Meter) -> Result<Derivation, Limit> {
    let job = chart.job;
    let mut chooser = Chooser {
        chart,
        meter,
        sweep: Sweep::new(&job.tables.program),
        frames: Vec::new(),
        ends: alloc::vec![job.input.len() as u32],
        found: Derivation::default(),
    };
    chooser.enter(job.tables.starts[job.start.index()].rule, 0, 0, false)?;
    while let Some(frame) = chooser.frames.last_mut() {
        let tape = &mut chooser.found.tape;
        match (chooser.sweep).walk(chooser.chart, &mut frame.cursor, 0, tape) {
            Some((rule, resume)) => {
                frame.resume = resume;
                let caller = *frame;
                chooser.call(rule, caller)?;
            }
            None => {
                let end = frame.cursor.place;
                chooser.leave(end);
            }
        }
    }
    Ok(chooser.found)
}

impl Chooser<'_, '_> {
    fn call(&mut self, rule: RuleId, caller: Frame) -> Result<(), Limit> {
        let (start, base) = (caller.cursor.place, self.ends.len());
        self.sweep.ends(caller.cursor, &mut self.ends);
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
        self.frames.put(Frame {
            rule,
            start,
            cursor: self.sweep.cursor(compiled.entry, start),
            resume: compiled.entry,
            ends,
            nodes: self.found.nodes.len(),
            tape: self.found.tape.len(),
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
        self.sweep.held = self.frames.bytes() + self.ends.bytes() + nodes.bytes() + tape.bytes();
        self.meter.hold(self.sweep.held + self.chart.bytes())?;
        self.meter.nest(self.frames.len())?;
        self.meter.spend(10 + 4 * (self.ends.len() - ends))?;
        if let [end] = self.ends[ends..]
            && self.is_opaque(rule)
        {
            self.leave(end);
            return Ok(());
        }
        self.plan(rule, start, ends, escaping)
    }

    /// Whether nothing inside `rule` shows, so that its span is all there is to choose. A cycle
    /// counts as showing: it must be left in the same way whether it is hidden or not.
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
        let Some(frame) = self.frames.pop() else {
            return;
        };
        self.sweep.release(frame.cursor);
        self.ends.truncate(frame.ends);
        if let Role::Node(_) = self.chart.job.tables.program.rule(frame.rule).role {
            let descendants = self.found.nodes.len() - frame.nodes - 1;
            let node = &mut self.found.nodes[frame.nodes];
            (node.end, node.descendants) = (end, descendants as u32);
        }
        if let Some(caller) = self.frames.last_mut() {
            caller.cursor.advance(caller.resume, end);
        }
    }

    fn ends_of(&self, depth: usize) -> &[u32] {
        let next = self.frames.get(depth + 1);
        &self.ends[self.frames[depth].ends..next.map_or(self.ends.len(), |frame| frame.ends)]
    }

    /// The depths of the calls around the newest that it could be repeating: those with its start
    /// and its last end.
    fn same_reach(&self) -> Range<usize> {
        let newest = self.frames.len() - 1;
        let Frame {
            rule,
            start,
            escaping,
            ..
        } = self.frames[newest];
        if escaping || !self.chart.job.tables.program.rule(rule).recursive {
            return newest..newest;
        }
        let last = self.ends_of(newest).last();
        let differs = |depth: usize| {
            let frame = &self.frames[depth];
            frame.start != start || frame.escaping || self.ends_of(depth).last() != last
        };
        (0..newest)
            .rfind(|&depth| differs(depth))
            .map_or(0, |depth| depth + 1)..newest
    }

    /// If the newest call repeats one of `rivals`, and so would do so for ever, the depth at which
    /// the cycle was entered.
    fn endless_descent(&self, mut rivals: Range<usize>) -> Option<usize> {
        let (rule, ends) = (self.frames[rivals.end].rule, self.ends_of(rivals.end));
        let repeated = (rivals.clone())
            .rfind(|&depth| self.frames[depth].rule == rule && self.ends_of(depth) == ends)?;
        // By name, since a cycle through a hidden rule goes on in quiet variants.
        let name = |frame: &Frame| self.chart.job.tables.program.rule(frame.rule).name;
        let cycle: Vec<_> = self.frames[repeated..].iter().map(name).collect();
        rivals.find(|&depth| cycle.contains(&name(&self.frames[depth])))
    }

    /// Begins the call at `depth` again, bound for its last end by the shortest way.
    fn escape(&mut self, depth: usize) -> Result<(), Limit> {
        let frame = self.frames[depth];
        let last = frame.ends + self.ends_of(depth).len() - 1;
        self.ends[frame.ends] = self.ends[last];
        self.ends.truncate(frame.ends + 1);
        self.frames.truncate(depth);
        self.sweep.release(frame.cursor);
        self.found.nodes.truncate(frame.nodes);
        self.found.tape.truncate(frame.tape);
        self.enter(frame.rule, frame.start, frame.ends, true)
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
