//! Alternatives with `#[error = "…"]`.
//!
//! They are no part of the language, so the grammar is read without them. If it has any, it is read
//! a second time with them, for a parser that runs only after a rejection. There each one ends in a
//! terminal that no input has, whose label is the message.

use earley_compiler::ast::{Expr, ExprKind, Location};
use earley_compiler::{Attributes, Definition, Effect, Name};
use earley_tables::MISTAKE;

use super::{Reader, RustParts};

fn name(index: usize) -> Name {
    format!("mistake {index}").as_str().into()
}

impl Reader {
    /// The alternative, followed by the terminal for its message.
    pub(super) fn with_dead_end(&self, alternative: Expr<Name>, index: usize) -> Expr<Name> {
        let location = alternative.location;
        let end = Expr::new(ExprKind::Rule(name(index)), location);
        Expr::new(ExprKind::Seq(vec![alternative, end]), location)
    }

    pub(super) fn define_dead_ends(&mut self) {
        let is_over_octets = self.input.options.bytes || self.input.settings.lexer.is_some();
        let terminal = if is_over_octets { 0xFE } else { 0x10_FFFF };
        let mistakes: &[(String, Location)] = &self.input.mistakes;
        for (index, &(ref message, location)) in mistakes.iter().enumerate() {
            let body = Expr::new(ExprKind::Range(terminal, terminal), location);
            self.input.definitions.push(Definition {
                attributes: Attributes {
                    text: true,
                    label: Some(format!("{MISTAKE}{message}")),
                    ..Attributes::default()
                },
                ..Definition::new(name(index), location, Effect::Define, body)
            });
            self.input.rust.push(RustParts::default());
        }
    }
}
