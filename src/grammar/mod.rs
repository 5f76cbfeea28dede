//! Grammars compiled at run time.

mod builder;
mod diagnostic;
mod edit;
pub mod editable;
mod evaluator;
mod forest;
mod generate;
mod recover;
mod stream;

use std::marker::PhantomData;
use std::prelude::rust_2024::*;
use std::sync::{Arc, OnceLock};
use std::{fmt, str::FromStr};

use earley_compiler::resolved::Resolved;
use earley_compiler::{Lint, Name, Options, Resolution, Sources, ambiguity, backend};
use earley_core::matcher::Matcher;
use earley_core::parser::RawParser;
use earley_core::tree::assemble;
use earley_core::typed::spans;
use earley_tables::StartId;

pub use self::builder::GrammarBuilder;
pub use self::diagnostic::{Diagnostic, GrammarError};
pub use self::edit::Edit;
pub use self::evaluator::{Call, Evaluator};
pub use self::generate::{AmbiguitySearch, Sentences};
use crate::{Error, Limits, Span, Stats, Tree};

/// A grammar compiled at run time, by the same compiler and for the same engine as `grammar!`.
///
/// `I` is the type of its input: `str`, or `[u8]` after [`GrammarBuilder::bytes`]. It is `Send` and
/// `Sync`. Clones are cheap and share one cache, which stays warm from call to call.
///
/// ```
/// let grammar = earley::Grammar::from_abnf(
///     r#"
///     sum    = number *("+" number)
///     number = 1*DIGIT
///     "#,
/// )?;
/// let tree = grammar.tree("1+23")?;
/// let numbers: Vec<_> = tree.root().children().map(|node| node.as_str()).collect();
/// assert_eq!(numbers, ["1", "23"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Grammar<I: ?Sized = str> {
    compiled: Arc<Compiled>,
    limits: Limits,
    input: PhantomData<fn(&I)>,
}

/// A parser, with all that it was made from.
struct Compiled {
    sources: Arc<Sources>,
    options: Options,
    resolution: Resolution,
    parser: RawParser,
    /// The warnings of `ambiguous`. They cost a search, so they wait until they are asked for.
    ambiguities: OnceLock<Vec<earley_compiler::Diagnostic>>,
}

impl Compiled {
    fn ambiguities(&self) -> &[earley_compiler::Diagnostic] {
        let (sources, tables) = (&self.sources, self.parser.tables());
        (self.ambiguities)
            .get_or_init(|| ambiguity::lint(sources, &self.options, &self.resolution, tables))
    }

    /// Itself, unless it has a warning that is denied.
    fn unless_denied(self) -> Result<Self, GrammarError> {
        if self.options.deny.is_empty() {
            return Ok(self);
        }
        let mut found = self.resolution.diagnostics.clone();
        if self.options.deny.contains(&Lint::Ambiguous) {
            found.extend_from_slice(self.ambiguities());
        }
        self.options.enforce(&mut found);
        match found.iter().any(earley_compiler::Diagnostic::is_error) {
            true => Err(GrammarError::new(&self.sources, found)),
            false => Ok(self),
        }
    }

    /// `rewrite` has the rules between resolution and the backend.
    fn with(
        sources: Sources,
        options: Options,
        matchers: &[Matcher],
        rewrite: impl FnOnce(&mut Resolved),
    ) -> Result<Self, GrammarError> {
        let sources = Arc::new(sources);
        let mut resolution = earley_compiler::resolve(&sources, &options);
        if !resolution.has_errors() {
            rewrite(&mut resolution.grammar);
            match backend::build(&resolution.grammar) {
                Ok(tables) => {
                    let parser = RawParser::new(tables, matchers.into());
                    let compiled = Self {
                        sources,
                        options,
                        resolution,
                        parser,
                        ambiguities: OnceLock::new(),
                    };
                    return compiled.unless_denied();
                }
                Err(errors) => resolution
                    .diagnostics
                    .extend(errors.into_iter().map(Into::into)),
            }
        }
        Err(GrammarError::new(&sources, resolution.diagnostics))
    }
}

impl Grammar {
    /// Compiles ABNF, or the ABNF in a whole RFC, starting at its first rule.
    pub fn from_abnf(text: &str) -> Result<Self, GrammarError> {
        Self::builder().abnf(text).build()
    }

    /// Starts a grammar that has several sources, or options.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::new()
    }
}

impl FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Self, GrammarError> {
        Self::from_abnf(text)
    }
}

impl<I: ?Sized + AsRef<[u8]>> Grammar<I> {
    /// Whether the first start rule derives all of `input`.
    pub fn recognize(&self, input: &I) -> Result<(), Error> {
        self.first_start().recognize(input)
    }

    /// The tree of `input` under the first start rule.
    pub fn tree<'a>(&'a self, input: &'a I) -> Result<Tree<'a, I>, Error> {
        self.first_start().tree(input)
    }

    /// [`StartRule::stats`] of the first start rule.
    pub fn stats(&self, input: &I) -> Stats {
        self.first_start().stats(input)
    }

    /// The comments in `input` under the first start rule. See [`StartRule::comments`].
    pub fn comments<'a>(&self, input: &'a I) -> Result<Vec<Span<'a, I>>, Error> {
        self.first_start().comments(input)
    }
}

