//! Repetitions.
//!
//! A count is written out, so `2*3a` becomes `a a [a]`. A long run of single characters would take
//! too many ops that way. It is counted by rules instead: the rule for 1,000 characters calls the
//! rule for 500 twice, and so on down, so `*65535OCTET` takes a few dozen rules.

use earley_tables::{Op, OpId};

use super::state::{Emitted, Expr, FAIL, Lowering, Ways};
use super::variant::{Body, Count, Length, Mode, PLAIN, Variant};
use crate::analysis::Emptiness;
use crate::backend::error::BuildError;

impl<'a> Lowering<'a> {
    pub(super) fn repeat(
        &mut self,
        mut min: u32,
        max: Option<u32>,
        body: &'a Expr,
        mode: Mode,
        next: Ways,
    ) -> Emitted {
        if max.is_some_and(|max| max < min) {
            return Ok(Ways::both(FAIL));
        }
        if max.unwrap_or(min) > self.unrolled
            && !mode.skips()
            && self.inlining.is_none()
            && (!mode.loud || self.properties.silent(body))
            && let Some(class) = self.properties.class(body)
        {
            let (set, name) = (self.set(class), self.name(&self.spelling(body)));
            let count = |length| Count { set, name, length };
            let rest = match max {
                Some(max) => self.counted(count(Length::UpTo(max - min)), next),
                None => self.repeat(0, None, body, mode, next)?,
            };
            return Ok(self.counted(count(Length::Exactly(min)), rest));
        }

        let mut entry = next;
        if let Some(max) = max {
            for _ in min..max {
                self.afford(body.location)?;
                let round = self.emit(body, mode, entry)?;
                entry = self.fork(round, next);
            }
        } else {
            let nullable = self.properties.emptiness(body) != Emptiness::Never;
            let (head, round) = self.star(body, nullable, mode, next)?;
            // `1*a` needs only one copy of `a`: it enters the loop at its body, past the way out.
            (entry, min) = if min > 0 && !nullable {
                (round, min - 1)
            } else {
                (head, min)
            };
        }
        for _ in 0..min {
            self.afford(body.location)?;
            entry = self.emit(body, mode, entry)?;
        }
        Ok(entry)
    }

    /// Writes a loop, and returns its head and the start of its body.
    fn star(
        &mut self,
        body: &'a Expr,
        nullable: bool,
        mode: Mode,
        next: Ways,
    ) -> Result<(Ways, Ways), BuildError> {
        let moved = self.push(Op::Fail);
        let single = !mode.skips() && next.still == next.moved;
        let head = Ways {
            still: if single { moved } else { self.push(Op::Fail) },
            moved,
        };
        let round = if nullable {
            let end = self.before(head, |next| Op::EndRound { next });
            let round = self.emit(body, mode, end)?;
            self.before(round, |next| Op::BeginRound { next })
        } else {
            self.emit(body, mode, Ways::both(moved))?
        };
        let ops = &mut self.draft.program.ops;
        ops[head.still.index()] = Op::Fork {
            first: round.still,
            second: next.still,
        };
        ops[head.moved.index()] = Op::Fork {
            first: round.moved,
            second: next.moved,
        };
        Ok((head, round))
    }

    fn counted(&mut self, count: Count, next: Ways) -> Ways {
        match count.length {
            Length::Exactly(0) | Length::UpTo(0) => next,
            Length::UpTo(length) if next.still != next.moved => {
                let rest = self.count_then(
                    Count {
                        length: Length::UpTo(length - 1),
                        ..count
                    },
                    next.moved,
                );
                let some = self.count_then(
                    Count {
                        length: Length::Exactly(1),
                        ..count
                    },
                    rest,
                );
                self.fork(Ways::both(some), next)
            }
            _ => Ways::both(self.count_then(count, next.moved)),
        }
    }

    fn count_then(&mut self, count: Count, next: OpId) -> OpId {
        match count.length {
            Length::Exactly(0) | Length::UpTo(0) => next,
            Length::Exactly(1) => self.push(Op::Scan {
                set: count.set,
                name: count.name,
                next,
            }),
            _ => {
                let variant = Variant {
                    body: Body::Count(count),
                    ..self.variant(self.current, PLAIN)
                };
                let rule = self.rule_id(variant);
                self.push(Op::Call { rule, next })
            }
        }
    }

    pub(super) fn count_body(&mut self, count: Count, exit: OpId) -> OpId {
        let mut then = |length, next| self.count_then(Count { length, ..count }, next);
        match count.length {
            Length::Exactly(length) => {
                let second = then(Length::Exactly(length / 2), exit);
                then(Length::Exactly(length - length / 2), second)
            }
            Length::UpTo(length) => {
                let half = 1 << length.ilog2();
                let rest = then(Length::UpTo(length - half), exit);
                let long = then(Length::Exactly(half), rest);
                let short = then(Length::UpTo(half - 1), exit);
                self.either(long, short)
            }
        }
    }
}
