//! From a rule's body to its plan and fields. Choices and sequences have files of their own.

use earley_compiler::Diagnostic;
use earley_compiler::ast::Location;
use earley_tables::KindId;
use proc_macro2::Ident;

use super::facts::{Alternative, Facts};
use super::words::snake;
use super::{
    Count, Decision, Expr, ExprKind, Field, FieldId, Item, Link, Maker, Output, Plan, RuleShape,
    Shapes, Variant, variants,
};
use crate::syntax::Note;

/// An expression's plan, and the fields that it fills in the value around it.
pub(super) struct Part {
    pub plan: Plan,
    pub fields: Vec<FieldId>,
}

/// What the fields of an expression are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// A generated type.
    Type,
    /// The variables of an action. Groups are opened, so that every label is one.
    Variables,
    /// One variable of an action, or a rule's value. Groups are tuples.
    Value,
}

pub(super) struct Lowering<'g> {
    pub facts: &'g Facts<'g>,
    pub shapes: Shapes,
    pub rule: KindId,
    pub purpose: Purpose,
    pub diagnostics: &'g mut Vec<Diagnostic>,
}

pub(super) fn lower<'g>(facts: &'g Facts<'g>, diagnostics: &'g mut Vec<Diagnostic>) -> Shapes {
    let mut lowering = Lowering {
        facts,
        shapes: Shapes::default(),
        rule: KindId(0),
        purpose: Purpose::Type,
        diagnostics,
    };
    for id in (0..facts.grammar.rules.len()).map(KindId::new) {
        lowering.rule = id;
        lowering.check_rule();
        let has_shape = facts.makes_node(id) || facts.grammar.starts.contains(&id);
        let shape = has_shape.then(|| lowering.rule_shape());
        lowering.shapes.rules.push(shape);
    }
    lowering.shapes
}

impl<'g> Lowering<'g> {
    pub fn report(
        &mut self,
        location: Location,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.diagnostics
            .push(Diagnostic::error(location, message, help));
    }

    fn rule_shape(&mut self) -> RuleShape {
        let body = &self.facts.grammar.rule(self.rule).body;
        let (output, plan) = match self.facts.value_type(self.rule) {
            Some(value) => (Output::Value(value.clone()), self.value_rule(body, value)),
            None => self.node_rule(body),
        };
        RuleShape {
            name: String::new(),
            output,
            plan,
            fallible: false,
        }
    }

    fn node_rule(&mut self, body: &'g Expr) -> (Output, Plan) {
        self.purpose = Purpose::Type;
        let alternatives = self.facts.alternatives(body);
        let is_opaque = self.facts.is_opaque(self.rule);
        let part = match &alternatives[..] {
            _ if is_opaque => silent(body),
            [only] if only.name.is_none() && only.operator.is_none() && !only.is_last_left => {
                self.lower(only.body)
            }
            _ if self.facts.has_data(body)
                || variants::are_telling(self.facts, self.rule, &alternatives) =>
            {
                let arms = alternatives
                    .iter()
                    .map(|found| match &found.body.kind {
                        // The variant has the node's span, which is all of this text.
                        ExprKind::Capture(text) if !self.facts.has_data(text) => silent(text),
                        _ => self.arm(found),
                    })
                    .collect();
                let (id, plan) = self.enumeration(&alternatives, arms, None);
                return (Output::Node(id), plan);
            }
            _ => silent(body),
        };
        let variant = Variant {
            fields: part.fields.clone(),
            ..Variant::default()
        };
        let id = self.shapes.add_type(self.rule, true, false, vec![variant]);
        (Output::Node(id), part.make(Maker::Variant(id, 0), None))
    }

    pub fn lower(&mut self, expr: &'g Expr) -> Part {
        if let ExprKind::Except(..) | ExprKind::NotBefore(_) = expr.kind {
            self.check_unread(expr);
        }
        if let Some(rule) = self.facts.node(expr) {
            let name = snake(&self.facts.grammar.rule(rule).name);
            let into = self.field(name, Item::Rule(rule), expr.location);
            return Part::one(
                Plan::Node {
                    expr: expr.clone(),
                    rule,
                    into,
                },
                into,
            );
        }
        match &expr.kind {
            ExprKind::Token { code, name } if self.facts.has_data(expr) => {
                self.capture(expr, snake(name), Item::Payload(*code))
            }
            ExprKind::Note(id, body) => match self.facts.input.note(*id) {
                Note::Label(label) => self.labelled(label, expr.location, body),
                Note::Variant(_) | Note::LastLeft => self.choice(expr),
                Note::Action(_) | Note::Docs(_) => self.lower(body),
            },
            ExprKind::Capture(text) => {
                let name = snake(&variants::text_name(self.facts, text));
                self.capture(text, name, Item::Span)
            }
            ExprKind::Alt(parts) if !parts.is_empty() => self.choice(expr),
            ExprKind::Seq(_) => self.sequence(&super::facts::parts(expr)),
            ExprKind::Repeat {
                min: 1,
                max: Some(1),
                body,
            } => self.lower(body),
            ExprKind::Repeat {
                min: 0,
                max: Some(1),
                body,
            } => self.option(expr, body),
            ExprKind::Repeat { body, .. } if self.facts.has_data(body) => {
                let round = self.lower(body);
                // The rounds of `*(entry / blank)` that are blank leave no gaps in the `Vec`.
                let round = match round.fields[..] {
                    [_] if self.has_blank_alternative(body) => round,
                    _ => self.item(round, body.location),
                };
                self.repeat(expr, round)
            }
            _ => silent(expr),
        }
    }

