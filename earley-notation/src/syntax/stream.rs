//! The macro's tokens laid out flat, so that an index can stand for a place.

use earley_compiler::ast::{Location, SourceId};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

use super::{Read, fail};

enum Token {
    /// A tree, and the index after all of it. The tokens inside a group follow it.
    Tree(TokenTree, usize),
    /// The closing bracket of a group.
    Close(Span),
}

/// A place among the tokens, within one group.
pub struct Stream {
    tokens: Vec<Token>,
    at: usize,
    end: usize,
}

/// Where the group around the current one ends.
pub struct Outer(usize);

impl Stream {
    pub fn new(stream: TokenStream) -> Self {
        let mut tokens = Vec::new();
        let mut open = vec![(stream.into_iter(), None)];
        while let Some((rest, opener)) = open.last_mut() {
            match rest.next() {
                // `macro_rules!` wraps its fragments in groups without brackets.
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    open.push((group.stream().into_iter(), None));
                }
                Some(tree) => {
                    if let TokenTree::Group(group) = &tree {
                        let opener = (tokens.len(), group.span_close());
                        open.push((group.stream().into_iter(), Some(opener)));
                    }
                    tokens.push(Token::Tree(tree, tokens.len() + 1));
                }
                None => {
                    if let Some((index, close)) = *opener {
                        tokens.push(Token::Close(close));
                        let length = tokens.len();
                        if let Token::Tree(_, after) = &mut tokens[index] {
                            *after = length;
                        }
                    }
                    open.pop();
                }
            }
        }
        let end = tokens.len();
        Self { tokens, at: 0, end }
    }

    pub fn spans(&self) -> Vec<Span> {
        let span = |token: &Token| match token {
            Token::Tree(TokenTree::Group(group), _) => group.span_open(),
            Token::Tree(tree, _) => tree.span(),
            Token::Close(span) => *span,
        };
        self.tokens.iter().map(span).collect()
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn rewind(&mut self, position: usize) {
        self.at = position;
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.end
    }

    /// The token `ahead` places on, where none before it is a group.
    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        match self.tokens[..self.end].get(self.at + ahead)? {
            Token::Tree(tree, _) => Some(tree),
            Token::Close(_) => None,
        }
    }

    /// Takes a token, or a whole group.
    pub fn take(&mut self) -> Option<TokenTree> {
        let Token::Tree(tree, after) = self.tokens[..self.end].get(self.at)? else {
            return None;
        };
        self.at = *after;
        Some(tree.clone())
    }

    pub fn ident(&self, ahead: usize) -> Option<&Ident> {
        match self.peek(ahead)? {
            TokenTree::Ident(ident) => Some(ident),
            _ => None,
        }
    }

    pub fn take_ident(&mut self) -> Option<Ident> {
        let ident = self.ident(0)?.clone();
        self.at += 1;
        Some(ident)
    }

    /// The text of a literal that starts with a digit, such as `4DIGIT` or `0x20`.
    pub fn number(&self, ahead: usize) -> Option<String> {
        match self.peek(ahead)? {
            TokenTree::Literal(literal) => Some(literal.to_string())
                .filter(|text| text.starts_with(|first: char| first.is_ascii_digit())),
            _ => None,
        }
    }

    pub fn literal(&self) -> Option<syn::Lit> {
        match self.peek(0)? {
            TokenTree::Literal(literal) => Some(syn::Lit::new(literal.clone())),
            _ => None,
        }
    }

    pub fn group(&self, ahead: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.peek(ahead)? {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    /// Whether this punctuation comes next, with no space inside it.
    pub fn sees(&self, symbol: &str) -> bool {
        symbol.chars().enumerate().all(|(ahead, wanted)| {
            matches!(self.peek(ahead), Some(TokenTree::Punct(punct)) if punct.as_char() == wanted
                && (ahead + 1 == symbol.len() || punct.spacing() == Spacing::Joint))
        })
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        if seen {
            self.at += symbol.len();
        }
        seen
    }

    pub fn expect(&mut self, symbol: &str, help: &str) -> Read<()> {
        if self.eat(symbol) {
            return Ok(());
        }
        self.unexpected(&format!("`{symbol}`"), help)
    }

    pub fn unexpected<T>(&self, expected: &str, help: &str) -> Read<T> {
        let found = match self.peek(0) {
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Brace => ", found `{`".into(),
                Delimiter::Bracket => ", found `[`".into(),
                _ => ", found `(`".into(),
            },
            Some(tree) => format!(", found `{tree}`"),
            None => String::new(),
        };
        fail(self.here(), format!("expected {expected}{found}"), help)
    }

    /// Takes a Rust type or path: all up to one of `stops` that is outside angle brackets.
    pub fn rust_until(&mut self, stops: &[&str]) -> TokenStream {
        let mut taken = Vec::new();
        let mut depth = 0usize;
        while !self.is_done() && !self.sees(";") {
            if depth == 0
                && (stops.iter().any(|stop| self.sees(stop))
                    || self.group(0, Delimiter::Brace).is_some())
            {
                break;
            } else if self.sees("->") {
                taken.extend(self.take());
            } else if self.sees("<") {
                depth += 1;
            } else if self.sees(">") {
                depth = depth.saturating_sub(1);
            }
            taken.extend(self.take());
        }
        taken.into_iter().collect()
    }

    /// Takes all up to the next comma, or the end of the group.
    pub fn up_to_comma(&mut self) -> TokenStream {
        let mut taken = TokenStream::new();
        while !self.is_done() && !self.sees(",") {
            taken.extend(self.take());
        }
        taken
    }

    /// Takes `a::b::c`, which may be empty.
    pub fn path(&mut self) -> Vec<TokenTree> {
        let mut path = Vec::new();
        loop {
            if self.sees("::") && self.ident(2).is_some() {
                path.extend([self.take(), self.take()].into_iter().flatten());
            } else if !path.is_empty() || self.ident(0).is_none() {
                return path;
            }
            path.extend(self.take());
        }
    }

    /// Moves into the group that comes next.
    pub fn enter(&mut self) -> Outer {
        let (outer, inside) = (Outer(self.end), self.at + 1);
        self.take();
        (self.at, self.end) = (inside, self.at - 1);
        outer
    }

    /// Moves past the group that was entered.
    pub fn leave(&mut self, outer: Outer) {
        (self.at, self.end) = (self.end + 1, outer.0);
    }

    /// The next token, the closing bracket, or at the very end the last token.
    pub fn here(&self) -> Location {
        let at = self.at.min(self.tokens.len().saturating_sub(1));
        between(at, at + 1)
    }

    /// The tokens taken since `start`.
    pub fn since(&self, start: usize) -> Location {
        between(start, self.at.max(start + 1))
    }
}

fn between(start: usize, end: usize) -> Location {
    Location {
        source: SourceId::TOKENS,
        start: start as u32,
        end: end as u32,
    }
}
