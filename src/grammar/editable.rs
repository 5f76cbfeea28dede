//! What the code of `#![editable]` builds its `Grammar` with. Nothing here is stable.
#![allow(missing_docs, reason = "the fields are the compiler's own")]

use std::marker::PhantomData;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use earley_compiler::ast::Location;
pub use earley_compiler::ast::{Associativity, Case, ExprKind, Precedence};
use earley_compiler::{Attributes, Definition, LanguageOptions, Name, Options, Sources, ast};
pub use earley_compiler::{Effect, Lint};
use earley_core::parser::RawParser;
pub use earley_tables::MatcherId;

use super::builder::{mention, soft_keyword};
use super::{Compiled, Grammar};
use crate::Limits;

pub type Expr = ast::Expr<Name>;

pub fn expr(kind: ExprKind<Name>) -> Expr {
    Expr::new(kind, Location::default())
}

/// A definition in the token notation.
pub struct Rule {
    pub name: &'static str,
    pub parameters: Names,
    pub has_value: bool,
    pub effect: Effect,
    pub has_notes: bool,
    pub body: Expr,
    pub text: bool,
    pub hide: bool,
    pub tight: bool,
    pub spaced: bool,
    pub label: Option<&'static str>,
    pub allow: &'static [Lint],
}

type Names = &'static [&'static str];

/// The sources and options of one `grammar!`.
pub struct Recipe {
    /// The name, text and namespace of each.
    pub texts: &'static [(&'static str, &'static str, Option<&'static str>)],
    /// The number, name and text of each RFC that the macro read from its library.
    pub library: Option<&'static [(u32, &'static str, &'static str)]>,
    pub rules: Vec<Rule>,
    pub start: Names,
    pub bytes: bool,
    pub lenient: bool,
    pub compact: bool,
    pub text: Names,
    pub hide: Names,
    pub tight: Names,
    pub spaced: Names,
    pub keep: Option<Names>,
    pub skip: Option<&'static str>,
    pub language: Option<Language>,
    pub allow: &'static [Lint],
}

pub struct Language {
    pub word: Option<&'static str>,
    pub soft: Names,
    pub any_case: bool,
    pub indent: bool,
}

impl Recipe {
    /// The grammar whose first start rule is `first`, with the matchers of `engine`.
    pub fn build<I: ?Sized>(self, first: &str, engine: &RawParser) -> Grammar<I> {
        let mut sources = Sources::new();
        for &(name, text, namespace) in self.texts {
            sources.add_text(name, text, namespace);
        }
        sources.add_definitions(self.rules.into_iter().map(Rule::definition).collect());
        let mentions = |names: Names| names.iter().map(mention).collect();
        let options = Options {
            start: [&first]
                .into_iter()
                .chain(self.start)
                .map(mention)
                .collect(),
            bytes: self.bytes,
            lenient: self.lenient,
            compact: self.compact,
            text: mentions(self.text),
            hide: mentions(self.hide),
            tight: mentions(self.tight),
            spaced: mentions(self.spaced),
            keep: self.keep.map(mentions),
            skip: self.skip.map(mention),
            language: self.language.map(|language| LanguageOptions {
                word: language.word.map(mention),
                soft: language.soft.iter().map(soft_keyword).collect(),
                any_case: language.any_case,
                indent: language.indent,
            }),
            allow: self.allow.into(),
            ..Options::default()
        };
        if let Some(mut library) = self.library {
            earley_compiler::borrow(&mut sources, &options, &mut library);
        }
        let compiled = Compiled::with(sources, options, engine.matchers(), |_| {});
        Grammar {
            compiled: Arc::new(compiled.expect("the macro has compiled these rules")),
            limits: Limits::new(),
            input: PhantomData,
        }
    }
}

impl Rule {
    fn definition(self) -> Definition {
        Definition {
            parameters: self.parameters.iter().copied().map(String::from).collect(),
            has_value: self.has_value,
            has_notes: self.has_notes,
            attributes: Attributes {
                text: self.text,
                hide: self.hide,
                tight: self.tight,
                spaced: self.spaced,
                label: self.label.map(String::from),
                allow: self.allow.into(),
            },
            ..Definition::new(
                self.name.into(),
                Location::default(),
                self.effect,
                self.body,
            )
        }
    }
}
