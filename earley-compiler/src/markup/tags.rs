//! Splits HTML or XML into tags and text. Nothing is an error: what is not a tag is text.

/// Anything longer is taken for text, so that quotes which never close cost linear time.
const LONGEST_TAG: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It may hold entities.
    Text,
    /// The content of a CDATA section, which holds none.
    Literal,
    Open,
    /// A tag that closes itself, as `<br/>` does.
    Empty,
    Close,
    /// A declaration such as `<!ENTITY …>`, or an instruction such as `<?rfc …?>`.
    Declaration,
    Comment,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// As it is written, with the angle brackets of a tag.
    pub text: &'a str,
    /// A tag's name, without any prefix such as `xi:`.
    pub name: &'a str,
    /// The number of the line on which it starts.
    pub line: usize,
}

impl<'a> Token<'a> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    /// The value of an attribute, as it is written.
    pub fn attribute(&self, wanted: &str) -> Option<&'a str> {
        let mut rest = self.text.strip_suffix('>')?;
        loop {
            let (before, after) = rest.split_once('=')?;
            let after = after.trim_ascii_start();
            let (value, after) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once([' ', '\t', '\n']).unwrap_or((after, "")),
            };
            let name = before.split_ascii_whitespace().next_back()?;
            if name.eq_ignore_ascii_case(wanted) {
                return Some(value);
            }
            rest = after;
        }
    }
}

/// The tokens of a text whose first line has the number `line`.
pub(super) fn tokens(mut rest: &str, mut line: usize) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    while !rest.is_empty() {
        let raw = (tokens.last())
            .filter(|last| last.kind == Kind::Open && last.is_any(&["script", "style", "xmp"]));
        let (kind, text, after) = match raw.map(|tag| before_closing(rest, tag.name)) {
            Some(length) if length > 0 => (Kind::Literal, &rest[..length], &rest[length..]),
            _ => split(rest),
        };
        let is_tag = matches!(kind, Kind::Open | Kind::Empty | Kind::Close);
        let name = if is_tag { name(text) } else { "" };
        tokens.push(Token {
            kind,
            text,
            name,
            line,
        });
        line += text.matches('\n').count();
        rest = after;
    }
    tokens
}

/// The kind and text of the first token, and what follows it.
fn split(text: &str) -> (Kind, &str, &str) {
    for (kind, opening, closing) in [
        (Kind::Comment, "<!--", "-->"),
        (Kind::Literal, "<![CDATA[", "]]>"),
    ] {
        if let Some(rest) = text.strip_prefix(opening) {
            let (content, after) = rest.split_once(closing).unwrap_or((rest, ""));
            return (kind, content, after);
        }
    }
    let (kind, length) = tag(text.as_bytes()).unwrap_or_else(|| {
        let first = text.chars().next().map_or(0, char::len_utf8);
        (
            Kind::Text,
            text[first..].find('<').map_or(text.len(), |at| first + at),
        )
    });
    (kind, &text[..length], &text[length..])
}

/// The kind and length of the tag that `text` starts with.
fn tag(text: &[u8]) -> Option<(Kind, usize)> {
    let kind = match text {
        [b'<', b'!' | b'?', first, ..] if first.is_ascii_alphabetic() => Kind::Declaration,
        [b'<', b'/', first, ..] if first.is_ascii_alphabetic() => Kind::Close,
        [b'<', first, ..] if first.is_ascii_alphabetic() => Kind::Open,
        _ => return None,
    };
    let (mut quote, mut last) = (None, b'<');
    for (at, &byte) in text.iter().enumerate().take(LONGEST_TAG).skip(1) {
        match byte {
            _ if quote == Some(byte) => quote = None,
            _ if quote.is_some() => {}
            b'"' | b'\'' if last == b'=' || kind == Kind::Declaration => quote = Some(byte),
            b'>' if last == b'/' && kind == Kind::Open => return Some((Kind::Empty, at + 1)),
            b'>' => return Some((kind, at + 1)),
            // The declarations inside `<!DOCTYPE rfc [ … ]>` are tokens of their own.
            b'[' if kind == Kind::Declaration => return Some((kind, at + 1)),
            b'<' => return None,
            b' ' | b'\t' | b'\n' => continue,
            _ => {}
        }
        last = byte;
    }
    None
}

fn name(tag: &str) -> &str {
    let mut words = tag
        .trim_start_matches(['<', '/'])
        .split([' ', '\t', '\n', '/', '>']);
    let name = words.next().unwrap_or_default();
    name.split_once(':').map_or(name, |parts| parts.1)
}

/// The length of the text before the tag that closes `name`.
fn before_closing(text: &str, name: &str) -> usize {
    let closes = |&at: &usize| {
        (text.get(at + 2..at + 2 + name.len()))
            .is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    let mut starts = text.match_indices("</").map(|found| found.0);
    starts.find(closes).unwrap_or(text.len())
}
