//! The way out of a cycle, for a call that has no first derivation.
//!
//! With `a = b / "x"` and `b = a`, the input `x` has the derivations `a(x)`, `a(b(a(x)))` and so
//! on, and each comes before the last in the order of choices. To pick one, every rule gets a
//! *rank* over the span: the least depth to which calls over that same span must nest inside it.
//! Here `a` has rank 0 and `b` rank 1. A rule may then only call rules of lower rank over the whole
//! span, which leaves `a(x)`.
//!
//! Rules that lead to no recursion are not counted, so that inlining them does not change the
//! result.

use alloc::{vec, vec::Vec};

use earley_tables::{Op, RuleId};

use super::chart::Chart;
use super::sweep::Sweep;
use crate::limits::{Limit, Meter};

pub(super) struct Ranks<'c, 'a> {
    chart: &'c mut Chart<'a>,
    sweep: &'c mut Sweep,
    meter: &'c mut Meter,
    span: (u32, u32),
    /// The rules that have been met as calls over the whole span.
    met: Vec<RuleId>,
    /// Those whose rank is below the one being tried.
    ranked: Vec<RuleId>,
}

impl<'c, 'a> Ranks<'c, 'a> {
    /// Sweeps `rule` over `span`, without the calls over the same span that rank no lower.
    pub(super) fn sweep(
        chart: &'c mut Chart<'a>,
        sweep: &'c mut Sweep,
        rule: RuleId,
        span: (u32, u32),
        meter: &'c mut Meter,
    ) -> Result<(), Limit> {
        chart.unfold(span.0, span.1, meter)?;
        let mut ranks = Self {
            chart,
            sweep,
            meter,
            span,
            met: vec![rule],
            ranked: Vec::new(),
        };
        ranks.meet_all()?;
        let below = ranks.ranks_below(rule)?;
        ranks.run(rule, |callee| below.contains(&callee))
    }

    fn meet_all(&mut self) -> Result<(), Limit> {
        let mut met = core::mem::take(&mut self.met);
        let mut next = 0;
        while let Some(&rule) = met.get(next) {
            self.meter.spend(met.len())?;
            self.derives(rule, |callee| {
                if !met.contains(&callee) {
                    met.push(callee);
                }
                true
            })?;
            next += 1;
        }
        self.met = met;
        Ok(())
    }

    fn ranks_below(&mut self, rule: RuleId) -> Result<Vec<RuleId>, Limit> {
        loop {
            let below = self.ranked.clone();
            self.meter.spend(self.met.len() * (below.len() + 1))?;
            for index in 0..self.met.len() {
                let other = self.met[index];
                if below.contains(&other) || !self.derives(other, |at| below.contains(&at))? {
                    continue;
                }
                if other == rule {
                    return Ok(below);
                }
                self.ranked.push(other);
            }
        }
    }

    /// Whether `rule` derives the span, with only `allowed` calls over all of it.
    fn derives(
        &mut self,
        rule: RuleId,
        allowed: impl FnMut(RuleId) -> bool,
    ) -> Result<bool, Limit> {
        let entry = self.chart.job.tables.program.rule(rule).entry;
        let follower = self.sweep.follower(entry, self.span.0);
        self.run(rule, allowed)?;
        self.sweep.release(follower);
        Ok(self.sweep.reached(entry, self.span.0))
    }

    fn run(&mut self, rule: RuleId, mut allowed: impl FnMut(RuleId) -> bool) -> Result<(), Limit> {
        let (chart, (start, end)) = (&*self.chart, self.span);
        self.sweep.aim_at_end(chart, rule, end);
        self.sweep.run(chart, self.meter, |op, to, found| {
            chart.starts(start, op, to, found);
            if let Op::Call { rule, .. } = chart.job.tables.program.op(op)
                && to == end
                && chart.outline.body(rule).unbounded
                && found.contains(&start)
                && !allowed(rule)
            {
                found.retain(|&from| from != start);
            }
        })
    }
}
