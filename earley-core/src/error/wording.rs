//! The sentence that says what was expected, and what was found instead.

use core::fmt;

use super::opener::Opener;
use super::terms::{Expected, Found, quoted};

/// How many expected things a message lists before it counts the others.
const MOST_LISTED: usize = 12;

pub(super) struct Rejection<'e> {
    pub(super) expected: &'e [Expected],
    pub(super) found: Option<&'e Found>,
    pub(super) rule: Option<&'e str>,
    /// The opener, if it is worth a mention because it is on another line.
    pub(super) opener: Option<&'e Opener>,
    /// Under `#![language]`, names get articles and the rule goes unsaid, as compilers have it.
    pub(super) is_of_language: bool,
}

impl Rejection<'_> {
    fn item(&self, item: &Expected, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (item, self.opener) {
            (Expected::Name(name), _) if self.is_of_language => match name.as_str() {
                "NEWLINE" => f.write_str("the end of the line"),
                "INDENT" => f.write_str("an indented block"),
                "DEDENT" => f.write_str("the end of the block"),
                _ => write!(f, "{}{name}", article(name)),
            },
            (Expected::Text(text), Some(opener)) if *text == opener.closer => {
                write!(f, "{item} (to close ")?;
                quoted(&opener.text, f)?;
                write!(f, " on line {})", opener.line)
            }
            _ => write!(f, "{item}"),
        }
    }
}

impl fmt::Display for Rejection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((last, others)) = self.expected.split_last() else {
            return match self.found {
                Some(Found::End) => f.write_str("the input ends too early"),
                Some(found) => write!(f, "did not expect {found}"),
                None => f.write_str("the input was rejected"),
            };
        };
        f.write_str("expected ")?;
        for (index, item) in others.iter().take(MOST_LISTED - 1).enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            self.item(item, f)?;
        }
        f.write_str(if others.is_empty() { "" } else { " or " })?;
        match self.expected.len() {
            ..=MOST_LISTED => self.item(last, f)?,
            count => write!(f, "one of {} more", count - (MOST_LISTED - 1))?,
        }
        if let Some(rule) = (self.rule).filter(|_| *last != Expected::End && !self.is_of_language) {
            write!(f, " in {rule}")?;
        }
        match self.found {
            Some(Found::Char('\n' | '\r')) if self.is_of_language => {
                f.write_str(", found the end of the line")
            }
            Some(found) => write!(f, ", found {found}"),
            None => Ok(()),
        }
    }
}

/// The article for a rule's name. A label of several words, a plural and an acronym get none.
pub(super) fn article(name: &str) -> &'static str {
    let is_plural = name.ends_with('s') && !name.ends_with("ss");
    let has_consonant_sound =
        ["uni", "use", "una", "ur", "one"].map(|start| name.starts_with(start));
    match name.as_bytes().first() {
        _ if is_plural || name.contains(' ') => "",
        Some(b'a' | b'e' | b'i' | b'o' | b'u') if !has_consonant_sound.contains(&true) => "an ",
        Some(b'a'..=b'z') => "a ",
        _ => "",
    }
}
