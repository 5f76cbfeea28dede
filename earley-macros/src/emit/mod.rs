//! Writes the Rust code of a grammar.
//!
//! The types stand in the caller's module. All else is inside one `const _` block, under names
//! that start with `__`. Every path is absolute, since rules may be named `option` or `vec`.

mod actions;
mod blanks;
mod builders;
mod docs;
mod editable;
mod entry;
mod impls;
mod owned;
mod recovery;
mod steps;
mod stubs;
mod types;
mod visit;

use earley_compiler::{Resolution, Sources};
use earley_tables::{KindId, Unit};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::shape::{Count, FieldId, Item, Link, Output, Shapes, Type, ident};
use crate::syntax::{Input, Lexer};
use actions::Actions;
pub use stubs::stubs;

/// What the code is written from.
pub struct Emitter<'g> {
    input: &'g Input,
    sources: &'g Sources,
    resolution: &'g Resolution,
    shapes: &'g Shapes,
    /// The path of the `earley` crate.
    krate: TokenStream,
}

impl<'g> Emitter<'g> {
    pub fn new(
        input: &'g Input,
        sources: &'g Sources,
        resolution: &'g Resolution,
        shapes: &'g Shapes,
    ) -> Self {
        let krate = input
            .settings
            .krate
            .clone()
            .unwrap_or_else(|| quote!(::earley));
        Self {
            input,
            sources,
            resolution,
            shapes,
            krate,
        }
    }

    /// The types, and the parser of these encoded tables.
    pub fn emit(&self, tables: &[u8], mistakes: Option<TokenStream>) -> TokenStream {
        let krate = &self.krate;
        let types = self.shapes.types.iter().map(|own| self.definition(own));
        let (markers, visitors) = (self.value_starts(), self.visitors());
        let impls = self.shapes.types.iter().map(|own| self.impls(own));
        let (tables, matchers) = (Literal::byte_string(tables), &self.input.matchers);
        let mut actions = Actions::default();
        let builders = self.builders(&mut actions);
        let cycles = self.shapes.recursion.cycles.iter();
        let steps: TokenStream = cycles
            .map(|rules| self.steps(rules, &mut actions))
            .collect();
        let entries = self.entries();
        let serde = self
            .serializes()
            .then(|| quote!(#krate::__private::require_serde!();));
        quote! {
            #(#types)*
            #markers
            #visitors
            #serde
            const _: () = {
                use #krate::__private as __rt;

                static __PARSER: __rt::StaticParser = __rt::StaticParser::new(#tables, &[#(#matchers),*]) #mistakes;

                #actions

                #[allow(clippy::all, clippy::pedantic)]
                const _: () = {
                    #(#impls)*
                    #builders
                    #steps
                    #entries
                };
            };
        }
    }

    fn lexer(&self) -> Option<&'g Lexer> {
        self.input.settings.lexer.as_ref()
    }

    fn state_argument(&self) -> Option<TokenStream> {
        self.input.settings.state.as_ref().map(|_| quote!(, __s))
    }

    fn is_owned(&self) -> bool {
        self.input.settings.owned.is_some()
    }

    fn is_over_bytes(&self) -> bool {
        self.resolution.grammar.unit == Unit::Octet
    }

    /// `str` or `[u8]`.
    fn text_type(&self) -> TokenStream {
        if self.is_over_bytes() {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        }
    }

    fn span_type(&self) -> TokenStream {
        let krate = &self.krate;
        match self.lexer() {
            Some(_) => quote!(::core::ops::Range<::core::primitive::usize>),
            None if self.is_owned() && self.is_over_bytes() => {
                quote!(#krate::OwnedSpan<[::core::primitive::u8]>)
            }
            None if self.is_owned() => quote!(#krate::OwnedSpan),
            None if self.is_over_bytes() => quote!(#krate::Span<'a, [::core::primitive::u8]>),
            None => quote!(#krate::Span<'a>),
        }
    }

    fn rule_type(&self, rule: KindId) -> TokenStream {
        match &self.shapes.rule(rule).output {
            Output::Node(id) => type_path(&self.shapes[*id]),
            Output::Value(value) => value.clone(),
        }
    }

    fn payload_type(&self, code: u8) -> TokenStream {
        let lexer = self.lexer().expect("only a lexer has tokens");
        tuple(&lexer.entries[usize::from(code)].payload)
    }

    fn field_type(&self, id: FieldId) -> TokenStream {
        let (krate, field) = (&self.krate, &self.shapes[id]);
        let mut item = match &field.item {
            Item::Rule(rule) => self.rule_type(*rule),
            Item::Span => self.span_type(),
            Item::Payload(code) => self.payload_type(*code),
            Item::Helper(id) => type_path(&self.shapes[*id]),
            Item::Tuple(fields) => tuple(
                &fields
                    .iter()
                    .map(|&id| self.field_type(id))
                    .collect::<Vec<_>>(),
            ),
        };
        if field.link == Link::Boxed {
            item = quote!(#krate::Boxed<#item>);
        }
        match field.count {
            Count::One => item,
            Count::Optional => quote!(::core::option::Option<#item>),
            Count::Many => quote!(#krate::__private::Vec<#item>),
        }
    }

    fn field_name(&self, id: FieldId) -> Ident {
        let field = &self.shapes[id];
        ident(
            &field.name,
            field
                .label
                .as_ref()
                .map_or_else(Span::call_site, Ident::span),
        )
    }
}

/// A name that the macro has made up.
fn name(text: &str) -> Ident {
    Ident::new(text, Span::call_site())
}

/// The user's name, still at its place, but marked as the macro's. The compiler then does not call
/// it unused, with no need for an `allow` that a caller's `forbid` would refuse.
fn unlinted(mut name: Ident) -> Ident {
    name.set_span(name.span().resolved_at(Span::call_site()));
    name
}

/// The variable that stands for a field.
fn variable(field: FieldId) -> Ident {
    name(&format!("__{}", field.0))
}

fn lifetime(own: &Type) -> Option<TokenStream> {
    own.borrows.then(|| quote!(<'a>))
}

fn type_path(own: &Type) -> TokenStream {
    let (name, lifetime) = (name(&own.name), lifetime(own));
    quote!(#name #lifetime)
}

/// `(a, b)`, or `a` alone.
fn tuple(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [only] => only.to_token_stream(),
        _ => quote!((#(#items),*)),
    }
}
