//! Right-hand sides, as both notations write them.

use earley_tables::MatcherId;

id! {
    /// One source of a grammar: a file, a string, or the macro's tokens.
    pub SourceId
}
id! {
    /// A label, variant name or action. The macro keeps the table; the compiler passes them on.
    pub NoteId
}

/// A place in a source: byte offsets in a text, or indices of the first and last-plus-one token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// Which source.
    pub source: SourceId,
    /// Where it starts.
    pub start: u32,
    /// Where it ends, exclusive.
    pub end: u32,
}

/// Whether a quoted string tells ASCII upper case from lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// `"x"` and `%i"x"`.
    Insensitive,
    /// `%s"x"`.
    Sensitive,
    /// `"x"` in the token notation under `#![language]`: exact, unless `any_case` applies to it.
    Unmarked,
}

/// How operators of one precedence level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is rejected.
    NonAssoc,
}

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// Higher levels bind tighter.
    pub level: u32,
    /// How operators of this level group.
    pub associativity: Associativity,
}

/// An expression whose references to rules are `R`: names as read, IDs once resolved.
///
/// Readers refuse nesting beyond [`MAX_DEPTH`], so passes may recurse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr<R> {
    /// What it is.
    pub kind: ExprKind<R>,
    /// Where it was written.
    pub location: Location,
}

/// How deeply groups, options and repetitions may nest in one rule.
pub const MAX_DEPTH: usize = 64;

/// The forms of an [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum ExprKind<R> {
    /// `a / b`. With no alternatives it matches nothing.
    Alt(Vec<Expr<R>>),
    /// `a b`. With no parts it matches the empty string.
    Seq(Vec<Expr<R>>),
    /// `2*5a`; `[a]` is `0*1a`.
    Repeat {
        min: u32,
        max: Option<u32>,
        body: Box<Expr<R>>,
    },
    /// `1#a`. Resolution spells it out.
    List {
        min: u32,
        max: Option<u32>,
        body: Box<Expr<R>>,
    },
    /// `"text"`. Over octets it stands for its UTF-8 bytes.
    Literal { text: String, case: Case },
    /// `%x0D.0A`, or a single value.
    Series(Vec<u32>),
    /// `%x41-5A`, inclusive.
    Range(u32, u32),
    /// `<text>`. Resolution replaces it.
    Prose(String),
    /// A rule.
    Rule(R),
    /// `list<a, b>`: a template with its arguments. Resolution replaces it.
    Apply(R, Vec<Expr<R>>),
    /// `a except b`, where neither is recursive.
    Except(Box<Expr<R>>, Box<Expr<R>>),
    /// Consumes nothing; the next terminal is not in this class.
    NotBefore(Box<Expr<R>>),
    /// What a Rust function matches; `name` is for messages.
    Matcher { id: MatcherId, name: String },
    /// A lexer's token, which reaches the engine as the octet `code`; `name` is for messages.
    Token { code: u8, name: String },
    /// An alternative of a rule that is one of its operators.
    Operator(Precedence, Box<Expr<R>>),
    /// An expression that the macro has something to say about.
    Note(NoteId, Box<Expr<R>>),
    /// Writes the number to the derivation's tape, then matches the expression. The macro adds
    /// these for its builders. Rules that make no node, or a leaf, write nothing.
    Tag(u32, Box<Expr<R>>),
    /// Writes the start and end of the match to the tape. Nothing inside makes a node or writes.
    Capture(Box<Expr<R>>),
}

impl<R> Expr<R> {
    /// An expression written at `location`.
    pub fn new(kind: ExprKind<R>, location: Location) -> Self {
        Self { kind, location }
    }

    /// How many expressions it is made of, itself included.
    pub fn size(&self) -> usize {
        1 + self.children().map(Self::size).sum::<usize>()
    }

    /// Says that all of it was written at `location`.
    pub fn relocate(&mut self, location: Location) {
        self.location = location;
        for child in self.children_mut() {
            child.relocate(location);
        }
    }

    /// The expressions directly inside this one, in order.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Expr<R>> {
        use ExprKind::*;
        let (parts, last): (&[Expr<R>], Option<&Expr<R>>) = match &self.kind {
            Alt(parts) | Seq(parts) | Apply(_, parts) => (parts, None),
            Except(kept, excluded) => (core::slice::from_ref(kept), Some(excluded)),
            Repeat { body, .. } | List { body, .. } | NotBefore(body) | Capture(body) => {
                (&[], Some(body))
            }
            Operator(_, body) | Note(_, body) | Tag(_, body) => (&[], Some(body)),
            Literal { .. } | Series(_) | Range(..) | Prose(_) | Rule(_) => (&[], None),
            Matcher { .. } | Token { .. } => (&[], None),
        };
        parts.iter().chain(last)
    }

    /// The rule that it is a reference to.
    pub fn rule(&self) -> Option<&R> {
        match &self.kind {
            ExprKind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// This expression and all those inside it, in the order they are written.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr<R>> {
        let mut pending = vec![self];
        core::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(expr.children().rev());
            Some(expr)
        })
    }

    /// The same as [`Self::children`], to be rewritten.
    pub fn children_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Expr<R>> {
        use ExprKind::*;
        let (parts, last): (&mut [Expr<R>], Option<&mut Expr<R>>) = match &mut self.kind {
            Alt(parts) | Seq(parts) | Apply(_, parts) => (parts, None),
            Except(kept, excluded) => (core::slice::from_mut(kept), Some(excluded)),
            Repeat { body, .. } | List { body, .. } | NotBefore(body) | Capture(body) => {
                (&mut [], Some(body))
            }
            Operator(_, body) | Note(_, body) | Tag(_, body) => (&mut [], Some(body)),
            Literal { .. } | Series(_) | Range(..) | Prose(_) | Rule(_) => (&mut [], None),
            Matcher { .. } | Token { .. } => (&mut [], None),
        };
        parts.iter_mut().chain(last)
    }
}
