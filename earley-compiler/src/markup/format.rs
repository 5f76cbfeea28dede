//! Tells which markup a text is in, and never takes ABNF or the text of an RFC for markup.

use super::label::Label;
use super::markdown::Fence;
use super::{html, rst};
use crate::abnf::line::{Line, lines, starts_rule};
use crate::ast::SourceId;
use crate::diagnostic::Diagnostic;
use crate::{abnf, rfc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// With kramdown-rfc and Bikeshed.
    Markdown,
    /// With xml2rfc.
    Html,
    Rst,
}

pub(super) fn detect(name: &str, text: &str) -> Option<Format> {
    if opens_as_html(text) {
        return Some(Format::Html);
    }
    let named = by_name(name);
    let format = named.or_else(|| by_content(text))?;
    // Nothing is reported from these lines, so it does not matter which source they name.
    let lines = lines(text, SourceId::TOKENS);
    let first = lines.iter().position(Line::is_code)?;
    let is_plain = if rfc::is_document(name, &lines) {
        // RFCs about markup show examples of it, so content alone does not decide.
        named.is_none() || !lines.iter().any(|line| opens_abnf_block(line.text))
    } else if lines[first].split_name().is_some() {
        named.is_none() && starts_rule(&lines[first..])
            || !abnf::read(&lines).problems.iter().any(Diagnostic::is_error)
    } else {
        false
    };
    (!is_plain).then_some(format)
}

fn opens_as_html(text: &str) -> bool {
    let text = text.trim_ascii_start().as_bytes();
    let openings = ["<?xml", "<?rfc", "<!doctype", "<html", "<rfc"];
    (openings.iter().map(|opening| opening.as_bytes())).any(|opening| {
        (text.get(..opening.len())).is_some_and(|start| start.eq_ignore_ascii_case(opening))
    })
}

fn by_name(name: &str) -> Option<Format> {
    match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
        "md" | "markdown" | "mdown" | "mkd" | "mdx" | "bs" => Some(Format::Markdown),
        "html" | "htm" | "xhtml" | "xml" => Some(Format::Html),
        "rst" | "rest" => Some(Format::Rst),
        _ => None,
    }
}

/// For a text whose name says nothing, the markup of the first block in it.
fn by_content(text: &str) -> Option<Format> {
    let opening = text.trim_ascii_start();
    if opening.starts_with("---\n") {
        return Some(Format::Markdown);
    }
    let mut above = "";
    for line in text.lines().map(str::trim_ascii) {
        let format = match line.as_bytes() {
            [b'.', ..] => rst::code_label(line).map(|_| Format::Rst),
            // In reStructuredText a row of these underlines a heading.
            [b'`' | b'~', .., b'`' | b'~'] if !above.is_empty() && !above.ends_with(':') => None,
            [b'`' | b'~' | b'>', ..] => Fence::opening(line).map(|_| Format::Markdown),
            [b'<', ..] if html::has_block(line) && opening.starts_with('<') => Some(Format::Html),
            [b'<', ..] => html::has_block(line).then_some(Format::Markdown),
            [] if above.ends_with("::") && !above.contains(';') => Some(Format::Rst),
            _ => None,
        };
        if format.is_some() {
            return format;
        }
        above = line;
    }
    None
}

fn opens_abnf_block(line: &str) -> bool {
    Fence::opening(line).is_some_and(|fence| fence.label == Label::Abnf)
        || rst::code_label(line) == Some(Label::Abnf)
        || html::has_block(line) && line.contains("abnf")
}
