//! `#![visit]`: the traits `Visit` and `VisitMut`, and a function that walks each type.
//!
//! They stand beside the types. A module of their own could not name the types of a grammar that
//! is inside a function.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, name, type_path, variable};
use crate::shape::{Count, FieldId, Item, Link, Output, Type, TypeId};
use crate::small::Set;

/// Writes one of the two traits, with its functions.
struct Visitor<'e> {
    emitter: &'e Emitter<'e>,
    /// The trait, with its lifetime if it has one.
    bound: TokenStream,
    /// `&'a` or `&mut`.
    reference: TokenStream,
    /// By [`TypeId`], the name of both the method and the function.
    names: Vec<Ident>,
}

impl Emitter<'_> {
    pub(super) fn visitors(&self) -> Option<TokenStream> {
        if !self.input.settings.visit {
            return None;
        }
        let names = self.visit_names();
        let by_reference = Visitor {
            emitter: self,
            bound: quote!(Visit<'a>),
            reference: quote!(&'a),
            names: names.iter().map(|text| name(text)).collect(),
        };
        let borrows = self.shapes.types.iter().any(|own| own.borrows);
        let lifetime = borrows.then(|| quote!(<'a>));
        let mutably = Visitor {
            emitter: self,
            bound: quote!(VisitMut #lifetime),
            reference: quote!(&mut),
            names: names
                .iter()
                .map(|text| format_ident!("{text}_mut"))
                .collect(),
        };
        let by_reference = by_reference.code("Walks a tree by reference.");
        let mutably = mutably.code("Walks a tree, and may change it.");
        Some(quote!(#by_reference #mutably))
    }

    /// `visit_x` for each type `X`, with a number where that name or its `_mut` is taken.
    fn visit_names(&self) -> Vec<String> {
        let mut taken = Set::default();
        let unique = |own: &Type| {
            let plain = visit_name(&own.name);
            let numbered = (2..).map(|number| format!("{plain}{number}"));
            let is_free =
                |text: &String| !taken.contains(text) && !taken.contains(&format!("{text}_mut"));
            let free = [plain.clone()].into_iter().chain(numbered).find(is_free);
            let free = free.expect("numbers never run out");
            taken.extend([format!("{free}_mut"), free.clone()]);
            free
        };
        self.shapes.types.iter().map(unique).collect()
    }
}

impl Visitor<'_> {
    fn code(&self, summary: &str) -> TokenStream {
        let (bound, reference) = (&self.bound, &self.reference);
        let (mut methods, mut functions) = (TokenStream::new(), TokenStream::new());
        for (own, name) in self.emitter.shapes.types.iter().zip(&self.names) {
            let (path, walk) = (type_path(own), self.walk(own));
            let of_method = format!(
                "Visits a `{}`. By default it visits all that is inside.",
                own.name
            );
            let of_function = format!("Visits all that is directly inside a `{}`.", own.name);
            methods.extend(quote! {
                #[doc = #of_method]
                fn #name(&mut self, node: #reference #path) { #name(self, node) }
            });
            functions.extend(quote! {
                #[doc = #of_function]
                #[allow(clippy::all, clippy::pedantic)]
                pub fn #name<'a>(visitor: &mut (impl #bound + ?::core::marker::Sized), node: #reference #path) { #walk }
            });
        }
        quote! {
            #[doc = #summary]
            ///
            /// Override the methods of the types that you care about. To go on into a node, call
            /// the function that has the method's name.
            #[allow(clippy::all, clippy::pedantic)]
            pub trait #bound { #methods }
            #functions
        }
    }

    fn walk(&self, own: &Type) -> TokenStream {
        let arms = own.variants.iter().map(|variant| {
            let pattern = self.emitter.pattern(own, variant);
            let fields = variant.fields.iter().filter_map(|&id| self.field(id));
            quote!(#pattern => { #(#fields)* })
        });
        quote!(match node { #(#arms)* })
    }

    /// Visits the items of a field, to which its variable refers, if they hold generated types.
    fn field(&self, id: FieldId) -> Option<TokenStream> {
        let (shapes, value) = (self.emitter.shapes, variable(id));
        let visit = |held: TypeId| {
            let (krate, method) = (&self.emitter.krate, &self.names[held.0]);
            match shapes[id].link {
                Link::Plain => quote!(visitor.#method(#value);),
                _ => quote!(#krate::__private::guard(|| visitor.#method(#value));),
            }
        };
        let item = match &shapes[id].item {
            Item::Rule(rule) => match shapes.rule(*rule).output {
                Output::Node(held) => visit(held),
                Output::Value(_) => return None,
            },
            Item::Helper(held) => visit(*held),
            Item::Tuple(parts) => {
                let visits: TokenStream =
                    parts.iter().filter_map(|&part| self.field(part)).collect();
                let parts = parts.iter().copied().map(variable);
                (!visits.is_empty()).then(|| quote!(let (#(#parts),*) = #value; #visits))?
            }
            Item::Span | Item::Payload(_) => return None,
        };
        Some(match shapes[id].count {
            Count::One => item,
            Count::Optional => {
                quote!(if let ::core::option::Option::Some(#value) = #value { #item })
            }
            Count::Many => quote!(for #value in #value { #item }),
        })
    }
}

/// `ALabel` gives `visit_a_label`. In the name of a generated type, every capital starts a word.
fn visit_name(of_type: &str) -> String {
    let mut text = String::from("visit");
    for character in of_type.trim_end_matches('_').chars() {
        if character.is_ascii_uppercase() || text == "visit" {
            text.push('_');
        }
        text.push(character.to_ascii_lowercase());
    }
    text
}
