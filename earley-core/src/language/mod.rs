//! The front stage of a `#![language]` grammar: it cuts the text into tokens for an engine.
//!
//! At each place the longest token that the engine can take wins, so the two run in step. Nearly
//! always that is the longest token of all, and one pass of the lexer's automaton finds it.
//! `scanner` runs the automaton, `matches` lists all that can start at a place, `lines` keeps the
//! indentation, and `tokenizer` chooses.

mod lines;
mod matches;
mod scanner;
mod tokenizer;

pub(crate) use matches::found_at;
pub(crate) use tokenizer::{Pass, Tokenizer};
