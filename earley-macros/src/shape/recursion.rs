//! What follows from types holding each other: boxes, cycles, lifetimes and failures.

use earley_compiler::analysis::Nullability;
use earley_compiler::graph::Graph;
use earley_tables::KindId;

use super::facts::Facts;
use super::{Count, FieldId, Item, Link, Maker, Output, Plan, RuleShape, Shapes, TypeId};
use crate::small::Set;
use crate::syntax::names_lifetime;

/// Which rules can lead back to themselves.
#[derive(Default)]
pub struct Recursion {
    /// The groups of rules in which each can be a descendant of each. A group is sorted.
    pub cycles: Vec<Vec<KindId>>,
    /// Whether builders stop where a tree is too deep. They must if the user's code could run next.
    pub stops_if_too_deep: bool,
    /// The fields that lie on a cycle of types that has a box in it.
    chained: Set<FieldId>,
}

impl Recursion {
    /// The cycle that the rule is in, if it is recursive.
    pub fn cycle_of(&self, rule: KindId) -> Option<&[KindId]> {
        let mut cycles = self.cycles.iter().map(Vec::as_slice);
        cycles.find(|rules| rules.binary_search(&rule).is_ok())
    }
}

impl Shapes {
    /// Whether a chain of boxes can lead through this field back to the type that has it.
    pub fn is_chained(&self, field: FieldId) -> bool {
        let field = self.innermost(field);
        match self[field].item {
            Item::Helper(helper) => self[helper].fields().any(|inner| self.is_chained(inner)),
            _ => self.recursion.chained.contains(&field),
        }
    }
}

/// A field, of a rule's type or of one of its helpers, that holds a rule's type.
struct Holding {
    rules: (KindId, KindId),
    field: FieldId,
    /// Whether no `Vec` lies between.
    inline: bool,
}

pub(super) fn link(shapes: &mut Shapes, facts: &Facts<'_>) {
    let mut holdings = Vec::new();
    for (_, shape) in shapes.each_rule() {
        if let Output::Node(id) = shape.output {
            gather(shapes, id, true, &mut holdings);
        }
    }
    break_cycles(shapes, &holdings, Link::Boxed, |holding| holding.inline);
    // Recursion at either end of a rule is a list, which may be as long as the input.
    let nullable = Nullability::new(facts.grammar);
    for from_end in [false, true] {
        let mut edge = Edge {
            from_end,
            nullable: &nullable,
            fields: Set::default(),
        };
        for (_, shape) in shapes.each_rule() {
            edge.enter(&shape.plan);
        }
        break_cycles(shapes, &holdings, Link::Boxed, |holding| {
            edge.fields.contains(&holding.field)
        });
    }
    break_cycles(shapes, &holdings, Link::Unboxed, |_| true);
    find_chains(shapes, &holdings);
    find_cycles(shapes);
    find_failures(shapes, facts.input.settings.error.can_fail());
    find_lifetimes(shapes, facts);
}

fn gather(shapes: &Shapes, id: TypeId, inline: bool, found: &mut Vec<Holding>) {
    for field in shapes[id].fields() {
        let inline = inline && shapes[field].count != Count::Many;
        let field = shapes.innermost(field);
        match shapes[field].item {
            Item::Rule(held) => found.push(Holding {
                rules: (shapes[id].rule, held),
                field,
                inline,
            }),
            Item::Helper(helper) => gather(shapes, helper, inline, found),
            _ => {}
        }
    }
}

/// Gives `link` to a field in each cycle of plain holdings that are `chosen`.
fn break_cycles(
    shapes: &mut Shapes,
    holdings: &[Holding],
    link: Link,
    chosen: impl Fn(&Holding) -> bool,
) {
    let is_open = |holding: &&Holding| shapes[holding.field].link == Link::Plain && chosen(holding);
    let open: Vec<_> = holdings.iter().filter(is_open).collect();
    let edges: Vec<_> = open.iter().map(|holding| holding.rules).collect();
    for edge in back_edges(shapes.rules.len(), &edges) {
        shapes[open[edge].field].link = link;
    }
}

/// For each rule, a number that it shares with just those rules that it both reaches and is
/// reached from.
fn components(shapes: &Shapes, edges: impl Iterator<Item = (KindId, KindId)>) -> Vec<usize> {
    let edges: Vec<_> = edges.map(|(from, to)| (from.index(), to.index())).collect();
    Graph::new(shapes.rules.len(), &edges).components().of
}

fn find_chains(shapes: &mut Shapes, holdings: &[Holding]) {
    let component = components(shapes, holdings.iter().map(|holding| holding.rules));
    let ends =
        |holding: &Holding| [holding.rules.0, holding.rules.1].map(|rule| component[rule.index()]);
    let is_boxed = |holding: &&Holding| shapes[holding.field].link == Link::Boxed;
    let with_boxes: Set<_> = holdings.iter().filter(is_boxed).map(ends).collect();
    let chained = holdings
        .iter()
        .filter(|holding| with_boxes.contains(&ends(holding)));
    shapes.recursion.chained = chained.map(|holding| holding.field).collect();
}

