//! What the code that `grammar!` generates is built on.
//!
//! A generated type has a builder: a function that reads its node from a [`Cursor`] over the
//! chosen derivation, and calls the builders of its children. The rest is here, written once.

mod action;
mod boxed;
mod cursor;
pub mod debug;
mod forest;
mod parser;
#[cfg(feature = "serde")]
pub mod serialize;
mod span;
mod stack;
mod stream;
mod tokens;

pub use action::ActionError;
pub use boxed::Boxed;
pub use cursor::{Cursor, Source};
pub use forest::{TokenForest, TypedForest};
pub use parser::{Build, Parser, Start, TextStart};
pub use span::Span;
pub use stack::guard;
pub use tokens::{Lexed, TokenParser, TokenStart};
