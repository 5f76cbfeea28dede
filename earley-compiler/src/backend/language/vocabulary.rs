//! The list of tokens, as it is gathered.

use earley_tables::KindId;
use earley_tables::lexer::{TokenId, TokenRole};

use super::forms::Expr;
use crate::ast::ExprKind;

/// A token, and what it matches.
pub(super) struct Term {
    pub(super) pattern: Expr,
    pub(super) name: String,
    /// A keyword is a [`TokenRole::Symbol`] until the automaton shows that it is a word.
    pub(super) role: TokenRole,
    /// The rule that it was first met in, for messages.
    pub(super) owner: KindId,
    /// Whether it can stand anywhere but in the middle of a tight rule.
    pub(super) is_spaced: bool,
    /// Its text, if it is a string or a character in a rule that is not tight.
    pub(super) string: Option<String>,
    /// Whether it was written as a string, which makes it a keyword if it is a word.
    pub(super) is_quoted: bool,
    pub(super) ignores_case: bool,
}

#[derive(Default)]
pub(super) struct Vocabulary {
    /// By [`TokenId`].
    pub(super) terms: Vec<Term>,
    /// Each `!` that looks at the first character of a token, with the rule that it is in.
    pub(super) lookaheads: Vec<(Expr, KindId)>,
}

impl Vocabulary {
    pub(super) fn add(
        &mut self,
        pattern: Expr,
        name: &str,
        role: TokenRole,
        owner: KindId,
    ) -> TokenId {
        self.terms.push(Term {
            pattern,
            name: name.into(),
            role,
            owner,
            is_spaced: !role.is_parsed(),
            string: None,
            is_quoted: false,
            ignores_case: false,
        });
        TokenId::new(self.terms.len() - 1)
    }

    /// Adds a token that matches no text.
    pub(super) fn supply(&mut self, name: &str, owner: KindId) -> TokenId {
        let nothing = Expr::new(ExprKind::Alt(Vec::new()), Default::default());
        self.add(nothing, name, TokenRole::Supplied, owner)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = TokenId> + Clone + use<> {
        (0..self.terms.len()).map(TokenId::new)
    }

    pub(super) fn term(&self, id: TokenId) -> &Term {
        &self.terms[id.index()]
    }
}
