//! The tokens of one line of ABNF.

use super::line::{Line, name_length};
use crate::ast::{Case, ExprKind, Location};
use crate::definition::{Effect, Name};
use crate::diagnostic::Diagnostic;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A name, string, number or prose value.
    Element(ExprKind<Name>),
    /// `2*5`, `3` or `1#`.
    Count {
        min: u32,
        max: Option<u32>,
        list: bool,
    },
    Equals(Effect),
    Slash,
    Open(Bracket),
    Close(Bracket),
    Invalid(Box<Diagnostic>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Round,
    Square,
}

impl Bracket {
    pub fn pair(self) -> (char, char) {
        match self {
            Bracket::Round => ('(', ')'),
            Bracket::Square => ('[', ']'),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub location: Location,
}

impl Token {
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Element(ExprKind::Rule(name)) => Some(name),
            _ => None,
        }
    }
}

/// A message and its help.
type Fault = (String, String);

fn fault<T>(message: impl Into<String>, help: impl Into<String>) -> Result<T, Fault> {
    Err((message.into(), help.into()))
}

/// The tokens of a line, and its comment.
pub(crate) fn lex<'a>(line: &Line<'a>) -> (Vec<Token>, Option<&'a str>) {
    tokens(line, false)
}

/// As [`lex`], but angle brackets that touch a name may hold strings and further angle brackets.
pub(super) fn lex_with_arguments<'a>(line: &Line<'a>) -> (Vec<Token>, Option<&'a str>) {
    tokens(line, true)
}

fn tokens<'a>(line: &Line<'a>, has_arguments: bool) -> (Vec<Token>, Option<&'a str>) {
    let mut lexer = Lexer {
        at: 0,
        has_arguments,
        line: *line,
    };
    let mut tokens = Vec::new();
    loop {
        lexer.take_while(|byte| byte.is_ascii_whitespace());
        let start = lexer.at;
        match lexer.peek() {
            None => return (tokens, None),
            Some(b';') => return (tokens, Some(&line.text[start..])),
            Some(first) => {
                let kind = lexer.token(first);
                let location = line.at(start, lexer.at);
                let kind = kind.unwrap_or_else(|(message, help)| {
                    Kind::Invalid(Box::new(Diagnostic::error(location, message, help)))
                });
                tokens.push(Token { kind, location });
            }
        }
    }
}

struct Lexer<'a> {
    at: usize,
    has_arguments: bool,
    line: Line<'a>,
}

impl<'a> Lexer<'a> {
    fn peek(&self) -> Option<u8> {
        self.line.text.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// `wanted` must treat all bytes beyond ASCII alike.
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.line.text[start..self.at]
    }

    fn token(&mut self, first: u8) -> Result<Kind, Fault> {
        let rest = &self.line.text[self.at..];
        if first.is_ascii_alphabetic() {
            let name = &rest[..name_length(rest.as_bytes())];
            self.at += name.len();
            return Ok(Kind::Element(ExprKind::Rule(name.into())));
        }
        if matches!(first, b'0'..=b'9' | b'*' | b'#') {
            return self.count();
        }
        if let Some((length, kind)) = self.older_token(rest) {
            self.at += length;
            return Ok(kind);
        }
        let character = rest.chars().next().unwrap_or_default();
        self.at += character.len_utf8();
        Ok(match first {
            b'/' => Kind::Slash,
            b'(' => Kind::Open(Bracket::Round),
            b'[' => Kind::Open(Bracket::Square),
            b')' => Kind::Close(Bracket::Round),
            b']' => Kind::Close(Bracket::Square),
            b'=' if self.eat(b'/') => Kind::Equals(Effect::Extend),
            b'=' => Kind::Equals(Effect::Define),
            b'"' => Kind::Element(self.string(Case::Insensitive)?),
            b'<' => Kind::Element(self.prose()?),
            b'%' => Kind::Element(self.after_percent()?),
            _ => return Err(stray(character)),
        })
    }

    /// The length and meaning of the token of an older notation that `rest` starts with.
    fn older_token(&self, rest: &str) -> Option<(usize, Kind)> {
        match rest.as_bytes() {
            _ if !self.line.reads_older => None,
            [b'|', ..] => Some((1, Kind::Slash)),
            [b':', ..] => Some((self.line.equals_length(rest)?, Kind::Equals(Effect::Define))),
            [b'<', b'"', b'>', ..] => Some((3, Kind::Element(ExprKind::Series(vec![0x22])))),
            _ => None,
        }
    }

    fn count(&mut self) -> Result<Kind, Fault> {
        let low = self.take_while(|byte| byte.is_ascii_digit());
        let list = self.eat(b'#');
        let high = if list || self.eat(b'*') {
            self.take_while(|byte| byte.is_ascii_digit())
        } else {
            low
        };
        let read = |digits: &str| match digits.parse() {
            Ok(count) => Ok(Some(count)),
            Err(_) if digits.is_empty() => Ok(None),
            Err(_) => fault(
                "this count is too large to hold",
                "lower it, or leave the upper bound out",
            ),
        };
        Ok(Kind::Count {
            min: read(low)?.unwrap_or(0),
            max: read(high)?,
            list,
        })
    }

    fn string(&mut self, case: Case) -> Result<ExprKind<Name>, Fault> {
        let text = self.take_while(|byte| byte != b'"');
        if !self.eat(b'"') {
            if let Some(quote) = text.chars().find(|&c| is_typographic_quote(c)) {
                return Err(stray(quote));
            }
            return fault(
                "this string is not closed",
                "end it with `\"` on the same line; ABNF has no escapes, so a quote itself is `DQUOTE`",
            );
        }
        match text.chars().find(|c| !matches!(c, ' '..='~')) {
            Some(c) => {
                let what = if is_typographic_quote(c) {
                    "the typographic quote "
                } else {
                    ""
                };
                fault(
                    format!("a quoted string cannot hold {what}{}", describe(c)),
                    format!(
                        "strings are printable ASCII; write `%x{:02X}` outside the quotes",
                        u32::from(c)
                    ),
                )
            }
            None => Ok(ExprKind::Literal {
                text: text.into(),
                case,
            }),
        }
    }

