//! The shapes of alternatives.

use super::facts::{Alternative, parts};
use super::lower::{Lowering, Part, Purpose, silent, with_operator};
use super::{Count, Decision, Expr, FieldId, Item, Layout, Maker, Plan, TypeId, Variant, variants};
use crate::syntax;

impl<'g> Lowering<'g> {
    /// Lowers alternatives that are not a rule's own.
    pub(super) fn choice(&mut self, expr: &'g Expr) -> Part {
        let alternatives = self.facts.alternatives(expr);
        let is_named = alternatives.iter().any(|found| found.name.is_some());
        if let ([only], false) = (&alternatives[..], is_named)
            && !only.is_last_left
        {
            return self.lower(only.body);
        }
        let is_worth_an_enum = self.purpose == Purpose::Type
            && variants::are_keywords(self.facts, self.rule, &alternatives);
        if !self.facts.has_data(expr) && !is_worth_an_enum {
            return silent(expr);
        }
        let arms: Vec<_> = alternatives.iter().map(|found| self.arm(found)).collect();
        let is_shared = self.purpose == Purpose::Variables
            || self.fill_the_same(&arms)
            || self.differ_only_in_padding(&alternatives, &arms);
        if !is_named && is_shared {
            return self.shared(arms);
        }
        let name = variants::field_name(self.facts, &alternatives);
        let into = self.field(name.into(), Item::Span, expr.location);
        let (id, plan) = self.enumeration(&alternatives, arms, Some(into));
        self.shapes[into].item = Item::Helper(id);
        Part::one(plan, into)
    }

    /// Whether every arm has the same labels on the same types or, for a value, one type.
    fn fill_the_same(&self, arms: &[Part]) -> bool {
        let first = &arms[0].fields;
        let agree = |(&a, &b): (&FieldId, &FieldId)| {
            let (one, other) = (&self.shapes[a], &self.shapes[b]);
            let is_value = self.purpose == Purpose::Value && first.len() == 1;
            self.same_item(a, b) && (is_value || one.label.is_some() && one.label == other.label)
        };
        let like_first =
            |arm: &Part| arm.fields.len() == first.len() && arm.fields.iter().zip(first).all(agree);
        !first.is_empty() && arms.iter().all(like_first)
    }

    /// Whether `compact` sees one thing in the arms, as in `mailbox / blank` or `2DIGIT / SP DIGIT`.
    fn differ_only_in_padding(&self, alternatives: &[Alternative<'g>], arms: &[Part]) -> bool {
        let is_solid = |expr: &Expr| !self.facts.is_padding(expr);
        let arms = alternatives.iter().zip(arms);
        let solid: Vec<_> = arms.filter(|arm| is_solid(arm.0.body)).collect();
        let lone_field = |(found, arm): (&Alternative<'g>, &Part)| {
            let parts = parts(found.body).into_iter().filter(|part| is_solid(part));
            let (&[only], 1) = (&arm.fields[..], parts.count()) else {
                return None;
            };
            let field = &self.shapes[only];
            Some((&field.name, &field.item, field.count))
        };
        match solid[..] {
            _ if self.purpose != Purpose::Type || self.facts.compaction().is_none() => false,
            [] => false,
            [(_, only)] => alternatives.len() > 1 && !only.fields.is_empty(),
            [first, ..] => {
                lone_field(first).is_some()
                    && (solid.iter()).all(|&arm| lone_field(arm) == lone_field(first))
            }
        }
    }

    /// Lets the arms fill the fields of the value around them.
    fn shared(&mut self, mut arms: Vec<Part>) -> Part {
        let mut fields: Vec<FieldId> = Vec::new();
        for arm in &mut arms {
            for (index, field) in arm.fields.iter_mut().enumerate() {
                let earlier = match self.purpose {
                    Purpose::Variables => self.namesake(&fields, *field),
                    _ => fields.get(index).copied(),
                };
                let Some(earlier) = earlier else {
                    fields.push(*field);
                    continue;
                };
                self.merge(earlier, *field, &mut arm.plan);
                self.widen(&[earlier], self.shapes[*field].count);

                *field = earlier;
            }
        }
        for &field in &fields {
            if !arms.iter().all(|arm| arm.fields.contains(&field)) {
                self.widen(&[field], Count::Optional);
            }
        }
        let arms = arms.into_iter().map(|arm| arm.plan).collect();
        Part {
            plan: Plan::Choice {
                arms,
                by: Decision::Tag,
            },
            fields,
        }
    }

    /// Makes an enum: the rule's own, or a helper that goes `into` a field.
    pub(super) fn enumeration(
        &mut self,
        alternatives: &[Alternative<'g>],
        arms: Vec<Part>,
        into: Option<FieldId>,
    ) -> (TypeId, Plan) {
        self.check_variant_names(alternatives);
        let is_node = into.is_none();
        let id = self.shapes.add_type(self.rule, is_node, true, Vec::new());
        let names = variants::names(self.facts, self.rule, alternatives);
        let mut plans = Vec::new();
        for ((alternative, arm), name) in alternatives.iter().zip(arms).zip(names) {
            let variant = Variant {
                name: Some(name),
                docs: alternative.docs.clone(),
                written: syntax::alternative(alternative.body, &|&rule| {
                    self.facts.grammar.rule(rule).name.clone()
                }),
                fields: arm.fields.clone(),
                layout: self.layout(alternative.body, &arm.fields, is_node),
            };
            self.shapes[id].variants.push(variant);
            let plan = arm.make(Maker::Variant(id, plans.len()), into);
            plans.push(with_operator(alternative, plan));
        }
        (
            id,
            Plan::Choice {
                arms: plans,
                by: Decision::Tag,
            },
        )
    }

    fn layout(&self, body: &Expr, fields: &[FieldId], is_node: bool) -> Layout {
        let is_one_node = match parts(body)[..] {
            [only] => self
                .facts
                .node(only)
                .is_some_and(|rule| self.facts.value_type(rule).is_none()),
            _ => false,
        };
        match *fields {
            [] => Layout::Empty,
            [only] if is_one_node || !is_node && self.shapes[only].label.is_none() => {
                Layout::Wrapper
            }
            _ => Layout::Named,
        }
    }

    fn check_variant_names(&mut self, alternatives: &[Alternative<'g>]) {
        let names: Vec<_> = alternatives.iter().filter_map(|found| found.name).collect();
        for (index, &(name, location)) in names.iter().enumerate() {
            if names[..index].iter().any(|(earlier, _)| *earlier == name) {
                let help = "rename one, or join them in a group: `(a / b) => Name`";
                self.report(
                    location,
                    format!("two alternatives are named `{name}`"),
                    help,
                );
            }
        }
    }
}
