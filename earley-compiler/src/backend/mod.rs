//! From a resolved grammar to tables.
//!
//! The passes run in this order, and each line says what holds afterwards.
//!
//! | Pass | Afterwards |
//! |---|---|
//! | `lists` | Skipped text can stand between the commas of a `#` list. |
//! | `language` | Under `#![language]` there is a lexer, and the terminals are its codes. |
//! | `precedence` | No rule has operators. |
//! | `lower` | Each rule is an automaton whose choices are in the written order. There is one for each way in which the rule is used. |
//! | `prune` | Every op can be reached, and can come to the end of its rule. |
//! | `classes` | Ops test classes of terminals, and no longer ranges of them. |
//! | `analysis` | Each compiled rule knows whether it is nullable or recursive, and its first and follow sets. |
//! | `conv`, `minimise` | There is a minimal transducer, for the recognisers. |
//! | `corners`, `last_forks` | Each rule knows how the tree builder is to enter it. |
//! | `forecasts` | Each way of a fork knows which terminals can come next on it. |
//!
//! Macros run unoptimised, so every pass is linear or nearly so. None recurses from rule to rule,
//! since a long chain of rules would overflow the stack.

mod analysis;
mod classes;
mod conv;
mod corners;
mod draft;
mod error;
mod finishing;
mod forecasts;
mod language;
mod last_forks;
mod lists;
mod lower;
mod minimise;
mod plain;
mod precedence;
mod prune;
mod signs;
mod terminals;

use earley_tables::Tables;

pub use self::error::BuildError;
use super::resolved::Resolved;

/// Compiles a grammar.
pub fn build(grammar: &Resolved) -> Result<Tables, Vec<BuildError>> {
    let grammar = &*lists::repeat_separators(grammar);
    match &grammar.language {
        Some(language) => language::build(grammar, language),
        None => plain::build(grammar),
    }
}
