//! The sentences and comments of a document that cite another, as lists of words and citations.

use core::ops::Range;

use super::bibliography::Bibliography;
use super::pages::{Content, Gap};
use super::references::named_number;
use crate::abnf::lex::lex;
use crate::abnf::line::{Line, starts_rule};
use crate::ast::Location;

/// The most lines of a list that belong to the sentence that announces it.
const LONGEST_LIST: usize = 60;
/// The most bytes between the brackets of a citation.
const LONGEST_LABEL: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    /// `is_quoted` says that quotes or angle brackets set it off, as they do a rule's name.
    Word {
        text: String,
        is_quoted: bool,
    },
    /// The RFCs of one citation. There are none if it cites another kind of document.
    Citation(Vec<u32>),
    Colon,
    FullStop,
}

/// A [`Part`], and the line that it stands in.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub part: Part,
    pub line: Location,
}

impl Item {
    pub fn word(&self) -> Option<&str> {
        match &self.part {
            Part::Word { text, .. } => Some(text),
            _ => None,
        }
    }

    pub fn citation(&self) -> Option<&[u32]> {
        match &self.part {
            Part::Citation(rfcs) => Some(rfcs),
            _ => None,
        }
    }
}

/// A sentence with any list that it announces, or the comments of adjacent lines.
#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub is_comment: bool,
    pub items: Vec<Item>,
}

impl Statement {
    /// Whether it has one of `words`, which are separated by spaces. One that ends in `*` stands
    /// for all that start so.
    pub fn has(&self, words: &str) -> bool {
        let mut own = self.items.iter().filter_map(Item::word);
        own.any(|word| is_among(word, words))
    }

    /// The offsets that its lines cover.
    pub fn span(&self) -> Range<u32> {
        self.items[0].line.start..self.items[self.items.len() - 1].line.end
    }
}

/// See [`Statement::has`].
pub(super) fn is_among(word: &str, words: &str) -> bool {
    words
        .split_ascii_whitespace()
        .any(|known| match known.strip_suffix('*') {
            Some(stem) => {
                (word.get(..stem.len())).is_some_and(|start| start.eq_ignore_ascii_case(stem))
            }
            None => word.eq_ignore_ascii_case(known),
        })
}

