//! The runtime behind `earley-grammar`.
//!
//! This crate is an implementation detail, pinned to one exact version by its users. Only what
//! `earley-grammar` re-exports is stable.
//!
//! Imports between its modules run one way. `docs/architecture.md` lists the layers, and has a
//! glossary of the terms that the comments use.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[macro_use]
extern crate earley_tables;

mod cached;
pub mod derivation;
mod direct;
mod display;
pub mod error;
mod explain;
pub mod forest;
mod general;
mod hash;
mod job;
mod language;
pub mod limits;
pub mod matcher;
pub mod parser;
pub mod recovery;
mod resumable;
mod stepper;
pub mod stream;
mod tokens;
pub mod tree;
pub mod typed;
pub mod visible;