    pub fn arm(&mut self, alternative: &Alternative<'g>) -> Part {
        if alternative.is_string {
            return silent(alternative.body);
        }
        self.lower(alternative.body)
    }

    /// Whether it is one thing or else white space, under `compact`.
    fn has_blank_alternative(&self, expr: &'g Expr) -> bool {
        let alternatives = self.facts.alternatives(expr);
        let solid = (alternatives.iter()).filter(|found| !self.facts.is_padding(found.body));
        self.purpose == Purpose::Type
            && alternatives.len() > 1
            && solid.count() == 1
            && alternatives
                .iter()
                .all(|found| found.name.is_none() && !found.is_string)
    }

    fn option(&mut self, expr: &'g Expr, body: &'g Expr) -> Part {
        let mut inner = self.lower(body);
        if inner.fields.is_empty() {
            let name = variants::optional_keyword(self.facts, body)
                .filter(|_| self.purpose == Purpose::Type);
            let Some(name) = name else {
                return silent(expr);
            };
            inner = self.capture(body, snake(&name), Item::Span);
        }
        self.repeat(expr, inner)
    }

    /// Repeats `round` as the repetition or option `expr` does.
    pub fn repeat(&mut self, expr: &Expr, round: Part) -> Part {
        let ExprKind::Repeat { min, max, .. } = expr.kind else {
            unreachable!("only repetitions are repeated")
        };
        self.widen(
            &round.fields,
            if (min, max) == (0, Some(1)) {
                Count::Optional
            } else {
                Count::Many
            },
        );
        let (body, location) = (Box::new(round.plan), expr.location);
        Part {
            plan: Plan::Repeat {
                min,
                max,
                body,
                by: Decision::Tag,
                location,
            },
            fields: round.fields,
        }
    }

    pub fn widen(&mut self, fields: &[FieldId], count: Count) {
        for &id in fields {
            self.shapes[id].count = self.shapes[id].count.max(count);
        }
    }

    /// Makes one item of what a round of a repetition holds.
    pub fn item(&mut self, round: Part, location: Location) -> Part {
        match round.fields[..] {
            _ if self.purpose == Purpose::Variables => self.one_each(round),
            [only] if self.shapes[only].count != Count::Many => {
                let field = &mut self.shapes[only];
                if field.label.is_none()
                    && matches!(field.item, Item::Helper(_))
                    && field.name == "kind"
                {
                    field.name = "item".into();
                }
                self.one_each(round)
            }
            _ => self.pack(round, location),
        }
    }

    /// Makes each field of a round give exactly one item, so that its place in the `Vec` is the
    /// round's: what is optional gives an `Option`, and what is repeated a `Vec`.
    pub fn one_each(&mut self, mut round: Part) -> Part {
        for outer in &mut round.fields {
            let (inner, field) = (*outer, &self.shapes[*outer]);
            if field.count == Count::One {
                continue;
            }
            let label = field.label.clone();
            *outer = self.field(field.name.clone(), Item::Tuple(vec![inner]), field.location);
            self.shapes[*outer].label = label;
            round.plan = Part::one(round.plan, inner).make(Maker::Tuple, Some(*outer));
        }
        round
    }

    /// Puts all the fields of `part` into one.
    fn pack(&mut self, part: Part, location: Location) -> Part {
        let (item, maker) = if self.purpose == Purpose::Type {
            let variant = Variant {
                fields: part.fields.clone(),
                ..Variant::default()
            };
            let id = self.shapes.add_type(self.rule, false, false, vec![variant]);
            (Item::Helper(id), Maker::Variant(id, 0))
        } else {
            (Item::Tuple(part.fields.clone()), Maker::Tuple)
        };
        let into = self.field("item".into(), item, location);
        Part::one(part.make(maker, Some(into)), into)
    }

