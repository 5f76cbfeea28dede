//! Writes a document as the plain text of an RFC: numbered headings at the margin, indented prose,
//! and a list of references. Blocks stay as they were written, since messages show their lines.

use std::collections::HashSet;

use super::citations::Reference;
use super::document::{Document, Piece, Role};
use super::row::{Row, is_footer};

/// What is known of a plain text beside its characters.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The author's number for each line.
    pub numbers: Vec<usize>,
    pub blocks: Option<Blocks>,
}

/// Where the blocks of a document are.
#[derive(Clone, Debug)]
pub(super) struct Blocks {
    /// The role of each line. A line of prose stands between any two blocks.
    pub roles: Vec<Role>,
    /// The labels of the blocks that were left out.
    pub other_languages: Vec<String>,
}

pub(super) fn of_text(rows: Vec<Row>) -> (String, Layout) {
    let numbers = rows.iter().map(|row| row.number).collect();
    let texts: Vec<_> = rows.into_iter().map(|row| row.text).collect();
    (
        texts.join("\n"),
        Layout {
            numbers,
            blocks: None,
        },
    )
}

pub(super) fn of_document(document: Document) -> (String, Layout) {
    if let Some(pages) = wrapped_pages(&document.pieces) {
        return of_text(pages);
    }
    let title = title(&document.pieces);
    let (mut page, mut outline) = (Page::default(), Outline::default());
    // The margin is the least indentation. Without a heading, the prose would be taken to be at it.
    page.heading(1, "0.");
    for (index, piece) in document.pieces.into_iter().enumerate() {
        match piece {
            Piece::Heading { title: row, .. } if title == Some(index) => {
                page.run(Role::Prose, vec![row])
            }
            Piece::Heading { level, title } => {
                page.heading(
                    title.number,
                    &format!("{}  {}", outline.next(level), title.text),
                );
            }
            Piece::Appendices => outline.start_appendices(),
            Piece::Run { role, rows } => page.run(role, rows),
        }
    }
    page.references(&document.references, &mut outline);
    let blocks = Some(Blocks {
        roles: page.roles,
        other_languages: document.other_languages,
    });
    let (text, layout) = of_text(page.rows);
    (text, Layout { blocks, ..layout })
}

/// The lines of the RFC, if the document is only the pages of one, each wrapped in a block. That
/// is how older RFCs are published as HTML.
fn wrapped_pages(pieces: &[Piece]) -> Option<Vec<Row>> {
    let mut lines = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Run {
                role: Role::Abnf, ..
            } => return None,
            Piece::Run {
                role: Role::Unlabelled,
                rows,
            } => lines.extend(rows),
            _ => {}
        }
    }
    lines
        .iter()
        .any(|row| is_footer(row))
        .then(|| lines.into_iter().cloned().collect())
}

/// The index of the document's title, which is a first heading that stands above all the others.
/// It is no section: "The Example Protocol" does not make all the rules examples.
fn title(pieces: &[Piece]) -> Option<usize> {
    let mut levels = pieces
        .iter()
        .enumerate()
        .filter_map(|(index, piece)| match piece {
            Piece::Heading { level, .. } => Some((index, *level)),
            _ => None,
        });
    let (index, top) = levels.next()?;
    levels.all(|(_, level)| level > top).then_some(index)
}

#[derive(Default)]
struct Page {
    rows: Vec<Row>,
    roles: Vec<Role>,
}

impl Page {
    fn push(&mut self, role: Role, row: Row) {
        self.rows.push(row);
        self.roles.push(role);
    }

    fn heading(&mut self, number: usize, text: &str) {
        self.push(Role::Prose, Row::new(number, text));
        self.push(Role::Prose, Row::new(number, ""));
    }

    fn run(&mut self, role: Role, rows: Vec<Row>) {
        let Some(last) = rows.last().map(|row| row.number) else {
            return;
        };
        for mut row in rows {
            if role == Role::Prose {
                row.text = format!("   {}", row.text.trim_ascii());
            }
            self.push(role, row);
        }
        self.push(Role::Prose, Row::new(last, ""));
    }

    fn references(&mut self, references: &[Reference], outline: &mut Outline) {
        let mut listed = HashSet::new();
        for (title, is_normative) in [("Normative", true), ("Informative", false)] {
            let wanted = references
                .iter()
                .filter(|entry| entry.is_normative == is_normative);
            for (index, entry) in wanted
                .filter(|entry| listed.insert(&entry.label))
                .enumerate()
            {
                if index == 0 {
                    self.heading(
                        entry.line,
                        &format!("{}  {title} References", outline.next(0)),
                    );
                }
                let (label, rfc) = (entry.label.replace('\n', " "), entry.rfc);
                let text = format!("[{label}]  \"Untitled\", RFC {rfc}.");
                self.run(Role::Prose, vec![Row::new(entry.line, text)]);
            }
        }
    }
}

/// Numbers the headings.
#[derive(Default)]
struct Outline {
    /// The level of each heading above, and its place among those beside it, from 1.
    open: Vec<(usize, u8)>,
    in_appendices: bool,
}

impl Outline {
    fn start_appendices(&mut self) {
        if !core::mem::replace(&mut self.in_appendices, true) {
            self.open.clear();
        }
    }

    /// The number of the next heading, such as `2.1.` or `Appendix A.`.
    fn next(&mut self, level: usize) -> String {
        /// Deeper headings are numbered as if they were this deep, so that numbers stay short.
        const DEEPEST: usize = 8;
        let above = self
            .open
            .iter()
            .take(DEEPEST - 1)
            .take_while(|open| open.0 < level)
            .count();
        let place = self
            .open
            .get(above)
            .map_or(1, |beside| beside.1.saturating_add(1));
        self.open.truncate(above);
        self.open.push((level, place));
        let mut parts: Vec<_> = self.open.iter().map(|open| open.1.to_string()).collect();
        if self.in_appendices {
            let letter = char::from(b'A' + (self.open[0].1 - 1).min(25));
            parts[0] = if above == 0 {
                format!("Appendix {letter}")
            } else {
                letter.into()
            };
        }
        parts.join(".") + "."
    }
}
