//! A parser generator for any context-free grammar: ambiguous, left-recursive, or straight out of
//! an unedited RFC.
//!
//! ```
//! earley::grammar! {
//!     sum = sum "+" number / number;
//!     #[text] number = 1*DIGIT;
//! }
//!
//! let Sum::Plus { sum, number, .. } = Sum::parse("1+2+3")? else { unreachable!() };
//! assert_eq!((sum.as_str(), number.as_str()), ("1+2", "3"));
//! assert_eq!(Sum::recognize("1+").unwrap_err().offset(), 2);
//! # Ok::<(), earley::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Learn by building a small parser | [The tutorial](manual::tutorial), then the rest of [the manual](manual) |
//! | Write a grammar, and get structs and enums | [`grammar!`] |
//! | Set [`Limits`], parse a prefix or a stream, or refuse to guess | [`Parser`] |
//! | Report a rejection | [`Error`] |
//! | Report every error, and get a tree all the same | [`Recovered`] |
//! | Walk a tree without its types | [`Tree`] |
//! | Count, list or explain all the trees of an input | [`Forest`] |
//! | Compile or change a grammar at run time | `Grammar`, with the feature `compile` |
//!
//! | Cargo feature | Adds |
//! |---|---|
//! | `std` (default) | Messages from a reader, and vector instructions. Without it, `core` and `alloc` suffice, on a target that has atomic compare-and-swap. |
//! | `serde` | `Serialize` for generated types, and saved forests |
//! | `miette` | `miette::Diagnostic` for [`Error`] |
//! | `compile` | `Grammar` |
//! | `cli` | [The `earley` command](manual::cli) |
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub use earley_core::error::{
    Error, ErrorKind, Expected, Found, Hint, Rendered, Repair, from_utf8,
};
pub use earley_core::forest::Forest;
pub use earley_core::limits::{Limit, Limits};
pub use earley_core::matcher::Scan;
pub use earley_core::parser::{Engine, Stats};
pub use earley_core::recovery::Recovered;
pub use earley_core::stream::{Completion, Feeder, Input, Match, Progress};
#[cfg(feature = "std")]
pub use earley_core::stream::{Messages, ReadError};
pub use earley_core::tree::{Children, Node, Tree};
pub use earley_core::typed::{
    ActionError, Boxed, OwnedSpan, Parser, Span, TokenForest, TokenParser, TypedForest,
};
#[doc = include_str!("macro.md")]
pub use earley_macros::grammar;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "compile")]
mod grammar;
#[cfg(feature = "compile")]
pub use earley_compiler::{Lint, ast::Associativity};
#[cfg(feature = "compile")]
pub use grammar::{
    AmbiguitySearch, Call, Diagnostic, Edit, Evaluator, Grammar, GrammarBuilder, GrammarError,
    Sentences, StartRule,
};

// The manual is there to be read, and `docs` runs the code in it.
#[cfg(all(doc, not(doctest)))]
earley_macros::manual!();
#[cfg(doctest)]
mod docs;

pub mod forest {
    //! What a [`Forest`](crate::Forest) hands out.

    pub use earley_core::forest::{Ambiguity, Count, ForestNode, Reading, Readings, Trees};
    #[cfg(feature = "serde")]
    pub use earley_core::forest::{LoadError, SavedForest};
}
