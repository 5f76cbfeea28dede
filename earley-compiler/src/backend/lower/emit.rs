//! Thompson's construction, which turns an expression into ops.
//!
//! Every op names the op after it, so an expression is written from its end back to its start. Each
//! function here takes `next`, where to go afterwards, and returns where its own ops begin.

use earley_tables::{KindId, Op, OpId, Role, SetId};

use super::state::{Emitted, Expr, FAIL, Lowering, Ways};
use super::variant::{Body, Mode, PLAIN, Variant};
use crate::analysis::Emptiness;
use crate::ast::ExprKind;
use crate::backend::error::BuildError;
use crate::backend::terminals::{Terminals, spelling};
use crate::resolved::Visibility;

/// The longest run of alternative ranges that messages spell out. A longer one is a class of
/// characters: it becomes one set, which messages call by the name of its rule.
const SPELLED_RANGES: usize = 16;

impl<'a> Lowering<'a> {
    /// Writes the ops of `expr`, to be followed by `next`, and returns where they start.
    pub(super) fn emit(&mut self, expr: &'a Expr, mode: Mode, next: Ways) -> Emitted {
        self.depth += 1;
        let entry = match &expr.kind {
            ExprKind::Alt(parts) => self.choice(parts, mode, next),
            ExprKind::Seq(parts) => parts
                .iter()
                .try_rfold(next, |next, part| self.emit(part, mode, next)),
            ExprKind::Repeat { min, max, body } => self.repeat(*min, *max, body, mode, next),
            ExprKind::Rule(rule) => self.reference(*rule, expr, mode, next),
            ExprKind::Except(kept, excluded) => {
                self.except(kept, excluded, self.properties.emptiness(expr), mode, next)
            }
            &ExprKind::Tag(value, ref inner) if mode.loud => {
                let inner = self.emit(inner, mode, next)?;
                Ok(self.before(inner, |next| Op::Tag { value, next }))
            }
            ExprKind::Capture(inner) if mode.loud => self.capture(inner, mode, next),
            ExprKind::Tag(_, inner)
            | ExprKind::Capture(inner)
            | ExprKind::Note(_, inner)
            | ExprKind::Operator(_, inner) => self.emit(inner, mode, next),
            _ => self.terminal(expr, mode, next),
        };
        self.depth -= 1;
        entry
    }

    fn choice(&mut self, parts: &'a [Expr], mode: Mode, next: Ways) -> Emitted {
        let (mut rest, mut later) = (parts, Ways::both(FAIL));
        while let Some(last) = rest.last() {
            let (entry, taken) = match self.ranges_at_end(rest, mode) {
                Some((set, count)) => {
                    let rule = self.grammar.rule(self.innermost_rule());
                    let name = self.name(rule.label.as_ref().unwrap_or(&rule.name));
                    let next = next.moved;
                    let scan = self.push(Op::Scan { set, name, next });
                    (self.consuming(scan, mode), count)
                }
                None => (self.emit(last, mode, next)?, 1),
            };
            later = self.fork(entry, later);
            rest = &rest[..rest.len() - taken];
        }
        Ok(later)
    }

    /// The set that a long run of ranges at the end of `alternatives` makes, and how many they are.
    ///
    /// Each of them consumes one terminal and leaves no trace, so their order cannot matter.
    fn ranges_at_end(&mut self, alternatives: &'a [Expr], mode: Mode) -> Option<(SetId, usize)> {
        if alternatives.len() <= SPELLED_RANGES {
            return None;
        }
        // A count writes its body out many times.
        let key = (core::ptr::from_ref(alternatives.last()?), mode.loud);
        if let Some(&known) = self.merged_ranges.get(&key) {
            return Some(known);
        }
        let ranges = alternatives.iter().rev();
        let ranges: Vec<_> = ranges.map_while(|part| bare_range(part, mode)).collect();
        let count = ranges.len();
        if count <= SPELLED_RANGES {
            return None;
        }
        let unit = self.grammar.unit;
        let sets = ranges
            .iter()
            .map(|&(first, last)| Terminals::range(first, last, unit));
        let merged = (self.set(Terminals::union(sets)), count);
        self.merged_ranges.insert(key, merged);
        Some(merged)
    }

    /// The rule whose body is being written, which under `except` is not the one being compiled.
    fn innermost_rule(&self) -> KindId {
        let inlined = self.inlining.as_ref().and_then(|open| open.last());
        inlined.copied().unwrap_or(self.current)
    }

    fn terminal(&mut self, expr: &'a Expr, mode: Mode, next: Ways) -> Emitted {
        let acts_at_run_time =
            matches!(expr.kind, ExprKind::NotBefore(_) | ExprKind::Matcher { .. });
        if acts_at_run_time && self.inlining.is_some() {
            let problem = "`except` cannot hold a lookahead or a matcher function";
            return Ok(self.refuse(problem, "move it out of the `except`", expr.location));
        }
        match &expr.kind {
            ExprKind::NotBefore(class) => {
                let Some(class) = self.properties.class(class) else {
                    let problem = "a lookahead must be a class of single characters";
                    let help = "use characters, ranges, and rules that match exactly one character";
                    return Ok(self.refuse(problem, help, expr.location));
                };
                let set = self.set(class);
                Ok(self.before(next, |next| Op::Guard { set, next }))
            }
            ExprKind::Matcher { id, name } => {
                let op = Op::Match {
                    matcher: *id,
                    name: self.name(name),
                    next: next.moved,
                };
                let entry = self.push(op);
                Ok(self.consuming(entry, mode))
            }
            _ => Ok(match self.properties.string(expr) {
                Some(string) => self.scans(string, &self.spelling(expr), mode, next),
                None => Ways::both(FAIL),
            }),
        }
    }

