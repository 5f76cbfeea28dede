//! Settles the names of types and fields, so that no two are the same.

use earley_compiler::Diagnostic;
use earley_tables::KindId;
use earley_tables::order::Order;

use super::facts::Facts;
use super::words::{escaped, numbered, plural, singular, upper_camel};
use super::{Count, FieldId, Item, Layout, Maker, Output, Plan, Shapes, TypeId};
use crate::small::Set;
use crate::syntax::has_bare_name;

pub(super) fn settle(shapes: &mut Shapes, facts: &Facts<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut naming = Naming {
        shapes,
        facts,
        taken: Set::default(),
    };
    if facts.input.settings.visit {
        naming.taken.extend(["Visit".into(), "VisitMut".into()]);
    }
    // The grammar's own rules come first, and keep their names.
    let mut rules: Vec<_> = naming.shapes.each_rule().map(|(id, _)| id).collect();
    rules.order_by_key(|&id| {
        (
            facts.resolution.origins[id.index()].namespace.is_some(),
            facts.grammar.rule(id).location,
        )
    });
    rules.iter().for_each(|&id| naming.rule(id));
    rules.iter().for_each(|&id| naming.inside_rule(id));

    for field in shapes
        .fields
        .iter()
        .filter(|field| field.label.is_some() && field.name == "span")
    {
        let help = "every node and action has a `span` already: choose another label";
        diagnostics.push(Diagnostic::error(
            field.location,
            "the label `span` is taken",
            help,
        ));
    }
    check_shadowing(shapes, facts, diagnostics);
    // What is left was lowered and then set aside.
    for (index, unused) in shapes
        .types
        .iter_mut()
        .enumerate()
        .filter(|(_, found)| found.name.is_empty())
    {
        unused.name = format!("Unused{index}");
    }
}

/// Reports a value's type that is surely meant to be the standard library's, and is not.
fn check_shadowing(shapes: &Shapes, facts: &Facts<'_>, diagnostics: &mut Vec<Diagnostic>) {
    const PRELUDE: [(&str, &str); 5] = [
        ("Box", "boxed"),
        ("Option", "option"),
        ("Result", "result"),
        ("String", "string"),
        ("Vec", "vec"),
    ];
    // A generated type over text has a lifetime, so a use without one cannot mean it.
    let over_text = shapes
        .types
        .iter()
        .filter(|_| facts.input.settings.lexer.is_none());
    for own in over_text.filter(|own| own.is_node) {
        let Some((name, module)) = PRELUDE.into_iter().find(|known| known.0 == own.name) else {
            continue;
        };
        let rule = &facts.grammar.rule(own.rule).name;
        for (value, location) in shapes.each_rule().flat_map(|(id, _)| facts.value_types(id)) {
            if has_bare_name(value, name)
                && !value
                    .to_string()
                    .replace(' ', "")
                    .contains(&format!("{name}<'"))
            {
                diagnostics.push(Diagnostic::error(
                    location,
                    format!("`{name}` here is the type of the rule `{rule}`"),
                    format!("write `std::{module}::{name}`, or `{name}<'a>` for the rule's type"),
                ));
            }
        }
    }
}

struct Naming<'s> {
    shapes: &'s mut Shapes,
    facts: &'s Facts<'s>,
    /// The names of types.
    taken: Set<String>,
}

