//! The engine and grammar compiler behind `earley-grammar`.
//!
//! This crate is an implementation detail, pinned to one exact version by its users. Only what
//! `earley-grammar` re-exports is stable.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[macro_use]
mod ids;

pub mod order;
pub mod tables;

#[cfg(feature = "compile")]
pub mod compile;

#[cfg(feature = "runtime")]
mod cached;
#[cfg(feature = "runtime")]
pub mod derivation;
#[cfg(feature = "runtime")]
pub mod error;
#[cfg(feature = "runtime")]
mod explain;
#[cfg(feature = "runtime")]
pub mod forest;
#[cfg(feature = "runtime")]
mod general;
#[cfg(any(feature = "runtime", feature = "compile"))]
mod hash;
#[cfg(feature = "runtime")]
pub mod limits;
#[cfg(feature = "runtime")]
pub mod matcher;
#[cfg(feature = "runtime")]
pub mod parser;
#[cfg(feature = "runtime")]
pub mod stream;
#[cfg(feature = "runtime")]
pub mod tree;
#[cfg(feature = "runtime")]
pub mod typed;
