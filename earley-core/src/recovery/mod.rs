//! Every error of an input in one run, and a tree all the same.
//!
//! A rejected input is repaired into a *sentence*: terminals that the grammar derives, each with its
//! place in the input. An invented terminal has an empty span, and text that is left out lies between
//! two terminals, as skipped text does. The ordinary engines then derive that sentence, so they know
//! nothing of recovery, and a valid input never comes here.
//!
//! `mender` is the loop over the errors. At each, `search` proposes edits and `trials` reads on after
//! them with the `reader`; `ending` deals with the end of the input, and `errors` with the wording.
//! `entry` derives the sentence, and has `actions` remove what no action may see.
//!
//! Ranking edits by how far the parse then gets is from Diekmann and Tratt, "Don't Panic! Better,
//! Fewer, Syntax Errors for LR Parsers" (2020).

mod actions;
mod ending;
mod entry;
mod errors;
mod mender;
mod pieces;
mod reader;
mod recovered;
mod search;
mod trials;
mod units;

pub use entry::recover_tree;
pub(crate) use entry::{Mended, Patches, Purpose, recover};
pub(crate) use pieces::TokenTable;
pub use recovered::Recovered;
