//! Why a parse failed.
//!
//! An engine reports only a `Stop`. The parser then finds out what was expected there, and makes an
//! [`Error`] of both. This module holds the results and their wording, and runs no engine itself.

mod ambiguity;
mod explanation;
mod fault;
mod hint;
#[cfg(feature = "miette")]
mod miette;
mod opener;
mod position;
mod reason;
mod render;
mod repair;
mod report;
mod stop;
mod terms;
mod wording;

pub use ambiguity::Ambiguity;
pub(crate) use explanation::{Explanation, holds, spell, token, unquote};
pub(crate) use fault::Fault;
pub use hint::Hint;
pub(crate) use opener::Opener;
pub(crate) use position::Position;
pub use render::Rendered;
pub use repair::Repair;
pub use report::{Error, from_utf8};
pub use stop::ErrorKind;
pub(crate) use stop::{Stop, stop_at};
pub use terms::{Expected, Found};
