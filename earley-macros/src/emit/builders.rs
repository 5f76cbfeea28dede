//! The functions that read nodes from a derivation. The steps for deep trees are written from
//! the same pieces.

use earley_tables::KindId;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::actions::Actions;
use super::recovery::fallback;
use super::{Emitter, name, tuple, variable};
use crate::shape::{
    Count, Decision, Expr, ExprKind, FieldId, Item, Layout, Link, Maker, Output, Plan, RuleShape,
    Variant,
};

/// Writes the builder of one rule. In it, `__c` is the reader and `__n` the rule's node.
pub(super) struct Builder<'e> {
    pub emitter: &'e Emitter<'e>,
    pub rule: KindId,
    pub actions: &'e mut Actions,
    /// Whether a field's variable refers to a blank that is to be filled in, rather than holding the
    /// field. The blank of the rule's node is then `__slot`.
    pub in_place: bool,
}

impl Emitter<'_> {
    pub(super) fn builders(&self, actions: &mut Actions) -> TokenStream {
        let (source, error) = (self.source_type(), self.error_type());
        let mut builders = quote!(type __Reader<'a, 'd> = __rt::NodeReader<'d, #source, #error>;);
        for (rule, shape) in self.shapes.each_rule() {
            if self.leaf(shape).is_none() {
                let mut builder = Builder {
                    emitter: self,
                    rule,
                    actions,
                    in_place: self.builds_in_place(),
                };
                builders.extend(builder.function(shape));
            }
        }
        builders.extend(self.payload_readers());
        builders.extend(self.builds_in_place().then(|| self.blanks()));
        builders
    }

    /// Builds the rule's next node. If the rule is fallible, this is an `Option`.
    fn call(&self, rule: KindId) -> TokenStream {
        let shape = self.shapes.rule(rule);
        let (function, arguments) = (builder_name(shape), self.arguments());
        self.leaf(shape).unwrap_or_else(|| {
            if !self.builds_in_place() {
                return quote!(#function(#arguments));
            }
            let blanker = self.node_blanker(rule);
            quote!({ let mut __value = #blanker(); #function(#arguments, &mut __value); __value })
        })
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

    /// A leaf needs no builder: this is the expression of its value.
    fn leaf(&self, shape: &RuleShape) -> Option<TokenStream> {
        let name = name(&shape.name);
        matches!(shape.output, Output::Node(id) if self.shapes[id].is_leaf())
            .then(|| quote!(#name { span: __c.leaf() }))
    }

    /// What every builder takes: the reader, the state if there is one, and how many more builders
    /// of recursive rules may be called.
    pub(super) fn parameters(&self) -> TokenStream {
        let state = self.input.settings.state.as_ref();
        let state = state.map(|(_, state)| quote!(, __s: &mut #state));
        quote!(__c: &mut __Reader<'a, '_> #state, __d: ::core::primitive::usize)
    }

    /// Passes on the [`Self::parameters`].
    pub(super) fn arguments(&self) -> TokenStream {
        let state = self.state_argument();
        quote!(__c #state, __d)
    }

    /// The value of a rule that is converted from its text.
    fn conversion(&self, rule: KindId) -> TokenStream {
        let (output, name) = (
            self.rule_type(rule),
            &self.resolution.grammar.rule(rule).name,
        );
        // `&str` has no `FromStr`, but can only mean the text itself.
        if !self.is_over_bytes() && output.to_string().replace(' ', "") == "&'astr" {
            return quote!(__c.span(__n).as_str());
        }
        quote!(__c.convert::<#output>(__n, #name)?)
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
                fn #function<'a>(__c: &mut __Reader<'a, '_>) -> #output {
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
        let mut parameters = self.emitter.parameters();
        let (mut value, mut in_loop) = (self.read(&shape.plan), None);
        if let Some(cycle) = self.emitter.shapes.recursion.cycle_of(self.rule) {
            let (run, first) = (loop_name(cycle), first_step(cycle, self.rule));
            let (arguments, slot) = (self.emitter.arguments(), slot(self.rule));
            let (run, take) = (
                quote!(#run(#arguments, __v, #first)),
                quote!(__v.#slot.take()),
            );
            let by_loop = match shape.fallible {
                _ if self.in_place => quote!(#run; *__slot = #take),
                true => quote!(#run?; __rt::Some(#take)),
                false => quote!(#run; #take),
            };
            in_loop = Some(quote! {
                if __d == 0 { return __rt::with_values(|__v| { #by_loop }); }
                let __d = __d - 1;
            });
        }
        if self.in_place {
            (parameters, output) = (quote!(#parameters, __slot: &mut #output), quote!(()));
        } else if shape.fallible {
            (output, value) = (quote!(__rt::Option<#output>), quote!(__rt::Some(#value)));
        }
        quote! {
            fn #function<'a>(#parameters) -> #output {
                #in_loop
                let __n = __c.open();
                #value
            }
        }
    }

    /// Statements that fill fields or, for the plan of a whole rule, the expression of its value.
    pub fn read(&mut self, plan: &Plan) -> TokenStream {
        match plan {
            Plan::Silent(_) => TokenStream::new(),
            Plan::Node { rule, into, .. } => self.child(*rule, *into),
            Plan::Capture { expr, into } => self.put(*into, self.capture(expr, *into)),
            Plan::Seq(parts) => (self.list(parts))
                .unwrap_or_else(|| parts.iter().map(|part| self.read(part)).collect()),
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
            } if self.in_place => {
                let (blank, body) = (self.open_blank(what, fields, *into), self.read(body));
                quote!({ #blank #body })
            }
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

    /// Turns a blank into the right variant, sets its span, and has variables refer to its fields.
    fn open_blank(&self, what: &Maker, fields: &[FieldId], into: Option<FieldId>) -> TokenStream {
        let emitter = self.emitter;
        let slot = into.map_or_else(|| quote!(__slot), |into| emitter.new_item(into));
        let &Maker::Variant(id, index) = what else {
            let pattern = tuple(&Vec::from_iter(fields.iter().copied().map(variable)));
            return quote!(let #pattern = #slot;);
        };
        let (own, variant) = (&emitter.shapes[id], &emitter.shapes[id].variants[index]);
        let pattern = emitter.pattern(own, variant);
        let mut code = if own.variants.len() > 1 {
            let blank = emitter.blank_variant(own, variant);
            quote!(let #pattern = __rt::overwrite(#slot, #blank) else { ::core::unreachable!() };)
        } else {
            quote!(let #pattern = #slot;)
        };
        if own.is_node && variant.layout != Layout::Wrapper {
            code.extend(quote!(*__span = __c.span(__n);));
        }
        for &id in fields.iter().filter(|_| into.is_none()) {
            let variable = variable(id);
            code.extend((self.sized_vec(id)).map(|vec| quote!(__rt::overwrite(#variable, #vec);)));
        }
        code
    }

    /// Children are counted once for a whole node, never for each of its groups.
    pub fn declare(&self, id: FieldId, of_whole_node: bool) -> TokenStream {
        let variable = variable(id);
        match (self.emitter.shapes[id].count, self.sized_vec(id)) {
            (Count::One, _) => quote!(let #variable;),
            (Count::Optional, _) => quote!(let mut #variable = __rt::None;),
            (Count::Many, Some(vec)) if of_whole_node => quote!(let mut #variable = #vec;),
            (Count::Many, _) => quote!(let mut #variable = __rt::Vec::new();),
        }
    }

    /// An empty `Vec` with room for all items of the field, if it is a list whose items can be counted.
    fn sized_vec(&self, id: FieldId) -> Option<TokenStream> {
        let field = &self.emitter.shapes[id];
        let kinds = self.kinds_of_item(&field.item);
        (field.count == Count::Many && !kinds.is_empty())
            .then(|| quote!(__c.vec(__n, &[#(#kinds),*])))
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

    pub fn put(&self, id: FieldId, value: TokenStream) -> TokenStream {
        let variable = variable(id);
        match self.emitter.shapes[id].count {
            Count::One if self.in_place => quote!(*#variable = #value;),
            Count::Optional if self.in_place => quote!(*#variable = __rt::Some(#value);),
            Count::One => quote!(#variable = #value;),
            Count::Optional => quote!(#variable = __rt::Some(#value);),
            Count::Many => quote!(#variable.push(#value);),
        }
    }

    /// Builds a child, and puts it in its field.
    fn child(&self, rule: KindId, into: FieldId) -> TokenStream {
        let (emitter, shapes) = (self.emitter, self.emitter.shapes);
        let (shape, is_boxed) = (shapes.rule(rule), shapes[into].link == Link::Boxed);
        let code = if self.in_place && emitter.leaf(shape).is_none() {
            let mut slot = emitter.new_item(into);
            if is_boxed {
                let blanker = emitter.node_blanker(rule);
                slot = quote!(__rt::fill_box(#slot, #blanker));
            }
            let (function, arguments) = (builder_name(shape), emitter.arguments());
            quote!(#function(#arguments, #slot);)
        } else {
            let (call, unwrap) = (emitter.call(rule), shape.fallible.then(|| quote!(?)));
            match is_boxed {
                true => self.put(into, quote!(__rt::boxed(#call #unwrap))),
                false => self.put(into, quote!(#call #unwrap)),
            }
        };
        if shapes[into].link == Link::Unboxed {
            quote!(__c.enter_unboxed(); #code __c.leave_unboxed();)
        } else {
            code
        }
    }

    /// Reads `x *("," x)` with one loop, so that the code for `x` is written once.
    fn list(&mut self, parts: &[Plan]) -> Option<TokenStream> {
        let [
            first,
            Plan::Repeat {
                max: None,
                body,
                by,
                ..
            },
        ] = parts
        else {
            return None;
        };
        let ((rule, into), goes_on) = (lone_child(first)?, goes_on(by)?);
        let child = (lone_child(body)? == (rule, into)).then(|| self.child(rule, into))?;
        Some(quote!(loop { #child if #goes_on {} else { break } }))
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
        let arm = |arm: &Plan| {
            let code = self.read(arm);
            if arm.is_result() {
                code
            } else {
                quote!({ #code })
            }
        };
        choose(by, arms.iter().map(arm).collect())
    }

    fn repetition(
        &mut self,
        min: u32,
        max: Option<u32>,
        body: &Plan,
        by: &Decision,
    ) -> TokenStream {
        let round = self.read(body);
        let Some(goes_on) = goes_on(by) else {
            return quote!(for _ in 0..#min { #round });
        };
        let keyword = if max == Some(1) {
            quote!(if)
        } else {
            quote!(while)
        };
        quote!(#keyword #goes_on { #round })
    }

    pub fn make(&mut self, what: &Maker, fields: &[FieldId]) -> TokenStream {
        let value = self.make_as_written(what, fields);
        let is_of_rule = !matches!(what, Maker::Variant(..) | Maker::Tuple);
        match fallback(self.emitter.input, self.emitter.resolution, self.rule) {
            Some((fallback, _)) if is_of_rule => {
                let kind = kind(&self.rule);
                quote!(if __c.falls_back(__n, #kind) { #fallback } else { #value })
            }
            _ => value,
        }
    }

    fn make_as_written(&mut self, what: &Maker, fields: &[FieldId]) -> TokenStream {
        let emitter = self.emitter;
        match what {
            Maker::Variant(id, index) => {
                let own = &emitter.shapes[*id];
                emitter.construct(own, &own.variants[*index], variable, quote!(__c.span(__n)))
            }
            Maker::Tuple => tuple(&fields.iter().copied().map(variable).collect::<Vec<_>>()),
            Maker::Action { block, inherits } => self
                .actions
                .call(emitter, self.rule, block, fields, *inherits),
            Maker::Convert => emitter.conversion(self.rule),
            Maker::Forward(location) => self
                .actions
                .forward(emitter, self.rule, *location, fields[0]),
            Maker::Unit => quote!(()),
        }
    }
}

/// The rule and the field of a plan that reads one child and nothing else.
fn lone_child(plan: &Plan) -> Option<(KindId, FieldId)> {
    match plan {
        Plan::Node { rule, into, .. } => Some((*rule, *into)),
        Plan::Seq(parts) => {
            let mut read = parts.iter().filter(|part| !part.is_silent());
            lone_child(read.next()?).filter(|_| read.next().is_none())
        }
        _ => None,
    }
}

/// A `match` that leads to the right one of `arms`, which are expressions.
pub(super) fn choose(by: &Decision, arms: Vec<TokenStream>) -> TokenStream {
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
    for (code, keys) in arms.into_iter().zip(keys) {
        if keys.is_empty() {
            default = code;
        } else {
            listed.extend(quote!(#(#keys)|* => #code,));
        }
    }
    quote!(match #key { #listed _ => #default })
}

/// The condition for one more round of a repetition, unless the number of rounds is fixed.
pub(super) fn goes_on(by: &Decision) -> Option<TokenStream> {
    match by {
        Decision::Fixed => None,
        Decision::Tag => Some(quote!(__c.tag() != 0)),
        Decision::NextNode(kinds) => {
            let kinds = kinds[0].iter().map(kind);
            Some(quote!(let #(#kinds)|* = __c.peek(__n)))
        }
    }
}

/// The function that runs the steps of a cycle of rules.
pub(super) fn loop_name(cycle: &[KindId]) -> Ident {
    format_ident!("__loop{}", cycle[0].0)
}

/// The step that begins a node of `rule`.
pub(super) fn first_step(cycle: &[KindId], rule: KindId) -> u32 {
    let index = cycle.binary_search(&rule);
    index.expect("the rule is of this cycle") as u32 + 1
}

/// The member of a loop's values through which the rule's value reaches its parent.
pub(super) fn slot(rule: KindId) -> Ident {
    format_ident!("rule{}", rule.0)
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
