//! `a except b`.
//!
//! The two sides run in step, as one automaton. Each of its states is one op of `a`, paired with all
//! the ops that `b` could be at after the same text. Where `a` ends, the match counts unless `b` has
//! ended too. Only the forks of `a` are copied, so its order of preference is kept.

use earley_tables::order::Order;
use earley_tables::{KindId, Op, OpId, SetId};

use super::state::{Emitted, Expr, FAIL, Lowering, Ways};
use super::variant::{Body, Extent, Mode, PLAIN, Variant};
use crate::analysis::Emptiness;
use crate::ast::Location;
use crate::backend::error::BuildError;
use crate::backend::terminals::Terminals;
use crate::hash::{Map, Set};

/// How deeply expressions may nest once the rules in an `except` are written out in place.
const MAX_INLINE_DEPTH: usize = 256;

/// An op of `a`, the ops that `b` may be at, and whether anything has been consumed.
type Pair = (OpId, Vec<OpId>, bool);

/// The pairs met so far, and the ops reserved for those not yet written.
#[derive(Default)]
struct Product {
    ops: Map<Pair, OpId>,
    unwritten: Vec<(Pair, OpId)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn except(
        &mut self,
        kept: &'a Expr,
        excluded: &'a Expr,
        emptiness: Emptiness,
        mode: Mode,
        next: Ways,
    ) -> Emitted {
        if let Some(leaf) = self.properties.leaf(kept).filter(|_| mode.loud) {
            let same = |known: &(&Expr, &Expr)| core::ptr::eq(known.0, kept);
            let index = self.exclusions.iter().position(same).unwrap_or_else(|| {
                self.exclusions.push((kept, excluded));
                self.exclusions.len() - 1
            });
            let variant = Variant {
                body: Body::Except(index),
                ..self.variant(leaf, mode)
            };
            return self.call(variant, emptiness, mode, next);
        }
        self.part(emptiness, mode, next, |this, extent, next| {
            this.difference(kept, excluded, extent, next)
        })
    }

    /// Writes a rule's body in place of a call.
    pub(super) fn inline(&mut self, rule: KindId, location: Location, next: Ways) -> Emitted {
        let written = self.grammar.rule(rule);
        let help = "both sides of `except` must be plain patterns of characters";
        if self
            .inlining
            .as_ref()
            .is_some_and(|open| open.contains(&rule))
        {
            let problem = format!("`except` reaches the recursive rule `{}`", written.name);
            return Ok(self.refuse(&problem, help, location));
        }
        if self.depth > MAX_INLINE_DEPTH {
            return Ok(self.refuse("the rules under `except` nest too deeply", help, location));
        }
        self.afford(location)?;
        self.inlining.get_or_insert_default().push(rule);
        let entry = self.emit(&written.body, PLAIN, next)?;
        self.inlining.get_or_insert_default().pop();
        Ok(entry)
    }

    pub(super) fn difference(
        &mut self,
        kept: &'a Expr,
        excluded: &'a Expr,
        extent: Extent,
        next: OpId,
    ) -> Result<OpId, BuildError> {
        self.restricted(extent, next, |this, next| {
            this.product(kept, excluded, next)
        })
    }

    fn product(
        &mut self,
        kept: &'a Expr,
        excluded: &'a Expr,
        next: Ways,
    ) -> Result<OpId, BuildError> {
        let outer = self.inlining.clone();
        self.inlining.get_or_insert_default();
        let end = self.push(Op::Return);
        let kept_entry = self.emit(kept, PLAIN, Ways::both(end))?.still;
        let excluded_entry = self.emit(excluded, PLAIN, Ways::both(end))?.still;
        self.inlining = outer;

        let mut product = Product::default();
        let start = (kept_entry, self.closure(vec![excluded_entry]), false);
        let entry = self.pair(&mut product, start, next);
        while let Some(((id, others, moved), place)) = product.unwritten.pop() {
            self.afford(kept.location)?;
            let mut op = self.draft.program.op(id);
            if let Op::Scan {
                set,
                name,
                next: after,
            } = op
            {
                let mut ways = FAIL;
                for (terminals, reached) in self.step(set, &others) {
                    let pair = (after, self.closure(reached), true);
                    let (set, next) = (self.set(terminals), self.pair(&mut product, pair, next));
                    let scan = self.push(Op::Scan { set, name, next });
                    ways = self.either(scan, ways);
                }
                op = self.draft.program.op(ways);
            } else {
                for after in op.successors_mut().into_iter().flatten() {
                    *after = self.pair(&mut product, (*after, others.clone(), moved), next);
                }
            }
            self.draft.program.ops[place.index()] = op;
        }
        Ok(entry)
    }

    fn pair(&mut self, product: &mut Product, pair: Pair, next: Ways) -> OpId {
        if self.draft.program.op(pair.0) == Op::Return {
            return match pair.2 {
                _ if pair.1.contains(&pair.0) => FAIL,
                true => next.moved,
                false => next.still,
            };
        }
        *product.ops.entry(pair).or_insert_with_key(|pair| {
            let place = self.push(Op::Fail);
            product.unwritten.push((pair.clone(), place));
            place
        })
    }

    /// The scans and returns that `pending` leads to without consuming.
    fn closure(&mut self, mut pending: Vec<OpId>) -> Vec<OpId> {
        let program = &self.draft.program;
        let waits = |id: &OpId| matches!(program.op(*id), Op::Scan { .. } | Op::Return);
        let mut seen = Set::default();
        while let Some(id) = pending.pop() {
            if seen.insert(id) && !waits(&id) {
                pending.extend(program.op(id).successors());
            }
        }
        self.budget = self.budget.saturating_sub(seen.len() / 16);
        let mut waiting: Vec<_> = seen.into_iter().filter(waits).collect();
        waiting.order();
        waiting
    }

    /// Divides `set` into parts whose terminals all lead from `others` to the same ops. If `b` is
    /// `"if"`, the letters divide into `i`, which leads on to the `f`, and the rest, which lead nowhere.
    fn step(&self, set: SetId, others: &[OpId]) -> Vec<(Terminals, Vec<OpId>)> {
        let mut parts = vec![(self.draft.sets[set.index()].clone(), Vec::new())];
        for &other in others {
            let Op::Scan { set, next, .. } = self.draft.program.op(other) else {
                continue;
            };
            for (part, mut reached) in core::mem::take(&mut parts) {
                let outside = part.without(&self.draft.sets[set.index()]);
                let inside = part.without(&outside);
                if !outside.is_empty() {
                    parts.push((outside, reached.clone()));
                }
                if !inside.is_empty() {
                    reached.push(next);
                    parts.push((inside, reached));
                }
            }
        }
        parts
    }
}
