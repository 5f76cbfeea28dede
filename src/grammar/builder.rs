//! Sources and options, under the names that `grammar!` gives them.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;
use std::sync::Arc;
use std::{fmt, format, fs};

use earley_compiler::ast::Location;
use earley_compiler::resolved::Resolved;
use earley_compiler::{Folder, LanguageOptions, Lint, Mention, Options, Sources};
use earley_core::matcher::Matcher;

use super::{Compiled, Grammar, GrammarError};
use crate::Limits;

/// What messages call a source that is no file.
const UNNAMED: &str = "<abnf>";

/// The sources and options of a [`Grammar`]. Each method matches an attribute of `grammar!`.
///
/// Sources combine in the order they are added: `=/` adds alternatives to an earlier rule, and `=`
/// replaces it. Each may be plain ABNF or a whole RFC.
///
/// ```
/// let grammar = earley::Grammar::builder()
///     .abnf("link = \"<\" net::host \">\"")
///     .import_abnf("net", "host = label *(\".\" label)\nlabel = 1*ALPHA")
///     .keep(["net::host"])
///     .bytes()
///     .build()?;
/// let tree = grammar.tree(b"<example.org>")?;
/// assert_eq!(format!("{tree:?}"), "(link 0..13 (host 1..12))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct GrammarBuilder<I: ?Sized = str> {
    plan: Plan,
    input: PhantomData<fn(&I)>,
}

#[derive(Clone, Default)]
struct Plan {
    sources: Sources,
    options: Options,
    library: Option<PathBuf>,
    unreadable: Vec<earley_compiler::Diagnostic>,
    /// For a `grammar!` that the command has read: what stands in for its matcher functions, and
    /// what the macro does to its rules once they are resolved.
    matchers: Vec<Matcher>,
    rewrite: Option<fn(&mut Resolved)>,
}

impl GrammarBuilder {
    pub(super) fn new() -> Self {
        Self {
            plan: Plan::default(),
            input: PhantomData,
        }
    }

    /// Not part of the API: a `grammar!` that this package's command has read from a Rust file.
    #[doc(hidden)]
    pub fn __of_macro(
        sources: Sources,
        options: Options,
        matchers: Vec<Matcher>,
        rewrite: Option<fn(&mut Resolved)>,
    ) -> Self {
        Self {
            plan: Plan {
                sources,
                options,
                matchers,
                rewrite,
                ..Plan::default()
            },
            input: PhantomData,
        }
    }

    /// Makes terminals octets and the input `[u8]`, in place of Unicode scalar values and `str`.
    pub fn bytes(mut self) -> GrammarBuilder<[u8]> {
        self.plan.options.bytes = true;
        GrammarBuilder {
            plan: self.plan,
            input: PhantomData,
        }
    }
}

impl<I: ?Sized> GrammarBuilder<I> {
    /// Adds the rules of a text.
    pub fn abnf(mut self, text: &str) -> Self {
        self.plan.sources.add_text(UNNAMED, text, None);
        self
    }

    /// Adds the rules of a file. If it cannot be read, [`build`](Self::build) says so.
    pub fn include(self, path: impl AsRef<Path>) -> Self {
        self.file(path.as_ref(), None)
    }

    /// Makes the rules of a file available as `name::rule`, and to prose that cites it.
    pub fn import(self, name: &str, path: impl AsRef<Path>) -> Self {
        self.file(path.as_ref(), Some(name))
    }

    /// As [`import`](Self::import), for a text.
    pub fn import_abnf(mut self, name: &str, text: &str) -> Self {
        self.plan
            .sources
            .add_text(&format!("<{name}>"), text, Some(name));
        self
    }

    /// Takes the rules that the sources lack from the RFCs that they cite, which are the files called
    /// `rfcNNNN.txt` in this folder. [`build`](Self::build) reads those that it needs.
    pub fn library(mut self, folder: impl AsRef<Path>) -> Self {
        self.plan.library = Some(folder.as_ref().into());
        self
    }

    fn file(mut self, path: &Path, namespace: Option<&str>) -> Self {
        let name = path.display().to_string();
        match fs::read(path) {
            Ok(bytes) => _ = self.plan.sources.add_file(&name, &bytes, namespace),
            Err(error) => self
                .plan
                .unreadable
                .push(earley_compiler::Diagnostic::error(
                    Location::default(),
                    format!("cannot read `{name}`: {error}"),
                    "give the path of a grammar file, relative to the working directory",
                )),
        }
        self
    }

    /// Adds entry points. The default is the first rule. Only the rules that they reach are
    /// compiled or can cause errors.
    pub fn start(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.plan
            .options
            .start
            .extend(rules.into_iter().map(mention));
        self
    }

    /// Makes every rule that is not imported an entry point, after any given to
    /// [`start`](Self::start).
    pub fn start_anywhere(mut self) -> Self {
        self.plan.options.every_rule = true;
        self
    }

    /// Lets undefined names and prose values match nothing, instead of being errors.
    pub fn lenient(mut self) -> Self {
        self.plan.options.lenient = true;
        self
    }

    /// Makes no nodes for rules that only spell characters, escapes, punctuation or white space, and
    /// makes a leaf of a rule that is made of those. [`text`](Self::text) and [`hide`](Self::hide)
    /// override it, and [`keep`](Self::keep) then only adds nodes.
    pub fn compact(mut self) -> Self {
        self.plan.options.compact = true;
        self
    }

