//! An error with its source line underlined.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::{fmt, ops::Range};

use earley_tables::Unit;

use super::position::Position;
use super::report::Error;
use super::terms::first_char;
use crate::visible::{combines, is_visible};

/// How many bytes of a long line are shown before the error's offset, and from it on.
const BEFORE: usize = 60;
const AFTER: usize = 40;
const CLIPPED: &str = "...";
pub(super) const OPENED_HERE: &str = "opened here";

/// An [`Error`] that displays with its source line underlined. [`Error::render`] makes one.
///
/// Long lines are clipped, and whatever a terminal would act on or not show is escaped.
#[derive(Clone, Copy)]
#[must_use]
pub struct Rendered<'a> {
    error: &'a Error,
    source: &'a [u8],
    file: Option<&'a str>,
    first_line: usize,
    help: Option<&'a str>,
    colored: bool,
}

impl Error {
    /// The error with its line of `source` underlined. `source` is the input, or the text that a
    /// lexer read.
    pub fn render<'a>(&'a self, source: &'a (impl AsRef<[u8]> + ?Sized)) -> Rendered<'a> {
        Rendered::new(self, source.as_ref())
    }
}

impl<'a> Rendered<'a> {
    fn new(error: &'a Error, source: &'a [u8]) -> Self {
        Self {
            error,
            source,
            file: None,
            first_line: 1,
            help: None,
            colored: false,
        }
    }

    /// Names the source.
    pub fn file(self, name: &'a str) -> Self {
        let file = Some(name);
        Self { file, ..self }
    }

    /// Numbers the source's lines from here, for a source that is part of a file.
    pub fn first_line(self, first_line: usize) -> Self {
        Self { first_line, ..self }
    }

    /// Gives this advice in place of the error's [hint](Error::hint).
    pub fn help(self, text: &'a str) -> Self {
        let help = Some(text);
        Self { help, ..self }
    }

    /// Whether to use ANSI colours. The default is not to.
    pub fn colored(self, colored: bool) -> Self {
        Self { colored, ..self }
    }

    /// The line as it is shown, and the columns before and of its underline.
    fn excerpt(&self, span: Range<usize>) -> (String, usize, usize) {
        let (offset, end) = (span.start.min(self.source.len()), span.end);
        let is_break = |byte: &u8| *byte == b'\n';
        let near = offset.saturating_sub(BEFORE);
        let mut start =
            (self.source[near..offset].iter().rposition(is_break)).map_or(near, |at| near + at + 1);
        let mut line = String::new();
        if start > 0 && self.source[start - 1] != b'\n' {
            line.push_str(CLIPPED);
            while start < offset && self.source[start] & 0xC0 == 0x80 {
                start += 1;
            }
        }
        let (mut indent, mut underline, mut at) = (line.len(), 0, start);
        let mut before = None;
        while at < self.source.len() {
            let rest = &self.source[at..];
            if at >= offset && (rest.starts_with(b"\n") || rest.starts_with(b"\r\n")) {
                break;
            }
            if at >= offset + AFTER {
                line.push_str(CLIPPED);
                break;
            }
            let (length, width) = show(rest, &mut before, &mut line);
            if at + length <= offset {
                indent += width;
            } else if at < end {
                underline += width;
            }
            at += length;
        }
        (line, indent, underline.max(1))
    }
}

/// Writes the first character or stray byte of `rest`, and returns its length and columns.
/// `before` keeps the last character, if that was shown as it is.
fn show(rest: &[u8], before: &mut Option<char>, line: &mut String) -> (usize, usize) {
    let (first, last) = (first_char(rest), before.take());
    let escape = match first {
        Some(c) if is_visible(c) || combines(last, c) => {
            line.push(c);
            *before = Some(c);
            // An emoji that is joined to the one before it shares its columns.
            let has_columns = is_visible(c) && !(last == Some('\u{200D}') && is_wide(c));
            return (
                c.len_utf8(),
                usize::from(has_columns) << usize::from(is_wide(c)),
            );
        }
        Some('\t') => "    ".into(),
        Some(c) => c.escape_debug().to_string(),
        None => format!("\\x{:02X}", rest[0]),
    };
    line.push_str(&escape);
    (first.map_or(1, char::len_utf8), escape.len())
}

/// The main blocks that take two columns. Exact tables would weigh on every user's build.
fn is_wide(c: char) -> bool {
    matches!(u32::from(c),
        0x1100..=0x115F | 0x2E80..=0x303E | 0x3041..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF
        | 0xFE30..=0xFE6F | 0xFF01..=0xFF60 | 0xFFE0..=0xFFE6 | 0x1F300..=0x1F64F
        | 0x1F680..=0x1F6FF | 0x1F900..=0x1FAFF | 0x20000..=0x3FFFD)
}

fn escaped(text: &str) -> String {
    let (mut shown, mut before) = (String::new(), None);
    for (at, _) in text.char_indices() {
        show(&text.as_bytes()[at..], &mut before, &mut shown);
    }
    shown
}

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, blue, plain] = match self.colored {
            true => ["\x1B[1;31m", "\x1B[1;34m", "\x1B[0m"],
            false => [""; 3],
        };
        let place = |offset: usize| {
            let before = &self.source[..offset.min(self.source.len())];
            let place = Position::START.after(before, Unit::Scalar);
            (self.first_line.saturating_add(place.line - 1), place.column)
        };
        let (number, column) = place(self.error.offset());
        let column = self.error.column().unwrap_or(column);
        let width = number.to_string().len();
        let margin = " ".repeat(width);
        let file = self.file.map_or(String::new(), |name| escaped(name) + ":");
        let numbered = |number: usize, line: &str| {
            String::from(format!("{blue}{number:>width$} |{plain} {line}").trim_end())
        };
        let marked = |indent: usize, marks: String| {
            format!("{margin} {blue}|{plain} {}{marks}", " ".repeat(indent))
        };

        let mut lines = Vec::from([
            format!("{red}error{plain}: {}", self.error.message()),
            format!("{margin}{blue}-->{plain} {file}{number}:{column}"),
            format!("{margin} {blue}|{plain}"),
        ]);
        let (line, indent, underline) = self.excerpt(self.error.span());
        let mut is_line_shown = false;
        if let Some(span) = self.error.opener() {
            let (earlier, _) = place(span.start);
            let (text, indent, underline) = self.excerpt(span);
            let dashes = "-".repeat(underline);
            lines.push(numbered(earlier, &text));
            lines.push(marked(
                indent,
                format!("{blue}{dashes} {OPENED_HERE}{plain}"),
            ));
            lines.extend((number - earlier > 1).then(|| format!("{blue}{CLIPPED}{plain}")));
            is_line_shown = (earlier, &text) == (number, &line);
        }
        lines.extend((!is_line_shown).then(|| numbered(number, &line)));
        lines.push(marked(
            indent,
            format!("{red}{}{plain}", "^".repeat(underline)),
        ));
        let help = (self.help.map(escaped)).or(self.error.hint().map(|hint| hint.to_string()));
        lines.extend(help.map(|help| format!("{margin} {blue}={plain} help: {help}")));
        let repair = self.error.repair();
        lines.extend(repair.map(|repair| format!("{margin} {blue}={plain} note: {repair}")));
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
