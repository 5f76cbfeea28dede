//! From the grammar options to a compiled grammar.

use earley::{AmbiguitySearch, Diagnostic, Error, Grammar, GrammarBuilder, Lint, StartRule};

use crate::args::GrammarOptions;
use crate::{Failure, Status, terminal};

/// What a grammar parses: `str`, or `[u8]` under `--bytes`.
pub trait Input: AsRef<[u8]> + ToOwned<Owned: AsRef<[u8]>> {
    fn search(start: StartRule<'_, Self>, attempts: usize) -> AmbiguitySearch<Self>;
    fn choose(builder: GrammarBuilder) -> GrammarBuilder<Self>;
    fn from_bytes(bytes: &[u8]) -> Result<&Self, Error>;
}

impl Input for str {
    fn search(start: StartRule<'_, Self>, attempts: usize) -> AmbiguitySearch<Self> {
        start.find_ambiguities(attempts)
    }

    fn choose(builder: GrammarBuilder) -> GrammarBuilder {
        builder
    }

    fn from_bytes(bytes: &[u8]) -> Result<&str, Error> {
        earley::from_utf8(bytes)
    }
}

impl Input for [u8] {
    fn search(start: StartRule<'_, Self>, attempts: usize) -> AmbiguitySearch<Self> {
        start.find_ambiguities(attempts)
    }

    fn choose(builder: GrammarBuilder) -> GrammarBuilder<[u8]> {
        builder.bytes()
    }

    fn from_bytes(bytes: &[u8]) -> Result<&[u8], Error> {
        Ok(bytes)
    }
}

/// What a grammar is loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To run one rule. The only warnings are about text that had to be guessed at, or that is
    /// likely to give other answers than its authors meant.
    Run,
    /// To draw every rule, unless one is named. Names need not be defined.
    Draw,
    /// To check every rule, unless one is named, with every warning. The caller searches for
    /// ambiguity, with this effort.
    Check(usize),
}

/// Compiles the grammar and shows its diagnostics.
pub fn load<I: Input + ?Sized>(
    options: &GrammarOptions,
    purpose: Purpose,
) -> Result<Grammar<I>, Failure> {
    let compile = || I::choose(builder(options, purpose)).build();
    let is_wanted = |warning: &Diagnostic| {
        let is_shown = |lint: Lint| {
            lint == Lint::InvalidAbnf || lint.changes_answers() || options.warn.contains(&lint)
        };
        matches!(purpose, Purpose::Check(_)) || warning.lint().is_some_and(is_shown)
    };
    match terminal::with_progress("compiling", compile) {
        Ok(grammar) => {
            if options.warn.contains(&Lint::Ambiguous) && !matches!(purpose, Purpose::Check(_)) {
                terminal::diagnostics(grammar.warnings().filter(is_wanted));
            } else {
                terminal::diagnostics(grammar.__plain_warnings().filter(is_wanted));
            }
            Ok(grammar)
        }
        Err(error) => {
            terminal::diagnostics(
                error
                    .warnings()
                    .iter()
                    .filter(|found| is_wanted(found))
                    .cloned(),
            );
            terminal::diagnostics(error.errors().iter().cloned());
            let errors = counted(error.errors().len(), "error");
            Err(Failure::report(
                Status::Usage,
                &format!("the grammar has {errors}"),
            ))
        }
    }
}

fn builder(options: &GrammarOptions, purpose: Purpose) -> GrammarBuilder {
    let files = || (options.grammars.iter()).fold(Grammar::builder(), GrammarBuilder::include);
    let mut builder = options.rust.clone().unwrap_or_else(files);
    for (name, path) in &options.import {
        builder = builder.import(name, path);
    }
    if let Some(folder) = &options.library {
        builder = builder.library(folder);
    }
    // A `grammar!` says where it starts.
    if options.rule.is_none() && purpose != Purpose::Run && options.rust.is_none() {
        builder = builder.start_anywhere();
    }
    if let Purpose::Check(effort) = purpose {
        builder = builder.__effort(Some(effort));
    }
    if options.lenient || purpose == Purpose::Draw {
        builder = builder.lenient();
    }
    if options.compact {
        builder = builder.compact();
    }
    if !options.keep.is_empty() {
        builder = builder.keep(&options.keep);
    }
    if let Some(rule) = &options.skip {
        builder = builder.skip(rule);
    }
    if let Some(rule) = &options.word {
        builder = builder.word(rule).soft(&options.soft);
    }
    if options.language {
        builder = builder.language();
    }
    if options.any_case {
        builder = builder.any_case();
    }
    if options.indent {
        builder = builder.indent();
    }
    builder
        .start(&options.rule)
        .hide(&options.hide)
        .text(&options.text)
        .tight(&options.tight)
        .spaced(&options.spaced)
        .allow(options.allow.clone())
        .warn(options.warn.clone())
        .deny(options.deny.clone())
}

/// `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Calls a function that is generic over [`Input`], with the type that `--bytes` selects.
macro_rules! for_input {
    ($options:expr, $function:ident($($argument:expr),*)) => {
        if $options.bytes {
            $function::<[u8]>($($argument),*)
        } else {
            $function::<str>($($argument),*)
        }
    };
}
pub(crate) use for_input;
