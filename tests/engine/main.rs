//! The engine against the reference parser, on seeded random grammars.

#[cfg(feature = "compile")]
mod corpus;
mod precedence;
mod random;
mod shapes;
#[cfg(feature = "compile")]
mod text;
mod transducer;
