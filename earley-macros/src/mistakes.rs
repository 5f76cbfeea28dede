//! Compiles a grammar once more, with its `#[error]` alternatives. `syntax/mistakes.rs` says why.

use earley_compiler::{Diagnostic, Lint, Name, Severity, backend, resolve};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::load::{load, manifest_directory};
use crate::options::options;
use crate::syntax::Input;
use crate::terminals::use_tokens;

/// The call that gives the grammar's `StaticParser` that second parser.
pub fn with_mistakes(
    tokens: TokenStream,
    templates: Vec<Name>,
    diagnostics: &mut Vec<Diagnostic>,
) -> TokenStream {
    let mut input = Input::read_with_mistakes(tokens, templates);
    let mut loaded = load(&input, &manifest_directory());
    loaded.borrow(&input);
    let mut found = std::mem::take(&mut input.diagnostics);
    let mut resolution = resolve(&loaded.sources, &options(&input, &mut found));
    found.append(&mut resolution.diagnostics);
    if input.settings.lexer.is_some() {
        use_tokens(&mut resolution.grammar, &mut found);
        found.retain(|found| input.mistakes.iter().all(|end| end.1 != found.location));
    }
    // A rule that only these alternatives use is not unused.
    diagnostics
        .retain(|old| old.severity != Severity::Warning(Lint::UnusedRule) || found.contains(old));
    found.retain(Diagnostic::is_error);
    match backend::build(&resolution.grammar) {
        Ok(tables) if found.is_empty() => {
            let (tables, matchers) = (Literal::byte_string(&tables.encode()), &input.matchers);
            return quote! {
                .with_mistakes(|| {
                    static __MISTAKES: __rt::StaticParser = __rt::StaticParser::new(#tables, &[#(#matchers),*]);
                    __MISTAKES.get()
                })
            };
        }
        Ok(_) => {}
        Err(errors) => found.extend(errors.into_iter().map(Diagnostic::from)),
    }
    diagnostics.append(&mut found);
    TokenStream::new()
}
