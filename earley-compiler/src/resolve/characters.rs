//! Prose that spells out characters so plainly that it can be read.
//!
//! The names in what these functions return are words of the prose, and may be no rules.

use crate::abnf::lex::{Kind, lex};
use crate::abnf::line::lines;
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::Name;

type Element = ExprKind<Name>;

/// `any A except B, C and D, but including E`.
pub(super) struct Exclusion {
    pub kept: Element,
    /// Never empty.
    pub excluded: Vec<Element>,
    pub included: Vec<Element>,
}

/// What stands between two elements of an [`Exclusion`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    None,
    /// Commas, "and" and "or".
    And,
    Except,
    Including,
}

pub(super) fn exclusion(prose: &str) -> Option<Exclusion> {
    let (any, rest) = prose.trim_start().split_once(' ')?;
    if !any.eq_ignore_ascii_case("any") {
        return None;
    }
    let rest = rest.strip_prefix("(US-ASCII)").unwrap_or(rest);
    let (tokens, None) = lex(&lines(rest, SourceId::TOKENS)[0].with_older()) else {
        return None;
    };
    let (mut kept, mut excluded, mut included) = (None, Vec::new(), Vec::new());
    let mut link = Link::None;
    for token in tokens {
        let text = &rest[token.location.start as usize..token.location.end as usize];
        link = match (link, text, token.kind) {
            (Link::None | Link::And, "," | "/" | "&" | "and" | "or", _) => Link::And,
            (Link::None | Link::And, "except" | "excepting" | "excluding", _) => Link::Except,
            (Link::None | Link::And, "but", _) => Link::Including,
            (Link::None | Link::And | Link::Including, "including", _) => Link::Including,
            (_, _, Kind::Element(element)) => {
                match (link, &kept, excluded.is_empty(), included.is_empty()) {
                    (Link::None, None, ..) => kept = Some(element),
                    (Link::Except, Some(_), true, _) | (Link::And, _, false, true) => {
                        excluded.push(element)
                    }
                    (Link::Including, _, false, true) if rest.contains("including") => {
                        included.push(element)
                    }
                    (Link::And, _, _, false) => included.push(element),
                    _ => return None,
                }
                Link::None
            }
            _ => return None,
        };
    }
    let is_whole = link == Link::None && !excluded.is_empty();
    Some(Exclusion {
        kept: kept.filter(|_| is_whole)?,
        excluded,
        included,
    })
}

/// Reads the ways in which RFC 822 and those after it name characters: `ASCII SP, space`,
/// `US-ASCII HT, horizontal-tab (9)` and `any US-ASCII uppercase letter "A".."Z"`.
pub(super) fn named(prose: &str, location: Location) -> Option<Element> {
    const NAMES: [(&str, u32); 6] = [
        ("NUL", 0),
        ("HT", 9),
        ("LF", 10),
        ("CR", 13),
        ("SP", 32),
        ("DEL", 127),
    ];
    let words: Vec<_> = prose.split_ascii_whitespace().collect();
    match words[..] {
        ["ASCII" | "US-ASCII", name, _] | ["ASCII" | "US-ASCII", name, _, _] => {
            let name = name.strip_suffix(',')?;
            let (_, value) = NAMES.iter().find(|known| known.0 == name)?;
            Some(ExprKind::Series(vec![*value]))
        }
        ["any", "ASCII" | "US-ASCII", "digit", range]
        | ["any", "ASCII" | "US-ASCII", _, "letter", range] => match *range.as_bytes() {
            [b'"', low, b'"', b'.', b'.', b'"', high, b'"'] => {
                Some(ExprKind::Range(low.into(), high.into()))
            }
            _ => None,
        },
        ["any", ref rest @ ..] => spans(rest, location),
        _ => None,
    }
}

/// Reads `one of the ten digits 0 through 9` and `octet with decimal value of 33 through 60`.
/// One word that is not known could say anything, so then nothing is read.
fn spans(words: &[&str], location: Location) -> Option<Element> {
    const KNOWN: &str = "one of the ten 26 52 alphabetic characters letters digits octet with decimal \
        value in upper lower case and inclusive";
    let is_decimal = words.contains(&"decimal");
    let value = |word: &str| match *word.trim_end_matches(',').as_bytes() {
        _ if is_decimal => word.trim_end_matches(',').parse::<u8>().ok(),
        [only] if only.is_ascii_alphanumeric() => Some(only),
        _ => None,
    };
    let (mut ranges, mut rest) = (Vec::new(), words);
    while let [first, more @ ..] = rest {
        rest = match more {
            ["through", last, more @ ..] => {
                let range = ExprKind::Range(value(first)?.into(), value(last)?.into());
                ranges.push(Expr::new(range, location));
                more
            }
            _ if KNOWN
                .split(' ')
                .any(|known| known == first.trim_end_matches(',')) =>
            {
                more
            }
            _ => return None,
        };
    }
    (!ranges.is_empty()).then_some(ExprKind::Alt(ranges))
}
