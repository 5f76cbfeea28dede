//! Lines of text, which is how ABNF tells where one rule ends and the next begins.

use crate::ast::{Location, SourceId};

const TAB_STOP: usize = 8;

/// One line, without the white space around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    pub text: &'a str,
    /// Where `text` stands.
    pub location: Location,
    /// The column where `text` starts, from 0.
    pub indent: usize,
    /// Whether the notations that came before ABNF are read in it: `|`, `<">`, `:=` and `::=`.
    pub reads_older: bool,
}

/// Splits a normalised text.
pub(crate) fn lines<'a>(text: &'a str, source: SourceId) -> Vec<Line<'a>> {
    let mut offset = 0;
    let line = |raw: &'a str| {
        let line = Line::new(raw, source, offset);
        offset += raw.len() + 1;
        line
    };
    text.split('\n').map(line).collect()
}

impl<'a> Line<'a> {
    fn new(raw: &'a str, source: SourceId, offset: usize) -> Self {
        let rest = raw.trim_ascii_start();
        let margin = raw.len() - rest.len();
        let indent = raw.bytes().take(margin).fold(0, |column, byte| match byte {
            b'\t' => column + TAB_STOP - column % TAB_STOP,
            b' ' => column + 1,
            _ => column,
        });
        let text = rest.trim_ascii_end();
        let start = (offset + margin) as u32;
        let end = start + text.len() as u32;
        let location = Location { source, start, end };
        Self {
            text,
            location,
            indent,
            reads_older: false,
        }
    }

    /// The same line, in which the older notations are read.
    pub fn with_older(self) -> Self {
        Self {
            reads_older: true,
            ..self
        }
    }

    /// The length of the `=`, `:=` or `::=` that `text` starts with.
    pub fn equals_length(&self, text: &str) -> Option<usize> {
        match text.as_bytes() {
            [b'=', ..] => Some(1),
            [b':', b'=', ..] if self.reads_older => Some(2),
            [b':', b':', b'=', ..] if self.reads_older => Some(3),
            _ => None,
        }
    }

    /// The name and the rest of a line such as `<sign> ::= "+" | "-"`.
    pub fn split_bracketed_name(&self) -> Option<(&'a str, &'a str)> {
        let inside = self.text.strip_prefix('<').filter(|_| self.reads_older)?;
        let (name, rest) = inside.split_at(name_length(inside.as_bytes()));
        let rest = rest.strip_prefix('>')?.trim_ascii_start();
        (!name.is_empty() && self.equals_length(rest) > Some(1)).then_some((name, rest))
    }

    /// The place of `text[start..end]`.
    pub fn at(&self, start: usize, end: usize) -> Location {
        Location {
            start: self.location.start + start as u32,
            end: self.location.start + end as u32,
            ..self.location
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_comment(&self) -> bool {
        self.text.starts_with(';')
    }

    /// Whether it holds more than a comment.
    pub fn is_code(&self) -> bool {
        !self.is_blank() && !self.is_comment()
    }

    /// The rule name that it starts with, and what follows that.
    pub fn split_name(&self) -> Option<(&'a str, &'a str)> {
        let (name, rest) = self.text.split_at(name_length(self.text.as_bytes()));
        match name {
            "" => self.split_bracketed_name(),
            _ => Some((name, rest.trim_ascii_start())),
        }
    }
}

/// The length of the rule name, with any `namespace::`, that `text` starts with.
pub(crate) fn name_length(text: &[u8]) -> usize {
    let first = word_length(text);
    match &text[first..] {
        [b':', b':', rest @ ..] if first > 0 && word_length(rest) > 0 => {
            first + 2 + word_length(rest)
        }
        _ => first,
    }
}

/// Whether `text` is one rule name.
pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text.as_bytes()) == text.len()
}

fn word_length(text: &[u8]) -> usize {
    if !text.first().is_some_and(u8::is_ascii_alphabetic) {
        return 0;
    }
    let is_part = |byte: &u8| matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_');
    text.iter()
        .position(|byte| !is_part(byte))
        .unwrap_or(text.len())
}

/// Whether the first of `lines` starts a rule: a name, then `=` on this line or a later one.
pub(crate) fn starts_rule(lines: &[Line<'_>]) -> bool {
    match lines[0].split_name() {
        Some((_, rest)) if rest.is_empty() || rest.starts_with(';') => {
            let next = lines[1..].iter().find(|line| !line.is_comment());
            next.is_some_and(|next| {
                next.equals_length(next.text).is_some() && next.indent > lines[0].indent
            })
        }
        Some((_, rest)) => lines[0].equals_length(rest).is_some(),
        None => false,
    }
}
