//! Turns diagnostics into tokens that make the compiler show them.

use earley_compiler::ast::{Location, SourceId};
use earley_compiler::{Diagnostic, Severity};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::load::Loaded;
use crate::syntax::Input;

pub struct Reporter<'g> {
    pub input: &'g Input,
    pub loaded: &'g Loaded,
}

impl Reporter<'_> {
    /// A `compile_error!` that underlines the diagnostic's tokens.
    pub fn error(&self, diagnostic: &Diagnostic) -> TokenStream {
        // An error covers its macro call, from the path to the closing brace.
        let (first, last) = self.ends(diagnostic.location);
        let mut text = Literal::string(&self.text(diagnostic));
        text.set_span(last);
        let (path, arguments) = (
            quote_spanned!(first=> ::core::compile_error!),
            quote_spanned!(last=> { #text }),
        );
        quote!(#path #arguments)
    }

    /// Whether a diagnostic is given. Other people's files raise few warnings.
    pub fn shows(&self, diagnostic: &Diagnostic) -> bool {
        let is_in_file = self.loaded.files.contains(&diagnostic.location.source);
        !is_in_file
            || !matches!(diagnostic.severity, Severity::Warning(lint) if !lint.changes_answers())
    }

    /// The use of a deprecated constant: a stable compiler lets a macro warn in no other way.
    pub fn warning(&self, diagnostic: &Diagnostic) -> Option<TokenStream> {
        let Severity::Warning(lint) = diagnostic.severity else {
            return None;
        };
        let note = format!(
            "{}\nnote: `#![allow({})]` in the grammar allows this",
            self.text(diagnostic),
            lint.name()
        );
        let defined = Ident::new(lint.name(), Span::call_site());
        let used = Ident::new(lint.name(), self.ends(diagnostic.location).0);
        Some(quote! {
            const _: () = {
                #[deprecated(note = #note)]
                #[allow(non_upper_case_globals)]
                const #defined: () = ();
                #used
            };
        })
    }

    /// The first and last token of a place. A place in a text is shown at its attribute.
    fn ends(&self, location: Location) -> (Span, Span) {
        let location = match self.loaded.attribute(location.source) {
            Some(attribute) => attribute,
            None if location.source == SourceId::TOKENS && location.start < location.end => {
                location
            }
            None => return (Span::call_site(), Span::call_site()),
        };
        let last = Location {
            start: location.end - 1,
            ..location
        };
        (self.input.span(location), self.input.span(last))
    }

    fn text(&self, diagnostic: &Diagnostic) -> String {
        let sources = &self.loaded.sources;
        if diagnostic.location.source != SourceId::TOKENS {
            return sources.render_untitled(diagnostic).trim_end().into();
        }
        let mut text = diagnostic.message.clone();
        for (location, note) in &diagnostic.related {
            if location.source == SourceId::TOKENS && proc_macro::is_available() {
                let line = self.input.span(*location).unwrap().line();
                text += &format!("\nnote: line {line}: {note}");
            } else if let Some((file, line, column)) = sources.position(*location) {
                text += &format!("\nnote: {file}:{line}:{column}: {note}");
            }
        }
        for note in &diagnostic.notes {
            text += &format!("\nnote: {note}");
        }
        format!("{text}\nhelp: {}", diagnostic.help)
    }
}
