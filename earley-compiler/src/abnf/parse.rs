//! From the tokens of one right-hand side to an expression.

use core::iter::Peekable;

use super::lex::{Bracket, Kind, Token};
use crate::ast::{Expr, ExprKind, Location, MAX_DEPTH};
use crate::definition::{Effect, Name};
use crate::diagnostic::{Diagnostic, Lint};

type Parsed = Result<Expr<Name>, Diagnostic>;

/// Parses what follows the `=` at `equals`, adding a warning for each slip that it reads past.
pub(super) fn parse(
    tokens: Vec<Token>,
    equals: Location,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed {
    let tokens = tokens.into_iter().peekable();
    let mut reader = BodyReader {
        tokens,
        last: equals,
        warnings,
    };
    let body = reader.alternation(0)?;
    match reader.tokens.next() {
        None => Ok(body),
        Some(token) => Err(unexpected(token)),
    }
}

struct BodyReader<'a> {
    tokens: Peekable<std::vec::IntoIter<Token>>,
    /// Where the token last taken stands.
    last: Location,
    warnings: &'a mut Vec<Diagnostic>,
}

impl BodyReader<'_> {
    fn take_if(&mut self, wanted: impl Fn(&Kind) -> bool) -> Option<Token> {
        let token = self.tokens.next_if(|token| wanted(&token.kind))?;
        self.last = token.location;
        Some(token)
    }

    /// Whether nothing stands between the last token and the next.
    fn touches_next(&mut self) -> bool {
        (self.tokens.peek()).is_some_and(|next| next.location.start == self.last.end)
    }

    fn since(&self, start: Location) -> Location {
        Location {
            end: self.last.end,
            ..start
        }
    }

    fn join(
        &self,
        mut parts: Vec<Expr<Name>>,
        kind: fn(Vec<Expr<Name>>) -> ExprKind<Name>,
    ) -> Expr<Name> {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let location = self.since(parts[0].location);
        Expr::new(kind(parts), location)
    }

    fn alternation(&mut self, depth: usize) -> Parsed {
        let mut parts = vec![self.concatenation(depth)?];
        while self.take_if(|kind| matches!(kind, Kind::Slash)).is_some() {
            parts.push(self.concatenation(depth)?);
        }
        Ok(self.join(parts, ExprKind::Alt))
    }

    fn concatenation(&mut self, depth: usize) -> Parsed {
        let mut parts = vec![self.repetition(false, depth)?];
        while let Some(Token {
            kind: Kind::Element(_) | Kind::Count { .. } | Kind::Open(_),
            location,
        }) = self.tokens.peek()
        {
            let location = *location;
            let touches = self.touches_next();
            if touches {
                self.warnings.push(repaired(
                    location,
                    "a space is missing before this element",
                    "it is read as the next part of the sequence; add the space",
                ));
            }
            parts.push(self.repetition(touches, depth)?);
        }
        Ok(self.join(parts, ExprKind::Seq))
    }

    /// `touches` says that it follows another element without a space, as a postfix `*` would.
    fn repetition(&mut self, touches: bool, depth: usize) -> Parsed {
        let count = self.take_if(|kind| matches!(kind, Kind::Count { .. }));
        let Some(Token {
            kind: Kind::Count { min, max, list },
            location,
        }) = count
        else {
            return self.element(depth);
        };
        if !self.touches_next() {
            if touches {
                return Err(Diagnostic::error(
                    location,
                    "a repetition stands before its element, not after it",
                    "write it as in `*DIGIT` or `1*DIGIT`",
                ));
            }
            self.warnings.push(repaired(
                location,
                "a space stands between this repetition and its element",
                "it is read as repeating what follows; remove the space",
            ));
        }
        let body = Box::new(self.element(depth)?);
        let kind = if list {
            ExprKind::List { min, max, body }
        } else {
            ExprKind::Repeat { min, max, body }
        };
        Ok(Expr::new(kind, self.since(location)))
    }

    fn element(&mut self, depth: usize) -> Parsed {
        let before = self.last;
        let token = self.take_if(|kind| !matches!(kind, Kind::Slash | Kind::Close(_)));
        match token {
            Some(Token {
                kind: Kind::Element(kind),
                location,
            }) => Ok(Expr::new(kind, location)),
            Some(Token {
                kind: Kind::Open(bracket),
                location,
            }) => self.group(bracket, location, depth + 1),
            Some(token) => Err(unexpected(token)),
            None => Err(Diagnostic::error(
                before,
                "expected an element after this",
                "add a rule name, a string, a value or a group; `\"\"` matches the empty string",
            )),
        }
    }

    fn group(&mut self, bracket: Bracket, start: Location, depth: usize) -> Parsed {
        if depth > MAX_DEPTH {
            return Err(Diagnostic::error(
                start,
                format!("groups nest more than {MAX_DEPTH} deep here"),
                "move the inner part to a rule of its own",
            ));
        }
        let mut inner = self.alternation(depth)?;
        let (open, close) = bracket.pair();
        let unclosed = || {
            let message = format!("this `{open}` is not closed");
            Diagnostic::error(start, message, format!("add the `{close}`"))
        };
        match self.take_if(|_| true) {
            Some(token) if token.kind == Kind::Close(bracket) => {}
            Some(Token {
                kind: Kind::Close(_),
                location,
            }) => {
                return Err(unclosed().with_related(location, format!("expected `{close}`")));
            }
            Some(token) => return Err(unexpected(token)),
            None => return Err(unclosed()),
        }
        if bracket == Bracket::Square {
            let body = Box::new(inner);
            inner = Expr::new(
                ExprKind::Repeat {
                    min: 0,
                    max: Some(1),
                    body,
                },
                start,
            );
        }
        if !matches!(inner.kind, ExprKind::Rule(_)) {
            inner.location = self.since(start);
        }
        Ok(inner)
    }
}

fn unexpected(token: Token) -> Diagnostic {
    let (message, help) = match token.kind {
        Kind::Invalid(error) => return *error,
        Kind::Equals(effect) => (
            format!(
                "unexpected `{}`",
                if effect == Effect::Define { "=" } else { "=/" }
            ),
            "start each rule on a line of its own, with its name; an equals sign to match is `\"=\"`",
        ),
        Kind::Close(bracket) => (
            format!("this `{}` closes nothing", bracket.pair().1),
            "remove it, or add the bracket that opens it",
        ),
        _ => (
            "a repetition cannot repeat another directly".into(),
            "put the inner one in parentheses",
        ),
    };
    Diagnostic::error(token.location, message, help)
}

/// The warning about a slip that was read as it was meant.
pub(super) fn repaired(location: Location, message: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(Lint::InvalidAbnf, location, message, help)
}
