//! Reads the macro's tokens: attributes, then rules in the token notation.

mod attributes;
mod cfg;
mod expr;
mod language;
mod lexer;
mod mistakes;
mod rules;
mod stream;
mod templates;
mod terminals;

use earley_compiler::ast::{ExprKind, Location, NoteId};
use earley_compiler::{Definition, Diagnostic, Name, Options};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

pub use cfg::{ask_compiler, with_answer};
pub use earley_compiler::print::{abnf, alternative};
pub use lexer::{Lexer, TokenEntry};
use stream::Stream;

/// All that one `grammar!` says.
#[derive(Default)]
pub struct Input {
    pub options: Options,
    pub settings: Settings,
    pub texts: Vec<TextSource>,
    /// The string of `#![library]`, and where it stands.
    pub library: Option<(String, Location)>,
    pub definitions: Vec<Definition>,
    /// One for each of `definitions`.
    pub rust: Vec<RustParts>,
    /// By [`NoteId`].
    pub notes: Vec<Note>,
    /// The paths of matcher functions, by `MatcherId`.
    pub matchers: Vec<TokenStream>,
    /// The message of each `#[error]` alternative, and where it stands.
    pub mistakes: Vec<(String, Location)>,
    pub diagnostics: Vec<Diagnostic>,
    /// By the token indices that a [`Location`] holds.
    pub spans: Vec<Span>,
    /// The first `cfg` predicate whose value is not known yet. With one, the rest is not to be used.
    pub open_condition: Option<TokenStream>,
}

/// The attributes that bear on the Rust side alone.
#[derive(Default)]
pub struct Settings {
    /// `#![crate = path]`.
    pub krate: Option<TokenStream>,
    /// `#![derive(…)]`.
    pub derives: Vec<TokenStream>,
    /// `#![state(name: Type)]`.
    pub state: Option<(Ident, TokenStream)>,
    /// `#![error]` or `#![error(Type)]`.
    pub error: ActionErrors,
    /// `#![tokens(…)]`.
    pub lexer: Option<Lexer>,
    /// Where `#![editable]` stands.
    pub editable: Option<Location>,
    /// Where `#![owned]` stands.
    pub owned: Option<Location>,
    /// `#![visit]`.
    pub visit: bool,
}

impl Settings {
    /// Whether the spans in generated types have the input's lifetime.
    pub fn spans_borrow(&self) -> bool {
        self.lexer.is_none() && self.owned.is_none()
    }
}

/// How actions may fail.
#[derive(Default)]
pub enum ActionErrors {
    #[default]
    Never,
    /// With anything that can be displayed, which becomes an `earley::Error`.
    Messages,
    /// With this type, which goes into an `ActionError`.
    Typed(TokenStream),
}

impl ActionErrors {
    pub fn can_fail(&self) -> bool {
        !matches!(self, Self::Never)
    }

    pub fn written_type(&self) -> Option<&TokenStream> {
        match self {
            Self::Typed(error) => Some(error),
            _ => None,
        }
    }
}

/// ABNF text, or the path of a file of it.
pub struct TextSource {
    pub kind: TextKind,
    /// The attribute's string.
    pub value: String,
    pub location: Location,
}

/// The attribute that gave a [`TextSource`].
pub enum TextKind {
    Abnf,
    Include,
    Import { namespace: String },
}

/// What a definition says that the grammar compiler does not care about.
#[derive(Default)]
pub struct RustParts {
    /// Its `#[doc = …]` attributes.
    pub docs: TokenStream,
    /// The type after `->`.
    pub value: Option<TokenStream>,
    /// The expression of `#[fallback]`, and where it stands.
    pub fallback: Option<(TokenStream, Location)>,
}

/// What an `ExprKind::Note` says of its expression.
pub enum Note {
    /// `label:`.
    Label(Ident),
    /// `=> Name`.
    Variant(Ident),
    /// `=> { … }`.
    Action(Group),
    /// Doc comments before an alternative.
    Docs(TokenStream),
    /// `#[cfg]` has removed all the other alternatives. This one still makes a variant.
    LastLeft,
}

impl Input {
    /// Reads as much as can be read. What cannot is in `diagnostics`.
    ///
    /// After one of `templates`, `<` starts arguments. Anywhere else it starts prose.
    pub fn read(tokens: TokenStream, templates: Vec<Name>) -> Self {
        Self::read_as(tokens, templates, false)
    }

