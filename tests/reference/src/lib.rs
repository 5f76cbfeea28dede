//! A plain parser and random grammars, which the engine is tested against.
//!
//! It depends on no other crate of this workspace, and takes the textbook road: a grammar is
//! rewritten as ordered BNF, Earley's algorithm finds what each rule derives, and trees are read
//! off by their definition.

mod bnf;
mod chart;
mod first;
mod grammar;
mod imports;
mod inputs;
pub mod language;
mod notation;
pub mod operators;
mod parser;
mod random;
mod rank;
mod shrink;
mod tree;
mod tree_set;

pub use grammar::{Answer, Expr, Grammar, Matcher, Rule, Spacing, Visibility};
pub use imports::Texts;
pub use parser::{Parse, Reference};
pub use random::{Dice, Features};
pub use tree::{Derivation, Node, Tree};
pub use tree_set::TreeSet;
