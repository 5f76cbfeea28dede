//! Rules and options as the user wrote them, before any name is looked up.

use core::fmt;

use super::ast::{Expr, Location, SourceId};
use super::diagnostic::{Diagnostic, Lint, Severity};

/// A rule's name as written: `host`, or `uri::host`. Lookups ignore ASCII case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The import that it belongs to, if it says.
    pub namespace: Option<String>,
    /// The rule.
    pub rule: String,
}

impl Name {
    /// Whether it is this name, with no namespace.
    pub fn is(&self, rule: &str) -> bool {
        self.namespace.is_none() && self.rule.eq_ignore_ascii_case(rule)
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let (namespace, rule) = match text.split_once("::") {
            Some((namespace, rule)) => (Some(namespace.into()), rule.into()),
            None => (None, text.into()),
        };
        Self { namespace, rule }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(namespace) = &self.namespace {
            write!(f, "{namespace}::")?;
        }
        f.write_str(&self.rule)
    }
}

/// A name in an option, such as `#![start(name)]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The name.
    pub name: Name,
    /// Where it was written.
    pub location: Location,
}

/// What a definition does to its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// `=`.
    Define,
    /// `=/`.
    Extend,
    /// `name -> Type;` or `#[…] name;`, which has no body and leaves the alternatives as they are.
    Annotate,
}

/// What the body of a replacement calls the earlier definition of its rule.
pub const SUPER: &str = "super";

/// The attributes of a rule that the compiler knows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// `#[text]`.
    pub text: bool,
    /// `#[hide]`.
    pub hide: bool,
    /// `#[tight]`.
    pub tight: bool,
    /// `#[spaced]`.
    pub spaced: bool,
    /// `#[label = "…"]`.
    pub label: Option<String>,
    /// `#[allow(…)]`.
    pub allow: Vec<Lint>,
}

/// One `name = …` or `name =/ …`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// The rule. With a namespace, it replaces or extends an imported rule.
    pub name: Name,
    /// Where the name stands.
    pub location: Location,
    /// The `x` of `list<x> = …`. A rule that has any is a template.
    pub parameters: Vec<String>,
    /// Whether the macro gives it a type or an action, which a template needs a node for.
    pub has_value: bool,
    /// Whether the macro's tokens gave it labels, names of variants or actions.
    pub has_notes: bool,
    /// `=`, `=/` or neither.
    pub effect: Effect,
    /// The right-hand side.
    pub body: Expr<Name>,
    /// What is written before it.
    pub attributes: Attributes,
    /// Whether `body` is only what could be read of it. Nothing is concluded from such a body.
    pub broken: bool,
    /// What its reader found wrong. Errors among these count only if the rule is reached.
    pub problems: Vec<Diagnostic>,
    /// In a text source, where each of its lines stands, comments included.
    pub lines: Vec<Location>,
    /// Whether it is written in one of the notations that came before ABNF.
    pub is_older: bool,
}

impl Definition {
    /// Whether it has any attribute that the compiler knows.
    pub fn has_attributes(&self) -> bool {
        self.attributes != Attributes::default()
    }

    /// Where its body has the name `super`.
    pub fn supers(&self) -> impl Iterator<Item = Location> {
        let is_super = |part: &&Expr<Name>| part.rule().is_some_and(|name| name.is(SUPER));
        let supers = self.body.descendants().filter(is_super);
        supers.map(|part| part.location)
    }

    /// A sound definition without attributes.
    pub fn new(name: Name, location: Location, effect: Effect, body: Expr<Name>) -> Self {
        Self {
            name,
            location,
            parameters: Vec::new(),
            has_value: false,
            has_notes: false,
            effect,
            body,
            attributes: Attributes::default(),
            broken: false,
            problems: Vec::new(),
            lines: Vec::new(),
            is_older: false,
        }
    }

