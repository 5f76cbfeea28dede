//! What later Earley sets need of earlier ones: the items that wait for a rule.
//!
//! Where completing a rule only completes its caller, and so on upwards, the top of that chain is
//! remembered, so that right recursion takes linear time (Leo, 1991).

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::{RuleId, StateId, Tables};

use super::origins::Origins;
use super::store::Store;
use crate::hash::Map;
use crate::limits::{Limit, Meter};

/// Chains shorter than this are cheaper to complete step by step.
const LONG_CHAIN: usize = 4;

/// The Earley items with one state and nearby origins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub(crate) state: StateId,
    pub(crate) origins: Origins,
}

/// A rule and where it was called.
pub(super) type Call = (RuleId, u32);

/// The waiting items of every finished set.
#[derive(Clone)]
pub(super) struct Waiters {
    pub(super) items: Vec<Item>,
    /// Where each position's items start.
    bounds: Vec<u32>,
    /// The call whose completion accepts the input, and so is never passed over.
    root: Call,
    tops: Map<Call, Call>,
    chain: Vec<Call>,
}

impl Waiters {
    pub(super) fn new(root: RuleId) -> Self {
        Self {
            items: Vec::new(),
            bounds: alloc::vec![0],
            root: (root, 0),
            tops: Map::default(),
            chain: Vec::new(),
        }
    }

    /// Ends the current set; the next one is at `position`.
    pub(super) fn advance(&mut self, position: u32) -> Result<(), Limit> {
        extend_bounds(&mut self.bounds, position, self.items.len())
    }

    /// The indices of the items at `position`.
    #[inline]
    pub(super) fn at(&self, position: u32) -> Range<usize> {
        self.bounds[position as usize] as usize..self.bounds[position as usize + 1] as usize
    }

    /// If completing `call` does nothing but complete one other call, returns that other call.
    #[inline]
    pub(super) fn tail_caller(&self, tables: &Tables, call: Call) -> Option<Call> {
        let (rule, origin) = call;
        if !tables.program.rule(rule).recursive || call == self.root {
            return None;
        }
        let (transducer, mut caller) = (&*tables.transducer, None);
        for item in &self.items[self.at(origin)] {
            let Some(target) = transducer.state(item.state).goto(rule) else {
                continue;
            };
            let target = transducer.state(target);
            // Items of several states can stand for one call.
            let own = match *target.outputs {
                [output] if target.only_completes() => (output, item.origins.single()?),
                _ => return None,
            };
            if *caller.get_or_insert(own) != own {
                return None;
            }
        }
        caller
    }

    /// The top of the chain of tail calls that ends in `call`, if the chain is long.
    #[inline]
    pub(super) fn top(
        &mut self,
        tables: &Tables,
        call: Call,
        meter: &mut Meter,
    ) -> Result<Option<Call>, Limit> {
        let mut top = call;
        let mut remembered = false;
        self.chain.clear();
        while let Some(caller) = self.tail_caller(tables, top) {
            meter.spend(4 + self.at(top.1).len())?;
            if let Some(&known) = self.tops.get(&top) {
                (top, remembered) = (known, true);
                break;
            }
            self.chain.put(top);
            top = caller;
        }
        let long = self.chain.len() >= LONG_CHAIN;
        if long {
            let steps = self.chain.iter().step_by(LONG_CHAIN);
            self.tops.extend(steps.map(|&step| (step, top)));
        }
        Ok((long || remembered).then_some(top))
    }

    pub(super) fn bytes(&self) -> usize {
        self.items.bytes() + self.bounds.bytes() + self.tops.allocation_size() + self.chain.bytes()
    }
}

/// Records that the lists of all positions before `position` end at `length`.
pub(super) fn extend_bounds(
    bounds: &mut Vec<u32>,
    position: u32,
    length: usize,
) -> Result<(), Limit> {
    let length = u32::try_from(length).map_err(|_| Limit::Memory)?;
    bounds.make_room(position as usize + 1 - bounds.len());
    bounds.resize(position as usize + 1, length);
    Ok(())
}
