//! Grammars as text.

use std::fmt::{self, Write};

use crate::grammar::{Expr, Grammar, Spacing, Visibility};

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Abnf,
    Tokens,
}

fn plain_name(rule: usize) -> String {
    format!("r{rule}")
}

impl Expr {
    /// Splits the strings that ABNF can only write letter by letter. Skipping tells the two apart.
    pub fn split_as_in_abnf(&mut self) {
        match self {
            Expr::AnyCase(text) if !text.is_ascii() => {
                *self = Expr::Seq(text.chars().map(|c| Expr::AnyCase(c.into())).collect());
            }
            _ => self
                .children_mut()
                .into_iter()
                .for_each(Expr::split_as_in_abnf),
        }
    }
}

impl Grammar {
    /// The rules as ABNF, which says nothing of octets, visibility or skipping. It is only valid
    /// if they use no more than ABNF has.
    pub fn to_abnf(&self) -> String {
        let mut text = String::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let body = self.abnf(&rule.body, &plain_name);
            writeln!(text, "r{index} = {body}").expect("a string takes any text");
        }
        text
    }

    /// An expression as ABNF, in which `name` says what each rule is called.
    pub(crate) fn abnf(&self, expr: &Expr, name: &dyn Fn(usize) -> String) -> String {
        self.write(expr, Notation::Abnf, name)
    }

    fn write(&self, expr: &Expr, notation: Notation, name: &dyn Fn(usize) -> String) -> String {
        let one = |expr: &Expr| self.write(expr, notation, name);
        let group = |parts: &[Expr], between: &str| {
            let parts: Vec<_> = parts.iter().map(one).collect();
            format!("({})", parts.join(between))
        };
        let tokens = notation == Notation::Tokens;
        match expr {
            Expr::Alt(parts) if parts.is_empty() => "<nothing>".into(),
            Expr::Seq(parts) if parts.is_empty() => "\"\"".into(),
            Expr::Alt(parts) => group(parts, " / "),
            Expr::Seq(parts) => group(parts, " "),
            Expr::Repeat(0, Some(1), body) => format!("[{}]", one(body)),
            Expr::Repeat(min, None, body) => format!("({min}*{})", one(body)),
            Expr::Repeat(min, Some(max), body) => format!("({min}*{max} {})", one(body)).replacen(
                ' ',
                if tokens { " " } else { "" },
                1,
            ),
            Expr::AnyCase(text) if tokens || text.is_ascii() => format!("\"{text}\""),
            Expr::Exact(text) if tokens => format!("%s \"{text}\""),
            Expr::Exact(text) if text.is_ascii() => format!("%s\"{text}\""),
            Expr::AnyCase(text) if text.chars().count() > 1 => {
                let letters: Vec<_> = text.chars().map(|c| Expr::AnyCase(c.into())).collect();
                group(&letters, " ")
            }
            Expr::AnyCase(text) | Expr::Exact(text) => {
                let terminals = self.terminals(text);
                let values: Vec<_> = terminals.iter().map(|t| format!("{t:X}")).collect();
                format!("%x{}", values.join("."))
            }
            Expr::Range(low, high) if tokens => format!("{low:#X}..={high:#X}"),
            Expr::Range(low, high) => format!("%x{low:X}-{high:X}"),
            Expr::List(min, max, element) => {
                let max = max.map_or(String::new(), |max| max.to_string());
                format!("({min}#{max}({}))", one(element))
            }
            Expr::Rule(rule) => name(*rule),
            Expr::Except(kept, excluded) => format!("({} except {})", one(kept), one(excluded)),
            Expr::NotBefore(low, high) => format!("!{}", one(&Expr::Range(*low, *high))),
            Expr::Token(code) => format!("<token {}>", char::from(*code)),
            Expr::Matcher(matcher) => format!("<{matcher:?}>"),
            Expr::Tag(value, body) => format!("tag{value}({})", one(body)),
            Expr::Capture(body) => format!("capture({})", one(body)),
        }
    }
}

/// Writes the macro's token notation, as far as that goes.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", if self.bytes { "#![bytes]" } else { "" })?;
        if let Some(skip) = self.skip {
            writeln!(f, "#![skip(r{skip})]")?;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let attribute = match rule.visibility {
                Visibility::Node => "",
                Visibility::Text => "#[text] ",
                Visibility::Hidden => "#[hide] ",
                Visibility::Dropped => "/* not kept */ ",
            };
            let body = self.write(&rule.body, Notation::Tokens, &plain_name);
            let spacing = match rule.spacing {
                Spacing::Inherited => "",
                Spacing::Tight => "#[tight] ",
                Spacing::Spaced => "#[spaced] ",
            };
            writeln!(f, "{attribute}{spacing}r{index} = {body};")?;
        }
        Ok(())
    }
}
