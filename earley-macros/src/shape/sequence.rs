//! The shapes of sequences, and the lists that they spell.

use std::ops::Range;

use super::facts::parts;
use super::lower::{Lowering, Part};
use super::{Count, Expr, ExprKind, FieldId, Plan};

/// `x *(separator x)`, `*(x separator) x` or `*(x separator) [x]`, among the parts of a sequence.
struct List<'g> {
    /// The parts that it is made of.
    extent: Range<usize>,
    repetition: &'g Expr,
    item: Vec<&'g Expr>,
    separator: Vec<&'g Expr>,
    /// Whether the item that stands alone comes before the repetition.
    item_first: bool,
    /// The option around that item, if there is one.
    option: Option<&'g Expr>,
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
            // Only `compact` takes `n 3("." n)` for a list, since released types have `n` and `ns`.
            let is_list = *max != Some(*min) || *min > 1 && self.facts.compaction().is_some();
            if (*min, *max) == (0, Some(1)) || !is_list {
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
                option: None,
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
            list(at..end, item, sequence.get(at + 1..end), separator, false).or_else(|| {
                let option = *sequence.get(at + 1)?;
                let ExprKind::Repeat {
                    min: 0,
                    max: Some(1),
                    body,
                } = &option.kind
                else {
                    return None;
                };
                let last = Some(parts(body)).filter(|last| last.len() == length);
                let list = list(at..at + 2, item, last.as_deref(), separator, false)?;
                Some(List {
                    option: Some(option),
                    ..list
                })
            })
        })
    }

    /// One field has the items. Separators that hold something have fields beside it.
    fn list(&mut self, list: &List<'g>) -> Part {
        let item = self.sequence(&list.item);
        let item = self.item(item, list.item[0].location);
        let separator = self.sequence(&list.separator);
        let separator = self.one_each(separator);
        let mut round = self.join(vec![item, separator]);
        let mut alone = round.plan.children()[0].clone();
        if let Some(option) = list.option {
            alone = self
                .repeat(
                    option,
                    Part {
                        plan: alone,
                        fields: Vec::new(),
                    },
                )
                .plan;
        }
        if list.item_first {
            round.plan.children_mut().reverse();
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

    /// Puts parts in a row. Fields with one label are merged.
    fn join(&mut self, parts: Vec<Part>) -> Part {
        let (mut plans, mut fields) = (Vec::new(), Vec::new());
        // For each field, the first of the plans that fill it.
        let mut homes = Vec::new();
        for Part {
            mut plan,
            fields: own,
        } in parts
        {
            for mut field in own {
                let earlier = self.namesake(&fields, field);
                let Some(at) = fields.iter().position(|&known| Some(known) == earlier) else {
                    fields.push(field);
                    homes.push(plans.len());
                    continue;
                };
                if self.keeps_gaps(fields[at], field) {
                    fields[at] = self.as_options(fields[at], &mut plans[homes[at]]);
                    field = self.as_options(field, &mut plan);
                }
                self.merge(fields[at], field, &mut plan);
                self.widen(&[fields[at]], Count::Many);
            }
            plans.push(plan);
        }
        Part {
            plan: Plan::Seq(plans),
            fields,
        }
    }

    /// Whether two namesakes make a `Vec` of `Option`s, lest it be unclear which item is missing.
    fn keeps_gaps(&self, a: FieldId, b: FieldId) -> bool {
        let is_optional = |id: FieldId| self.shapes[id].count == Count::Optional;
        let has_options = |id: FieldId| self.shapes[id].item.lone_field().is_some_and(is_optional);
        is_optional(a) && is_optional(b) || has_options(a) || has_options(b)
    }

    /// Makes a field that `plan` fills once at most give one item, which is an `Option`.
    fn as_options(&mut self, field: FieldId, plan: &mut Plan) -> FieldId {
        if self.shapes[field].count == Count::Many || self.shapes[field].item.lone_field().is_some()
        {
            return field;
        }
        self.widen(&[field], Count::Optional);
        let wrapped = self.one_each(Part::one(plan.clone(), field));
        *plan = wrapped.plan;
        wrapped.fields[0]
    }
}
