//! Strings, values, ranges, prose and matchers.

use earley_compiler::ast::{Case, ExprKind};
use earley_compiler::{Diagnostic, Lint, Name};
use earley_tables::MatcherId;
use proc_macro2::TokenTree;
use syn::Lit;

use super::{Read, Reader, fail};

const VALUE_FORMS: &str = "write `%x41`, `%x41-5A`, `%x0D.0A`, `%s \"text\"` or `0x20..=0x7E`";

impl Reader {
    pub(super) fn terminal(&mut self) -> Read<ExprKind<Name>> {
        if self.stream.sees("%") {
            return self.percent();
        } else if self.stream.eat("@") {
            return self.matcher();
        } else if self.stream.eat("<") {
            return self.prose();
        } else if self.sees_value() {
            return self.value_or_range();
        }
        match self.stream.literal() {
            Some(Lit::Str(_)) if self.input.options.language.is_some() => {
                self.string(Case::Unmarked)
            }
            Some(Lit::Str(_)) => self.string(Case::Insensitive),
            Some(Lit::ByteStr(bytes)) => {
                self.stream.take();
                Ok(ExprKind::Series(
                    bytes.value().into_iter().map(u32::from).collect(),
                ))
            }
            _ => self.stream.unexpected("an element", self.hint()),
        }
    }

    /// Whether a character or its number comes next. A decimal number is a count, outside a range.
    pub(super) fn sees_value(&self) -> bool {
        let dot = |ahead| matches!(self.stream.peek(ahead), Some(TokenTree::Punct(p)) if p.as_char() == '.');
        match self.stream.number(0) {
            Some(text) => ["0x", "0b", "0o"].iter().any(|base| text.starts_with(base)) || dot(1),
            None => matches!(self.stream.literal(), Some(Lit::Char(_) | Lit::Byte(_))),
        }
    }

    fn value_or_range(&mut self) -> Read<ExprKind<Name>> {
        let first = self.value()?;
        if self.stream.eat("..=") {
            return Ok(ExprKind::Range(first, self.value()?));
        }
        Ok(ExprKind::Series(vec![first]))
    }

    fn value(&mut self) -> Read<u32> {
        let value = match self.stream.literal() {
            Some(Lit::Char(c)) if self.input.options.bytes && !c.value().is_ascii() => {
                let message = format!("{:?} is not one octet in UTF-8", c.value());
                let help = "with `bytes`, write a string for its UTF-8, or a number for an octet";
                return fail(self.stream.here(), message, help);
            }
            Some(Lit::Char(c)) if c.suffix().is_empty() => Some(c.value().into()),
            Some(Lit::Byte(byte)) if byte.suffix().is_empty() => Some(byte.value().into()),
            Some(Lit::Int(number)) if number.suffix().is_empty() => number.base10_parse().ok(),
            _ => None,
        };
        let Some(value) = value else {
            return self.stream.unexpected(
                "a character or its number",
                "write `'a'..='z'` or `0x20..=0x7E`",
            );
        };
        self.stream.take();
        Ok(value)
    }

    fn string(&mut self, case: Case) -> Read<ExprKind<Name>> {
        let location = self.stream.here();
        let Some(Lit::Str(string)) = self.stream.literal() else {
            return self.stream.unexpected("a string", VALUE_FORMS);
        };
        if !string.suffix().is_empty() {
            let message = format!("`{}` touches the string before it", string.suffix());
            return fail(location, message, "put a space between them");
        }
        self.stream.take();
        let text = string.value();
        match &self.input.settings.lexer {
            Some(_) if text.is_empty() => Ok(ExprKind::Seq(Vec::new())),
            Some(lexer) => lexer.quoted(&text, location),
            None => Ok(ExprKind::Literal { text, case }),
        }
    }

    /// Reads the string after a `%i` that stands at `start`.
    fn string_in_any_case(&mut self, start: usize) -> Read<ExprKind<Name>> {
        let string = self.string(Case::Insensitive)?;
        if let ExprKind::Literal { text, .. } = &string {
            let other_case = |letter: char| {
                let mut cases = letter.to_uppercase().chain(letter.to_lowercase());
                Some((letter, cases.find(|&other| other != letter)?))
            };
            if let Some((letter, other)) =
                text.chars().filter(|c| !c.is_ascii()).find_map(other_case)
            {
                self.warnings.push(Diagnostic::warning(
                    Lint::AsciiCase,
                    self.stream.since(start),
                    format!("`%i` ignores only ASCII case, so {letter:?} here does not match {other:?}"),
                    format!("write the other spellings as alternatives, as in `({letter:?} / {other:?})`"),
                ));
            }
        }
        Ok(string)
    }

    /// Reads `%x41-5A` and its like, whichever way Rust has cut it into tokens.
    fn percent(&mut self) -> Read<ExprKind<Name>> {
        let start = self.stream.position();
        self.stream.eat("%");
        let Some(mut text) = self.stream.take_ident().map(|first| first.to_string()) else {
            return self
                .stream
                .unexpected("`x`, `d`, `b`, `s` or `i`", VALUE_FORMS);
        };
        match text.as_str() {
            "s" | "S" => return self.string(Case::Sensitive),
            "i" | "I" => return self.string_in_any_case(start),
            _ => {}
        }
        while (self.stream.sees("-") || self.stream.sees("."))
            && (self.stream.ident(1).is_some() || self.stream.number(1).is_some())
        {
            let pair = [self.stream.take(), self.stream.take()];
            text.extend(pair.iter().flatten().map(ToString::to_string));
        }
        match numeric(&text) {
            Some(kind) => Ok(kind),
            None => fail(
                self.stream.since(start),
                format!("`%{text}` is not a value"),
                VALUE_FORMS,
            ),
        }
    }

    fn matcher(&mut self) -> Read<ExprKind<Name>> {
        let path = self.stream.path();
        let Some(name) = path.last().map(ToString::to_string) else {
            let help = "write `@name`, where `name` is a `fn(&[u8]) -> earley::Scan`";
            return self.stream.unexpected("the path of a function", help);
        };
        let id = MatcherId::new(self.input.matchers.len());
        self.input.matchers.push(path.into_iter().collect());
        Ok(ExprKind::Matcher { id, name })
    }

    fn prose(&mut self) -> Read<ExprKind<Name>> {
        let mut text = String::new();
        while !self.stream.eat(">") {
            if self.stream.is_done() || self.stream.sees(";") {
                return self
                    .stream
                    .unexpected("`>`", "a prose value is written `<words>`");
            }
            let word = self
                .word()
                .or_else(|| Some(self.stream.take()?.to_string()));
            let word = word.unwrap_or_default();
            if !text.is_empty() && word != "," {
                text.push(' ');
            }
            text.push_str(&word);
        }
        Ok(ExprKind::Prose(text))
    }
}

/// The value written `%` and then `text`.
fn numeric(text: &str) -> Option<ExprKind<Name>> {
    let (base, digits) = text.split_at_checked(1)?;
    let radix = match base {
        "x" | "X" => 16,
        "d" | "D" => 10,
        "b" | "B" => 2,
        _ => return None,
    };
    let value = |digits| u32::from_str_radix(digits, radix).ok();
    Some(match digits.split_once('-') {
        Some((first, last)) => ExprKind::Range(value(first)?, value(last)?),
        None => ExprKind::Series(digits.split('.').map(value).collect::<Option<_>>()?),
    })
}
