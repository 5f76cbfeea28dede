//! The documentation of generated types.

use earley_compiler::Effect;
use earley_compiler::ast::SourceId;
use earley_tables::KindId;
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::shape::{FieldId, Item, Variant};
use crate::syntax::abnf;

impl Emitter<'_> {
    /// The rule's doc comments, then its ABNF.
    pub(super) fn rule_docs(&self, rule: KindId) -> TokenStream {
        let (mut docs, mut lines) = (TokenStream::new(), Vec::new());
        for &id in &self.resolution.origins[rule.index()].definitions {
            if id.source == SourceId::TOKENS {
                docs.extend(self.input.rust[id.index].docs.clone());
                let definition = &self.input.definitions[id.index];
                lines.extend((definition.effect != Effect::Annotate).then(|| abnf(definition)));
            } else {
                lines.extend(self.sources.abnf(id));
            }
        }
        let mut text = String::new();
        if docs.is_empty() {
            text = format!("The rule `{}`.\n", self.resolution.grammar.rule(rule).name);
        }
        if !lines.is_empty() {
            let abnf = lines.join("\n");
            let fence = backticks(&abnf, 3);
            text += &format!("\n{fence}text\n{}\n{fence}", abnf.trim_end());
        }
        quote!(#docs #[doc = #text])
    }

    pub(super) fn helper_docs(&self, rule: KindId) -> TokenStream {
        let text = format!(
            "A part of the rule `{}`.",
            self.resolution.grammar.rule(rule).name
        );
        quote!(#[doc = #text])
    }

    pub(super) fn field_docs(&self, id: FieldId) -> TokenStream {
        let text = match self.shapes[id].item {
            Item::Rule(rule) => &format!("From `{}`.", self.resolution.grammar.rule(rule).name),
            Item::Span => "What this part matched.",
            Item::Payload(_) => "From a token.",
            Item::Helper(_) | Item::Tuple(_) => "From a group.",
        };
        quote!(#[doc = #text])
    }
}

/// The alternative's doc comments, then its ABNF.
pub(super) fn variant_docs(Variant { docs, written, .. }: &Variant) -> TokenStream {
    let (gap, fence) = (
        if docs.is_empty() { "" } else { "\n" },
        backticks(written, 1),
    );
    let text = format!("{gap}{fence} {written} {fence}");
    quote!(#docs #[doc = #text])
}

/// A run of backticks that none in `code` can close.
fn backticks(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
