//! Decides the Rust types of a grammar, and how each is read from a derivation.
//!
//! A rule's body becomes a [`Plan`], which mirrors it and says where each part goes. Both the
//! builder and the body that the engine runs are written from that plan, so they agree.

mod checks;
mod choice;
mod decide;
mod facts;
mod lower;
mod marks;
mod names;
mod recursion;
mod rewrite;
mod sequence;
mod values;
mod variants;
mod words;

use std::ops::{Index, IndexMut};

use earley_compiler::ast::{self, Location, Precedence};
use earley_compiler::{Diagnostic, Resolution};
use earley_tables::KindId;
use proc_macro2::{Group, Ident, TokenStream};

use crate::syntax::Input;
pub use rewrite::rewrite;
pub use words::{ident, upper_camel};

pub type Expr = ast::Expr<KindId>;
pub type ExprKind = ast::ExprKind<KindId>;

/// An entry of [`Shapes::types`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TypeId(pub usize);

/// An entry of [`Shapes::fields`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FieldId(pub usize);

/// The types and builders of one grammar.
#[derive(Default)]
pub struct Shapes {
    /// By [`KindId`]. A rule that makes no node, and is no start rule, has none.
    pub rules: Vec<Option<RuleShape>>,
    pub types: Vec<Type>,
    pub fields: Vec<Field>,
    pub recursion: recursion::Recursion,
}

/// What one rule's builder makes, and how.
pub struct RuleShape {
    /// The rule's name in UpperCamelCase, unlike any other.
    pub name: String,
    pub output: Output,
    pub plan: Plan,
    /// Whether the builder can stop with an error.
    pub fallible: bool,
}

/// What a rule's builder returns.
pub enum Output {
    Node(TypeId),
    /// The user's type, after `->`.
    Value(TokenStream),
}

/// A generated struct or enum: a rule's node, or a helper for a group in a rule.
pub struct Type {
    pub name: String,
    pub rule: KindId,
    /// Whether it is the rule's own type, which has a span.
    pub is_node: bool,
    pub is_enum: bool,
    /// A struct has one, with no name.
    pub variants: Vec<Variant>,
    /// Whether it has the lifetime `'a`.
    pub borrows: bool,
}

/// A variant of an enum, or the body of a struct.
#[derive(Default)]
pub struct Variant {
    pub name: Option<Ident>,
    pub docs: TokenStream,
    /// The alternative that it stands for, as text.
    pub written: String,
    pub fields: Vec<FieldId>,
    pub layout: Layout,
}

/// How a [`Variant`] is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    /// `{ a: A, b: B }`, and `span` too in a node.
    #[default]
    Named,
    /// `(A)`. In a node, the child's span is the node's.
    Wrapper,
    /// `(Span)` in a node, and no fields at all in a helper.
    Empty,
}

/// A field, or a variable of an action.
pub struct Field {
    /// In snake_case. It is singular, and may clash, until names are settled.
    pub name: String,
    /// The label, if the user gave the name.
    pub label: Option<Ident>,
    pub location: Location,
    pub item: Item,
    pub count: Count,
    pub link: Link,
}

/// What a field holds one or more of.
#[derive(Clone, PartialEq, Eq)]
pub enum Item {
    Rule(KindId),
    Span,
    /// The payload of the lexer's token with this octet.
    Payload(u8),
    Helper(TypeId),
    /// A group in an action's alternative. A tuple of one is that one, in a generated type too.
    Tuple(Vec<FieldId>),
}

/// How many items a field holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// What a field does about recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Plain,
    /// Its items are boxed, and may nest to any depth.
    Boxed,
    /// It closes a cycle that passes through a `Vec` and no box, whose depth is limited.
    Unboxed,
}

/// How to read the children and tags that an expression leaves in a derivation.
#[derive(Clone)]
pub enum Plan {
    /// It leaves none.
    Silent(Expr),
    /// It leaves a node of `rule`.
    Node {
        expr: Expr,
        rule: KindId,
        into: FieldId,
    },
    /// Its span, or its token, is wanted.
    Capture {
        expr: Expr,
        into: FieldId,
    },
    Seq(Vec<Plan>),
    Choice {
        arms: Vec<Plan>,
        by: Decision,
    },
    Repeat {
        min: u32,
        max: Option<u32>,
        body: Box<Plan>,
        by: Decision,
        location: Location,
    },
    Operator(Precedence, Box<Plan>, Location),
    /// `body` fills `fields`, and they make one value: an item of `into`, or the builder's result.
    Make {
        what: Maker,
        fields: Vec<FieldId>,
        body: Box<Plan>,
        into: Option<FieldId>,
    },
}

/// How a builder learns which way a choice or repetition went.
#[derive(Clone)]
pub enum Decision {
    /// From the tape.
    Tag,
    /// From the kind of the next child: these lead to each arm, or into one more round. Anything
    /// else leads to the arm that lists none, or out of the repetition.
    NextNode(Vec<Vec<KindId>>),
    /// There is only one way.
    Fixed,
}

/// What turns fields into a value.
#[derive(Clone)]
pub enum Maker {
    Variant(TypeId, usize),
    Tuple,
    Action {
        block: Group,
        /// Whether its alternative has `super` in it. It then sees every field, labelled or not.
        inherits: bool,
    },
    /// The rule's value is converted from its text.
    Convert,
    /// The one field is the rule's value. A type error is shown here.
    Forward(Location),
    /// The rule's value is `()`.
    Unit,
}