    fn prose(&mut self) -> Result<ExprKind<Name>, Fault> {
        let (before, rest) = self.line.text.split_at(self.at);
        let follows_name = before[..self.at - 1].ends_with(|c: char| c.is_ascii_alphanumeric());
        let length = match self.has_arguments && follows_name {
            true => arguments_length(rest),
            false => prose_length(rest, &self.line),
        };
        let Some(length) = length else {
            self.at += rest.len();
            return fault("this prose value is not closed", "end it with `>`");
        };
        self.at += length + 1;
        Ok(ExprKind::Prose(rest[..length].into()))
    }

    fn after_percent(&mut self) -> Result<ExprKind<Name>, Fault> {
        let letter = self.peek().filter(u8::is_ascii_alphabetic);
        self.at += usize::from(letter.is_some());
        match letter.map(|letter| letter.to_ascii_lowercase()) {
            Some(b'b') => self.values(2, "binary"),
            Some(b'd') => self.values(10, "decimal"),
            Some(b'x') => self.values(16, "hexadecimal"),
            Some(b's') if self.eat(b'"') => self.string(Case::Sensitive),
            Some(b'i') if self.eat(b'"') => self.string(Case::Insensitive),
            Some(b's' | b'i') => match self.line.text[self.at..].chars().next() {
                Some(quote) if is_typographic_quote(quote) => Err(stray(quote)),
                _ => fault(
                    "expected a quoted string directly after this",
                    "write it as in `%s\"text\"`",
                ),
            },
            _ => fault(
                "expected `b`, `d`, `x`, `s` or `i` after `%`",
                "write a value as in `%x41`, or a case-sensitive string as in `%s\"text\"`",
            ),
        }
    }

    fn values(&mut self, radix: u32, base: &str) -> Result<ExprKind<Name>, Fault> {
        let first = self.number(radix, base)?;
        let kind = if self.eat(b'-') {
            ExprKind::Range(first, self.number(radix, base)?)
        } else {
            let mut series = Vec::from([first]);
            while self.eat(b'.') {
                series.push(self.number(radix, base)?);
            }
            ExprKind::Series(series)
        };
        if self.eat(b'-') || self.eat(b'.') {
            return fault(
                "a value is either one range or a series",
                "write each on its own, as in `%x0D.0A %x30-39`",
            );
        }
        Ok(kind)
    }

    fn number(&mut self, radix: u32, base: &str) -> Result<u32, Fault> {
        let digits = self.take_while(|byte| byte.is_ascii_alphanumeric());
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return fault(
                format!("expected {base} digits in this value"),
                "write values as in `%x41`, `%x41-5A`, `%d13.10` or `%b101`",
            );
        }
        u32::from_str_radix(digits, radix).or_else(|_| {
            fault(
                "this value is too large",
                "the largest Unicode scalar value is `%x10FFFF`",
            )
        })
    }
}

/// Where the `>` stands that closes the prose in `text`, which is part of `line`. In the older
/// notations a `<">` inside it closes nothing, nor does the `; =>` of a comment beside it.
pub(super) fn prose_length(text: &str, line: &Line<'_>) -> Option<usize> {
    let mut ends = text.match_indices('>').map(|(at, _)| at);
    let is_inside = |before: &str| before.ends_with("<\"") || before.ends_with("  ; =");
    ends.find(|&at| !(line.reads_older && is_inside(&text[..at])))
}

/// The same for the arguments of a template, which may hold strings and further angle brackets.
fn arguments_length(text: &str) -> Option<usize> {
    let (mut depth, mut in_string) = (0, false);
    text.bytes().position(|byte| {
        match byte {
            b'"' => in_string = !in_string,
            b'<' if !in_string => depth += 1,
            b'>' if !in_string => depth -= 1,
            _ => {}
        }
        depth < 0
    })
}

fn is_typographic_quote(c: char) -> bool {
    matches!(c, '‘'..='‟' | '«' | '»' | '″' | '＂')
}

fn describe(c: char) -> String {
    match c {
        '!'..='~' => format!("`{c}`"),
        _ if c.escape_debug().len() == 1 => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => format!("U+{:04X}", u32::from(c)),
    }
}

/// Explains a character that starts no token, by the habit that it most likely comes from.
fn stray(c: char) -> Fault {
    if is_typographic_quote(c) {
        let message = format!("{} is a typographic quote", describe(c));
        return (message, "replace it with a plain `\"`".into());
    }
    let help = match c {
        '|' => "ABNF separates alternatives with `/`",
        '\'' => "ABNF strings stand in double quotes",
        '+' => "ABNF writes one or more as `1*element`",
        '?' => "ABNF writes an option as `[element]`",
        '{' | '}' => "ABNF writes a repetition as `*(element)` or `2*5element`",
        ':' => "ABNF defines a rule with `name = elements`",
        ',' => "ABNF separates the parts of a sequence with spaces; a comma to match is `\",\"`",
        '‐'..='―' | '−' => "replace this typographic dash with a plain `-`",
        ' '..='~' => "put text to match in double quotes, and start a comment with `;`",
        _ => "outside comments ABNF is printable ASCII; remove it, or write it as a `%x` value",
    };
    (format!("unexpected {}", describe(c)), help.into())
}
