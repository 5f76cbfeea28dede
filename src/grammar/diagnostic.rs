//! What is wrong with a grammar.

use std::fmt;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use earley_compiler::{Lint, Severity, Sources};

/// How many errors a [`GrammarError`] displays.
const MOST_SHOWN: usize = 100;

/// An error or warning about a grammar. It displays with its source line underlined.
#[derive(Clone)]
pub struct Diagnostic {
    sources: Arc<Sources>,
    found: earley_compiler::Diagnostic,
}

impl Diagnostic {
    pub(super) fn new(sources: &Arc<Sources>, found: earley_compiler::Diagnostic) -> Self {
        Self {
            sources: Arc::clone(sources),
            found,
        }
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.found.message
    }

    /// What to do about it.
    pub fn help(&self) -> &str {
        &self.found.help
    }

    /// The kind of a warning. An error has none.
    pub fn lint(&self) -> Option<Lint> {
        match self.found.severity {
            Severity::Error => None,
            Severity::Warning(lint) => Some(lint),
        }
    }

    /// The path of the source, or `<abnf>`. A fault in an option has none, and no line or column.
    pub fn file(&self) -> Option<&str> {
        Some(self.sources.position(self.found.location)?.0)
    }

    /// The line in that source, from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.sources.position(self.found.location)?.1)
    }

    /// The column in that line, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        Some(self.sources.position(self.found.location)?.2)
    }

    /// What it displays, with ANSI colours.
    pub fn render_colored(&self) -> String {
        self.sources.render(&self.found, true)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sources.render(&self.found, false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a grammar did not compile. It displays its errors; so does `Debug`, for `?` in `main`.
#[derive(Clone)]
pub struct GrammarError {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl GrammarError {
    pub(super) fn new(sources: &Arc<Sources>, found: Vec<earley_compiler::Diagnostic>) -> Self {
        let (errors, warnings) = (found.into_iter())
            .map(|found| Diagnostic::new(sources, found))
            .partition(|diagnostic| diagnostic.found.is_error());
        Self { errors, warnings }
    }

    /// The errors, of which there is at least one, in the order of their places.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// The warnings that were found with them.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.errors.iter().take(MOST_SHOWN).enumerate() {
            write!(f, "{}{error}", if index > 0 { "\n\n" } else { "" })?;
        }
        match self.errors.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n\nand {more} more"),
        }
    }
}

impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for GrammarError {}
