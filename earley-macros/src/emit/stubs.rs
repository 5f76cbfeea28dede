//! What stands in for the types of a grammar that has errors.

use proc_macro2::TokenStream;
use quote::quote;

use super::name;
use crate::shape::{Shapes, upper_camel};
use crate::syntax::Input;

/// Defines every name that the caller is likely to use as a type that does not resolve.
///
/// The compiler says nothing of code that uses such a type. Nor does it miss a name in a module
/// that holds a `compile_error!`, so `error` is repeated in one; it is shown only once.
pub fn stubs(input: &Input, shapes: &Shapes, error: Option<&TokenStream>) -> TokenStream {
    let mut names: Vec<(String, bool)> = Vec::new();
    let mut add = |name: String, borrows| {
        if names.iter().all(|known| known.0 != name) {
            names.push((name, borrows));
        }
    };
    for own in &shapes.types {
        add(own.name.clone(), own.borrows);
    }
    // The rest of the start rules have values. Start rules are resolved first.
    let options = &input.options;
    for rule in shapes
        .rules
        .iter()
        .take(options.start.len().max(1))
        .flatten()
    {
        add(rule.name.clone(), false);
    }
    // A broken rule, or a missing file, may be all that keeps these from having types.
    let borrows = input.settings.spans_borrow();
    for (rule, rust) in input.definitions.iter().zip(&input.rust) {
        if !rule.attributes.hide && rule.parameters.is_empty() && rust.value.is_none() {
            add(upper_camel(&rule.name.rule), borrows);
        }
    }
    for mention in options
        .start
        .iter()
        .chain(&options.text)
        .chain(options.keep.iter().flatten())
    {
        let name = upper_camel(&mention.name.rule);
        if !input.uses_type(&name) {
            add(name, borrows);
        }
    }

    let Some((first, _)) = names.first() else {
        return TokenStream::new();
    };
    let [broken, alias] = ["__Errors", "__Broken"].map(|prefix| name(&format!("{prefix}{first}")));
    let aliases = names.iter().map(|(text, borrows)| {
        let (name, lifetime) = (name(text), borrows.then(|| quote!(<'a>)));
        quote!(#[doc(hidden)] pub type #name #lifetime = #alias;)
    });
    quote! {
        mod #broken { #error }
        type #alias = #broken::TheGrammarHasErrors;
        #(#aliases)*
    }
}
