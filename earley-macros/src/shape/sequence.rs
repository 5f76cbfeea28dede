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
        let separator = self.one_each(separator);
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
        // The part before, if nothing but optional white space has come since.
        let mut neighbour: Option<(FieldId, Piece)> = None;
        for part in parts {
            let mut piece = self.piece(&part);
            let is_spacing = matches!(&part.plan, Plan::Silent(expr) if self.is_spacing(expr));
            plans.push(part.plan);
            for field in part.fields {
                let earlier = match (self.namesake(&fields, field), neighbour, piece) {
                    (Some(earlier), ..) => {
                        // One label gathers all that it is on, however often that is there.
                        if !self.same_item(earlier, field) {
                            self.flatten(earlier, &mut plans);
                            self.flatten(field, &mut plans);
                        }
                        self.check_namesakes(earlier, field);
                        earlier
                    }
                    (None, Some(before), Some(this)) if self.run_on(before, this) => {
                        piece = Some((before.0, Piece::Repetition));
                        before.0
                    }
                    _ => {
                        fields.push(field);
                        continue;
                    }
                };
                self.widen(&[earlier], Count::Many);
                (plans.last_mut().into_iter()).for_each(|plan| plan.redirect(field, earlier));
            }
            if !is_spacing {
                neighbour = piece;
            }
        }
        Part {
            plan: Plan::Seq(plans),
            fields,
        }
    }

    /// What the part could be in a list, if it has one field of unlabelled nodes or payloads.
    fn piece(&self, part: &Part) -> Option<(FieldId, Piece)> {
        let &[id] = &part.fields[..] else { return None };
        let field = &self.shapes[id];
        let piece = match (field.count, &part.plan) {
            (Count::One, _) => Piece::Item,
            (Count::Many, Plan::Repeat { max: Some(1), .. }) => Piece::OptionalRepetition,
            (Count::Many, _) => Piece::Repetition,
            (_, Plan::Repeat { body, .. }) if body.children().is_empty() => Piece::OptionalItem,
            _ => return None,
        };
        let is_item = matches!(field.item, Item::Rule(_) | Item::Payload(_));
        (is_item && field.label.is_none()).then_some((id, piece))
    }

    /// Whether two neighbours are a list that is spelled in some other way, as in `*(x ",") [x]`.
    /// Where the place between them says something, as in `*x ["." 1*x]`, they are not.
    fn run_on(&self, (a, first): (FieldId, Piece), (b, second): (FieldId, Piece)) -> bool {
        use Piece::*;
        self.shapes[a].item == self.shapes[b].item
            && matches!(
                (first.min(second), first.max(second)),
                (Item, OptionalRepetition | Repetition) | (OptionalItem, Repetition)
            )
    }

    /// Whether it is optional and made of rules alone, as optional white space is.
    fn is_spacing(&self, expr: &Expr) -> bool {
        let mut inner = expr;
        while let ExprKind::Repeat { body, .. } = &inner.kind {
            inner = body;
        }
        matches!(inner.kind, ExprKind::Rule(_)) && self.facts.is_nullable(expr)
    }
}

/// A part of a sequence that could be a piece of a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    Item,
    /// `[x]`, with no terminals of its own.
    OptionalItem,
    OptionalRepetition,
    Repetition,
}
