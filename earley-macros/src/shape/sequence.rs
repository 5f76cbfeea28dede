//! The shapes of sequences, and the lists that they spell.

use std::ops::Range;

use super::facts::parts;
use super::lower::{Lowering, Part};
use super::{Count, Expr, ExprKind, FieldId, Item, Plan};

/// `x *(separator x)` or `*(x separator) x`, among the parts of a sequence.
struct List<'g> {
    /// The parts that it is made of.
    extent: Range<usize>,
    repetition: &'g Expr,
    item: Vec<&'g Expr>,
    separator: Vec<&'g Expr>,
    /// Whether the item that stands alone comes before the repetition.
    item_first: bool,
}

impl<'g> Lowering<'g> {
    pub(super) fn sequence(&mut self, mut rest: &[&'g Expr]) -> Part {
        let mut lowered = Vec::new();
        while let Some(list) = self.first_list(rest) {
            lowered.extend(
                rest[..list.extent.start]
                    .iter()
                    .map(|part| self.lower(part)),
            );
            lowered.push(self.list(&list));
            rest = &rest[list.extent.end..];
        }
        lowered.extend(rest.iter().map(|part| self.lower(part)));
        self.join(lowered)
    }

    fn first_list(&self, sequence: &[&'g Expr]) -> Option<List<'g>> {
        (0..sequence.len()).find_map(|at| {
            let ExprKind::Repeat { min, max, body } = &sequence[at].kind else {
                return None;
            };
            if (*min, *max) == (0, Some(1)) || *max == Some(*min) {
                return None;
            }
            let round = parts(body);
            (1..=round.len())
                .rev()
                .find_map(|length| self.list_at(sequence, at, &round, length))
        })
    }

    /// The list around the repetition `at`, if its item is `length` parts long.
    fn list_at(
        &self,
        sequence: &[&'g Expr],
        at: usize,
        round: &[&'g Expr],
        length: usize,
    ) -> Option<List<'g>> {
        let list = |extent,
                    item: &[&'g Expr],
                    alone: Option<&[&'g Expr]>,
                    separator: &[&'g Expr],
                    item_first| {
            let repeats = alone?.iter().zip(item).all(|(a, b)| self.facts.same(a, b));
            (repeats && item.iter().any(|part| self.facts.has_data(part))).then(|| List {
                extent,
                repetition: sequence[at],
                item: item.into(),
                separator: separator.into(),
                item_first,
            })
        };
        let before = at.checked_sub(length).and_then(|start| {
            let (separator, item) = round.split_at(round.len() - length);
            list(
                start..at + 1,
                item,
                sequence.get(start..at),
                separator,
                true,
            )
        });
        before.or_else(|| {
            let ((item, separator), end) = (round.split_at(length), at + 1 + length);
            list(at..end, item, sequence.get(at + 1..end), separator, false)
        })
    }

    /// One field has the items. Separators that hold something have fields beside it.
    fn list(&mut self, list: &List<'g>) -> Part {
        let item = self.sequence(&list.item);
        let item = self.item(item, list.item[0].location);
        let separator = self.sequence(&list.separator);
        let alone = item.plan.clone();
        let mut round = self.join(vec![item, separator]);
        if let (Plan::Seq(parts), true) = (&mut round.plan, list.item_first) {
            parts.reverse();
        }
        let Part { plan, fields } = self.repeat(list.repetition, round);
        let parts = if list.item_first {
            vec![alone, plan]
        } else {
            vec![plan, alone]
        };
        Part {
            plan: Plan::Seq(parts),
            fields,
        }
    }

    /// Puts parts in a row. Fields that are really one are merged.
    fn join(&mut self, parts: Vec<Part>) -> Part {
        let (mut plans, mut fields) = (Vec::new(), Vec::new());
        // The one field of the part before, if nothing but unseen rules has come since.
        let mut neighbour = None;
        for mut part in parts {
            let is_alone = part.fields.len() == 1;
            let mut last = None;
            for field in part.fields {
                let earlier = self.namesake(&fields, field);
                let earlier =
                    earlier.or(neighbour.filter(|&before| is_alone && self.run_on(before, field)));
                match earlier {
                    Some(earlier) => {
                        self.widen(&[earlier], Count::Many);
                        part.plan.redirect(field, earlier);
                    }
                    None => fields.push(field),
                }
                last = earlier.or(Some(field)).filter(|_| is_alone);
            }
            if !matches!(&part.plan, Plan::Silent(expr) if is_spacing(expr)) {
                neighbour = last;
            }
            plans.push(part.plan);
        }
        Part {
            plan: Plan::Seq(plans),
            fields,
        }
    }

    /// Whether two neighbours are a list that is spelled in some other way, as in `x *("," [x])`.
    fn run_on(&self, a: FieldId, b: FieldId) -> bool {
        let (a, b) = (&self.shapes[a], &self.shapes[b]);
        a.label.is_none()
            && b.label.is_none()
            && matches!(a.item, Item::Rule(_) | Item::Payload(_))
            && a.item == b.item
            && a.count.max(b.count) == Count::Many
    }
}

/// Whether it is made of rules alone, as optional white space is.
fn is_spacing(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Rule(_) => true,
        ExprKind::Repeat { body, .. } => is_spacing(body),
        _ => false,
    }
}