/// The statements that have a citation. `is_rule` tells the lines that are part of a rule.
pub(super) fn read(
    Content { lines, gaps }: &Content<'_>,
    bibliography: &Bibliography,
    is_rule: impl Fn(&Line<'_>) -> bool,
) -> Vec<Statement> {
    let is_grammar = |at: usize| lines[at].is_comment() || is_rule(&lines[at]);
    let is_text = |at: usize| !is_grammar(at) && !bibliography.is_entry[at];
    let paragraph_end = |start: usize| {
        let goes_on = |&at: &usize| match gaps[at] {
            Gap::None => is_text(at),
            Gap::Page => is_text(at) && !lines[at - 1].text.ends_with(['.', ':']),
            Gap::Blank => false,
        };
        start + 1 + (start + 1..lines.len()).take_while(goes_on).count()
    };
    let mut statements = Vec::new();
    let mut at = 0;
    while at < lines.len() {
        let start = at;
        if is_grammar(at) {
            // A rule's comments end where the next rule starts, and a heading goes with that rule.
            let mut has_code = lines[at].is_code();
            at += 1;
            while at < lines.len() && gaps[at] != Gap::Blank && is_grammar(at) {
                let is_heading = lines[at].is_comment() && lines[at].indent <= lines[start].indent;
                if has_code && (starts_rule(&lines[at..]) || is_heading && lines[at - 1].is_code())
                {
                    break;
                }
                has_code |= lines[at].is_code();
                at += 1;
            }
            let comment = |line: &Line<'_>| Some((lex(line).1?.to_owned(), line.location));
            let comments: Vec<_> = lines[start..at]
                .iter()
                .filter(|line| line.text.contains(';'))
                .filter_map(comment)
                .collect();
            let pieces = comments.iter().map(|(text, line)| (text.as_str(), *line));
            statements.push(Statement {
                is_comment: true,
                items: items(pieces, bibliography),
            });
        } else if is_text(at) {
            at = paragraph_end(start);
            let mut end = at;
            let is_listed = |item: usize| {
                is_text(item)
                    && (lines[item].indent > lines[start].indent
                        || ["o ", "* ", "- "]
                            .iter()
                            .any(|bullet| lines[item].text.starts_with(bullet)))
            };
            while lines[at - 1].text.ends_with(':')
                && end < lines.len().min(at + LONGEST_LIST)
                && is_listed(end)
            {
                end = paragraph_end(end);
            }
            let may_cite = |line: &Line<'_>| line.text.contains('[') || line.text.contains("RFC");
            if lines[start..end].iter().any(may_cite) {
                let read = |lines: &[Line<'_>]| {
                    items(
                        lines.iter().map(|line| (line.text, line.location)),
                        bibliography,
                    )
                };
                let mut sentences = sentences(read(&lines[start..at]));
                if let Some(last) = sentences.last_mut() {
                    last.items.extend(read(&lines[at..end]));
                }
                statements.append(&mut sentences);
            }
        } else {
            at += 1;
        }
    }
    statements.retain(|statement| statement.items.iter().any(|item| item.citation().is_some()));
    statements
}

fn sentences(items: Vec<Item>) -> Vec<Statement> {
    let mut cited: Option<Item> = None;
    let mut sentences = Vec::new();
    for items in items.split(|item| item.part == Part::FullStop) {
        let own = items
            .iter()
            .find(|item| item.citation().is_some())
            .map(|first| Item {
                part: Part::Citation(
                    items
                        .iter()
                        .filter_map(Item::citation)
                        .flatten()
                        .copied()
                        .collect(),
                ),
                line: first.line,
            });
        let refers_back = |pair: &[Item]| {
            pair[0].word() == Some("that")
                && pair[1]
                    .word()
                    .is_some_and(|word| is_among(word, "specification document rfc"))
        };
        // "It takes `host` from that specification" cites what the sentence before it does.
        let implied = cited.filter(|_| own.is_none() && items.windows(2).any(refers_back));
        sentences.push(Statement {
            is_comment: false,
            items: items.iter().cloned().chain(implied).collect(),
        });
        cited = own;
    }
    sentences
}

/// Splits running text, which comes line by line.
pub(super) fn items<'a>(
    lines: impl Iterator<Item = (&'a str, Location)>,
    bibliography: &Bibliography,
) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for (text, line) in lines {
        let mut at = 0;
        while at < text.len() {
            let (length, part) = next_part(text, at, bibliography);
            at += length;
            let Some(mut part) = part else { continue };
            let before = items.last().and_then(Item::word).unwrap_or_default();
            match &part {
                Part::Word { text, .. } if before.eq_ignore_ascii_case("rfc") => {
                    if let Ok(number) = text.parse() {
                        items.pop();
                        part = Part::Citation(vec![number]);
                    }
                }
                // The stop of `e.g.`, `i.e.` or `Sec.`.
                Part::FullStop if is_among(before, "g e sec sect cf") => continue,
                _ => {}
            }
            // `RFC 3986 [URI]` is one citation, and so is `[SIP], [SDP]`.
            match (items.last_mut().map(|last| &mut last.part), part) {
                (Some(Part::Citation(known)), Part::Citation(more)) => {
                    let new: Vec<_> = more
                        .into_iter()
                        .filter(|rfc| !known.contains(rfc))
                        .collect();
                    known.extend(
                        new.into_iter()
                            .take(LONGEST_LIST.saturating_sub(known.len())),
                    );
                }
                (_, part) => items.push(Item { part, line }),
            }
        }
    }
    items
}

/// The length of what stands at an offset of `text`, and what it is unless it is of no interest.
fn next_part(text: &str, at: usize, bibliography: &Bibliography) -> (usize, Option<Part>) {
    let (before, rest) = text.as_bytes().split_at(at);
    match rest {
        [first, ..] if first.is_ascii_alphanumeric() => {
            let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
            let length = rest.iter().take_while(is_part).count();
            let word = &text[at..at + length];
            let part = match named_number(word) {
                Some(number) => Part::Citation(vec![number]),
                None => Part::Word {
                    text: word.into(),
                    is_quoted: before.last().is_some_and(|mark| b"\"'<`".contains(mark)),
                },
            };
            (length, Some(part))
        }
        [b'[', inside @ ..] => {
            let length = inside
                .iter()
                .take(LONGEST_LABEL)
                .position(|&byte| byte == b']');
            let cited = length.and_then(|length| {
                let labels = text[at + 1..at + 1 + length].split(',');
                let cited: Vec<_> = labels
                    .filter_map(|label| bibliography.cited(label.trim()))
                    .collect();
                (!cited.is_empty()).then(|| (length + 2, Some(Part::Citation(cited.concat()))))
            });
            cited.unwrap_or((1, None))
        }
        [b':', ..] => (1, Some(Part::Colon)),
        [b'.'] | [b'.', b' ', b' ' | b'A'..=b'Z' | b'[' | b'"' | b'<', ..] => {
            (1, Some(Part::FullStop))
        }
        _ => (1, None),
    }
}
