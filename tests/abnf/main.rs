//! Grammars as text: reading, merging, checking, extracting from RFCs, and generating from them.
#![cfg(feature = "compile")]

mod cautions;
mod compact;
mod corpus;
mod diagnostics;
mod documents;
mod language;
mod lenders;
mod library;
mod markup;
mod notations;
mod sentences;
mod shelf;
mod skipping;
mod sources;
mod spacing;
mod templates;
mod unicode;

use earley::{Grammar, GrammarBuilder};

fn builder(abnf: &str) -> GrammarBuilder {
    Grammar::builder().abnf(abnf)
}

#[track_caller]
fn assert_language(grammar: GrammarBuilder, accepted: &[&str], rejected: &[&str]) {
    let grammar = grammar.build().unwrap();
    for input in accepted {
        assert_eq!(grammar.recognize(input), Ok(()), "{input:?}");
    }
    for input in rejected {
        assert!(grammar.recognize(input).is_err(), "accepted {input:?}");
    }
}

#[track_caller]
fn tree(grammar: GrammarBuilder, input: &str) -> String {
    format!("{:?}", grammar.build().unwrap().tree(input).unwrap())
}

/// Each error, or else each warning, as `line:column message`.
fn reports<I: ?Sized>(grammar: GrammarBuilder<I>) -> Vec<String> {
    let found = match grammar.build() {
        Ok(grammar) => grammar.warnings().collect(),
        Err(error) => error.errors().to_vec(),
    };
    let show = |found: &earley::Diagnostic| {
        let (line, column) = (found.line().unwrap_or(0), found.column().unwrap_or(0));
        format!("{line}:{column} {}", found.message())
    };
    found.iter().map(show).collect()
}
