//! The front stage of a `#![language]` grammar: it cuts the text into tokens for an engine.
//!
//! At each place the longest token that the engine can take wins, so the two run in step. Nearly
//! always that is the longest token of all, and one pass of the lexer's automaton finds it.
//!
//! A [`Tokenizer`] is what the lexer remembers, and a [`Pass`] is one at work on a text. `reading`
//! has its loop, which turns to `choice` where the longest token will not do, and to `layout` for
//! the tokens of `indent`. Below those, `matches` lists all that can start at a place, `scanner`
//! runs the automaton, and `lines` measures indentation.

mod choice;
mod layout;
mod lines;
mod matches;
mod mending;
mod pass;
mod reading;
mod scanner;
mod sprint;
mod tokenizer;

pub(crate) use lines::Leniency;
pub(crate) use matches::found_at;
pub(crate) use mending::Lexeme;
pub(crate) use pass::Pass;
pub(crate) use tokenizer::{Progress, Tokenizer};
