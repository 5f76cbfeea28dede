//! `#![language]`: tokens, keywords, the longest phrase and indentation.

#[path = "../../examples/grammars/lua.rs"]
mod lua;

mod indentation;
mod phrases;
mod shape;
mod streams;
mod tokens;
mod typed;
