//! The runtime behind `earley-grammar`.
//!
//! This crate is an implementation detail, pinned to one exact version by its users. Only what
//! `earley-grammar` re-exports is stable.
//!
//! Imports between its modules run one way. `docs/architecture.md` lists the layers, and has a
//! glossary of the terms that the comments use.
#![no_std]

#[cfg(not(target_has_atomic = "ptr"))]
compile_error!(
    "earley-grammar needs atomic compare-and-swap to share a grammar's tables and caches, and this \
     target has none"
);

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[macro_use]
extern crate earley_tables;

mod cached;
pub mod derivation;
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
