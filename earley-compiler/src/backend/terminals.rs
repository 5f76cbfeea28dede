//! Sets of terminals, as ranges.

use earley_tables::order::Order;
use earley_tables::{KindId, Unit};

use crate::ast::{Case, Expr, ExprKind};

/// Sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Terminals(Vec<(u32, u32)>);

pub(super) const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

/// The largest terminal.
pub(super) fn last_terminal(unit: Unit) -> u32 {
    match unit {
        Unit::Scalar => char::MAX.into(),
        Unit::Octet => u8::MAX.into(),
    }
}

/// What messages call a string, a series, a range or a lexer's token.
pub(super) fn spelling(expr: &Expr<KindId>) -> Option<String> {
    let printable = |&value: &u32| char::from_u32(value).filter(|c| matches!(c, ' '..='~'));
    Some(match &expr.kind {
        ExprKind::Literal { text, .. } => format!("{text:?}"),
        ExprKind::Series(values) => {
            match values.iter().map(printable).collect::<Option<String>>() {
                Some(text) => format!("{text:?}"),
                None => {
                    let values: Vec<_> =
                        values.iter().map(|value| format!("{value:02X}")).collect();
                    format!("%x{}", values.join("."))
                }
            }
        }
        ExprKind::Range(first, last) => format!("%x{first:02X}-{last:02X}"),
        ExprKind::Token { name, .. } => name.clone(),
        _ => return None,
    })
}

impl Terminals {
    /// The values of `first..=last` that an input can hold.
    pub(super) fn range(first: u32, last: u32, unit: Unit) -> Self {
        let last = last.min(last_terminal(unit));
        let sides = [
            (first, last.min(SURROGATES.0 - 1)),
            (first.max(SURROGATES.1 + 1), last),
        ];
        Self(
            sides
                .into_iter()
                .filter(|(first, last)| first <= last)
                .collect(),
        )
    }

    /// The terminals at each place of a quoted string, series, range or token.
    pub(super) fn string(expr: &Expr<KindId>, unit: Unit) -> Option<Vec<Self>> {
        let one = |value| Self::range(value, value, unit);
        Some(match &expr.kind {
            ExprKind::Literal { text, case } => {
                let cased = |value: u32| match u8::try_from(value) {
                    Ok(byte) if byte.is_ascii_alphabetic() && *case == Case::Insensitive => {
                        Self::union([one(value), one(value ^ 0x20)])
                    }
                    _ => one(value),
                };
                match unit {
                    Unit::Scalar => text.chars().map(u32::from).map(cased).collect(),
                    Unit::Octet => text.bytes().map(u32::from).map(cased).collect(),
                }
            }
            ExprKind::Series(values) => values.iter().copied().map(one).collect(),
            &ExprKind::Range(first, last) => vec![Self::range(first, last, unit)],
            &ExprKind::Token { code, .. } => vec![one(code.into())],
            _ => return None,
        })
    }

    pub(super) fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let mut ranges: Vec<_> = sets.into_iter().flat_map(|set| set.0).collect();
        ranges.order();
        ranges.dedup_by(|later, kept| {
            let touches = later.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(later.1);
            }
            touches
        });
        Self(ranges)
    }

    pub(super) fn without(&self, other: &Self) -> Self {
        let (mut left, holes, mut passed) = (Vec::new(), &other.0[..], 0);
        for &(mut first, last) in &self.0 {
            while passed < holes.len() && holes[passed].1 < first {
                passed += 1;
            }
            // The last of these holes may reach into the next range, so it is not passed yet.
            let mut at = passed;
            while at < holes.len() && holes[at].0 <= last {
                if first < holes[at].0 {
                    left.push((first, holes[at].0 - 1));
                }
                first = holes[at].1 + 1;
                at += 1;
            }
            if first <= last {
                left.push((first, last));
            }
        }
        Self(left)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }
}
