//! `grammar!` as its users meet it.

mod actions;
mod agreement;
mod annotations;
mod attributes;
mod compact;
mod conditions;
mod crates;
mod depth;
mod diagnostics;
mod examples;
mod forests;
mod hygiene;
mod language;
mod lexers;
mod library;
mod notation;
mod owned;
mod scratch;
mod shapes;
mod templates;
mod visitors;
