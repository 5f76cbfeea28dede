//! Inputs that are not all there, or that go on after what is wanted: prefixes, chunks, readers.
//!
//! All three only recognise, on a `Recogniser`, and give a [`Match`], which makes a tree on request.

mod entry;
mod feeder;
mod matched;
#[cfg(feature = "std")]
mod messages;
mod prefix;
mod recogniser;
mod text;

pub use crate::explain::Completion;
pub use entry::Entry;
pub use feeder::{Feeder, Progress};
pub use matched::Match;
#[cfg(feature = "std")]
pub use messages::{Messages, ReadError};
pub use text::Input;
