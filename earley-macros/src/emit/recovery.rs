//! What recovery must know of the builders, and the fallbacks of rules.

use earley_compiler::Resolution;
use earley_compiler::ast::{Location, SourceId};
use earley_tables::KindId;
use earley_tables::rule_use::{ACTION, CAPTURES, FALLBACK, READS_SPAN};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

use crate::shape::{Item, Maker, Plan, Shapes};
use crate::syntax::Input;

/// The rule's last `#[fallback]`.
pub fn fallback<'i>(
    input: &'i Input,
    resolution: &Resolution,
    rule: KindId,
) -> Option<&'i (TokenStream, Location)> {
    let definitions = resolution.origins[rule.index()].definitions.iter();
    let own = definitions.filter(|id| id.source == SourceId::TOKENS);
    own.filter_map(|id| input.rust[id.index].fallback.as_ref())
        .next_back()
}

/// The constants of `Start` that tell recovery what it may not invent.
pub fn constants(input: &Input, resolution: &Resolution, shapes: &Shapes) -> TokenStream {
    let mut uses = vec![0; shapes.rules.len()];
    for (rule, shape) in shapes.each_rule() {
        let bits = &mut uses[rule.index()];
        shape.plan.walk(&mut |plan| {
            *bits |= match plan {
                // A token with a payload is never invented.
                Plan::Capture { into, .. } if !matches!(shapes[*into].item, Item::Payload(_)) => {
                    CAPTURES
                }
                Plan::Make {
                    what: Maker::Convert,
                    ..
                } => ACTION | READS_SPAN,
                Plan::Make {
                    what: Maker::Action { block, .. },
                    ..
                } if mentions_span(block.stream()) => ACTION | READS_SPAN,
                Plan::Make {
                    what: Maker::Action { .. },
                    ..
                } => ACTION,
                _ => 0,
            }
        });
        *bits |= fallback(input, resolution, rule).map_or(0, |_| ACTION | FALLBACK);
    }
    let uses = uses
        .iter()
        .any(|bits| bits & ACTION != 0)
        .then(|| Literal::byte_string(&uses))
        .into_iter();
    let valued = input.settings.lexer.iter().map(|lexer| {
        let valued = (0..=u8::MAX)
            .zip(&lexer.entries)
            .filter(|(_, entry)| !entry.payload.is_empty());
        Literal::byte_string(&Vec::from_iter(valued.map(|(code, _)| code)))
    });
    quote! {
        #(const USES: &'static [::core::primitive::u8] = #uses;)*
        #(const VALUED: &'static [::core::primitive::u8] = #valued;)*
    }
}

/// Whether an action may use its `span`, if only in a format string.
fn mentions_span(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Ident(name) => name == "span",
        TokenTree::Literal(literal) => literal.to_string().contains("{span"),
        TokenTree::Group(group) => mentions_span(group.stream()),
        TokenTree::Punct(_) => false,
    })
}
