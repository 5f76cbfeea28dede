//! The engine against the reference parser, on seeded random grammars.

#[cfg(feature = "compile")]
mod corpus;
mod layers;
mod precedence;
mod random;
mod shapes;
mod soundness;
#[cfg(feature = "compile")]
mod text;
mod transducer;
