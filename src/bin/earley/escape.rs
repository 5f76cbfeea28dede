//! The user's text, made to stay text wherever it is written.

use std::fmt::{self, Display, Formatter, Write};

use earley_core::visible::Escaped;

/// Text for a terminal: control characters, and bytes that are not UTF-8, are escaped.
pub struct Visible<'a>(pub &'a [u8]);

/// The same in quotes, with quotes and backslashes escaped too.
pub struct Quoted<'a>(pub &'a [u8]);

/// A JSON string.
pub struct Json<'a>(pub &'a str);

/// A DOT string. Line breaks stay line breaks.
pub struct Dot<'a>(pub &'a str);

/// The text of an HTML element or quoted attribute.
pub struct Html<'a>(pub &'a str);

fn write_visible(f: &mut Formatter<'_>, bytes: &[u8], also: &[char]) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        let text = chunk.valid();
        Escaped { text, also }.fmt(f)?;
        for byte in chunk.invalid() {
            write!(f, "\\x{byte:02X}")?;
        }
    }
    Ok(())
}

impl Display for Visible<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_visible(f, self.0, &[])
    }
}

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        write_visible(f, self.0, &['"', '\\'])?;
        f.write_char('"')
    }
}

impl Display for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self.0).or(Err(fmt::Error))?)
    }
}

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self
            .0
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;");
        write!(f, "\"{}\"", text.replace('\n', "\\n"))
    }
}

impl Display for Html<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self.0.replace('&', "&amp;").replace('"', "&quot;");
        f.write_str(&text.replace('<', "&lt;").replace('>', "&gt;"))
    }
}
