//! What the passes ask about rules and expressions.

use earley_compiler::analysis::{Leaves, only_skipped};
use earley_compiler::ast::{Location, Precedence, SourceId};
use earley_compiler::compact::Compaction;
use earley_compiler::resolved::{Resolved, Visibility};
use earley_compiler::{Definition, Effect, Resolution};
use earley_tables::KindId;
use proc_macro2::{Group, Ident, TokenStream};

use super::{Expr, ExprKind};
use crate::syntax::{Input, Note};

/// A grammar, with what its tokens say of it.
pub struct Facts<'g> {
    pub grammar: &'g Resolved,
    pub resolution: &'g Resolution,
    pub input: &'g Input,
    /// The rules on the left of an `except` that make a node there. They must write no tags.
    excepted_leaves: Leaves,
    /// The rules that only the skip rule reaches.
    pub only_skipped: Vec<KindId>,
}

/// An alternative, with what is wrapped around it set apart.
pub struct Alternative<'g> {
    pub body: &'g Expr,
    pub operator: Option<(Precedence, Location)>,
    pub name: Option<(&'g Ident, Location)>,
    pub action: Option<(&'g Group, Location)>,
    pub docs: TokenStream,
    /// Whether `#[cfg]` has removed all the other alternatives.
    pub is_last_left: bool,
    /// Whether `compact` has marked it as a fixed string, which needs a variant and no field.
    pub is_string: bool,
}

impl<'g> Facts<'g> {
    pub fn new(resolution: &'g Resolution, input: &'g Input) -> Self {
        let mut facts = Self {
            grammar: &resolution.grammar,
            resolution,
            input,
            excepted_leaves: Leaves::default(),
            only_skipped: only_skipped(&resolution.grammar),
        };
        facts.excepted_leaves = Leaves::new(facts.grammar, &|rule| facts.will_write(rule));
        facts
    }

    /// Whether the builder of `rule` needs more than a span: a part, or which action to run.
    fn will_write(&self, rule: KindId) -> bool {
        let body = &self.grammar.rule(rule).body;
        self.has_data(body) || self.value_type(rule).is_some() && self.alternatives(body).len() > 1
    }

    pub fn makes_node(&self, rule: KindId) -> bool {
        matches!(
            self.grammar.rule(rule).visibility,
            Visibility::Node | Visibility::Text
        )
    }

    /// Whether nothing of the rule's body can be read from a derivation.
    pub fn is_opaque(&self, rule: KindId) -> bool {
        self.grammar.rule(rule).visibility != Visibility::Node
            || self.excepted_leaves.contains(rule)
            || self.compaction().is_some_and(|found| found.is_leaf(rule))
                && !self.has_data(&self.grammar.rule(rule).body)
    }

    /// What `#![compact]` has found, if it is on.
    pub fn compaction(&self) -> Option<&'g Compaction> {
        self.resolution.compaction.as_ref()
    }

    /// Whether `#![compact]` is on, and takes `expr` for white space.
    pub fn is_padding(&self, expr: &Expr) -> bool {
        self.compaction()
            .is_some_and(|found| found.is_padding(expr))
    }

    /// The types that the rule's definitions give after `->`, each with its definition's place.
    pub fn value_types(&self, rule: KindId) -> impl Iterator<Item = (&'g TokenStream, Location)> {
        let input = self.input;
        let definitions = self.resolution.origins[rule.index()].definitions.iter();
        definitions
            .filter(|id| id.source == SourceId::TOKENS)
            .filter_map(move |id| {
                Some((
                    input.rust[id.index].value.as_ref()?,
                    input.definitions[id.index].location,
                ))
            })
    }

    pub fn value_type(&self, rule: KindId) -> Option<&'g TokenStream> {
        Some(self.value_types(rule).next()?.0)
    }

    /// Where `rule -> Type;` stands, if the rule has that.
    pub fn annotated_type(&self, rule: KindId) -> Option<Location> {
        let converts = |found: &&Definition| found.effect == Effect::Annotate && found.has_value;
        Some(self.own_definitions(rule).find(converts)?.location)
    }

    /// Whether `expr`, a part of the rule, holds the rule's earlier definition.
    pub fn has_super(&self, rule: KindId, expr: &Expr) -> bool {
        // What replaces a `super` keeps that word's place.
        let mut places = self.own_definitions(rule).flat_map(Definition::supers);
        self.resolution.origins[rule.index()].is_amended
            && places.any(|place| expr.descendants().any(|part| part.location == place))
    }

    /// The definitions of the rule that are in the macro's tokens.
    fn own_definitions(&self, rule: KindId) -> impl Iterator<Item = &'g Definition> {
        let (origin, input) = (&self.resolution.origins[rule.index()], self.input);
        (origin.definitions.iter())
            .filter(|id| id.source == SourceId::TOKENS)
            .map(move |id| &input.definitions[id.index])
    }

    /// The rule whose one node is all that `expr` makes.
    pub fn node(&self, expr: &Expr) -> Option<KindId> {
        match &expr.kind {
            ExprKind::Rule(rule) => Some(*rule).filter(|&rule| self.makes_node(rule)),
            ExprKind::Except(kept, _) => self.excepted_leaves.node_of(kept),
            _ => None,
        }
    }

    /// The types of the payload of the token with this octet.
    pub fn payload(&self, code: u8) -> &'g [TokenStream] {
        let lexer = self.input.settings.lexer.as_ref();
        lexer.map_or(&[], |lexer| &lexer.entries[usize::from(code)].payload)
    }

    /// Whether it holds a node, a payload, a label, a named variant or a mark of `compact`.
    pub fn has_data(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Rule(_) | ExprKind::Except(..) | ExprKind::NotBefore(_) => {
                self.node(expr).is_some()
            }
            ExprKind::Token { code, .. } => !self.payload(*code).is_empty(),
            ExprKind::Capture(_) | ExprKind::Tag(..) => true,
            _ => self.is_named(expr) || expr.children().any(|child| self.has_data(child)),
        }
    }

    fn is_named(&self, expr: &Expr) -> bool {
        matches!(
            self.note(expr),
            Some((Note::Label(_) | Note::Variant(_), _))
        )
    }

    /// The first label or variant name in it.
    pub fn first_name(&self, expr: &Expr) -> Option<Location> {
        if self.is_named(expr) {
            return Some(expr.location);
        }
        expr.children().find_map(|child| self.first_name(child))
    }

    /// The note that it is, and what the note is about.
    pub fn note<'e>(&self, expr: &'e Expr) -> Option<(&'g Note, &'e Expr)> {
        match &expr.kind {
            ExprKind::Note(id, body) => Some((self.input.note(*id), body)),
            _ => None,
        }
    }

    /// Its alternatives, with groups of them opened. Anything but a choice is its own.
    pub fn alternatives(&self, expr: &'g Expr) -> Vec<Alternative<'g>> {
        if let ExprKind::Alt(parts) = &expr.kind
            && !parts.is_empty()
        {
            return parts
                .iter()
                .flat_map(|part| self.alternatives(part))
                .collect();
        }
        let mut found = Alternative {
            body: expr,
            operator: None,
            name: None,
            action: None,
            docs: TokenStream::new(),
            is_last_left: false,
            is_string: false,
        };
        if let ExprKind::Tag(_, body) = &expr.kind {
            (found.is_string, found.body) = (true, body);
        }
        if let ExprKind::Operator(precedence, body) = &expr.kind {
            (found.operator, found.body) = (Some((*precedence, expr.location)), body);
        }
        while let Some((note, body)) = self.note(found.body) {
            let (location, is_first) = (
                found.body.location,
                found.name.is_none() && found.action.is_none(),
            );
            match note {
                Note::Docs(docs) => found.docs.extend(docs.clone()),
                Note::LastLeft => found.is_last_left = true,
                Note::Variant(name) if is_first => found.name = Some((name, location)),
                Note::Action(block) => found.action = Some((block, location)),
                _ => break,
            }
            found.body = body;
        }
        vec![found]
    }

    /// Whether two expressions are written alike.
    pub fn same(&self, a: &Expr, b: &Expr) -> bool {
        use earley_compiler::ast::ExprKind::*;
        let heads = match (&a.kind, &b.kind) {
            (Alt(_), Alt(_))
            | (Seq(_), Seq(_))
            | (Except(..), Except(..))
            | (Capture(_), Capture(_))
            | (Tag(..), Tag(..))
            | (NotBefore(_), NotBefore(_)) => true,
            (
                Repeat { min, max, .. },
                Repeat {
                    min: least,
                    max: most,
                    ..
                },
            ) => (min, max) == (least, most),
            (Note(a, _), Note(b, _)) => match (self.input.note(*a), self.input.note(*b)) {
                (self::Note::Label(a), self::Note::Label(b))
                | (self::Note::Variant(a), self::Note::Variant(b)) => a == b,
                _ => a == b,
            },
            (a, b) => return a == b,
        };
        heads
            && a.children().count() == b.children().count()
            && a.children().zip(b.children()).all(|(a, b)| self.same(a, b))
    }
}

/// The parts of a sequence, with plain groups opened. Anything else is its own one part.
pub fn parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Seq(inner) => inner.iter().flat_map(parts).collect(),
        _ => vec![expr],
    }
}