impl Naming<'_> {
    fn rule(&mut self, id: KindId) {
        let mut name = upper_camel(&self.facts.grammar.rule(id).name);
        if let Some(namespace) = &self.facts.resolution.origins[id.index()].namespace
            && self.taken.contains(&name)
        {
            name = upper_camel(namespace) + &name;
        }
        // In `expr -> Expr` the name is the user's, and the rule's entry points need another.
        if self.facts.value_type(id).is_some() && self.facts.input.uses_type(&name) {
            name += "Parser";
        }
        let name = self.claim(name);
        if let Output::Node(own) = self.shapes.rule(id).output {
            self.shapes[own].name = name.clone();
        }
        if let Some(shape) = &mut self.shapes.rules[id.index()] {
            shape.name = name;
        }
    }

    fn claim(&mut self, name: String) -> String {
        let name = unlike(&self.taken, name, 2);
        self.taken.insert(name.clone());
        name
    }

    fn inside_rule(&mut self, id: KindId) {
        let shape = self.shapes.rule(id);
        if let Output::Node(own) = shape.output {
            return self.inside_type(own);
        }
        let (owner, mut variables, mut inherited) = (shape.name.clone(), Vec::new(), Vec::new());
        shape.plan.walk(&mut |plan| {
            if let Plan::Make { what, fields, .. } = plan {
                match what {
                    Maker::Variant(..) => {}
                    Maker::Action { inherits: true, .. } => inherited.push(fields.clone()),
                    _ => variables.extend(fields),
                }
            }
        });
        // These are named as they would have been in the rule's own type.
        let would_be = upper_camel(&self.facts.grammar.rule(id).name);
        for fields in inherited {
            self.signs(&fields);
            fields
                .iter()
                .for_each(|&field| self.helper(&would_be, field));
            self.fields(&fields, id);
        }
        variables
            .into_iter()
            .for_each(|field| self.helper(&owner, field));
    }

    fn inside_type(&mut self, id: TypeId) {
        for index in 0..self.shapes[id].variants.len() {
            let (own, variant) = (&self.shapes[id], &self.shapes[id].variants[index]);
            let suffix = variant
                .name
                .as_ref()
                .map(ToString::to_string)
                .unwrap_or_default();
            let owner = format!(
                "{}{}",
                own.name.trim_end_matches('_'),
                suffix.trim_start_matches("r#")
            );
            let (fields, layout, rule) = (variant.fields.clone(), variant.layout, own.rule);
            self.signs(&fields);
            fields.iter().for_each(|&field| self.helper(&owner, field));
            if layout == Layout::Named {
                self.fields(&fields, rule);
            }
        }
    }

    /// Names the type that was made for a field after the field.
    fn helper(&mut self, owner: &str, field: FieldId) {
        let (field, inner) = (&self.shapes[field], self.shapes.innermost(field));
        let Item::Helper(id) = self.shapes[inner].item else {
            return;
        };
        if self.shapes[id].name.is_empty() {
            let name = if field.count == Count::Many {
                singular(&field.name)
            } else {
                field.name.clone()
            };
            self.shapes[id].name = self.claim(format!("{owner}{}", upper_camel(&name)));
            self.inside_type(id);
        }
    }

    /// A choice of `+` and `-` with no operand before it is no operator.
    fn signs(&mut self, fields: &[FieldId]) {
        let Some(&first) = fields.first() else {
            return;
        };
        let field = &self.shapes[first];
        if let (Item::Helper(id), None, "operator") =
            (&field.item, &field.label, field.name.as_str())
        {
            let is_sign = |name: &proc_macro2::Ident| name == "Plus" || name == "Minus";
            if self.shapes[*id]
                .variants
                .iter()
                .flat_map(|variant| &variant.name)
                .all(is_sign)
            {
                self.shapes[first].name = "sign".into();
            }
        }
    }

    fn fields(&mut self, fields: &[FieldId], rule: KindId) {
        let (labelled, implied): (Vec<_>, Vec<_>) = fields
            .iter()
            .partition(|&&id| self.shapes[id].label.is_some());
        let is_operand = |&id: &FieldId| {
            self.shapes[id].item == Item::Rule(rule) && self.shapes[id].count == Count::One
        };
        if let [left, right] = implied
            .iter()
            .copied()
            .filter(is_operand)
            .collect::<Vec<_>>()[..]
        {
            (self.shapes[left].name, self.shapes[right].name) = ("left".into(), "right".into());
        }
        let wanted = |&id: &FieldId| match &self.shapes[id] {
            field if field.count == Count::Many => escaped(&plural(&field.name)),
            field if field.name == "span" => "span_".into(),
            field => escaped(&field.name),
        };
        let wanted: Vec<_> = implied.iter().map(wanted).collect();
        let mut taken: Set<_> = labelled
            .iter()
            .map(|&id| escaped(&self.shapes[id].name))
            .collect();
        for (&id, name) in implied.iter().zip(&wanted) {
            let is_shared = wanted.iter().filter(|other| *other == name).count() > 1;
            if is_shared {
                taken.insert(name.clone());
            }
            let name = unlike(&taken, name.clone(), if is_shared { 1 } else { 2 });
            taken.insert(name.clone());
            self.shapes[id].name = name;
        }
    }
}

/// `name` or, if that is taken, `name` with the first free number from `first` on.
fn unlike(taken: &Set<String>, name: String, first: usize) -> String {
    if !taken.contains(&name) {
        return name;
    }
    let mut candidates = (first..).map(|number| numbered(&name, number));
    candidates
        .find(|name| !taken.contains(name))
        .unwrap_or_default()
}