    pub(super) fn scans(
        &mut self,
        string: Vec<Terminals>,
        name: &str,
        mode: Mode,
        next: Ways,
    ) -> Ways {
        if string.is_empty() {
            return next;
        }
        let name = self.name(name);
        let entry = string.into_iter().rfold(next.moved, |next, terminals| {
            let set = self.set(terminals);
            self.push(Op::Scan { set, name, next })
        });
        self.consuming(entry, mode)
    }

    /// What messages call a terminal or a class.
    pub(super) fn spelling(&self, expr: &Expr) -> String {
        if let Some(spelled) = spelling(expr) {
            return spelled;
        }
        match &expr.kind {
            ExprKind::Note(_, inner) => self.spelling(inner),
            other => {
                let rule = if let ExprKind::Rule(rule) = other {
                    *rule
                } else {
                    self.current
                };
                let rule = self.grammar.rule(rule);
                rule.label.as_ref().unwrap_or(&rule.name).clone()
            }
        }
    }

    fn reference(&mut self, rule: KindId, expr: &'a Expr, mode: Mode, next: Ways) -> Emitted {
        let variant = self.variant(rule, mode);
        let hidden = self.grammar.rule(rule).visibility == Visibility::Hidden;
        if variant.role == Role::Quiet
            && !hidden
            && let Some(class) = self.properties.class(expr)
        {
            return Ok(self.scans([class].into(), &self.spelling(expr), mode, next));
        }
        if self.inlining.is_some() {
            return self.inline(rule, expr.location, next);
        }
        self.call(variant, self.properties.emptiness(expr), mode, next)
    }

    pub(super) fn call(
        &mut self,
        variant: Variant,
        emptiness: Emptiness,
        mode: Mode,
        next: Ways,
    ) -> Emitted {
        self.part(emptiness, mode, next, |this, extent, next| {
            let rule = this.rule_id(Variant { extent, ..variant });
            Ok(this.push(Op::Call { rule, next }))
        })
    }

    fn capture(&mut self, inner: &'a Expr, mode: Mode, next: Ways) -> Emitted {
        let (emptiness, quiet) = (
            self.properties.emptiness(inner),
            Mode {
                loud: false,
                ..mode
            },
        );
        self.part(emptiness, mode, next, |this, extent, next| {
            let end = this.push(Op::Mark { next });
            let next = this.restricted(extent, end, |this, end| {
                Ok(this.emit(inner, quiet, end)?.still)
            })?;
            Ok(this.push(Op::Mark { next }))
        })
    }

    /// The ways into a part that always consumes: directly, or after skipping if the rule has begun.
    pub(super) fn consuming(&mut self, entry: OpId, mode: Mode) -> Ways {
        Ways {
            still: entry,
            moved: if mode.skips() {
                self.skip_then(entry)
            } else {
                entry
            },
        }
    }

    pub(super) fn skip_then(&mut self, next: OpId) -> OpId {
        let Some(rule) = self.grammar.skip else {
            return next;
        };
        if self.grammar.language.is_some() {
            // A guard is no part of the rule, so it is written in place. It has no count to fail on.
            let guard = self.emit(&self.grammar.rule(rule).body, PLAIN, Ways::both(next));
            return guard.map_or(FAIL, |guard| guard.still);
        }
        let rule = self.rule_id(Variant {
            body: Body::Skip,
            ..self.variant(rule, PLAIN)
        });
        self.push(Op::Call { rule, next })
    }

    /// Writes any number of the skip rule. If that is `*WSP`, a loop around it would be ambiguous,
    /// so the loop goes around `WSP`.
    pub(super) fn skip_body(&mut self, mut body: &'a Expr, exit: OpId) -> Result<OpId, BuildError> {
        while let ExprKind::Note(_, inner)
        | ExprKind::Repeat {
            min: 0 | 1,
            max: None,
            body: inner,
        } = &body.kind
        {
            body = inner;
        }
        Ok(self.repeat(0, None, body, PLAIN, Ways::both(exit))?.still)
    }

    pub(super) fn before(&mut self, next: Ways, op: impl Fn(OpId) -> Op) -> Ways {
        let moved = self.push(op(next.moved));
        Ways {
            still: if next.still == next.moved {
                moved
            } else {
                self.push(op(next.still))
            },
            moved,
        }
    }

    pub(super) fn fork(&mut self, first: Ways, second: Ways) -> Ways {
        let moved = self.either(first.moved, second.moved);
        let single = first.still == first.moved && second.still == second.moved;
        Ways {
            still: if single {
                moved
            } else {
                self.either(first.still, second.still)
            },
            moved,
        }
    }

    pub(super) fn either(&mut self, first: OpId, second: OpId) -> OpId {
        match (first, second) {
            (FAIL, only) | (only, FAIL) => only,
            _ => self.push(Op::Fork { first, second }),
        }
    }
}

/// The first and last value of a range or a single value that writes nothing in this mode.
fn bare_range(expr: &Expr, mode: Mode) -> Option<(u32, u32)> {
    match &expr.kind {
        &ExprKind::Range(first, last) => Some((first, last)),
        ExprKind::Series(values) if values.len() == 1 => Some((values[0], values[0])),
        ExprKind::Note(_, inner) => bare_range(inner, mode),
        ExprKind::Tag(_, inner) if !mode.loud => bare_range(inner, mode),
        _ => None,
    }
}
