//! What could have come next where an input was rejected. The `explain` module works it out.

use alloc::{string::String, vec::Vec};

use super::terms::Expected;

/// What a rejection says of a place in the grammar, whatever was found there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Explanation {
    pub(crate) expected: Vec<Expected>,
    pub(crate) rule: Option<String>,
    /// How many of `expected` have names. The rest spell out `bare`, the terminals that have none,
    /// and are written anew if those turn out to be a lexer's tokens.
    named: usize,
    bare: Vec<(u32, u32)>,
    /// The terminals that may come next, as inclusive ranges.
    pub(crate) allowed: Vec<(u32, u32)>,
    /// The terminals that could come next if every guard passed.
    pub(crate) unguarded: Vec<(u32, u32)>,
}

impl Explanation {
    pub(crate) fn listing(expected: Vec<Expected>, bare: Vec<(u32, u32)>, accepts: bool) -> Self {
        let mut listing = Self {
            named: expected.len(),
            expected,
            ..Self::default()
        };
        listing.close_list(spell(&bare), accepts);
        Self { bare, ..listing }
    }

    fn close_list(&mut self, spelled: impl IntoIterator<Item = Expected>, accepts: bool) {
        self.expected.truncate(self.named);
        for item in spelled {
            if !self.expected[..self.named].contains(&item) {
                self.expected.push(item);
            }
        }
        self.expected.extend(accepts.then_some(Expected::End));
    }

    /// The same, if the terminals are the tokens called `names`.
    pub(crate) fn over_tokens(&self, names: &[&str]) -> Self {
        let codes = self.bare.iter().flat_map(|&(first, last)| first..=last);
        let tokens = codes.filter_map(|code| Some(token(names.get(code as usize)?)));
        let mut restated = self.clone();
        restated.close_list(tokens, self.expected.last() == Some(&Expected::End));
        restated
    }

    pub(crate) fn allows(&self, terminal: u32) -> bool {
        holds(&self.allowed, terminal)
    }

    /// Whether only a guard keeps the terminal out.
    pub(crate) fn is_blocked(&self, terminal: u32) -> bool {
        holds(&self.unguarded, terminal) && !self.allows(terminal)
    }

    pub(crate) fn expects_crlf(&self) -> bool {
        let is_crlf = |item: &Expected| matches!(item, Expected::Name(name) if name == "CRLF");
        self.expected.iter().any(is_crlf)
    }
}

pub(crate) fn holds(ranges: &[(u32, u32)], terminal: u32) -> bool {
    (ranges.iter()).any(|&(first, last)| (first..=last).contains(&terminal))
}

/// The text of a name that is a string as `{:?}` writes it.
pub(crate) fn unquote(name: &str) -> Option<String> {
    let mut chars = name.strip_prefix('"')?.strip_suffix('"')?.chars();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('0')) => '\0',
            (_, Some('n')) => '\n',
            (_, Some('r')) => '\r',
            (_, Some('t')) => '\t',
            (_, Some('u')) => {
                let digits: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
                char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
            }
            (c, None) | (_, Some(c)) => c,
        });
    }
    Some(text)
}

/// Terminals of text or bytes that have no name.
pub(crate) fn spell(ranges: &[(u32, u32)]) -> Vec<Expected> {
    let one = |value| match char::from_u32(value).filter(char::is_ascii_graphic) {
        Some(c) => Expected::Text(c.into()),
        None => Expected::Range(value..=value),
    };
    let mut spelled = Vec::new();
    for &(first, last) in ranges {
        if last - first < 3 {
            spelled.extend((first..=last).map(one));
        } else {
            spelled.push(Expected::Range(first..=last));
        }
    }
    spelled
}

/// A lexer's token of this name.
pub(crate) fn token(name: &str) -> Expected {
    unquote(name).map_or_else(|| Expected::Name(name.into()), Expected::Text)
}
