//! Specifications in Markdown, xml2rfc, HTML and reStructuredText, and lines folded by RFC 8792.
//!
//! The rest of the compiler knows only plain text, so a marked-up document is first laid out as an
//! RFC is. [`mod@format`] tells which markup a text is in. [`markdown`], [`html`] and [`rst`] each read
//! one into a [`document`] of headings, prose and blocks. [`layout`] writes that as text, and
//! remembers where each line came from. [`rules`] then takes the rules from the blocks.

mod citations;
mod document;
mod entities;
mod fold;
mod format;
mod html;
mod label;
mod layout;
mod markdown;
mod row;
mod rst;
mod rules;
mod tags;

use self::document::Document;
use self::format::Format;
use self::layout::Layout;
use self::row::rows;
use crate::abnf::Findings;
use crate::abnf::line::Line;

/// How the plain text of a source was made from what its author wrote.
#[derive(Clone, Debug)]
pub(crate) struct Markup {
    /// What the author wrote.
    pub written: String,
    layout: Layout,
}

/// The plain text of a normalised source, and its markup if it had any.
pub(crate) fn strip(name: &str, written: String) -> (String, Option<Markup>) {
    let (text, layout) = match format::detect(name, &written) {
        Some(format) => {
            let mut document = Document::default();
            match format {
                Format::Markdown => markdown::read(&written, &mut document),
                Format::Html => html::read(&written, 1, &mut document),
                Format::Rst => rst::read(&written, &mut document),
            }
            layout::of_document(document)
        }
        None if written.lines().any(fold::is_header) => {
            layout::of_text(fold::unfold(rows(&written, 1).collect()))
        }
        None => return (written, None),
    };
    (text, Some(Markup { written, layout }))
}

impl Markup {
    /// The rules in the lines of the plain text. If that has no blocks, because it was only folded
    /// or wrapped whole, there is no answer: read it as any other text.
    pub fn read(&self, lines: &[Line<'_>]) -> Option<Findings> {
        Some(rules::read(lines, self.layout.blocks.as_ref()?))
    }

    /// The author's number, from 1, for the line of the plain text that has this index.
    pub fn line_number(&self, index: usize) -> usize {
        self.layout.numbers.get(index).copied().unwrap_or(1)
    }
}
