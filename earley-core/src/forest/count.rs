//! Counting trees without listing them.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::graph::{Graph, VertexId};
use crate::limits::{Limit, Meter};

/// How many trees a [`Forest`](super::Forest) holds: a number of any size, or infinitely many.
///
/// It is displayed in decimal, or as `infinite`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count {
    /// Base 2⁶⁴, least significant first, with no zero at the end. `None` is infinite.
    digits: Option<Vec<u64>>,
}

impl Count {
    /// Whether there is no end to the trees.
    pub fn is_infinite(&self) -> bool {
        self.digits.is_none()
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.digits.as_deref()? {
            &[only] => Some(only),
            _ => None,
        }
    }

    /// The number in base 256, least significant first, as big-integer crates read it. `None` if
    /// it is infinite.
    pub fn to_le_bytes(&self) -> Option<Vec<u8>> {
        let digits = self.digits.as_ref()?.iter();
        let mut bytes: Vec<u8> = digits.flat_map(|digit| digit.to_le_bytes()).collect();
        while bytes.pop_if(|byte| *byte == 0).is_some() {}
        Some(bytes)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use fmt::Write;
        const NINETEEN_PLACES: u128 = 10u128.pow(19);
        let Some(mut rest) = self.digits.clone() else {
            return f.pad("infinite");
        };
        let mut chunks = Vec::new();
        while !rest.is_empty() {
            let mut remainder = 0;
            for digit in rest.iter_mut().rev() {
                let value = remainder << 64 | u128::from(*digit);
                *digit = (value / NINETEEN_PLACES) as u64;
                remainder = value % NINETEEN_PLACES;
            }
            chunks.push(remainder as u64);
            rest.pop_if(|digit| *digit == 0);
        }
        let mut text = alloc::string::String::new();
        for chunk in chunks.iter().rev() {
            write!(text, "{chunk:019}")?;
        }
        f.pad_integral(true, "", text.trim_start_matches('0'))
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub(super) fn count(graph: &Graph, meter: &mut Meter) -> Result<Count, Limit> {
    let digits = match (graph.cyclic, graph.ambiguous) {
        (true, _) => None,
        (false, false) => Some(vec![1]),
        (false, true) => Some(count_acyclic(graph, meter)?),
    };
    Ok(Count { digits })
}

fn count_acyclic(graph: &Graph, meter: &mut Meter) -> Result<Vec<u64>, Limit> {
    // A long list's counts grow along it, so each is freed after its last use.
    let mut last_use = vec![graph.root; graph.vertices.len()];
    for id in graph.ids() {
        for part in graph.families(id).iter().flat_map(|family| family.parts()) {
            last_use[part.index()] = id;
        }
    }
    // Most counts are one, which an empty vector stands for.
    let mut counts: Vec<Vec<u64>> = vec![Vec::new(); graph.vertices.len()];
    let mut held = graph.bytes() + counts.len() * (size_of::<Vec<u64>>() + size_of::<VertexId>());
    let mut sum = Vec::new();
    for id in graph.ids() {
        sum.clear();
        for family in graph.families(id) {
            let [left, right] = [family.left, family.right].map(|part| {
                let digits = counts.get(part.index()).filter(|digits| !digits.is_empty());
                digits.map_or(&[1][..], |digits| digits)
            });
            meter.spend(2 + left.len().saturating_mul(right.len()) / 4)?;
            add_product(&mut sum, left, right);
        }
        for part in graph.families(id).iter().flat_map(|family| family.parts()) {
            if last_use[part.index()] == id {
                held -= size_of_val(&*core::mem::take(&mut counts[part.index()]));
            }
        }
        if sum != [1] {
            held += size_of_val(&*sum);
            meter.hold(held)?;
            counts[id.index()] = sum.clone();
        }
    }
    // The root comes last. Writing its count in decimal takes quadratic time.
    meter.spend(sum.len().saturating_mul(sum.len()) / 2)?;
    Ok(sum)
}

/// `sum += left * right`, where neither factor is zero.
fn add_product(sum: &mut Vec<u64>, left: &[u64], right: &[u64]) {
    let (short, long) = if left.len() < right.len() {
        (left, right)
    } else {
        (right, left)
    };
    sum.resize(sum.len().max(short.len() + long.len()) + 1, 0);
    for (shift, &factor) in short.iter().enumerate() {
        let (low, high) = sum[shift..].split_at_mut(long.len());
        let mut carry = 0;
        for (digit, &other) in low.iter_mut().zip(long) {
            carry += u128::from(*digit) + u128::from(factor) * u128::from(other);
            (*digit, carry) = (carry as u64, carry >> 64);
        }
        for digit in high {
            if carry == 0 {
                break;
            }
            carry += u128::from(*digit);
            (*digit, carry) = (carry as u64, carry >> 64);
        }
    }
    while sum.pop_if(|digit| *digit == 0).is_some() {}
}
