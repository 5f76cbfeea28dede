//! `#![editable]`: the rules as data, from which a `Grammar` is compiled at run time.

use earley_compiler::ast::{Expr, ExprKind};
use earley_compiler::{Attributes, Definition, Lint, Mention, Name};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Emitter, name, type_path};
use crate::options::options;
use crate::shape::Output;

impl Emitter<'_> {
    /// `grammar()` on the type of each start rule.
    pub(super) fn editable(&self) -> Option<TokenStream> {
        self.input.settings.editable?;
        let (krate, text, recipe) = (&self.krate, self.text_type(), self.recipe());
        let functions = self.resolution.grammar.starts.iter().map(|&rule| {
            let shape = self.shapes.rule(rule);
            let own = match shape.output {
                Output::Node(id) => type_path(&self.shapes[id]),
                Output::Value(_) => name(&shape.name).into_token_stream(),
            };
            let first = Name {
                namespace: self.resolution.origins[rule.index()].namespace.clone(),
                rule: self.resolution.grammar.rule(rule).name.clone(),
            };
            let first = first.to_string();
            quote! {
                impl<'a> #own {
                    /// These rules as a `Grammar`, which can be edited. Each call compiles them.
                    pub fn grammar() -> #krate::Grammar<#text> {
                        __recipe().build(#first, __PARSER.get())
                    }
                }
            }
        });
        Some(quote! {
            __rt::require_compile! {
                use __rt::editable as __e;
                fn __recipe() -> __e::Recipe { #recipe }
                #(#functions)*
            }
        })
    }

    fn recipe(&self) -> TokenStream {
        let options = options(self.input, &mut Vec::new());
        let texts = self.sources.texts().map(|(name, text, namespace)| {
            let namespace = option(namespace);
            quote!((#name, #text, #namespace))
        });
        let library = option(self.sources.library_texts().map(|texts| {
            let texts = texts.map(|(rfc, name, text)| quote!((#rfc, #name, #text)));
            quote!(&[#(#texts),*])
        }));
        let rules = self.input.definitions.iter().map(rule);
        let [start, text, hide] =
            [&options.start, &options.text, &options.hide].map(|list| names(list));
        let [tight, spaced] = [&options.tight, &options.spaced].map(|list| names(list));
        let keep = option(options.keep.as_deref().map(names));
        let skip = option(options.skip.map(|skip| skip.name.to_string()));
        let language = option(options.language.map(|language| {
            let word = option(language.word.map(|word| word.name.to_string()));
            let soft = language.soft.iter().map(|soft| &soft.0);
            let (any_case, indent) = (language.any_case, language.indent);
            quote!(__e::Language { word: #word, soft: &[#(#soft),*], any_case: #any_case, indent: #indent })
        }));
        let (bytes, lenient, allow) = (options.bytes, options.lenient, lints(&options.allow));
        let compact = options.compact;
        quote! {
            __e::Recipe {
                texts: &[#(#texts),*], library: #library,
                rules: __rt::Vec::from([#(#rules),*]),
                compact: #compact,
                start: #start, bytes: #bytes, lenient: #lenient, text: #text, hide: #hide,
                tight: #tight, spaced: #spaced, keep: #keep, skip: #skip, allow: #allow,
                language: #language,
            }
        }
    }
}

fn rule(definition: &Definition) -> TokenStream {
    let Attributes {
        text,
        hide,
        tight,
        spaced,
        ..
    } = &definition.attributes;
    let has_notes = definition.has_notes;
    let (name, effect) = (definition.name.to_string(), variant(&definition.effect));
    let (body, label) = (
        expr(&definition.body),
        option(definition.attributes.label.as_ref()),
    );
    let allow = lints(&definition.attributes.allow);
    let (parameters, has_value) = (&definition.parameters, definition.has_value);
    quote! {
        __e::Rule {
            name: #name, effect: __e::Effect::#effect, body: #body,
            text: #text, hide: #hide, tight: #tight, spaced: #spaced,
            label: #label, allow: #allow, parameters: &[#(#parameters),*], has_value: #has_value,
            has_notes: #has_notes,
        }
    }
}

fn expr(source: &Expr<Name>) -> TokenStream {
    let parts: Vec<_> = source.children().map(expr).collect();
    let owned = |value: &dyn ToTokens| quote!(::core::convert::From::from(#value));
    let list = owned(&quote!([#(#parts),*]));
    let boxed: Vec<_> = parts.iter().map(|part| owned(part)).collect();
    let counted = |min: &u32, max: &Option<u32>| {
        let max = option(*max);
        quote!({ min: #min, max: #max, body: #(#boxed)* })
    };
    let kind = match &source.kind {
        ExprKind::Alt(_) => quote!(Alt(#list)),
        ExprKind::Seq(_) => quote!(Seq(#list)),
        ExprKind::Repeat { min, max, .. } => {
            [quote!(Repeat), counted(min, max)].into_iter().collect()
        }
        ExprKind::List { min, max, .. } => [quote!(List), counted(min, max)].into_iter().collect(),
        ExprKind::Literal { text, case } => {
            let (text, case) = (owned(text), variant(case));
            quote!(Literal { text: #text, case: __e::Case::#case })
        }
        ExprKind::Series(values) => quote!(Series(__rt::Vec::from([#(#values),*]))),
        ExprKind::Range(first, last) => quote!(Range(#first, #last)),
        ExprKind::Prose(text) => {
            let text = owned(text);
            quote!(Prose(#text))
        }
        ExprKind::Rule(name) => {
            let name = owned(&name.to_string());
            quote!(Rule(#name))
        }
        ExprKind::Apply(name, _) => {
            let name = owned(&name.to_string());
            quote!(Apply(#name, #list))
        }
        ExprKind::Except(..) => quote!(Except(#(#boxed),*)),
        ExprKind::NotBefore(_) => quote!(NotBefore(#(#boxed)*)),
        ExprKind::Matcher { id, name } => {
            let (id, name) = (id.0, owned(name));
            quote!(Matcher { id: __e::MatcherId(#id), name: #name })
        }
        ExprKind::Operator(precedence, _) => {
            let (level, side) = (precedence.level, variant(&precedence.associativity));
            quote!(Operator(__e::Precedence { level: #level, associativity: __e::Associativity::#side }, #(#boxed)*))
        }
        // These are for the generated types alone. A lexer's grammar is never editable.
        ExprKind::Note(..) | ExprKind::Tag(..) | ExprKind::Capture(_) | ExprKind::Token { .. } => {
            return quote!(#(#parts)*);
        }
    };
    quote!(__e::expr(__e::ExprKind::#kind))
}

fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(quote!(__rt::None), |value| quote!(__rt::Some(#value)))
}

fn names(mentions: &[Mention]) -> TokenStream {
    let names = mentions.iter().map(|mention| mention.name.to_string());
    quote!(&[#(#names),*])
}

fn lints(lints: &[Lint]) -> TokenStream {
    let variants = lints.iter().map(variant);
    quote!(&[#(__e::Lint::#variants),*])
}

/// The name of a variant without fields.
fn variant(value: &impl std::fmt::Debug) -> proc_macro2::Ident {
    name(&format!("{value:?}"))
}
