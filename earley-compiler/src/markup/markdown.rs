//! Markdown, with the additions of kramdown-rfc.
//!
//! Only what bears on blocks of code is read: fences, indented blocks, HTML blocks, headings and
//! comments. Lists are not followed, so a fence counts at any indentation.

use super::document::{Document, Piece, Role};
use super::label::Label;
use super::row::{Row, indent, rows};
use super::{citations, html};

/// How far a block without a fence is indented.
const CODE_INDENT: usize = 4;

/// The line that opens a block.
pub(super) struct Fence<'a> {
    /// Its backticks or tildes.
    marks: &'a str,
    indent: usize,
    is_quoted: bool,
    pub label: Label,
}

impl<'a> Fence<'a> {
    pub fn opening(line: &'a str) -> Option<Self> {
        let is_container = |c: char| c.is_ascii_digit() || " \t>-+*.):".contains(c);
        let rest = line.trim_start_matches(is_container);
        let mark = rest.chars().next().filter(|c| matches!(c, '`' | '~'))?;
        let (margin, info) = (
            &line[..line.len() - rest.len()],
            rest.trim_start_matches(mark),
        );
        let marks = &rest[..rest.len() - info.len()];
        let is_apart = margin.is_empty() || margin.ends_with([' ', '\t', '>']);
        (marks.len() >= 3 && is_apart && !info.contains(mark)).then(|| Self {
            marks,
            indent: indent(line).max(margin.len()),
            is_quoted: margin.contains('>'),
            label: Label::of_fence(info),
        })
    }

    fn is_closed_by(&self, line: &str) -> bool {
        let text = line.trim_ascii();
        text.starts_with(self.marks)
            && text.bytes().all(|byte| byte == self.marks.as_bytes()[0])
            && indent(line) < self.indent + CODE_INDENT
    }

    /// Whether the quotation or list item that holds the block ends before this line.
    fn is_left_by(&self, line: &str) -> bool {
        if self.is_quoted {
            !line.trim_ascii_start().starts_with('>')
        } else {
            self.indent >= CODE_INDENT && !line.is_empty() && indent(line) == 0
        }
    }
}

pub(super) fn read(text: &str, document: &mut Document) {
    let lines: Vec<_> = rows(text, 1).collect();
    let mut at = front_matter(&lines, document);
    while let Some(line) = lines.get(at) {
        let rest = &lines[at..];
        let text = line.text.trim_ascii();
        at += if let Some(fence) = Fence::opening(&line.text) {
            1 + fenced(fence, &rest[1..], document)
        } else if text.starts_with("<!--") {
            through(rest, |line| line.contains("-->"))
        } else if text.starts_with("{::comment}") {
            through(rest, |line| line.contains("{:/"))
        } else if text.starts_with('<') && html::has_block(text) {
            let count = through(rest, html::ends_block);
            let block: Vec<_> = rest[..count].iter().map(|row| row.text.as_str()).collect();
            html::read(&block.join("\n"), line.number, document);
            count
        } else if let Some(level) = rest.get(1).and_then(|next| underline(line, next)) {
            document.heading(level, Row::new(line.number, text));
            2
        } else {
            single(line, document);
            1
        };
    }
}

/// Reads the YAML that a document may start with, and returns how many lines it has.
fn front_matter(lines: &[Row], document: &mut Document) -> usize {
    let start = lines.iter().take_while(|row| row.is_blank()).count();
    if lines
        .get(start)
        .is_none_or(|row| row.text.trim_ascii_end() != "---")
    {
        return 0;
    }
    let yaml = &lines[start + 1..];
    // A fence shows that the dashes were only a rule across the page.
    let is_end = |row: &&Row| {
        ["---", "```", "~~~"]
            .iter()
            .any(|end| row.text.starts_with(end))
    };
    let count = yaml.iter().take_while(|row| !is_end(row)).count();
    if yaml
        .get(count)
        .is_none_or(|row| !row.text.starts_with("---"))
    {
        return 0;
    }
    document
        .references
        .extend(citations::in_front_matter(&yaml[..count]));
    start + 1 + count
}

/// How many lines there are up to and with the first that `is_last` holds of.
fn through(lines: &[Row], is_last: impl Fn(&str) -> bool) -> usize {
    let last = lines.iter().position(|row| is_last(&row.text));
    last.map_or(lines.len(), |last| last + 1)
}

/// Reads the block in the lines after a fence, and returns how many it used.
fn fenced(fence: Fence<'_>, lines: &[Row], document: &mut Document) -> usize {
    let (mut block, mut used) = (Vec::new(), 0);
    for line in lines
        .iter()
        .take_while(|line| !fence.is_left_by(&line.text))
    {
        used += 1;
        let text = if fence.is_quoted {
            unquoted(&line.text)
        } else {
            line.text.clone()
        };
        if fence.is_closed_by(&text) {
            break;
        }
        block.push(Row::new(line.number, text));
    }
    let after = lines.get(used).map(|row| attribute_label(&row.text));
    let label = fence.label.or(after.unwrap_or_default());
    block.retain(|row| {
        let file = row.text.trim_ascii().strip_prefix("{::include");
        let file = file.and_then(|rest| rest.trim_end_matches('}').rsplit(' ').next());
        file.inspect(|&file| document.included_file(&label, Row::new(row.number, file)))
            .is_none()
    });
    document.block(label, block);
    used
}

/// The line with spaces for the marks of a quotation, so that its columns stay.
fn unquoted(line: &str) -> String {
    let rest = line.trim_start_matches([' ', '\t', '>']);
    line[..line.len() - rest.len()].replace('>', " ") + rest
}

/// The label in a line of kramdown's attributes, such as `{: .language-abnf}` or `{: type="abnf"}`.
fn attribute_label(line: &str) -> Label {
    let list = line.trim_ascii().strip_prefix("{:").unwrap_or_default();
    let label = |word: &str| match word.split_once('=') {
        Some(("type" | "lang" | "sourcecode-type" | "artwork-type", name)) => {
            Label::named(name.trim_matches(['"', '\'']))
        }
        _ => word
            .strip_prefix('.')
            .map(Label::of_classes)
            .unwrap_or_default(),
    };
    list.split([' ', '}'])
        .map(label)
        .fold(Label::None, Label::or)
}

/// The level of the heading that `next` makes of `line`, if it is a row of `=` or `-`.
fn underline(line: &Row, next: &Row) -> Option<usize> {
    let marks = next.text.trim_ascii_end();
    let is_row_of = |mark| marks.len() >= 3 && marks.bytes().all(|byte| byte == mark);
    let level = [b'=', b'-'].into_iter().position(is_row_of)? + 1;
    (!line.is_blank() && indent(&line.text) == 0).then_some(level)
}

/// Reads a line that opens nothing.
fn single(line: &Row, document: &mut Document) {
    let title = line.text.trim_start_matches('#');
    let level = line.text.len() - title.len();
    if line.is_blank() {
        document.end_run();
    } else if line.text.trim_ascii_end() == "--- back" {
        document.pieces.push(Piece::Appendices);
    } else if level > 0 && title.starts_with([' ', '\t']) {
        let title = title.split_once('{').map_or(title, |parts| parts.0);
        document.heading(level, Row::new(line.number, title.trim_ascii()));
    } else if indent(&line.text) >= CODE_INDENT || line.text.starts_with(">     ") {
        document.line(
            Role::Unlabelled,
            Row::new(line.number, unquoted(&line.text)),
        );
    } else if !line.text.starts_with("{:") {
        let text = citations::from_kramdown(line, &mut document.references);
        document.line(Role::Prose, Row::new(line.number, text));
    }
}
