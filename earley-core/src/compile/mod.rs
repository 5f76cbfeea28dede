//! From grammar text to [`Tables`](crate::tables::Tables).

pub mod ast;
pub mod backend;
pub mod resolved;

mod abnf;
mod decode;
mod definition;
mod diagnostic;
mod render;
mod resolve;
mod rfc;
mod sources;
mod suggest;

pub use definition::{Definition, DefinitionId, Effect, Mention, Name, Options};
pub use diagnostic::{Diagnostic, Lint, Severity};
pub use resolve::edit::{Selection, Selector, tag_alternatives};
pub use resolve::{Origin, Property, Resolution, resolve};
pub use sources::Sources;
pub use suggest::closest;
