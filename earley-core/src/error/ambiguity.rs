//! One ambiguity, as a strict parse or a forest reports it.

use alloc::{boxed::Box, format, string::String, vec::Vec};
use core::{fmt, ops::Range};

use crate::display::{Excerpt, display};

/// A rule and span with more than one reading, and two of those readings.
///
/// It is displayed with the readings side by side; [`Self::with_input`] adds their text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    node: Label,
    readings: [Vec<Label>; 2],
}

type Label = (Box<str>, Range<usize>);

/// How many children of each reading are displayed.
const ROWS: usize = 8;

impl Ambiguity {
    pub(crate) fn new(node: Label, readings: [Vec<Label>; 2]) -> Self {
        Self { node, readings }
    }

    /// The same with other spans: a lexer's offsets, in place of indices of tokens.
    pub(crate) fn map_spans(mut self, map: impl Fn(&Range<usize>) -> Range<usize>) -> Self {
        for (_, span) in self.readings.iter_mut().flatten().chain([&mut self.node]) {
            *span = map(span);
        }
        self
    }

    /// The rule's name.
    pub fn rule(&self) -> &str {
        &self.node.0
    }

    /// Where it stands in the input: byte offsets, or indices of tokens.
    pub fn span(&self) -> Range<usize> {
        self.node.1.clone()
    }

    /// Two of its readings, each as the rules and spans of its children.
    pub fn readings(&self) -> [impl ExactSizeIterator<Item = (&str, Range<usize>)>; 2] {
        (self.readings.each_ref())
            .map(|children| children.iter().map(|(rule, span)| (&**rule, span.clone())))
    }

    /// Displays it with the text of each node, taken from the input that was parsed.
    pub fn with_input<'s>(&'s self, input: &'s (impl AsRef<[u8]> + ?Sized)) -> impl fmt::Display {
        display(|f| self.write(f, Some(input.as_ref())))
    }

    /// How many children the readings share at each end, if they are too long to show in full.
    fn alike(&self) -> (usize, usize) {
        let [one, other] = &self.readings;
        if one.len().max(other.len()) <= ROWS {
            return (0, 0);
        }
        let before = one.iter().zip(other).take_while(|(a, b)| a == b).count();
        let from_the_end = one[before..].iter().rev().zip(other[before..].iter().rev());
        (before, from_the_end.take_while(|(a, b)| a == b).count())
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, input: Option<&[u8]>) -> fmt::Result {
        let describe = |(rule, span): &Label| {
            let rule = rule.escape_debug();
            match input.and_then(|input| input.get(span.clone())) {
                Some(text) => format!("{rule} {span:?} {}", Excerpt(text)),
                None => format!("{rule} {span:?}"),
            }
        };
        write!(f, "{} has more than one reading:", describe(&self.node))?;
        let alike = self.alike();
        let [left, right] =
            (self.readings.each_ref()).map(|children| column(children, alike, describe));
        let width = left.iter().map(|cell| cell.chars().count()).max();
        for row in 0..left.len().max(right.len()) {
            let [left, right] = [&left, &right].map(|cells| cells.get(row).map_or("", |cell| cell));
            let padding = width.unwrap_or(0) - left.chars().count();
            let gap = if right.is_empty() { "" } else { " " };
            write!(f, "\n  {left}{} |{gap}{right}", " ".repeat(padding))?;
        }
        Ok(())
    }
}

fn column(
    children: &[Label],
    (before, after): (usize, usize),
    describe: impl Fn(&Label) -> String,
) -> Vec<String> {
    let note = |count: usize, what| (count > 0).then(|| format!("({count} {what})"));
    let differing = &children[before..children.len() - after];
    let mut cells = Vec::from_iter(children.is_empty().then(|| "(no children)".into()));
    cells.extend(note(before, "alike"));
    cells.extend(differing.iter().take(ROWS).map(describe));
    cells.extend(note(differing.len().saturating_sub(ROWS), "more"));
    cells.extend(note(after, "alike"));
    cells
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, None)
    }
}

impl core::error::Error for Ambiguity {}
