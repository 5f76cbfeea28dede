//! Lines that remember where their author wrote them.

/// A line without its markup.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The author's number for it, from 1.
    pub number: usize,
    pub text: String,
}

impl Row {
    pub fn new(number: usize, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { number, text }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_ascii().is_empty()
    }
}

/// The lines of a text, numbered from `first`.
pub(super) fn rows(text: &str, first: usize) -> impl Iterator<Item = Row> {
    (text.split('\n').zip(first..)).map(|(line, number)| Row::new(number, line))
}

/// The width of the white space that a line starts with.
pub(super) fn indent(line: &str) -> usize {
    let margin = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    margin.fold(0, |column, byte| match byte {
        b'\t' => column + 8 - column % 8,
        _ => column + 1,
    })
}

/// Whether a line is the footer of an RFC's page.
pub(super) fn is_footer(row: &Row) -> bool {
    row.text.trim_ascii_end().ends_with(']') && row.text.contains("  [Page ")
}
