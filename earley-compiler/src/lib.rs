//! From grammar text to [`Tables`](earley_tables::Tables).
//!
//! This crate is an implementation detail of `earley-grammar`, which pins one exact version of it.
#![forbid(unsafe_code)]

#[macro_use]
extern crate earley_tables;

pub mod ambiguity;
pub mod analysis;
pub mod ast;
pub mod backend;
pub mod compact;
pub mod print;
pub mod resolved;
pub mod spell;

mod abnf;
mod decode;
mod definition;
mod diagnostic;
pub mod graph;
mod hash;
mod library;
mod loans;
mod markup;
mod render;
mod resolve;
mod rfc;
mod sources;
mod suggest;
mod unicode;

pub use definition::{
    Attributes, Definition, DefinitionId, Effect, LanguageOptions, Mention, Name, Options,
};
pub use diagnostic::{Diagnostic, Lint, Severity};
pub use library::{Folder, Library, LibraryFile, borrow, flatten, list_borrowed};
pub use resolve::edit::{Selection, Selector, tag_alternatives};
pub use resolve::{Origin, Property, ProseNote, Resolution, resolve};
pub use sources::Sources;
pub use suggest::closest;
