//! The engine against the reference parser, on seeded random grammars.

#[cfg(feature = "compile")]
mod corpus;
mod first_inputs;
mod layers;
mod loops;
mod precedence;
mod random;
mod shapes;
mod soundness;
#[cfg(feature = "compile")]
mod text;
mod transducer;