impl<I: ?Sized> Grammar<I> {
    /// The start rule of this name, whatever its case. Only the rules given to
    /// [`GrammarBuilder::start`] are start rules.
    pub fn start(&self, name: &str) -> Option<StartRule<'_, I>> {
        let Name { namespace, rule } = name.into();
        let Resolution {
            grammar, origins, ..
        } = &self.compiled.resolution;
        let import =
            |start: &StartRule<'_, I>| &origins[grammar.starts[start.id.index()].index()].namespace;
        let is_imported_as = |start: &StartRule<'_, I>, wanted: &String| {
            import(start)
                .as_ref()
                .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        };
        self.starts()
            .filter(|start| start.name().eq_ignore_ascii_case(&rule))
            .filter(|start| {
                namespace
                    .as_ref()
                    .is_none_or(|wanted| is_imported_as(start, wanted))
            })
            .min_by_key(|start| import(start).is_some())
    }

    /// The start rules, in the order they were given. There is at least one.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = StartRule<'_, I>> {
        let count = self.compiled.resolution.grammar.starts.len();
        (0..count).map(|index| StartRule {
            grammar: self,
            id: StartId::new(index),
        })
    }

    fn first_start(&self) -> StartRule<'_, I> {
        StartRule {
            grammar: self,
            id: StartId(0),
        }
    }

    /// The same grammar under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// What is doubtful about the grammar. If [`Lint::Ambiguous`] is on, the first call searches.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = Diagnostic> {
        let found = self.compiled.ambiguities().iter();
        let found = found.map(|warning| Diagnostic::new(&self.compiled.sources, warning.clone()));
        Vec::from_iter(self.__plain_warnings().chain(found)).into_iter()
    }

    /// Not part of the API: the search for ambiguity, for this package's own tools and tests.
    #[doc(hidden)]
    pub fn __ambiguities(&self) -> (ambiguity::Outcome, Vec<Diagnostic>) {
        let Compiled {
            sources,
            options,
            resolution,
            parser,
            ..
        } = &*self.compiled;
        let (outcome, found) = ambiguity::check(sources, options, resolution, parser.tables());
        let found = found
            .into_iter()
            .map(|warning| Diagnostic::new(sources, warning));
        (outcome, found.collect())
    }

    /// Not part of the API: the warnings that need no search, for this package's own tools.
    #[doc(hidden)]
    pub fn __plain_warnings(&self) -> impl ExactSizeIterator<Item = Diagnostic> {
        let Compiled {
            sources,
            resolution,
            ..
        } = &*self.compiled;
        (resolution.diagnostics.iter()).map(|warning| Diagnostic::new(sources, warning.clone()))
    }

    /// Not part of the API: the engine, for this package's own tools and tests.
    #[doc(hidden)]
    pub fn __parser(&self) -> &RawParser {
        &self.compiled.parser
    }

    /// Not part of the API: the texts, for this package's own tools and tests.
    #[doc(hidden)]
    pub fn __sources(&self) -> &Sources {
        &self.compiled.sources
    }

    /// Not part of the API: what came from the library, for this package's own tools and tests.
    #[doc(hidden)]
    pub fn __borrowed(&self) -> String {
        let Compiled {
            sources,
            options,
            resolution,
            ..
        } = &*self.compiled;
        earley_compiler::list_borrowed(sources, options, resolution)
    }

    /// Not part of the API: the rules, for this package's own tools and tests.
    #[doc(hidden)]
    pub fn __resolution(&self) -> &Resolution {
        &self.compiled.resolution
    }
}

impl<I: ?Sized> Clone for Grammar<I> {
    fn clone(&self) -> Self {
        Self {
            compiled: Arc::clone(&self.compiled),
            ..*self
        }
    }
}

impl<I: ?Sized> fmt::Debug for Grammar<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("starts", &self.starts().collect::<Vec<_>>())
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

/// One entry point of a [`Grammar`].
pub struct StartRule<'g, I: ?Sized = str> {
    grammar: &'g Grammar<I>,
    id: StartId,
}

impl<'g, I: ?Sized> StartRule<'g, I> {
    /// The rule's name, spelled as in its definition.
    pub fn name(&self) -> &'g str {
        let rules = &self.grammar.compiled.resolution.grammar;
        &rules.rule(rules.starts[self.id.index()]).name
    }

    fn parser(&self) -> &'g RawParser {
        &self.grammar.compiled.parser
    }
}

impl<'g, I: ?Sized + AsRef<[u8]>> StartRule<'g, I> {
    /// Whether the rule derives all of `input`.
    pub fn recognize(&self, input: &I) -> Result<(), Error> {
        self.parser()
            .recognize(self.id, input.as_ref(), &self.grammar.limits)
    }

    /// The tree of `input`. Of several, it is the one that prefers earlier alternatives and longer
    /// repetitions, from left to right.
    pub fn tree<'a>(&self, input: &'a I) -> Result<Tree<'a, I>, Error>
    where
        'g: 'a,
    {
        let parser = self.parser();
        let derivation = parser.derive(self.id, input.as_ref(), &self.grammar.limits)?;
        Ok(assemble(input, &parser.tables().kinds, derivation.nodes))
    }

    /// Which engine [`Self::tree`] would take for `input`, and why. It costs about as much as a
    /// parse on the fast one.
    pub fn stats(&self, input: &I) -> Stats {
        (self.parser()).stats(self.id, input.as_ref(), &self.grammar.limits)
    }

    /// The comments that are skipped in `input`, in order, if the rule derives it. Only a
    /// [`language`](GrammarBuilder::language) knows of any.
    pub fn comments<'a>(&self, input: &'a I) -> Result<Vec<Span<'a, I>>, Error> {
        let found = (self.parser()).comments(self.id, input.as_ref(), &self.grammar.limits)?;
        Ok(spans(input, found))
    }
}

impl<I: ?Sized> Clone for StartRule<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for StartRule<'_, I> {}

impl<I: ?Sized> fmt::Debug for StartRule<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StartRule").field(&self.name()).finish()
    }
}
