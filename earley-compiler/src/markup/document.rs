//! What the readers make of a document, whichever markup it is in.

use super::citations::Reference;
use super::fold;
use super::label::Label;
use super::row::Row;

/// What a run of lines is to the search for rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It holds no rules, but may say what the block after it is.
    Prose,
    /// A block that may be anything.
    Unlabelled,
    /// A block that its author calls ABNF.
    Abnf,
    /// The name of a file or an entity that stands for ABNF which is not in the document.
    Missing,
}

pub(super) enum Piece {
    /// A lower level is a higher heading.
    Heading {
        level: usize,
        title: Row,
    },
    /// All that follows is appendices.
    Appendices,
    Run {
        role: Role,
        rows: Vec<Row>,
    },
}

#[derive(Default)]
pub(super) struct Document {
    pub pieces: Vec<Piece>,
    pub references: Vec<Reference>,
    /// The label of each block that was left out as another language.
    pub other_languages: Vec<String>,
    /// Whether the last run may take more lines.
    is_open: bool,
}

impl Document {
    pub fn heading(&mut self, level: usize, title: Row) {
        if title.text.starts_with("Appendix") {
            self.pieces.push(Piece::Appendices);
        }
        self.pieces.push(Piece::Heading { level, title });
    }

    /// Adds a line to the last run, if that is still open and has the same role.
    pub fn line(&mut self, role: Role, row: Row) {
        match self.pieces.last_mut() {
            Some(Piece::Run { role: last, rows }) if self.is_open && *last == role => {
                rows.push(row)
            }
            _ => self.pieces.push(Piece::Run {
                role,
                rows: vec![row],
            }),
        }
        self.is_open = true;
    }

    /// Ends the last run, as an empty line ends a paragraph.
    pub fn end_run(&mut self) {
        self.is_open = false;
    }

    /// Adds a block of code.
    pub fn block(&mut self, label: Label, mut rows: Vec<Row>) {
        self.end_run();
        let role = match label {
            Label::Abnf => Role::Abnf,
            Label::None => Role::Unlabelled,
            Label::Other(language) => {
                // Without a stand-in, "For example:" would seem to be about the next block.
                let number = rows.first().map_or(1, |row| row.number);
                self.line(Role::Prose, Row::new(number, "(code)"));
                self.other_languages.push(language);
                return self.end_run();
            }
        };
        // These two lines fence code for its licence.
        rows.retain(|row| {
            let text = row.text.trim_ascii_start();
            !text.starts_with("<CODE BEGINS>") && !text.starts_with("<CODE ENDS>")
        });
        let rows = fold::unfold(rows);
        self.pieces.push(Piece::Run { role, rows });
    }

    /// Notes that a block with this label is kept in another file.
    pub fn included_file(&mut self, label: &Label, file: Row) {
        if *label == Label::Abnf || *label == Label::None && file.text.ends_with(".abnf") {
            self.line(Role::Missing, file);
        }
    }
}
