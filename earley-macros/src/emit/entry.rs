//! The entry points of start rules. All they do is in `Parser` and `TokenParser`.

use earley_tables::KindId;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, name};
use crate::shape::Output;
use crate::syntax::{Lexer, TokenEntry};

/// What differs between entry points over text and over tokens.
struct Over {
    parser: TokenStream,
    input: TokenStream,
    tree: TokenStream,
    forest: TokenStream,
    /// The implementation of `TextStart` or `TokenStart`.
    start: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn entries(&self) -> TokenStream {
        let starts = (0..).zip(&self.resolution.grammar.starts);
        let mut entries: TokenStream = starts.map(|(id, &rule)| self.entry(id, rule)).collect();
        entries.extend(self.editable());
        entries.extend(self.lexer().map(token_table));
        entries
    }

    /// The input as builders read it.
    pub(super) fn source_type(&self) -> TokenStream {
        let text = self.text_type();
        if self.is_owned() {
            quote!(__rt::Arc<#text>)
        } else {
            self.input_type()
        }
    }

    /// The input as the entry points hold it.
    fn input_type(&self) -> TokenStream {
        let text = self.text_type();
        match self.lexer() {
            Some(Lexer { token_type, .. }) => quote!(__rt::Lexed<#token_type>),
            None => quote!(&'a #text),
        }
    }

    pub(super) fn error_type(&self) -> TokenStream {
        let krate = &self.krate;
        match self.input.settings.error.written_type() {
            Some(error) => quote!(#krate::ActionError<#error>),
            None => quote!(#krate::Error),
        }
    }

    fn over(&self, marker: &TokenStream) -> Over {
        let (krate, text) = (&self.krate, self.text_type());
        let Some(Lexer { token_type, .. }) = self.lexer() else {
            return Over {
                parser: quote!(#krate::Parser),
                input: quote!(&'a #text),
                tree: quote!(#krate::Tree<'a, #text>),
                forest: quote!(#krate::TypedForest<'a, #marker, #text>),
                start: quote!(impl __rt::TextStart for #marker { type Input = #text; }),
            };
        };
        Over {
            parser: quote!(#krate::TokenParser),
            input: quote!(impl ::core::iter::IntoIterator<Item = (#token_type, ::core::ops::Range<::core::primitive::usize>)>),
            tree: quote!(#krate::Tree<'static, ()>),
            forest: quote!(#krate::TokenForest<#marker, #token_type>),
            start: quote! {
                impl<'a> __rt::TokenStart<#token_type> for #marker {
                    const NAMES: &'static [&'static ::core::primitive::str] = __TOKEN_NAMES;
                    #[inline]
                    fn code(__token: &#token_type) -> ::core::primitive::u8 { __token_code(__token) }
                }
            },
        }
    }

    fn entry(&self, id: u32, rule: KindId) -> TokenStream {
        let (krate, shape) = (&self.krate, self.shapes.rule(rule));
        let own = name(&shape.name);
        // `'a` belongs to the type if that has it, and otherwise to each function.
        let borrows = matches!(shape.output, Output::Node(id) if self.shapes[id].borrows);
        let (of_type, of_function) = (
            borrows.then(|| quote!(<'a>)),
            (!borrows).then(|| quote!(<'a>)),
        );
        let marker = if borrows {
            quote!(#own<'static>)
        } else {
            quote!(#own)
        };
        let Over {
            parser,
            input,
            tree,
            forest,
            start,
        } = self.over(&marker);
        let (source, output, error) = (self.input_type(), self.rule_type(rule), self.error_type());
        let result = quote!(::core::result::Result);
        let (state, parse) = match &self.input.settings.state {
            Some((_, state)) => (
                state.clone(),
                quote! {
                    /// Parses `input`, lending `state` to the actions.
                    pub fn parse_with #of_function(input: #input, state: &mut #state) -> #result<#output, #error> {
                        Self::parser().parse_with(input, state)
                    }
                },
            ),
            None => (
                quote!(()),
                quote! {
                    /// Parses `input`.
                    pub fn parse #of_function(input: #input) -> #result<#output, #error> {
                        Self::parser().parse(input)
                    }
                },
            ),
        };
        let build = self.fallible_call(rule);
        let copy = self.is_owned().then(|| quote!(.into_owned()));
        let recovery = super::recovery::constants(self.input, self.resolution, self.shapes);
        let has_actions = matches!(shape.output, Output::Value(_));
        quote! {
            impl #of_type #own #of_type {
                /// The parser of this rule, which takes limits and has the other entry points.
                pub const fn parser() -> #parser<#marker> { #parser::new() }
                #parse
                /// Checks that this rule derives `input`.
                #[inline]
                pub fn recognize #of_function(input: #input) -> #result<(), #krate::Error> {
                    Self::parser().recognize(input)
                }
                /// Parses `input` to an untyped tree.
                #[inline]
                pub fn tree #of_function(input: #input) -> #result<#tree, #krate::Error> {
                    Self::parser().tree(input)
                }
                /// Finds every tree of `input`.
                #[inline]
                pub fn forest #of_function(input: #input) -> #result<#forest, #krate::Error> {
                    Self::parser().forest(input)
                }
            }
            impl __rt::Start for #marker {
                const ID: ::core::primitive::u32 = #id;
                const HAS_ACTIONS: ::core::primitive::bool = #has_actions;
                #recovery
                #[inline]
                fn engine() -> &'static __rt::Engine { __PARSER.get() }
            }
            #start
            impl<'a> __rt::Build<#source, #output, #state, #error> for #marker {
                #[inline]
                fn build(mut __reader: __rt::NodeReader<'_, #source, #error>, __s: &mut #state) -> #result<#output, #error> {
                    let __c = &mut __reader #copy;
                    let __d = __c.max_calls();
                    let __value = #build;
                    __c.finish(__value)
                }
            }
            // This counts as a use of all that the actions use, even if nobody calls this parser.
            const _: () = { let _ = || #own::parser(); };
        }
    }
}

fn token_table(lexer: &Lexer) -> TokenStream {
    let Lexer {
        token_type,
        entries,
        ..
    } = lexer;
    let names = entries.iter().map(TokenEntry::name);
    let (variants, codes) = (entries.iter().map(|entry| &entry.variant), 0..=u8::MAX);
    quote! {
        const __TOKEN_NAMES: &[&::core::primitive::str] = &[#(#names),*];
        #[inline]
        fn __token_code<'a>(__token: &#token_type) -> ::core::primitive::u8 {
            match __token { #(#variants { .. } => #codes,)* _ => 255 }
        }
    }
}
