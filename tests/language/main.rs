//! `#![language]`: tokens, keywords, the longest phrase and indentation.

#[path = "../../examples/grammars/lua.rs"]
mod lua;
#[path = "../../examples/grammars/python.rs"]
mod python;

mod editing;
mod first_drafts;
mod generation;
mod indentation;
mod messages;
mod phrases;
mod python_sources;
mod random;
mod recovery;
mod repairs;
mod shape;
mod streams;
mod tokens;
mod typed;