    /// The same, with the `#[error]` alternatives, which are otherwise left out.
    pub fn read_with_mistakes(tokens: TokenStream, templates: Vec<Name>) -> Self {
        Self::read_as(tokens, templates, true)
    }

    fn read_as(tokens: TokenStream, templates: Vec<Name>, keeps_mistakes: bool) -> Self {
        let mut reader = Reader {
            stream: Stream::new(tokens),
            input: Input::default(),
            templates,
            keeps_mistakes,
            conditions: Vec::new(),
            warnings: Vec::new(),
        };
        reader.settled_conditions();
        reader.items();
        if keeps_mistakes {
            reader.define_dead_ends();
        }
        for definition in &mut reader.input.definitions {
            let mut parts = definition.body.descendants();
            definition.has_notes = parts.any(|part| matches!(part.kind, ExprKind::Note(..)));
        }
        reader.input.spans = reader.stream.spans();
        reader.input
    }

    pub fn note(&self, id: NoteId) -> &Note {
        &self.notes[id.index()]
    }

    /// Whether the user's types of values, state, errors and tokens include one of this name.
    pub fn uses_type(&self, name: &str) -> bool {
        let settings = &self.settings;
        (self.rust.iter().flat_map(|rust| &rust.value))
            .chain(settings.state.iter().map(|(_, state)| state))
            .chain(settings.error.written_type())
            .chain(settings.lexer.iter().map(|lexer| &lexer.token_type))
            .any(|tokens| has_bare_name(tokens, name))
    }

    /// The span of the first token at `location`.
    pub fn span(&self, location: Location) -> Span {
        let span = self.spans.get(location.start as usize);
        span.copied().unwrap_or_else(Span::call_site)
    }
}

/// A mistake that ends the reading of its rule or attribute.
type Read<T> = Result<T, Box<Diagnostic>>;

fn fail<T>(location: Location, message: impl Into<String>, help: impl Into<String>) -> Read<T> {
    Err(Box::new(Diagnostic::error(location, message, help)))
}

struct Reader {
    stream: Stream,
    input: Input,
    templates: Vec<Name>,
    keeps_mistakes: bool,
    /// The `cfg` predicates that the compiler has evaluated, as text, each with its value.
    conditions: Vec<(String, bool)>,
    /// The warnings about the rule being read.
    warnings: Vec<Diagnostic>,
}

impl Reader {
    /// Records a mistake after which reading can go on.
    fn report(&mut self, location: Location, message: impl Into<String>, help: impl Into<String>) {
        let error = Diagnostic::error(location, message, help);
        self.input.diagnostics.push(error);
    }

    fn recover<T>(&mut self, outcome: Read<T>) -> Option<T> {
        outcome
            .map_err(|error| self.input.diagnostics.push(*error))
            .ok()
    }

    /// Reads all that is inside the group ahead with `read`, and moves past the group.
    fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = self.stream.enter();
        let outcome = read(self).and_then(|value| {
            if self.stream.is_done() {
                return Ok(value);
            }
            self.stream.unexpected(
                "the closing bracket",
                "remove this, or add what is missing before it",
            )
        });
        self.stream.leave(outer);
        outcome
    }

    /// Reads a list separated by commas, up to the end of the group.
    fn commas<T>(&mut self, mut read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.stream.is_done() {
            items.push(read(self)?);
            if !self.stream.is_done() {
                self.stream.expect(",", "separate the items with commas")?;
            }
        }
        Ok(items)
    }
}

/// Whether a Rust type has `name` in it, other than after `::`.
pub fn has_bare_name(tokens: &TokenStream, name: &str) -> bool {
    let mut in_path = false;
    tokens.clone().into_iter().any(|tree| {
        let is_colon = matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == ':');
        let follows_colon = std::mem::replace(&mut in_path, is_colon);
        match tree {
            TokenTree::Ident(found) => found == name && !follows_colon,
            TokenTree::Group(group) => has_bare_name(&group.stream(), name),
            _ => false,
        }
    })
}

/// Whether a type of the user's has `'a` in it.
pub fn names_lifetime(tokens: &TokenStream) -> bool {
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
