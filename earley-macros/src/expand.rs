//! The stages of the macro, in order.

use earley_compiler::{Diagnostic, Lint, Name, Severity, ambiguity, backend, resolve};
use earley_tables::order::Order;
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::{Emitter, stubs};
use crate::load::{Loaded, load, manifest_directory};
use crate::mistakes::with_mistakes;
use crate::options::options;
use crate::report::Reporter;
use crate::shape::{Shapes, rewrite};
use crate::syntax::{Input, ask_compiler};
use crate::terminals::use_tokens;

pub fn expand(tokens: TokenStream) -> TokenStream {
    expand_with(tokens, Vec::new())
}

/// `known` are the templates that an earlier reading of the same tokens has found.
fn expand_with(tokens: TokenStream, known: Vec<Name>) -> TokenStream {
    let is_first_reading = known.is_empty();
    let mut input = Input::read(tokens.clone(), known);
    if let Some(predicate) = &input.open_condition {
        let krate = input.settings.krate.unwrap_or_else(|| quote!(::earley));
        return ask_compiler(predicate, &krate, &tokens);
    }
    let mut loaded = load(&input, &manifest_directory());
    // Whether `a<b>` holds an argument or prose is known only once all definitions have been seen.
    let templates = loaded.sources.templates();
    if is_first_reading && !templates.is_empty() {
        return expand_with(tokens, templates);
    }
    loaded.borrow(&input);
    let mut diagnostics = std::mem::take(&mut input.diagnostics);
    let (shapes, code) = if loaded.failures.is_empty() {
        compile(&input, &loaded, &tokens, &mut diagnostics)
    } else {
        // Every name of a missing file would be reported as undefined.
        diagnostics.extend(loaded.failures.iter().cloned());
        Default::default()
    };

    let reporter = Reporter {
        input: &input,
        loaded: &loaded,
    };
    diagnostics.order_by_key(|found| {
        let attribute = loaded.attribute(found.location.source);
        // Ambiguities come last, and stay in their order, which has the worst first.
        match found.severity {
            Severity::Warning(Lint::Ambiguous) => (u32::MAX, Default::default()),
            _ => (attribute.unwrap_or(found.location).start, found.location),
        }
    });
    diagnostics.dedup();
    let dependencies = &loaded.dependencies;
    if let Some(code) = code {
        diagnostics.retain(|found| reporter.shows(found));
        input.options.enforce(&mut diagnostics);
        let reports = (diagnostics.iter()).map(|found| {
            reporter
                .warning(found)
                .unwrap_or_else(|| reporter.error(found))
        });
        return quote!(#dependencies #code #(#reports)*);
    }
    let errors = diagnostics.iter().filter(|found| found.is_error());
    let errors: Vec<_> = errors.map(|error| reporter.error(error)).collect();
    let stubs = stubs(&input, &shapes, errors.first());
    quote!(#dependencies #(#errors)* #stubs)
}

/// The shapes, and the code unless there are errors.
fn compile(
    input: &Input,
    loaded: &Loaded,
    tokens: &TokenStream,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Shapes, Option<TokenStream>) {
    let options = options(input, diagnostics);
    let mut resolution = resolve(&loaded.sources, &options);
    diagnostics.append(&mut resolution.diagnostics);
    if input.settings.lexer.is_some() {
        use_tokens(&mut resolution.grammar, diagnostics);
    }
    let shapes = Shapes::new(&resolution, input, diagnostics);
    let mistakes = (!input.mistakes.is_empty() && !diagnostics.iter().any(Diagnostic::is_error))
        .then(|| with_mistakes(tokens.clone(), loaded.sources.templates(), diagnostics));
    let has_errors = diagnostics.iter().any(Diagnostic::is_error);
    // After errors the backend may still have one to add, but the shapes are not to be trusted.
    let grammar = if has_errors {
        resolution.grammar.clone()
    } else {
        rewrite(&resolution.grammar, &shapes)
    };
    let code = match backend::build(&grammar) {
        Ok(_) if has_errors => None,
        Ok(tables) => {
            diagnostics.extend(ambiguity::lint(
                &loaded.sources,
                &options,
                &resolution,
                &tables,
            ));
            Some(
                Emitter::new(input, &loaded.sources, &resolution, &shapes)
                    .emit(&tables.encode(), mistakes),
            )
        }
        Err(errors) => {
            diagnostics.extend(errors.into_iter().map(Diagnostic::from));
            None
        }
    };
    (shapes, code)
}
