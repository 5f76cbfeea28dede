//! What the code that `grammar!` generates is built on.
//!
//! Each rule that makes a node has a *builder*: generated code that reads the node from the chosen
//! derivation through a [`NodeReader`], and makes its value. The rest is here, written once.

// What generated types are made of.
mod blanks;
mod boxed;
pub mod debug;
mod guard;
mod owned;
#[cfg(feature = "serde")]
pub mod serialize;
mod source;
mod span;

// What builders use.
mod action;
mod checks;
mod lexed;
mod reader;
mod start;
mod values;

// The entry points.
mod comments;
mod forest;
mod parser;
mod recover;
mod stream;
mod tokens;

pub use action::ActionError;
pub use blanks::{add_to_vec, fill_option, overwrite};
pub use boxed::{Boxed, Pile, Recursive, blank_box, boxed, fill_box};
pub use checks::Objection;
pub use comments::spans;
pub use forest::{TokenForest, TypedForest};
pub use guard::guard;
pub use lexed::Lexed;
pub use owned::OwnedSpan;
pub use parser::Parser;
pub use reader::{BuildStep, EnteredNode, NodeReader};
pub use source::Source;
pub use span::{Span, blank_span};
pub use start::{Build, Start, TextStart, TokenStart};
pub use tokens::TokenParser;
pub use values::{FieldStack, ValueSlot, with_values};