impl Shapes {
    /// Derives the shapes of a grammar, and reports labels and actions that cannot be honoured.
    pub fn new(resolution: &Resolution, input: &Input, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let marked = (resolution.compaction.as_ref())
            .map(|compaction| marks::marked(&facts::Facts::new(resolution, input), compaction));
        let facts = facts::Facts::new(marked.as_ref().unwrap_or(resolution), input);
        let mut shapes = lower::lower(&facts, diagnostics);
        checks::check_settings(input, diagnostics);
        names::settle(&mut shapes, &facts, diagnostics);
        recursion::link(&mut shapes, &facts);
        for rule in shapes.rules.iter_mut().flatten() {
            decide::decide(&mut rule.plan);
        }
        shapes
    }

    pub fn rule(&self, id: KindId) -> &RuleShape {
        let rule = self.rules[id.index()].as_ref();
        rule.expect("only rules that make nodes are asked for")
    }

    /// The field that holds the items of `id` in the end, behind any tuples of one.
    pub fn innermost(&self, id: FieldId) -> FieldId {
        self[id]
            .item
            .lone_field()
            .map_or(id, |inner| self.innermost(inner))
    }

    /// The rules that have shapes.
    pub fn each_rule(&self) -> impl Iterator<Item = (KindId, &RuleShape)> {
        let rules = self.rules.iter().enumerate();
        rules.filter_map(|(index, rule)| Some((KindId::new(index), rule.as_ref()?)))
    }

    fn add_type(
        &mut self,
        rule: KindId,
        is_node: bool,
        is_enum: bool,
        variants: Vec<Variant>,
    ) -> TypeId {
        self.types.push(Type {
            name: String::new(),
            rule,
            is_node,
            is_enum,
            variants,
            borrows: false,
        });
        TypeId(self.types.len() - 1)
    }
}

impl Type {
    /// The fields of all its variants.
    pub fn fields(&self) -> impl Iterator<Item = FieldId> {
        self.variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .copied()
    }

    /// Whether it is a rule's struct, with nothing but a span.
    pub fn is_leaf(&self) -> bool {
        self.is_node && !self.is_enum && self.variants[0].fields.is_empty()
    }
}

impl Item {
    /// The field whose whole value it is, if it is a tuple of one.
    fn lone_field(&self) -> Option<FieldId> {
        match self {
            Item::Tuple(fields) if fields.len() == 1 => Some(fields[0]),
            _ => None,
        }
    }
}

impl Plan {
    fn children_mut(&mut self) -> &mut [Plan] {
        match self {
            Plan::Silent(_) | Plan::Node { .. } | Plan::Capture { .. } => &mut [],
            Plan::Seq(parts) | Plan::Choice { arms: parts, .. } => parts,
            Plan::Repeat { body, .. } | Plan::Operator(_, body, _) | Plan::Make { body, .. } => {
                std::slice::from_mut(body)
            }
        }
    }

    fn children(&self) -> &[Plan] {
        match self {
            Plan::Silent(_) | Plan::Node { .. } | Plan::Capture { .. } => &[],
            Plan::Seq(parts) | Plan::Choice { arms: parts, .. } => parts,
            Plan::Repeat { body, .. } | Plan::Operator(_, body, _) | Plan::Make { body, .. } => {
                std::slice::from_ref(body)
            }
        }
    }

    /// Calls `visit` on this plan and on all inside it.
    pub fn walk<'p>(&'p self, visit: &mut impl FnMut(&'p Plan)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Whether it leaves nothing to read.
    pub fn is_silent(&self) -> bool {
        match self {
            Plan::Seq(parts) => parts.iter().all(Plan::is_silent),
            _ => matches!(self, Plan::Silent(_)),
        }
    }

    /// Whether it gives the value of its rule.
    pub fn is_result(&self) -> bool {
        match self {
            Plan::Operator(_, body, _) => body.is_result(),
            _ => matches!(self, Plan::Make { into: None, .. }),
        }
    }

    /// The fields that it fills in the values around it. One may be listed twice.
    pub fn filled_fields(&self) -> Vec<FieldId> {
        let inside = self.children().iter().flat_map(Plan::filled_fields);
        match self {
            Plan::Node { into, .. } | Plan::Capture { into, .. } => vec![*into],
            // The body of a tuple of one may fill other fields as well, which lie outside it.
            Plan::Make { fields, into, .. } => {
                let outer = inside.filter(|field| !fields.contains(field));
                outer.chain(*into).collect()
            }
            _ => inside.collect(),
        }
    }

    /// Sends to `new` all that went to `old`.
    fn redirect(&mut self, old: FieldId, new: FieldId) {
        if let Plan::Node { into, .. }
        | Plan::Capture { into, .. }
        | Plan::Make {
            into: Some(into), ..
        } = self
            && *into == old
        {
            *into = new;
        }
        if let Plan::Make { fields, .. } = self {
            (fields.iter_mut().filter(|field| **field == old)).for_each(|field| *field = new);
        }
        self.children_mut()
            .iter_mut()
            .for_each(|child| child.redirect(old, new));
    }
}

impl Index<TypeId> for Shapes {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0]
    }
}

impl IndexMut<TypeId> for Shapes {
    fn index_mut(&mut self, id: TypeId) -> &mut Type {
        &mut self.types[id.0]
    }
}

impl Index<FieldId> for Shapes {
    type Output = Field;

    fn index(&self, id: FieldId) -> &Field {
        &self.fields[id.0]
    }
}

impl IndexMut<FieldId> for Shapes {
    fn index_mut(&mut self, id: FieldId) -> &mut Field {
        &mut self.fields[id.0]
    }
}
