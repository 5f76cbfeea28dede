//! What the macro asks of the compiler.

use earley_compiler::{Diagnostic, Mention, Options};

use crate::syntax::Input;

/// The options as written, with what the Rust side implies.
pub fn options(input: &Input, diagnostics: &mut Vec<Diagnostic>) -> Options {
    let mut options = input.options.clone();
    if let Some(lexer) = &input.settings.lexer {
        if options.bytes {
            let message = "a grammar reads either tokens or bytes";
            diagnostics.push(Diagnostic::error(
                lexer.location,
                message,
                "remove `#![bytes]`",
            ));
        }
        if options.language.take().is_some() {
            let message = "`language` derives a lexer from the rules, so it takes no other";
            let help = "remove `#![language]` or `#![tokens(…)]`";
            diagnostics.push(Diagnostic::error(lexer.location, message, help));
        }
        if let Some(location) = input.settings.editable {
            let message =
                "a `Grammar` reads text or bytes, so a grammar over tokens cannot become one";
            diagnostics.push(Diagnostic::error(
                location,
                message,
                "remove `#![editable]`",
            ));
        }
        options.bytes = true;
    }
    // An action runs only if its rule makes a node.
    if let Some(keep) = &mut options.keep {
        let valued = input
            .definitions
            .iter()
            .zip(&input.rust)
            .filter(|(rule, rust)| rust.value.is_some() && !rule.attributes.hide);
        keep.extend(valued.map(|(rule, _)| Mention {
            name: rule.name.clone(),
            location: rule.location,
        }));
    }
    options
}
