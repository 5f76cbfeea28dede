//! A grammar with its sources merged and its names resolved: what the front end hands on.

use earley_tables::{KindId, Unit};

use super::ast::{Expr, Location};

/// What a rule shows in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// A node, with children.
    Node,
    /// A leaf. Nothing is skipped inside it, at any depth.
    Text,
    /// Nothing, and nothing is skipped inside it, at any depth: `hide`, and the `skip` rule.
    Hidden,
    /// Nothing, because `keep` leaves it out. Skipping goes on inside it, as if it were kept.
    Dropped,
    /// Nothing, because `keep` leaves it out; otherwise it is [`Self::Text`].
    DroppedText,
    /// Nothing: an implied core rule.
    Core,
    /// The node of one of its alternatives, each of which is a plain reference. Precedence makes these.
    Alias,
}

/// Whether the skip rule may stand between the parts of a rule.
///
/// Nothing is skipped at any depth inside a text, hidden or core rule, whatever this says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    /// As in the rule that calls it. A start rule skips.
    #[default]
    Inherited,
    /// `#[tight]`: it may not.
    Tight,
    /// `#[spaced]`: it may, even where a tight rule calls this one.
    Spaced,
}

/// A rule. Its body holds no `List`, `Prose` or `Apply`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResolvedRule {
    /// Its name, spelled as in its definition.
    pub name: String,
    /// Where that name stands.
    pub location: Location,
    /// Its right-hand side, `=/` additions included.
    pub body: Expr<KindId>,
    /// What it shows in a tree. A start rule makes a node whatever this says: a leaf, unless `Node`.
    pub visibility: Visibility,
    /// Whether text is skipped between its parts.
    pub spacing: Spacing,
    /// What parse errors call it, if the user said.
    pub label: Option<String>,
    /// The rule whose kind its nodes have, if not its own. Precedence makes these.
    pub stands_for: Option<KindId>,
}

/// What `#![language]` says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Language {
    /// The rule that tells which strings are keywords.
    pub word: Option<KindId>,
    /// The keywords that the word rule matches too, each with where it is named.
    pub soft: Vec<(String, Location)>,
    /// Whether the unmarked strings of rules that are not tight ignore ASCII case.
    pub any_case: bool,
    /// Whether the lexer supplies the tokens of [`Self::LAYOUT`].
    pub indent: bool,
}

impl Language {
    /// The names of the tokens of `indent`. In a body each is a `Token` with its index for a code.
    pub const LAYOUT: [&str; 3] = ["NEWLINE", "INDENT", "DEDENT"];
}

/// A whole grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    /// What one terminal is.
    pub unit: Unit,
    /// The rules that the start and skip rules reach, by [`KindId`].
    pub rules: Vec<ResolvedRule>,
    /// The entry points, by [`StartId`](earley_tables::StartId).
    pub starts: Vec<KindId>,
    /// The rule that may stand between the parts of others.
    pub skip: Option<KindId>,
    /// If it is given, the text is read as tokens and the longest phrase wins.
    pub language: Option<Language>,
}

impl Resolved {
    /// The rule with this ID.
    pub fn rule(&self, id: KindId) -> &ResolvedRule {
        &self.rules[id.index()]
    }
}