/// Each rule, paired with each rule that can be its child.
fn calls(shapes: &Shapes) -> Vec<(KindId, KindId)> {
    let mut calls = Vec::new();
    for (caller, shape) in shapes.each_rule() {
        shape.plan.walk(&mut |plan| {
            if let Plan::Node { rule, .. } = *plan {
                calls.push((caller, rule));
            }
        });
    }
    calls
}

/// Rules with values can form cycles that no type shows, so this looks at plans.
fn find_cycles(shapes: &mut Shapes) {
    let calls = calls(shapes);
    let component = components(shapes, calls.iter().copied());
    let is_inside =
        |call: &&(KindId, KindId)| component[call.0.index()] == component[call.1.index()];
    let recursive: Set<_> = calls.iter().filter(is_inside).map(|call| call.0).collect();
    let mut cycles = vec![Vec::new(); component.len()];
    for &rule in recursive.items() {
        cycles[component[rule.index()]].push(rule);
    }
    cycles.retain(|rules| !rules.is_empty());
    shapes.recursion.cycles = cycles;
}

/// The edges that lead back up a depth-first search. Every cycle has one.
fn back_edges(rules: usize, edges: &[(KindId, KindId)]) -> Vec<usize> {
    let mut untried = vec![Vec::new(); rules];
    for (edge, (from, _)) in edges.iter().enumerate().rev() {
        untried[from.index()].push(edge);
    }
    let (mut on_path, mut found) = (vec![false; rules], Vec::new());
    for root in 0..rules {
        let mut path = vec![root];
        while let Some(&rule) = path.last() {
            let edge = untried[rule].pop();
            on_path[rule] = edge.is_some();
            match edge.map(|edge| (edge, edges[edge].1.index())) {
                Some((edge, target)) if on_path[target] => found.push(edge),
                Some((_, target)) => path.push(target),
                None => drop(path.pop()),
            }
        }
    }
    found
}

/// Finds the fields whose nodes can stand first, or last, in their rules.
struct Edge<'n> {
    from_end: bool,
    nullable: &'n Nullability,
    fields: Set<FieldId>,
}

impl Edge<'_> {
    /// Looks at a plan that is at the edge, and says whether it can match nothing.
    fn enter(&mut self, plan: &Plan) -> bool {
        if let Plan::Node { into, .. } = plan {
            self.fields.insert(*into);
        }
        match plan {
            Plan::Silent(expr) | Plan::Node { expr, .. } | Plan::Capture { expr, .. } => {
                self.nullable.is_nullable(expr)
            }
            Plan::Seq(parts) if self.from_end => parts.iter().rev().all(|part| self.enter(part)),
            Plan::Seq(parts) => parts.iter().all(|part| self.enter(part)),
            Plan::Choice { arms, .. } => arms.iter().filter(|arm| self.enter(arm)).count() > 0,
            Plan::Repeat { min, body, .. } => self.enter(body) || *min == 0,
            Plan::Operator(_, body, _) | Plan::Make { body, .. } => self.enter(body),
        }
    }
}

fn find_failures(shapes: &mut Shapes, actions_fail: bool) {
    let mut callers = vec![Vec::new(); shapes.rules.len()];
    for (caller, rule) in calls(shapes) {
        callers[rule.index()].push(caller);
    }
    let has_values = |(_, shape): (_, &RuleShape)| matches!(shape.output, Output::Value(_));
    let stops = shapes.each_rule().any(has_values);
    shapes.recursion.stops_if_too_deep = stops;
    let mut pending = match stops {
        true => shapes.recursion.cycles.concat(),
        false => Vec::new(),
    };
    for (caller, shape) in shapes.each_rule() {
        shape.plan.walk(&mut |plan| match *plan {
            Plan::Make {
                what: Maker::Action { .. },
                ..
            } if actions_fail => pending.push(caller),
            Plan::Make {
                what: Maker::Convert,
                ..
            } => pending.push(caller),
            _ => {}
        });
    }
    while let Some(rule) = pending.pop() {
        if let Some(shape) = &mut shapes.rules[rule.index()] {
            shape.fallible = true;
        }
        pending.append(&mut callers[rule.index()]);
    }
}

fn find_lifetimes(shapes: &mut Shapes, facts: &Facts<'_>) {
    let spans_borrow = facts.input.settings.spans_borrow();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for id in (0..shapes.types.len()).rev().map(TypeId) {
            let own = &shapes[id];
            if !own.borrows
                && (own.is_node && spans_borrow
                    || own.fields().any(|field| borrows(shapes, facts, field)))
            {
                (shapes[id].borrows, changed) = (true, true);
            }
        }
    }
}

fn borrows(shapes: &Shapes, facts: &Facts<'_>, field: FieldId) -> bool {
    match &shapes[field].item {
        Item::Rule(rule) => match &shapes.rule(*rule).output {
            Output::Node(id) => shapes[*id].borrows,
            Output::Value(value) => names_lifetime(value),
        },
        Item::Span => facts.input.settings.spans_borrow(),
        Item::Payload(code) => facts.payload(*code).iter().any(names_lifetime),
        Item::Helper(id) => shapes[*id].borrows,
        Item::Tuple(fields) => fields.iter().any(|&field| borrows(shapes, facts, field)),
    }
}