    /// Makes these rules leaves.
    pub fn text(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.plan
            .options
            .text
            .extend(rules.into_iter().map(mention));
        self
    }

    /// Makes no node for these rules, or for anything under them.
    pub fn hide(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.plan
            .options
            .hide
            .extend(rules.into_iter().map(mention));
        self
    }

    /// Makes nodes only for these rules, those that can hold one of them, and the start rules.
    pub fn keep(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let kept = self.plan.options.keep.get_or_insert_default();
        kept.extend(rules.into_iter().map(mention));
        self
    }

    /// Lets this rule stand around and between the parts of every rule that is not text or hidden.
    pub fn skip(mut self, rule: &str) -> Self {
        self.plan.options.skip = Some(mention(rule));
        self
    }

    /// Skips nothing inside these rules, nor inside the rules that they call. Unlike
    /// [`text`](Self::text) rules, they keep their children.
    pub fn tight(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let tight = &mut self.plan.options.tight;
        tight.extend(rules.into_iter().map(mention));
        self
    }

    /// Skips between the parts of these rules, even where a [`tight`](Self::tight) rule calls them.
    pub fn spaced(mut self, rules: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let spaced = &mut self.plan.options.spaced;
        spaced.extend(rules.into_iter().map(mention));
        self
    }

    /// Reads the input as a programming language's manual means it: the longest token wins, and
    /// of several trees the longest phrase. Give white space and comments to [`skip`](Self::skip).
    pub fn language(mut self) -> Self {
        self.language_options();
        self
    }

    /// Makes keywords of the strings that this rule matches. It implies [`language`](Self::language).
    pub fn word(mut self, rule: &str) -> Self {
        self.language_options().word = Some(mention(rule));
        self
    }

    /// Lets the [`word`](Self::word) rule match these keywords too.
    pub fn soft(mut self, keywords: impl IntoIterator<Item: AsRef<str>>) -> Self {
        for keyword in keywords {
            self.language_options().soft.push(soft_keyword(keyword));
        }
        self
    }

    /// Makes keywords ignore ASCII case, unless they are marked `%s`. Those of ABNF text do so
    /// anyway. It implies [`language`](Self::language).
    pub fn any_case(mut self) -> Self {
        self.language_options().any_case = true;
        self
    }

    /// Supplies `NEWLINE`, `INDENT` and `DEDENT` by Python's rules. It implies
    /// [`language`](Self::language).
    pub fn indent(mut self) -> Self {
        self.language_options().indent = true;
        self
    }

    fn language_options(&mut self) -> &mut LanguageOptions {
        self.plan.options.language.get_or_insert_default()
    }

    /// Leaves these kinds out of [`Grammar::warnings`].
    pub fn allow(mut self, lints: impl IntoIterator<Item = Lint>) -> Self {
        self.plan.options.allow.extend(lints);
        self
    }

    /// Puts these kinds among [`Grammar::warnings`]. Only [`Lint::Ambiguous`] is ever off by default.
    pub fn warn(mut self, lints: impl IntoIterator<Item = Lint>) -> Self {
        self.plan.options.warn.extend(lints);
        self
    }

    /// Makes errors of these kinds of warning, unless they are allowed.
    pub fn deny(mut self, lints: impl IntoIterator<Item = Lint>) -> Self {
        self.plan.options.deny.extend(lints);
        self
    }

    /// Not part of the API: how hard `earley check` searches for ambiguity.
    #[doc(hidden)]
    pub fn __effort(mut self, effort: Option<usize>) -> Self {
        self.plan.options.effort = effort;
        self
    }

    /// Compiles the grammar, or reports all that is wrong with it.
    pub fn build(self) -> Result<Grammar<I>, GrammarError> {
        let Plan {
            mut sources,
            options,
            library,
            mut unreadable,
            matchers,
            rewrite,
        } = self.plan;
        if let Some(path) = library {
            match Folder::open(&path, &path) {
                Ok(mut folder) => _ = earley_compiler::borrow(&mut sources, &options, &mut folder),
                Err(error) => unreadable.push(earley_compiler::Diagnostic::error(
                    Location::default(),
                    format!("cannot read the library `{}`: {error}", path.display()),
                    "give the path of a folder of RFC texts, relative to the working directory",
                )),
            }
        }
        if !unreadable.is_empty() {
            return Err(GrammarError::new(&Arc::new(sources), unreadable));
        }
        let compiled = Arc::new(Compiled::with(
            sources,
            options,
            &matchers,
            rewrite.unwrap_or(|_| {}),
        )?);
        Ok(Grammar {
            compiled,
            limits: Limits::new(),
            input: PhantomData,
        })
    }
}

pub(super) fn mention(name: impl AsRef<str>) -> Mention {
    Mention {
        name: name.as_ref().into(),
        location: Location::default(),
    }
}

pub(super) fn soft_keyword(keyword: impl AsRef<str>) -> (String, Location) {
    (keyword.as_ref().into(), Location::default())
}

impl<I: ?Sized> Clone for GrammarBuilder<I> {
    fn clone(&self) -> Self {
        Self {
            plan: self.plan.clone(),
            input: PhantomData,
        }
    }
}

impl<I: ?Sized> fmt::Debug for GrammarBuilder<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GrammarBuilder").finish_non_exhaustive()
    }
}
