//! The `grammar!` macro. Use it through the `earley-grammar` package.
//!
//! [`syntax`] reads the tokens and [`load`] the files; both are in `earley-notation`.
//! `earley-compiler` resolves them. [`shape`]
//! derives the types and tags the grammar for their builders, the compiler makes its tables, and
//! [`emit`] writes the code.
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "this page is for maintainers"
)]

mod emit;
mod expand;
mod manual;
mod mistakes;
mod report;
mod shape;
mod small;

use earley_notation::{load, options, syntax, terminals};

#[allow(
    missing_docs,
    reason = "the facade documents it, where the examples can run"
)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}

/// The facade's manual, as modules for rustdoc to show.
#[doc(hidden)]
#[proc_macro]
pub fn manual(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
    manual::expand().into()
}

#[cfg(test)]
mod tests;
