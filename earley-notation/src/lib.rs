//! From the tokens of a `grammar!` to the compiler's sources and options.
//!
//! The macro and the `earley` command both read them, and a procedural macro's crate can export
//! nothing but macros. This crate is an implementation detail of `earley-grammar`, which pins one
//! exact version of it.
#![forbid(unsafe_code)]
#![allow(
    missing_docs,
    reason = "its items are shared with two crates, and are no API"
)]

pub mod load;
pub mod options;
pub mod syntax;
pub mod terminals;
