//! The functions that hold the user's actions.
//!
//! They have no `allow` for the compiler's own lints, which would be an error under a caller's
//! `forbid`. The compiler keeps quiet about tokens that the macro has made up, and where a token
//! is the user's, the code is written so as to deserve no warning.

use earley_compiler::ast::{Location, SourceId};
use earley_tables::KindId;
use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::{Emitter, variable};
use crate::shape::{FieldId, ident};
use crate::syntax::ActionErrors;

/// The functions of all actions so far.
#[derive(Default)]
pub(super) struct Actions {
    functions: Vec<TokenStream>,
    /// The code that calls each block. A builder may reach one action in several ways.
    calls: Vec<(*const Group, TokenStream)>,
}

impl Actions {
    fn next_name(&self) -> Ident {
        format_ident!("__action{}", self.functions.len())
    }

    /// Passes on the one value of an alternative that has no action. The value goes through a
    /// function, so that the wrong type is one error, at the alternative.
    pub fn forward(
        &mut self,
        emitter: &Emitter<'_>,
        rule: KindId,
        location: Location,
        field: FieldId,
    ) -> TokenStream {
        let (from, to) = (emitter.field_type(field), emitter.rule_type(rule));
        let span = if location.source == SourceId::TOKENS {
            emitter.input.span(location)
        } else {
            Span::call_site()
        };
        let (function, value) = (self.next_name(), Ident::new("__value", span));
        self.functions.push(quote! {
            #[allow(clippy::all, clippy::pedantic)]
            fn #function<'a>(#value: #from) -> #to { #value }
        });
        let variable = variable(field);
        quote!(#function(#variable))
    }

    /// Writes an action as a function, and returns the call. Its variables are the labels or, if
    /// it `inherits` them, all the fields.
    pub fn call(
        &mut self,
        emitter: &Emitter<'_>,
        rule: KindId,
        block: &Group,
        fields: &[FieldId],
        inherits: bool,
    ) -> TokenStream {
        if let Some((_, call)) = self.calls.iter().find(|known| std::ptr::eq(known.0, block)) {
            return call.clone();
        }
        let settings = &emitter.input.settings;
        let is_labelled = |id: &FieldId| emitter.shapes[*id].label.is_some();
        let is_seen = |id: &FieldId| inherits || is_labelled(id);
        let seen: Vec<_> = fields.iter().copied().filter(is_seen).collect();
        let name = |id: &FieldId| match is_labelled(id) {
            true => emitter.field_name(*id),
            false => ident(&emitter.shapes[*id].name, block.span()),
        };
        let names = seen.iter().map(name);
        // The user did not ask for these, and should not be told that they are unused.
        let inherited = seen.iter().filter(|_| inherits).map(name);
        let types = seen.iter().map(|&id| emitter.field_type(id));
        let (span, span_type) = (Ident::new("span", block.span()), emitter.span_type());
        let state = (settings.state.as_ref())
            .map(|(name, state)| quote!(#[allow(clippy::ptr_arg)] #name: &mut #state));
        let state_name = settings.state.iter().map(|(name, _)| name);
        let (function, mut output) = (self.next_name(), emitter.rule_type(rule));
        let values = seen.iter().copied().map(variable);
        let state_argument = emitter.state_argument();
        let mut call = quote!(#function(#(#values,)* __c.span(__n) #state_argument));
        // A block with a label is never said to have needless braces.
        let mut body = quote!('__action: #block);
        let error = match &settings.error {
            ActionErrors::Never => None,
            ActionErrors::Messages => Some(quote!(__rt::Objection)),
            ActionErrors::Typed(error) => Some(error.clone()),
        };
        if let Some(error) = error {
            let value = quote_spanned!(block.span()=> __value);
            // Without the `if`, a block that always returns would make the `Ok` unreachable.
            body = quote! {
                let #value: #output = if true #block else { __rt::never() };
                ::core::result::Result::Ok(#value)
            };
            output = quote!(::core::result::Result<#output, #error>);
            call = quote!({ let __outcome = #call; __c.check(__n, __outcome)? });
        }
        self.functions.push(quote! {
            #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::diverging_sub_expression)]
            fn #function<'a>(#(mut #names: #types,)* #span: #span_type, #state) -> #output {
                let _ = (&#span, #(&#inherited,)* #(&#state_name)*);
                #body
            }
        });
        self.calls.push((block, call.clone()));
        call
    }
}

impl ToTokens for Actions {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.functions.iter().cloned());
    }
}
