//! What follows from types holding each other: boxes, guards, lifetimes and failures.

use earley_compiler::analysis::Nullability;
use earley_tables::KindId;
use proc_macro2::{TokenStream, TokenTree};

use super::facts::Facts;
use super::{Count, FieldId, Item, Link, Maker, Output, Plan, Shapes, TypeId};
use crate::small::Set;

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
    guard_calls(shapes);
    find_failures(shapes, facts.input.settings.error.is_some());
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

/// Builders of values call each other in cycles that no type shows.
fn guard_calls(shapes: &mut Shapes) {
    let mut calls = Vec::new();
    for (caller, shape) in shapes.each_rule() {
        shape.plan.walk(&mut |plan| match *plan {
            Plan::Node { rule, into, .. } if shapes[into].link == Link::Plain => {
                calls.push((caller, rule))
            }
            _ => {}
        });
    }
    let closing = back_edges(shapes.rules.len(), &calls);
    shapes.guarded_calls = closing.into_iter().map(|edge| calls[edge]).collect();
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
    let mut pending = Vec::new();
    for (caller, shape) in shapes.each_rule() {
        shape.plan.walk(&mut |plan| match *plan {
            Plan::Node { rule, into, .. } => {
                callers[rule.index()].push(caller);
                if shapes[into].link != Link::Plain
                    || shapes.guarded_calls.contains(&(caller, rule))
                {
                    pending.push(caller);
                }
            }
            Plan::Make {
                what: Maker::Action(_),
                ..
            } if actions_fail => pending.push(caller),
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
    let spans_borrow = facts.input.settings.lexer.is_none();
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
        Item::Span => facts.input.settings.lexer.is_none(),
        Item::Payload(code) => facts.payload(*code).iter().any(names_lifetime),
        Item::Helper(id) => shapes[*id].borrows,
        Item::Tuple(fields) => fields.iter().any(|&field| borrows(shapes, facts, field)),
    }
}

/// Whether a type of the user's has `'a` in it.
fn names_lifetime(tokens: &TokenStream) -> bool {
    let mut after_quote = false;
    tokens.clone().into_iter().any(|tree| {
        let is_quote = matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == '\'');
        let was_quote = std::mem::replace(&mut after_quote, is_quote);
        match tree {
            TokenTree::Ident(name) => was_quote && name == "a",
            TokenTree::Group(group) => names_lifetime(&group.stream()),
            _ => false,
        }
    })
}
