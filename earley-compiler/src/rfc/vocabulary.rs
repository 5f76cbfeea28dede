//! Tells ABNF from the English and the code that its tokens can also spell.

use std::collections::HashSet;

use crate::abnf::core_rules::is_core_rule;
use crate::abnf::lex::{Kind, Token};
use crate::ast::ExprKind;
use crate::definition::Effect;

/// Words that give away a sentence or a caption, unless the document has rules of these names.
const ENGLISH: &str = "an and are as be but by can figure for if in is it may must not note of on or \
    see should table that the these this to when where which with";

/// What a right-hand side reads as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// The legend of a figure: `the size of the body`.
    Sentence,
    /// Pseudocode or a value: `hash(key)`, `4 seconds`, `0x1F`.
    Formula,
    /// What many notations share, such as names or one string.
    Neutral,
    Abnf,
}

/// In lower case, every name that starts a line of the document with ` =` after it.
pub(super) struct Vocabulary(pub HashSet<String>);

impl Vocabulary {
    /// `is_statement` says that the rule ends in a bare `;`.
    pub fn style(&self, name: &str, body: &[Token], is_statement: bool) -> Style {
        let (mut is_abnf, mut is_odd, mut is_code) = (false, is_statement, false);
        for (at, token) in body.iter().enumerate() {
            let next = body.get(at + 1);
            let touching = next.filter(|next| next.location.start == token.location.end);
            let is_unknown = next
                .and_then(Token::name)
                .is_some_and(|next| !self.is_rule(&next.rule));
            match (&token.kind, touching.map(|next| &next.kind)) {
                (Kind::Element(ExprKind::Rule(_)), Some(Kind::Open(_) | Kind::Count { .. })) => {
                    is_code = true;
                }
                (Kind::Element(ExprKind::Rule(used)), _) => {
                    is_abnf |= is_core_rule(&used.rule) && !used.rule.contains(char::is_lowercase);
                }
                (Kind::Element(ExprKind::Literal { .. }), _) => is_abnf |= body.len() > 1,
                (Kind::Element(ExprKind::Prose(text)), _) => is_odd |= text.starts_with('/'),
                (Kind::Element(_), _) => is_abnf = true,
                // A number and its unit, or a hash.
                (Kind::Count { min, max, .. }, _)
                    if at == 0 && *max == Some(*min) && is_unknown =>
                {
                    is_code = true
                }
                (Kind::Count { .. }, None) => is_odd = true,
                (
                    Kind::Count {
                        min: 0 | 1,
                        max: None,
                        ..
                    },
                    Some(Kind::Open(_)),
                ) => is_abnf = true,
                _ => {}
            }
        }
        let is_word = |token: &Token| {
            token.name().is_some_and(|name| {
                name.rule
                    .bytes()
                    .skip(1)
                    .all(|byte| byte.is_ascii_lowercase())
            })
        };
        // A term that is spelled out.
        is_odd |= name.starts_with(char::is_uppercase)
            && !name.contains('-')
            && body.len() > 1
            && body.iter().all(is_word)
            && self.is_wordy(body);
        match (body.len() > 2 && self.is_english(body), is_abnf) {
            (true, false) => Style::Sentence,
            (false, true) if !is_code => Style::Abnf,
            (false, false) if !is_code && !is_odd => Style::Neutral,
            _ => Style::Formula,
        }
    }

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
