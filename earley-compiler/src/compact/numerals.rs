//! Finds the rules that spell one number, such as `number = [minus] int [frac] [exp]`.
//!
//! Their parts are of no use apart, and `str::parse` reads the whole. A rule is run through a small
//! automaton for Rust's own numbers, on all its matches at once, as a set of states.

use earley_tables::KindId;

use super::alphabet::Alphabet;
use super::spelling::{Expr, Sort, Speller};
use crate::ast::ExprKind;

/// How many expressions are looked at. This also bounds the recursion from rule to rule.
const FUEL: u32 = 200;

/// A set of the states below.
type States = u8;

const START: States = 1;
const SIGNED: States = 1 << 1;
const WHOLE: States = 1 << 2;
/// After a whole part that is a rule of its own. More digits would be another number.
const NAMED_WHOLE: States = 1 << 3;
const FRACTION: States = 1 << 4;
const AFTER_E: States = 1 << 5;
const EXPONENT: States = 1 << 6;

/// Whether every match of `body` is one number. `bodies` and `is_leaf` are by [`KindId`].
pub(super) fn is_numeral(
    speller: &Speller,
    bodies: &[Expr],
    is_leaf: &[bool],
    body: &Expr,
) -> bool {
    let spelling = speller.spell(body);
    // In `"-" length` the dash is punctuation, and `"200" / "404"` are keywords.
    if matches!(spelling.lead, Some('+' | '-')) || spelling.sort == Sort::Choice {
        return false;
    }
    let mut reader = Reader {
        speller,
        bodies,
        is_leaf,
        fuel: FUEL,
    };
    // A point that is always there, as in `major "." minor`, stands between two numbers.
    (reader.read(body, START)).is_some_and(|ends| {
        ends & (WHOLE | NAMED_WHOLE) != 0 && ends & (START | SIGNED | AFTER_E) == 0
    })
}

struct Reader<'a> {
    speller: &'a Speller,
    bodies: &'a [Expr],
    is_leaf: &'a [bool],
    fuel: u32,
}

impl Reader<'_> {
    /// Where the matches of `expr` lead from `states`, unless one of them is no part of a number.
    fn read(&mut self, expr: &Expr, states: States) -> Option<States> {
        self.fuel = self.fuel.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Literal { text, .. } => text.chars().map(u32::from).try_fold(states, step),
            ExprKind::Series(values) => values.iter().copied().try_fold(states, step),
            &ExprKind::Range(first, last) if Alphabet::of_range(first, last) == Alphabet::DIGIT => {
                step(states, first)
            }
            ExprKind::NotBefore(_) => Some(states),
            &ExprKind::Rule(rule) => self.rule(rule, states),
            ExprKind::Seq(parts) => (parts.iter()).try_fold(states, |at, part| self.read(part, at)),
            // Which rule it is, in `integer / float`, is worth knowing.
            ExprKind::Alt(_) if self.speller.spell(expr).sort == Sort::Parts => None,
            ExprKind::Alt(parts) => {
                (parts.iter()).try_fold(0, |all, part| Some(all | self.read(part, states)?))
            }
            ExprKind::Repeat { min, max, body } => {
                let mut ends = self.read(body, states)?;
                // Only digits can come twice, and a third round of those changes nothing.
                if *max != Some(1) {
                    ends |= self.read(body, ends)?;
                }
                Some(if *min == 0 { ends | states } else { ends })
            }
            _ => None,
        }
    }

    fn rule(&mut self, rule: KindId, states: States) -> Option<States> {
        let spelling = &self.speller.rules[rule.index()];
        if spelling.sort != Sort::Parts || !spelling.is_digits() || !self.is_leaf[rule.index()] {
            return self.read(&self.bodies[rule.index()], states);
        }
        each(states, |state| match state {
            START | SIGNED => Some(NAMED_WHOLE),
            AFTER_E => Some(EXPONENT),
            _ => None,
        })
    }
}

fn step(states: States, value: u32) -> Option<States> {
    let byte = u8::try_from(value).ok()?;
    each(states, |state| match (state, byte) {
        (START, b'+' | b'-') => Some(SIGNED),
        (START | SIGNED | WHOLE, b'0'..=b'9') => Some(WHOLE),
        (WHOLE | NAMED_WHOLE, b'.') | (FRACTION, b'0'..=b'9') => Some(FRACTION),
        (WHOLE | NAMED_WHOLE | FRACTION, b'e' | b'E') => Some(AFTER_E),
        (AFTER_E, b'+' | b'-') => Some(AFTER_E),
        (AFTER_E | EXPONENT, b'0'..=b'9') => Some(EXPONENT),
        _ => None,
    })
}

/// The states that `next` gives for each of `states`, if it gives one for them all.
fn each(states: States, next: impl Fn(States) -> Option<States>) -> Option<States> {
    let each = (0..States::BITS).map(|bit| 1 << bit);
    (each.filter(|state| states & state != 0)).try_fold(0, |all, state| Some(all | next(state)?))
}
