//! Finds a comment whose end is in doubt.
//!
//! A repetition accepts any number of rounds, and not only the most. So `"//" *any` can stop after
//! `// a` and leave the rest of its line to be parsed as code. And `"/*" *any "*/"` can run on past
//! its first `*/` to a later one, and swallow the code between. Only ASCII is looked at.

use earley_tables::KindId;

use crate::ast::{ExprKind, Location};
use crate::resolved::Resolved;

type Expr = crate::ast::Expr<KindId>;

/// A set of ASCII characters.
type Ascii = u128;

/// How many expressions one question may look at. Comments are small, and this bounds recursion.
const FUEL: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Doubt {
    StopsEarly,
    RunsOn,
}

/// A repetition of letters under the rule `skip` whose end is in doubt, with the rule it is in.
pub(super) fn find(grammar: &Resolved, skip: KindId) -> Option<(Doubt, KindId, Location)> {
    let mut seen = vec![false; grammar.rules.len()];
    // Under `language` the longest match wins, so a comment never stops early.
    let next = if grammar.language.is_some() {
        0
    } else {
        Ascii::MAX
    };
    // Each expression comes with the characters before which the skipped text can end right after
    // it. That set is empty if more must follow, as the `LF` must in `"//" *any LF`.
    let mut pending = vec![(skip, &grammar.rule(skip).body, next)];
    let reader = || Reader {
        grammar,
        fuel: FUEL,
    };
    while let Some((owner, expr, next)) = pending.pop() {
        match &expr.kind {
            &ExprKind::Rule(rule) if !core::mem::replace(&mut seen[rule.index()], true) => {
                pending.push((rule, &grammar.rule(rule).body, next));
            }
            ExprKind::Repeat { .. } if reader().prose(expr) & next != 0 => {
                return Some((Doubt::StopsEarly, owner, expr.location));
            }
            ExprKind::Seq(parts) => {
                let runs_on = |pair: &&[Expr]| {
                    let terminator = reader().string(&pair[1]).unwrap_or(0);
                    terminator != 0 && terminator & !reader().prose(&pair[0]) == 0
                };
                if let Some(pair) = parts.windows(2).find(runs_on) {
                    return Some((Doubt::RunsOn, owner, pair[0].location));
                }
                parts.iter().rfold(next, |next, part| {
                    pending.push((owner, part, next));
                    next & reader().passes(part)
                });
            }
            ExprKind::Except(kept, _) => pending.push((owner, kept, next)),
            ExprKind::NotBefore(_) => {}
            _ => pending.extend(expr.children().map(|child| (owner, child, next))),
        }
    }
    None
}

struct Reader<'g> {
    grammar: &'g Resolved,
    fuel: usize,
}

impl<'g> Reader<'g> {
    /// What an expression is, behind names and brackets.
    fn open(&mut self, mut expr: &'g Expr) -> Option<&'g ExprKind<KindId>> {
        loop {
            self.fuel = self.fuel.checked_sub(1)?;
            expr = match &expr.kind {
                ExprKind::Rule(rule) => &self.grammar.rule(*rule).body,
                ExprKind::Note(_, inner) => inner,
                ExprKind::Seq(parts) if parts.len() == 1 => &parts[0],
                other => return Some(other),
            };
        }
    }

    /// The characters that `expr` repeats, if it looks like the text of a comment: an unbounded
    /// repetition of single characters, with letters among them. Otherwise the set is empty.
    fn prose(&mut self, expr: &'g Expr) -> Ascii {
        match self.open(expr) {
            Some(ExprKind::Repeat {
                max: None, body, ..
            }) => Some(self.single(body))
                .filter(|set| set >> b'a' & 1 != 0)
                .unwrap_or(0),
            _ => 0,
        }
    }

    /// The characters that `expr` matches as a whole input.
    fn single(&mut self, expr: &'g Expr) -> Ascii {
        match self.open(expr) {
            Some(&ExprKind::Range(low, high)) => ascii(low..=high.min(127)),
            Some(ExprKind::Literal { text, .. }) if text.len() == 1 => {
                ascii(text.chars().map(u32::from))
            }
            Some(ExprKind::Series(values)) if values.len() == 1 => ascii(values.iter().copied()),
            Some(ExprKind::Alt(parts)) => parts.iter().fold(0, |all, part| all | self.single(part)),
            Some(ExprKind::Except(kept, excluded)) => self.single(kept) & !self.single(excluded),
            Some(ExprKind::Seq(parts)) if parts.len() == 2 => {
                self.passes(&parts[0]) & self.single(&parts[1])
            }
            _ => 0,
        }
    }

    /// The characters before which `expr` can match the empty string: for `!"a"`, all but `a`.
    fn passes(&mut self, expr: &'g Expr) -> Ascii {
        match self.open(expr) {
            Some(ExprKind::NotBefore(class)) => !self.single(class),
            Some(ExprKind::Repeat { min: 0, .. }) => Ascii::MAX,
            Some(ExprKind::Literal { text, .. }) if text.is_empty() => Ascii::MAX,
            Some(ExprKind::Alt(parts)) => parts.iter().fold(0, |all, part| all | self.passes(part)),
            _ => 0,
        }
    }

    /// The characters in `expr`, if it is one fixed string.
    fn string(&mut self, expr: &'g Expr) -> Option<Ascii> {
        match self.open(expr)? {
            ExprKind::Literal { text, .. } if text.is_ascii() => {
                Some(ascii(text.chars().map(u32::from)))
            }
            ExprKind::Series(values) => Some(ascii(values.iter().copied())),
            &ExprKind::Range(low, high) if low == high => Some(ascii([low])),
            ExprKind::Seq(parts) => parts
                .iter()
                .try_fold(0, |all, part| Some(all | self.string(part)?)),
            _ => None,
        }
    }
}

fn ascii(values: impl IntoIterator<Item = u32>) -> Ascii {
    let bit = |value| Ascii::checked_shl(1, value).unwrap_or(0);
    values.into_iter().fold(0, |all, value| all | bit(value))
}