    fn labelled(&mut self, label: &Ident, location: Location, body: &'g Expr) -> Part {
        let outer = self.purpose;
        if outer == Purpose::Variables {
            self.check_variable(label, location);
            self.purpose = Purpose::Value;
        }
        let part = self.single(body);
        self.purpose = outer;
        let field = &mut self.shapes[part.fields[0]];
        field.name = label.to_string().trim_start_matches("r#").into();
        (field.label, field.location) = (Some(label.clone()), location);
        part
    }

    /// Lowers `expr` to exactly one field.
    fn single(&mut self, expr: &'g Expr) -> Part {
        if let ExprKind::Repeat {
            min: 0,
            max: Some(1),
            body,
        } = &expr.kind
        {
            let inner = self.single(body);
            return self.repeat(expr, inner);
        }
        // Without data it is its text, unless it is a choice that has an enum.
        if self.facts.has_data(expr) || !matches!(expr.kind, ExprKind::Seq(_)) {
            let part = self.lower(expr);
            match part.fields.len() {
                0 => {}
                1 => return part,
                _ => return self.pack(part, expr.location),
            }
        }
        self.capture(expr, String::new(), Item::Span)
    }

    fn capture(&mut self, expr: &Expr, name: String, item: Item) -> Part {
        let into = self.field(name, item, expr.location);
        Part::one(
            Plan::Capture {
                expr: expr.clone(),
                into,
            },
            into,
        )
    }

    pub fn field(&mut self, name: String, item: Item, location: Location) -> FieldId {
        self.shapes.fields.push(Field {
            name,
            label: None,
            location,
            item,
            count: Count::One,
            link: Link::Plain,
        });
        FieldId(self.shapes.fields.len() - 1)
    }

    /// Whether the items of two fields have the same Rust type.
    pub fn same_item(&self, a: FieldId, b: FieldId) -> bool {
        let written = |item: &Item| match *item {
            Item::Rule(rule) => self.facts.value_type(rule).map(ToString::to_string),
            Item::Payload(code) => Some(
                self.facts
                    .payload(code)
                    .iter()
                    .map(ToString::to_string)
                    .collect::<Vec<_>>()
                    .join(","),
            ),
            _ => None,
        };
        let (a, b) = (&self.shapes[a].item, &self.shapes[b].item);
        if let (Some(a), Some(b)) = (a.lone_field(), b.lone_field()) {
            return self.shapes[a].count == self.shapes[b].count && self.same_item(a, b);
        }
        a == b || written(a).is_some_and(|a| Some(a) == written(b))
    }

    /// The one of `fields` that has the label of `field`.
    pub fn namesake(&self, fields: &[FieldId], field: FieldId) -> Option<FieldId> {
        let field = &self.shapes[field];
        let is_namesake =
            |&id: &FieldId| self.shapes[id].label.is_some() && self.shapes[id].name == field.name;
        fields
            .iter()
            .copied()
            .find(is_namesake)
            .filter(|_| field.label.is_some())
    }

    /// Makes `plan` fill `earlier` in place of its namesake `field`. Their types must be the same.
    pub fn merge(&mut self, earlier: FieldId, field: FieldId, plan: &mut Plan) {
        // The fields inside become one too, since it is they that get boxes and guards.
        let inside = |id: FieldId| self.shapes[id].item.lone_field();
        let pairs = std::iter::successors(Some((field, earlier)), |&(old, new)| {
            inside(old).zip(inside(new))
        });
        pairs.for_each(|(old, new)| plan.redirect(old, new));
        if !self.same_item(earlier, field) && !self.is_damaged() {
            let Field { name, location, .. } = &self.shapes[field];
            let message = format!("the label `{name}` is on two things of different types");
            self.report(*location, message, "rename one of them");
        }
    }
}

impl Part {
    pub fn one(plan: Plan, field: FieldId) -> Self {
        Self {
            plan,
            fields: vec![field],
        }
    }

    pub fn make(self, what: Maker, into: Option<FieldId>) -> Plan {
        Plan::Make {
            what,
            fields: self.fields,
            body: Box::new(self.plan),
            into,
        }
    }
}

pub(super) fn silent(expr: &Expr) -> Part {
    Part {
        plan: Plan::Silent(expr.clone()),
        fields: Vec::new(),
    }
}

pub(super) fn with_operator(alternative: &Alternative<'_>, plan: Plan) -> Plan {
    match alternative.operator {
        Some((precedence, location)) => Plan::Operator(precedence, Box::new(plan), location),
        None => plan,
    }
}
