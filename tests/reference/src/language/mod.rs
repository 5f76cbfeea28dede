//! A plain model of `#![language]`, and random grammars for it.
//!
//! A grammar is divided into tokens and phrases. At each place in the text, every token is tried,
//! and Earley's algorithm says which of them may stand there. Trees are then found by listing all
//! the ways to divide a rule's span among its parts.

mod chart;
mod grammar;
mod inputs;
mod model;
mod phrases;
mod random;
mod reader;
mod text;
mod tokens;
mod trees;

pub use grammar::{Language, Precedence};
pub use model::{Model, Parse};
