//! Joins the lines that RFC 8792 folds to fit a page. A header says which of two ways was used:
//!
//! ```text
//! NOTE: '\' line wrapping per RFC 8792      NOTE: '\\' line wrapping per RFC 8792
//!
//! greeting = "hel\                          greeting = "hel\
//!     lo"                                       \lo"
//! ```

use super::row::{Row, indent, is_footer};

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    SingleBackslash,
    DoubleBackslash,
}

fn strategy(line: &str) -> Option<Strategy> {
    let (frame, rest) = line.split_once('N')?;
    if frame.contains(|c: char| c.is_alphabetic() || c == '"' || c == '<') {
        return None;
    }
    // Drafts from before the RFC had its number end the header otherwise.
    if rest.starts_with(r"OTE: '\' line wrapping per ") {
        Some(Strategy::SingleBackslash)
    } else if rest.starts_with(r"OTE: '\\' line wrapping per ") {
        Some(Strategy::DoubleBackslash)
    } else {
        None
    }
}

pub(super) fn is_header(line: &str) -> bool {
    line.contains('\\') && strategy(line).is_some()
}

/// Takes out each header, and joins the folded lines that it governs. A joined line has the number
/// of its first part.
///
/// A header at the top governs all the rows. One further down is in a document, where nothing marks
/// the end of a figure, so it governs until the text no longer looks like rules.
pub(super) fn unfold(rows: Vec<Row>) -> Vec<Row> {
    let mut unfolded: Vec<Row> = Vec::with_capacity(rows.len());
    // The strategy in force, and the indentation of its header unless that was at the top.
    let mut folding: Option<(Strategy, Option<usize>)> = None;
    let (mut is_top, mut at) = (true, 0);
    while let Some(mut row) = rows.get(at).cloned() {
        let next_page = after_page_break(&rows, at);
        if next_page > at {
            unfolded.extend_from_slice(&rows[at..next_page]);
            at = next_page;
            continue;
        }
        at += 1;
        let starts_paragraph = unfolded.last().is_some_and(Row::is_blank);
        if let Some(strategy) = strategy(&row.text) {
            folding = Some((strategy, (!is_top).then(|| indent(&row.text))));
            row.text.clear();
        } else if let Some((_, Some(margin))) = folding
            && ends_figure(&row.text, margin, starts_paragraph)
        {
            folding = None;
        }
        is_top &= row.is_blank();
        let mut is_folded = row.text.ends_with('\\');
        while is_folded && let Some((strategy, _)) = folding {
            let next = after_page_break(&rows, at);
            let rest = rows.get(next).map(|row| row.text.trim_start_matches(' '));
            let Some(rest) = rest.and_then(|rest| match strategy {
                Strategy::SingleBackslash => Some(rest),
                Strategy::DoubleBackslash => rest.strip_prefix('\\'),
            }) else {
                break;
            };
            row.text.pop();
            row.text += rest;
            // A line that really ends in `\` is folded after it, onto an empty line.
            (is_folded, at) = (rest.ends_with('\\'), next + 1);
        }
        unfolded.push(row);
    }
    unfolded
}

fn ends_figure(line: &str, margin: usize, starts_paragraph: bool) -> bool {
    let text = line.trim_ascii();
    let after_name = text.trim_start_matches(|c: char| c.is_alphanumeric() || "-_ ".contains(c));
    let may_be_rule = after_name.starts_with(['=', ';', '\\', '/']);
    text.starts_with("<CODE ENDS>")
        || text.starts_with("Figure ")
        || starts_paragraph && !text.is_empty() && indent(line) <= margin && !may_be_rule
}

/// Where the text goes on, if a footer and the next page's header stand at `at`. Otherwise `at`.
fn after_page_break(rows: &[Row], at: usize) -> usize {
    /// A page has fewer lines, so a longer gap is no page break.
    const PAGE: usize = 60;
    let next_text = |from: usize| {
        (from..rows.len())
            .take(PAGE)
            .find(|&at| !rows[at].is_blank())
    };
    let footer = next_text(at).filter(|&at| is_footer(&rows[at]));
    let header = footer.and_then(|footer| next_text(footer + 1));
    header
        .and_then(|header| next_text(header + 1))
        .unwrap_or(at)
}
