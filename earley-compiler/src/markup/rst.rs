//! reStructuredText: directives for code, the literal blocks after `::`, headings and comments.

use super::citations;
use super::document::{Document, Role};
use super::label::Label;
use super::row::{Row, indent, rows};

/// The name and argument of a line such as `.. code-block:: abnf`.
fn directive(line: &str) -> Option<(&str, &str)> {
    let rest = without_bullet(line).strip_prefix(".. ")?;
    let (name, argument) = rest.split_once("::")?;
    let name = name.trim_ascii();
    (!name.contains(' ')).then(|| (name, argument.trim_ascii()))
}

/// The label of the block that a line opens, if it is a directive for code.
pub(super) fn code_label(line: &str) -> Option<Label> {
    match directive(line)? {
        ("code-block" | "code" | "sourcecode" | "parsed-literal", name) => Some(Label::named(name)),
        _ => None,
    }
}

pub(super) fn read(text: &str, document: &mut Document) {
    let lines: Vec<_> = rows(text, 1).collect();
    // What `.. highlight::` last said of blocks that have no label of their own.
    let mut default = Label::None;
    // A heading's level is the order in which its style first appeared.
    let mut styles = Vec::new();
    let mut at = 0;
    while let Some(line) = lines.get(at) {
        at += 1;
        let text = line.text.trim_ascii();
        let body = || indented(line, &lines[at..]);
        if let Some(label) = code_label(text) {
            let body = body();
            let options = body.iter().take_while(|row| is_option(row)).count();
            let is_bare = text.ends_with("::");
            document.block(
                if is_bare { default.clone() } else { label },
                body[options..].to_vec(),
            );
            at += body.len();
        } else if let Some((name, argument)) = directive(text) {
            match name {
                "highlight" => default = Label::named(argument),
                "literalinclude" | "include" => {
                    document.included_file(&Label::None, Row::new(line.number, argument));
                }
                "productionlist" | "math" | "raw" => at += body().len(),
                // The body of a note or the like is read as any other text.
                _ => {}
            }
        } else if text == ".." || text.starts_with(".. ") {
            at += body().len();
        } else if line.is_blank() || adornment(line).is_some() {
            document.end_run();
        } else if let Some(mark) = lines.get(at).and_then(adornment) {
            let has_overline = at >= 2 && adornment(&lines[at - 2]).is_some();
            let style = (mark, has_overline);
            if !styles.contains(&style) {
                styles.push(style);
            }
            let level = styles.iter().take_while(|&&known| known != style).count();
            document.heading(level, Row::new(line.number, text));
        } else if text.ends_with("::") && lines.get(at).is_some_and(Row::is_blank) {
            if text != "::" {
                prose(line, document);
            }
            let body = body();
            document.block(default.clone(), body.to_vec());
            at += body.len();
        } else if indent(&line.text) > 0 {
            // Authors often indent code and forget the `::`.
            document.line(Role::Unlabelled, line.clone());
        } else {
            prose(line, document);
        }
    }
}

fn prose(line: &Row, document: &mut Document) {
    let text = citations::from_rst(line, &mut document.references);
    document.line(Role::Prose, Row::new(line.number, text));
}

/// The first of `lines`, as far as they are blank or stand to the right of the text of `opening`.
fn indented<'a>(opening: &Row, lines: &'a [Row]) -> &'a [Row] {
    let bullet = opening.text.trim_ascii_start().len() - without_bullet(&opening.text).len();
    let margin = indent(&opening.text) + bullet;
    let is_inside = |row: &&Row| row.is_blank() || indent(&row.text) > margin;
    &lines[..lines.iter().take_while(is_inside).count()]
}

/// A line from its text on, without the `- ` or `1. ` that makes it an item of a list.
fn without_bullet(line: &str) -> &str {
    let line = line.trim_ascii_start();
    let is_number = |word: &str| word == "#" || word.parse::<u16>().is_ok();
    match line.split_once(' ') {
        Some(("-" | "*" | "+", rest)) => rest.trim_ascii_start(),
        Some((word, rest)) if word.strip_suffix(['.', ')']).is_some_and(is_number) => {
            rest.trim_ascii_start()
        }
        _ => line,
    }
}

/// Whether a line is an option of a directive, such as `:linenos:`.
fn is_option(row: &Row) -> bool {
    row.text.trim_ascii_start().starts_with(':')
}

/// The mark of a line such as `=====`, which stands under or over a heading.
fn adornment(row: &Row) -> Option<u8> {
    let text = row.text.trim_ascii_end().as_bytes();
    let mark = *text.first().filter(|mark| mark.is_ascii_punctuation())?;
    (text.len() >= 3 && text.iter().all(|&byte| byte == mark)).then_some(mark)
}
