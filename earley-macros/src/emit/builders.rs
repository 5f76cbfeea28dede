//! The functions that read nodes from a derivation, and those that hold the user's actions.

use earley_tables::KindId;
use proc_macro2::{Group, Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::{Emitter, name, tuple, variable};
use crate::shape::{
    Count, Decision, Expr, ExprKind, FieldId, Item, Link, Maker, Output, Plan, RuleShape, Variant,
};

/// Writes the builder of one rule. In it, `__c` is the cursor and `__n` the rule's node.
struct Builder<'e> {
    emitter: &'e Emitter<'e>,
    rule: KindId,
    /// The functions of all actions so far.
    actions: &'e mut Vec<TokenStream>,
}

impl Emitter<'_> {
    /// The builders, and the actions that they call.
    pub(super) fn builders(&self) -> (TokenStream, TokenStream) {
        let (source, error) = (self.source_type(), self.error_type());
        let mut builders = quote!(type __Cursor<'a, 'd> = __rt::Cursor<'d, #source, #error>;);
        let mut actions = Vec::new();
        for (rule, shape) in self
            .shapes
            .each_rule()
            .filter(|(_, shape)| self.leaf(shape).is_none())
        {
            builders.extend(
                Builder {
                    emitter: self,
                    rule,
                    actions: &mut actions,
                }
                .function(shape),
            );
        }
        builders.extend(self.payload_readers());
        (builders, actions.into_iter().collect())
    }

    /// Builds the rule's next node. If the rule is fallible, this is an `Option`.
    pub(super) fn call(&self, rule: KindId) -> TokenStream {
        let shape = self.shapes.rule(rule);
        let (function, state) = (builder_name(shape), self.state_argument());
        self.leaf(shape)
            .unwrap_or_else(|| quote!(#function(__c #state)))
    }

    /// The same, always as an `Option`.
    pub(super) fn fallible_call(&self, rule: KindId) -> TokenStream {
        let call = self.call(rule);
        if self.shapes.rule(rule).fallible {
            call
        } else {
            quote!(__rt::Some(#call))
        }
    }

    /// A leaf is built in place.
    fn leaf(&self, shape: &RuleShape) -> Option<TokenStream> {
        let name = name(&shape.name);
        matches!(shape.output, Output::Node(id) if self.shapes[id].is_leaf())
            .then(|| quote!(#name { span: __c.leaf() }))
    }

    fn state_argument(&self) -> Option<TokenStream> {
        self.input.settings.state.as_ref().map(|_| quote!(, __s))
    }

    fn payload_readers(&self) -> TokenStream {
        let entries = self
            .lexer()
            .into_iter()
            .flat_map(|lexer| (0..=u8::MAX).zip(&lexer.entries));
        let reader = |(code, entry): (u8, &crate::syntax::TokenEntry)| {
            let (function, output, variant) =
                (payload_name(code), self.payload_type(code), &entry.variant);
            // A value of the wrong type is shown at the type that the table gives.
            let at_type = |(index, written): (usize, &TokenStream)| {
                let span = written.clone().into_iter().next().map(|first| first.span());
                Ident::new(
                    &format!("__{index}"),
                    span.unwrap_or_else(proc_macro2::Span::call_site),
                )
            };
            let values: Vec<_> = entry.payload.iter().enumerate().map(at_type).collect();
            let value = tuple(&values);
            quote! {
                fn #function<'a>(__c: &mut __Cursor<'a, '_>) -> #output {
                    match __c.token() {
                        __rt::Some(#variant(#(#values),*)) => #value,
                        _ => ::core::unreachable!(),
                    }
                }
            }
        };
        entries
            .filter(|(_, entry)| !entry.payload.is_empty())
            .map(reader)
            .collect()
    }
}

impl Builder<'_> {
    fn function(&mut self, shape: &RuleShape) -> TokenStream {
        let (function, mut output) = (builder_name(shape), self.emitter.rule_type(self.rule));
        let state = self
            .emitter
            .input
            .settings
            .state
            .as_ref()
            .map(|(_, state)| quote!(, __s: &mut #state));
        let mut value = self.read(&shape.plan);
        if shape.fallible {
            (output, value) = (quote!(__rt::Option<#output>), quote!(__rt::Some(#value)));
        }
        quote! {
            fn #function<'a>(__c: &mut __Cursor<'a, '_> #state) -> #output {
                let __n = __c.open();
                #value
            }
        }
    }

    /// Statements that fill fields or, for the plan of a whole rule, the expression of its value.
    fn read(&mut self, plan: &Plan) -> TokenStream {
        match plan {
            Plan::Silent(_) => TokenStream::new(),
            Plan::Node { rule, into, .. } => self.put(*into, self.child(*rule, *into)),
            Plan::Capture { expr, into } => self.put(*into, self.capture(expr, *into)),
            Plan::Seq(parts) => parts.iter().map(|part| self.read(part)).collect(),
            Plan::Choice { arms, by } => self.choice(arms, by),
            Plan::Repeat {
                min, max, body, by, ..
            } => self.repetition(*min, *max, body, by),
            Plan::Operator(_, body, _) => self.read(body),
            Plan::Make {
                what,
                fields,
                body,
                into,
            } => {
                let mut code: TokenStream = fields
                    .iter()
                    .map(|&id| self.declare(id, into.is_none()))
                    .collect();
                code.extend(self.read(body));
                let mut value = self.make(what, fields);
                if !code.is_empty() {
                    value = quote!({ #code #value });
                }
                match into {
                    Some(into) => self.put(*into, value),
                    None => value,
                }
            }
        }
    }

    /// Children are counted once for a whole node, never for each of its groups.
    fn declare(&self, id: FieldId, of_whole_node: bool) -> TokenStream {
        let (variable, field) = (variable(id), &self.emitter.shapes[id]);
        match (field.count, self.kinds_of_item(&field.item)) {
            (Count::One, _) => quote!(let #variable;),
            (Count::Optional, _) => quote!(let mut #variable = __rt::None;),
            (Count::Many, kinds) if of_whole_node && !kinds.is_empty() => {
                quote!(let mut #variable = __c.vec(__n, &[#(#kinds),*]);)
            }
            (Count::Many, _) => quote!(let mut #variable = __rt::Vec::new();),
        }
    }

    /// The kinds of node that make one item each, by which a `Vec` is sized beforehand.
    fn kinds_of_item(&self, item: &Item) -> Vec<Literal> {
        let shapes = self.emitter.shapes;
        let of_variant = |variant: &Variant| match variant.fields[..] {
            [only] if shapes[only].count == Count::One => self.kinds_of_item(&shapes[only].item),
            _ => Vec::new(),
        };
        match item {
            Item::Rule(rule) => vec![kind(rule)],
            Item::Helper(id) => shapes[*id].variants.iter().flat_map(of_variant).collect(),
            _ => Vec::new(),
        }
    }

    fn put(&self, id: FieldId, value: TokenStream) -> TokenStream {
        let variable = variable(id);
        match self.emitter.shapes[id].count {
            Count::One => quote!(#variable = #value;),
            Count::Optional => quote!(#variable = __rt::Some(#value);),
            Count::Many => quote!(#variable.push(#value);),
        }
    }

    fn child(&self, rule: KindId, into: FieldId) -> TokenStream {
        let (emitter, shapes) = (self.emitter, self.emitter.shapes);
        let call = emitter.fallible_call(rule);
        match shapes[into].link {
            Link::Boxed => quote!(__rt::Boxed::new(__c.nest(|__c| #call)?)),
            Link::Unboxed => quote!(__c.nest_unboxed(|__c| #call)?),
            Link::Plain if shapes.guarded_calls.contains(&(self.rule, rule)) => {
                quote!(__c.nest(|__c| #call)?)
            }
            Link::Plain if shapes.rule(rule).fallible => quote!(#call?),
            Link::Plain => emitter.call(rule),
        }
    }

    fn capture(&self, expr: &Expr, into: FieldId) -> TokenStream {
        match expr.kind {
            ExprKind::Token { code, .. } if self.emitter.shapes[into].item != Item::Span => {
                let function = payload_name(code);
                quote!(#function(__c))
            }
            _ => quote!(__c.capture()),
        }
    }

    fn choice(&mut self, arms: &[Plan], by: &Decision) -> TokenStream {
        let (key, keys): (_, Vec<Vec<_>>) = match by {
            Decision::NextNode(kinds) => (
                quote!(__c.peek(__n)),
                kinds
                    .iter()
                    .map(|arm| arm.iter().map(kind).collect())
                    .collect(),
            ),
            _ => (
                quote!(__c.tag()),
                (1..arms.len())
                    .map(|next| vec![Literal::usize_unsuffixed(next - 1)])
                    .chain([vec![]])
                    .collect(),
            ),
        };
        let (mut listed, mut default) = (TokenStream::new(), TokenStream::new());
        for (arm, keys) in arms.iter().zip(keys) {
            let mut code = self.read(arm);
            if !is_result(arm) {
                code = quote!({ #code });
            }
            if keys.is_empty() {
                default = code;
            } else {
                listed.extend(quote!(#(#keys)|* => #code,));
            }
        }
        quote!(match #key { #listed _ => #default })
    }

    fn repetition(
        &mut self,
        min: u32,
        max: Option<u32>,
        body: &Plan,
        by: &Decision,
    ) -> TokenStream {
        let round = self.read(body);
        let goes_on = match by {
            Decision::Fixed => return quote!(for _ in 0..#min { #round }),
            Decision::Tag => quote!(__c.tag() != 0),
            Decision::NextNode(kinds) => {
                let kinds = kinds[0].iter().map(kind);
                quote!(let #(#kinds)|* = __c.peek(__n))
            }
        };
        let keyword = if max == Some(1) {
            quote!(if)
        } else {
            quote!(while)
        };
        quote!(#keyword #goes_on { #round })
    }

    fn make(&mut self, what: &Maker, fields: &[FieldId]) -> TokenStream {
        let emitter = self.emitter;
        match what {
            Maker::Variant(id, index) => {
                let own = &emitter.shapes[*id];
                emitter.construct(own, &own.variants[*index], variable, quote!(__c.span(__n)))
            }
            Maker::Tuple => tuple(&fields.iter().copied().map(variable).collect::<Vec<_>>()),
            Maker::Action(block) => self.action(block, fields),
            Maker::Forward(location) => {
                // The value goes through a function, so that the wrong type is one error, here.
                let (from, to) = (emitter.field_type(fields[0]), emitter.rule_type(self.rule));
                let in_grammar = location.source == earley_compiler::ast::SourceId::TOKENS;
                let span = if in_grammar {
                    emitter.input.span(*location)
                } else {
                    proc_macro2::Span::call_site()
                };
                let (function, value, variable) = (
                    self.next_action(),
                    Ident::new("__value", span),
                    variable(fields[0]),
                );
                self.actions.push(quote! {
                    #[allow(clippy::all, clippy::pedantic)]
                    fn #function<'a>(#value: #from) -> #to { #value }
                });
                quote!(#function(#variable))
            }
            Maker::Unit => quote!(()),
        }
    }

    fn next_action(&self) -> Ident {
        format_ident!("__action{}", self.actions.len())
    }

    /// Writes an action as a function, and returns the call. Its variables are the labels.
    fn action(&mut self, block: &Group, fields: &[FieldId]) -> TokenStream {
        let (emitter, settings) = (self.emitter, &self.emitter.input.settings);
        let labelled: Vec<_> = fields
            .iter()
            .copied()
            .filter(|&id| emitter.shapes[id].label.is_some())
            .collect();
        let names = labelled.iter().map(|&id| emitter.field_name(id));
        let types = labelled.iter().map(|&id| emitter.field_type(id));
        let (span, span_type) = (Ident::new("span", block.span()), emitter.span_type());
        let state = settings.state.as_ref().map(
            |(name, state)| quote!(#[allow(unused_variables, clippy::ptr_arg)] #name: &mut #state),
        );
        let (function, mut output, mut body) = (
            self.next_action(),
            emitter.rule_type(self.rule),
            block.to_token_stream(),
        );
        let (values, state_argument) = (
            labelled.iter().copied().map(variable),
            emitter.state_argument(),
        );
        let mut call = quote!(#function(#(#values,)* __c.span(__n) #state_argument));
        if let Some(error) = &settings.error {
            let value = quote_spanned!(block.span()=> __value);
            body = quote!({
                #[allow(unused_braces)]
                let #value: #output = #block;
                #[allow(unreachable_code)]
                ::core::result::Result::Ok(#value)
            });
            output = quote!(::core::result::Result<#output, #error>);
            call = quote!({ let __outcome = #call; __c.check(__n, __outcome)? });
        }
        self.actions.push(quote! {
            #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::diverging_sub_expression)]
            fn #function<'a>(#(#[allow(unused_mut)] mut #names: #types,)* #[allow(unused_variables)] #span: #span_type, #state) -> #output #body
        });
        call
    }
}

/// Whether the plan gives the value of its rule.
fn is_result(plan: &Plan) -> bool {
    match plan {
        Plan::Operator(_, body, _) => is_result(body),
        _ => matches!(plan, Plan::Make { into: None, .. }),
    }
}

fn builder_name(shape: &RuleShape) -> Ident {
    format_ident!("__build{}", shape.name)
}

fn payload_name(code: u8) -> Ident {
    format_ident!("__payload{code}")
}

fn kind(rule: &KindId) -> Literal {
    Literal::u32_unsuffixed(rule.0)
}
