//! Removes the footers and headers of pages.

use crate::abnf::line::Line;

/// What stands between a line and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Blank,
    /// A page break, which hides whether there was an empty line.
    Page,
}

/// The lines of a document that say something, each with the gap before it.
#[derive(Default)]
pub(super) struct Content<'a> {
    pub lines: Vec<Line<'a>>,
    pub gaps: Vec<Gap>,
}

/// Whether a line ends in `  [Page 12]`.
pub(super) fn is_footer(line: &Line<'_>) -> bool {
    let parts = line
        .text
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once("[Page "));
    parts.is_some_and(|(before, number)| {
        (before.is_empty() || before.ends_with("  ") || before.ends_with('\t'))
            && !before.contains([';', '='])
            && number
                .trim()
                .chars()
                .all(|c| c.is_ascii_digit() || "ivx".contains(c))
    })
}

/// Whether a line has a page number in its middle column, as in `May 1982   - 12 -   RFC`.
fn is_old_footer(line: &Line<'_>) -> bool {
    let number = line
        .text
        .split_once("   - ")
        .and_then(|parts| parts.1.split_once(" -   "));
    number.is_some_and(|parts| parts.0.parse::<u16>().is_ok())
        && !line.text.contains([';', '=', '"'])
}

/// Whether the first line of a page is a header: it names the document, or has columns.
fn is_header(line: &Line<'_>) -> bool {
    let text = line.text;
    !text.contains(['=', ';', '"'])
        && (["RFC", "Internet", "INTERNET"]
            .iter()
            .any(|start| text.starts_with(start))
            || text.contains("      ") && text.ends_with(|c: char| c.is_ascii_alphanumeric()))
}

/// Whether a line is one of the two that fence code for its licence.
fn is_code_marker(line: &Line<'_>) -> bool {
    line.text.starts_with("<CODE BEGINS>") || line.text.starts_with("<CODE ENDS>")
}

pub(super) fn content<'a>(lines: &[Line<'a>]) -> Content<'a> {
    let mut content = Content::default();
    let mut gap = Gap::Blank;
    let mut expects_header = false;
    // The first line of the page before: a running title has no other mark.
    let mut title = "";
    for line in lines {
        if line.is_blank() || is_code_marker(line) {
            gap = gap.max(Gap::Blank);
        } else if is_footer(line) || is_old_footer(line) {
            gap = Gap::Page;
            expects_header = true;
        } else {
            let is_top = core::mem::take(&mut expects_header);
            let repeats = is_top
                && core::mem::replace(&mut title, line.text) == line.text
                && line.text.contains(' ')
                && line.text.chars().all(|c| c.is_alphabetic() || c == ' ');
            if !(repeats || is_top && is_header(line)) {
                content.lines.push(*line);
                content.gaps.push(core::mem::replace(&mut gap, Gap::None));
            }
        }
    }
    content
}
