//! Tokens, keywords, and the pieces of the skip rule.

use super::grammar::Language;
use super::text::{Ends, Text};
use crate::grammar::Expr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Token {
    /// What it matches, with any `!` after it.
    pub(super) pattern: Expr,
    pub(super) class: Class,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Plain,
    Word,
    /// A keyword, with its string.
    Keyword(Expr),
    /// A `(` or a `)`, between which line ends mean nothing.
    Opening,
    Closing,
}

/// One piece of the skip rule.
pub(super) struct Piece {
    pub(super) pattern: Expr,
    pub(super) is_comment: bool,
    /// The fixed strings that a comment starts with.
    pub(super) opener: Option<Expr>,
}

impl Language {
    /// The class of a token that is written as `expr`.
    pub(super) fn class(&self, expr: &Expr, is_tight: bool) -> Class {
        match expr {
            Expr::Exact(text) | Expr::AnyCase(text) if !is_tight => {
                let word_end = |word| Text::new(&self.grammar, text).longest(&Expr::Rule(word), 0);
                match text.as_str() {
                    "(" => Class::Opening,
                    ")" => Class::Closing,
                    _ if self.word.map(word_end) == Some(text.len()) => {
                        Class::Keyword(expr.clone())
                    }
                    _ => Class::Plain,
                }
            }
            Expr::Rule(rule) if Some(*rule) == self.word => Class::Word,
            Expr::Rule(rule) if self.body(*rule) != expr => self.class(self.body(*rule), true),
            Expr::Except(kept, _) => self.class(kept, true),
            _ => Class::Plain,
        }
    }

    /// Where `token` can end, in a grammar that has all of `tokens`.
    pub(super) fn ends(&self, token: &Token, tokens: &[Token], text: &Text<'_>, at: usize) -> Ends {
        let mut ends = text.ends(&token.pattern, at);
        ends.remove(&at);
        if let (Some(word), Class::Word | Class::Keyword(_)) = (self.word, &token.class) {
            ends = ends.split_off(&text.longest(&Expr::Rule(word), at));
        }
        for other in tokens.iter().filter(|_| token.class == Class::Word) {
            if let Class::Keyword(keyword @ (Expr::Exact(spelling) | Expr::AnyCase(spelling))) =
                &other.class
                && !self.soft.contains(spelling)
            {
                ends = &ends - &text.ends(keyword, at);
            }
        }
        ends
    }

    /// Whether `expr` matches the empty text where nothing follows.
    pub(super) fn is_nullable(&self, expr: &Expr) -> bool {
        Text::new(&self.grammar, "").ends(expr, 0).contains(&0)
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let (mut pieces, mut seen) = (Vec::new(), Vec::new());
        let mut todo: Vec<_> = self.grammar.skip.map(Expr::Rule).into_iter().collect();
        while let Some(expr) = todo.pop() {
            if seen.contains(&expr) {
                continue;
            }
            seen.push(expr.clone());
            let is_empty_before = |next| Text::new(&self.grammar, next).ends(&expr, 0).contains(&0);
            match &expr {
                Expr::Alt(parts) => todo.extend(parts.clone()),
                Expr::Repeat(0 | 1, _, body) => todo.push((**body).clone()),
                Expr::Rule(rule) => todo.push(self.body(*rule).clone()),
                Expr::Seq(parts) if ["a", "b", "-", "<", " "].into_iter().all(is_empty_before) => {
                    todo.extend(parts.clone());
                }
                _ => pieces.push(self.piece(expr)),
            }
        }
        pieces
    }

    fn piece(&self, pattern: Expr) -> Piece {
        let is_comment = self.is_unbounded(&pattern, &mut Vec::new());
        let mut strings = Vec::new();
        self.leading_strings(&pattern, &mut strings);
        let is_blank = |first: &Expr| {
            let matches = |blank| Text::new(&self.grammar, blank).longest(first, 0) > 0;
            matches!(first, Expr::Exact(text) if text.starts_with(char::is_whitespace))
                || [" ", "\t", "\n", "\r"].into_iter().any(matches)
        };
        let opens = is_comment && strings.first().is_some_and(|first| !is_blank(first));
        Piece {
            pattern,
            is_comment,
            opener: opens.then_some(Expr::Seq(strings)),
        }
    }

    fn is_unbounded(&self, expr: &Expr, callers: &mut Vec<usize>) -> bool {
        match expr {
            Expr::Repeat(_, None, _) | Expr::Matcher(_) => true,
            Expr::Rule(rule) if callers.contains(rule) => true,
            Expr::Rule(rule) => {
                callers.push(*rule);
                let is_unbounded = self.is_unbounded(self.body(*rule), callers);
                callers.pop();
                is_unbounded
            }
            Expr::Except(kept, _) => self.is_unbounded(kept, callers),
            _ => (expr.children().iter()).any(|child| self.is_unbounded(child, callers)),
        }
    }

    /// Collects the fixed strings at the start of `expr`, and says whether they are all of it.
    fn leading_strings(&self, expr: &Expr, strings: &mut Vec<Expr>) -> bool {
        match expr {
            Expr::Exact(_) | Expr::AnyCase(_) => strings.push(expr.clone()),
            Expr::Range(low, high) if low == high => strings.push(expr.clone()),
            Expr::Seq(parts) => return parts.iter().all(|p| self.leading_strings(p, strings)),
            Expr::Rule(rule) => return self.leading_strings(self.body(*rule), strings),
            _ => return false,
        }
        true
    }
}
