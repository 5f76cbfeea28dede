//! The methods and traits of generated types.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Emitter, lifetime, name, type_path, variable};
use crate::shape::{FieldId, Item, Layout, Output, Type, Variant};

impl Emitter<'_> {
    pub(super) fn impls(&self, own: &Type) -> TokenStream {
        let mut impls = self.debug(own);
        if own.is_node {
            impls.extend(self.accessors(own));
        }
        if self.needs_guards(own) {
            impls.extend(self.guarded_traits(own));
        }
        impls.extend(self.detach(own));
        impls.extend(self.owned_traits(own));
        impls
    }

    /// Lets a `Boxed` drop a chain of this type by a loop, if the type can be part of one.
    fn detach(&self, own: &Type) -> Option<TokenStream> {
        let is_chained = |id: &FieldId| self.shapes.is_chained(*id);
        let arm = |variant: &Variant| {
            let fields = variant.fields.iter().copied().filter(is_chained);
            let (pattern, fields) = (self.pattern(own, variant), fields.map(variable));
            quote!(#pattern => { #(__rt::Recursive::detach(#fields, __pile);)* })
        };
        let (lifetime, path) = (lifetime(own), type_path(own));
        let arms = own.variants.iter().map(arm);
        // The trait asks only that this holds for every `'a`.
        own.fields().any(|id| is_chained(&id)).then(|| {
            quote! {
                unsafe impl #lifetime __rt::Recursive for #path {
                    #[inline]
                    fn detach<'p>(&mut self, __pile: &mut __rt::Pile<'p>) where Self: 'p {
                        match self { #(#arms)* }
                    }
                }
            }
        })
    }

    /// A variant of `path` with these contents: an expression or a pattern.
    pub(super) fn construct<T: ToTokens>(
        &self,
        own: &Type,
        variant: &Variant,
        field: impl Fn(FieldId) -> T,
        span: impl ToTokens,
    ) -> TokenStream {
        let (path, name) = (name(&own.name), variant.name.iter());
        let values = variant.fields.iter().map(|&id| field(id));
        let span = own.is_node.then_some(span).into_iter();
        let body = match variant.layout {
            Layout::Named => {
                let names = variant.fields.iter().map(|&id| self.field_name(id));
                quote!({ #(#names: #values,)* #(span: #span)* })
            }
            Layout::Wrapper => quote!((#(#values)*)),
            Layout::Empty => quote!(#((#span))*),
        };
        quote!(#path #(::#name)* #body)
    }

    pub(super) fn pattern(&self, own: &Type, variant: &Variant) -> TokenStream {
        self.construct(own, variant, variable, name("__span"))
    }

    fn accessors(&self, own: &Type) -> TokenStream {
        let (lifetime, path) = (lifetime(own), type_path(own));
        let (span, finder) = if own.is_enum {
            (quote!(self.__span()), Some(self.span_finder(own)))
        } else {
            (quote!(self.span), None)
        };
        let range = if self.lexer().is_some() {
            quote!(#span.clone())
        } else {
            quote!(#span.range())
        };
        let text = self.lexer().is_none().then(|| {
            let method = name(if self.is_over_bytes() {
                "as_bytes"
            } else {
                "as_str"
            });
            let (text, of_input) = (self.text_type(), own.borrows.then(|| quote!('a)));
            quote! {
                /// What it matched.
                #[inline]
                pub fn #method(&self) -> &#of_input #text { #span.#method() }
            }
        });
        quote! {
            impl #lifetime #path {
                /// Its offsets in the input.
                #[inline]
                pub fn span(&self) -> ::core::ops::Range<::core::primitive::usize> { #range }
                #text
                #finder
            }
        }
    }

    fn span_finder(&self, own: &Type) -> TokenStream {
        let arms = own.variants.iter().map(|variant| {
            let name = &variant.name;
            match variant.layout {
                Layout::Named => quote!(Self::#name { span: __span, .. } => __span),
                Layout::Empty => quote!(Self::#name(__span) => __span),
                Layout::Wrapper if self.is_enum(variant.fields[0]) => {
                    quote!(Self::#name(__child) => __child.__span())
                }
                Layout::Wrapper => quote!(Self::#name(__child) => &__child.span),
            }
        });
        let span = self.span_type();
        quote! {
            #[inline]
            fn __span(&self) -> &#span { match self { #(#arms),* } }
        }
    }

    fn is_enum(&self, field: FieldId) -> bool {
        matches!(self.shapes[field].item, Item::Rule(rule)
            if matches!(self.shapes.rule(rule).output, Output::Node(id) if self.shapes[id].is_enum))
    }

    fn debug(&self, own: &Type) -> TokenStream {
        let (lifetime, path) = (lifetime(own), type_path(own));
        let arms = own.variants.iter().map(|variant| {
            let (pattern, call) = (self.pattern(own, variant), self.debug_call(own, variant));
            quote!(#pattern => #call)
        });
        quote! {
            #[automatically_derived]
            impl #lifetime __rt::Debug for #path {
                #[inline]
                fn fmt(&self, __f: &mut __rt::Formatter<'_>) -> __rt::FmtResult {
                    match self { #(#arms),* }
                }
            }
        }
    }

    fn debug_call(&self, own: &Type, variant: &Variant) -> TokenStream {
        let title = match &variant.name {
            Some(name) => format!("{}::{name}", own.name),
            None => own.name.clone(),
        };
        let mut values = variant.fields.iter().copied().map(variable);
        let value = match variant.layout {
            Layout::Empty if !own.is_node => {
                let name = variant.name.as_ref().map(Ident::to_string);
                return quote!(__f.write_str(#name));
            }
            Layout::Named if !variant.fields.is_empty() => {
                let names = variant.fields.iter().map(|&id| &self.shapes[id].name);
                let span = own.is_node.then(|| match self.lexer() {
                    Some(_) => quote!(("span", __span)),
                    None => quote!(("span", &__span.range())),
                });
                return quote!(__rt::debug::record(__f, #title, &[#((#names, #values),)* #span]));
            }
            _ => values.next().unwrap_or_else(|| name("__span")),
        };
        quote!(__rt::debug::wrapper(__f, #title, #value))
    }

    /// `Clone` and `PartialEq` as they would be derived, but for a guard.
    fn guarded_traits(&self, own: &Type) -> TokenStream {
        let (lifetime, path) = (lifetime(own), type_path(own));
        let other = |id: FieldId| format_ident!("__other{}", id.0);
        let clone = |value: Ident| quote!(::core::clone::Clone::clone(#value));
        let (mut clones, mut comparisons) = (Vec::new(), Vec::new());
        for variant in &own.variants {
            let pattern = self.pattern(own, variant);
            let copy = self.construct(
                own,
                variant,
                |id| clone(variable(id)),
                clone(name("__span")),
            );
            clones.push(quote!(#pattern => #copy));

            let other_pattern = self.construct(own, variant, other, name("__other_span"));
            let has_span = own.is_node && variant.layout != Layout::Wrapper;
            let span = has_span.then(|| quote!(&&__span == __other_span));
            let ours = variant.fields.iter().copied().map(variable);
            let theirs = variant.fields.iter().copied().map(other);
            comparisons
                .push(quote!((#pattern, #other_pattern) => true #(&& #ours == #theirs)* #span));
        }
        quote! {
            #[automatically_derived]
            impl #lifetime ::core::clone::Clone for #path {
                #[inline]
                fn clone(&self) -> Self {
                    __rt::guard(|| match self { #(#clones),* })
                }
            }
            #[automatically_derived]
            impl #lifetime ::core::cmp::PartialEq for #path {
                #[inline]
                fn eq(&self, __other: &Self) -> ::core::primitive::bool {
                    __rt::guard(|| match (self, __other) { #(#comparisons,)* _ => false })
                }
            }
        }
    }
}
