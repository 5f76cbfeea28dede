//! Tells ABNF from the English and the code that its tokens can also spell.

use std::collections::HashSet;
use std::prelude::rust_2024::*;

use crate::compile::abnf::lex::{Kind, Token};
use crate::compile::ast::ExprKind;
use crate::compile::definition::Effect;
use crate::compile::sources::is_core_rule;

/// Words that give away a sentence or a caption, unless the document has rules of these names.
const ENGLISH: &str = "an and are as be by can figure for if in is it may must not note of on or \
    see should table that the these this to when where which with";

/// In lower case, every name that starts a line of the document with ` =` after it.
pub(super) struct Vocabulary(pub HashSet<String>);

impl Vocabulary {
    pub fn is_english(&self, tokens: &[Token]) -> bool {
        let is_common = |name: &str| {
            let mut words = ENGLISH.split_ascii_whitespace();
            words.any(|word| word.eq_ignore_ascii_case(name)) && !self.is_rule(name)
        };
        // Rules of other documents may have such names too, but they stand among other ABNF.
        let mut names = tokens.iter().filter_map(Token::name);
        self.is_wordy(tokens) && names.any(|name| is_common(&name.rule))
    }

    /// Whether half or more of the tokens are plain words that name no rule.
    pub fn is_wordy(&self, tokens: &[Token]) -> bool {
        let names = tokens.iter().filter_map(Token::name);
        let words = names.filter(|name| !name.rule.contains('-') && !self.is_rule(&name.rule));
        let has_operator = tokens.iter().any(|token| token.kind == Kind::Slash);
        !has_operator && words.count() * 2 >= tokens.len()
    }

    pub fn is_rule(&self, name: &str) -> bool {
        is_core_rule(name) || self.0.contains(&name.to_ascii_lowercase())
    }

    pub fn is_distinctive(&self, body: &[Token]) -> bool {
        let marks_abnf = |(at, token): (usize, &Token)| match &token.kind {
            Kind::Element(ExprKind::Literal { .. }) => body.len() > 1,
            Kind::Element(ExprKind::Rule(name)) => {
                name.rule.contains('-') || self.is_rule(&name.rule)
            }
            Kind::Element(_) | Kind::Equals(Effect::Extend) => true,
            Kind::Count { min, max, .. } => {
                *max != Some(*min)
                    && body
                        .get(at + 1)
                        .is_some_and(|next| next.location.start == token.location.end)
            }
            _ => false,
        };
        body.iter().enumerate().any(marks_abnf)
    }
}