    pub(crate) fn has_parameter(&self, name: &Name) -> bool {
        self.parameters.iter().any(|parameter| name.is(parameter))
    }

    /// The warning for a source in an older notation, which is given at one of its rules.
    pub fn older_notation(&self) -> Diagnostic {
        Diagnostic::warning(
            Lint::OlderNotation,
            self.location,
            format!(
                "`{}` is in a notation older than ABNF, whose implied white space is not matched",
                self.name
            ),
            "RFC 822, 2045 and 2616 let white space stand between words and separators without writing \
             it; where the input has some, restate the rule with it in a later source, or `skip` a rule \
             for it and mark the words as `text`",
        )
    }
}

/// Names a [`Definition`] among the [`Sources`](super::Sources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DefinitionId {
    /// Its source.
    pub source: SourceId,
    /// Its place among that source's definitions.
    pub index: usize,
}

/// What the inner attributes, the builder or the command line say about a whole grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The entry points. With none, the first rule that is not imported.
    pub start: Vec<Mention>,
    /// Makes every rule that is not imported an entry point, after those of `start`.
    pub every_rule: bool,
    /// Terminals are octets.
    pub bytes: bool,
    /// Undefined names and prose match nothing.
    pub lenient: bool,
    /// Rules that are leaves.
    pub text: Vec<Mention>,
    /// Rules that make no node.
    pub hide: Vec<Mention>,
    /// Rules in which nothing is skipped, though they keep their children.
    pub tight: Vec<Mention>,
    /// Rules in which text is skipped, even where a tight rule calls them.
    pub spaced: Vec<Mention>,
    /// If given, the only rules to make nodes, with the start rules and those that can hold these.
    pub keep: Option<Vec<Mention>>,
    /// Rules make nodes only where those are worth having. `keep` then only adds to them.
    pub compact: bool,
    /// The rule that may stand between the parts of others.
    pub skip: Option<Mention>,
    /// If it is given, the text is read as tokens and the longest phrase wins.
    pub language: Option<LanguageOptions>,
    /// Warnings not to give.
    pub allow: Vec<Lint>,
    /// Warnings to give though they are off by default.
    pub warn: Vec<Lint>,
    /// Warnings to give as errors.
    pub deny: Vec<Lint>,
    /// If given, the search for ambiguity takes so many times the steps of a build, and all that it
    /// finds is reported.
    pub effort: Option<usize>,
}

impl Options {
    /// Whether this kind of warning is to be given.
    pub fn wants(&self, lint: Lint) -> bool {
        let is_default = lint != Lint::Ambiguous || self.language.is_some() || self.compact;
        let is_asked = self.warn.contains(&lint) || self.deny.contains(&lint);
        (is_default || is_asked) && !self.allow.contains(&lint)
    }

    /// Makes errors of the warnings that are denied.
    pub fn enforce(&self, diagnostics: &mut [Diagnostic]) {
        for found in diagnostics {
            if let Severity::Warning(lint) = found.severity
                && self.deny.contains(&lint)
            {
                found.severity = Severity::Error;
                (found.notes).push(format!("`deny({})` makes this an error", lint.name()));
            }
        }
    }

    /// Every name that the options hold.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        let lists = [
            &self.start,
            &self.text,
            &self.hide,
            &self.tight,
            &self.spaced,
        ];
        let word = self.language.iter().flat_map(|language| &language.word);
        (lists.into_iter().chain(&self.keep).flatten())
            .chain(&self.skip)
            .chain(word)
    }
}

/// The arguments of `#![language]`, but for `skip`, which is an option of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LanguageOptions {
    /// The rule that tells which strings are keywords.
    pub word: Option<Mention>,
    /// The keywords that the word rule matches too, each with where it is named.
    pub soft: Vec<(String, Location)>,
    /// Keywords ignore ASCII case.
    pub any_case: bool,
    /// The lexer supplies `NEWLINE`, `INDENT` and `DEDENT`.
    pub indent: bool,
}
