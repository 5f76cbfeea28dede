//! Small helpers for writing text that errors, forests and traces share.

use core::fmt::{self, Write};

/// Displays what `write` writes.
pub(crate) fn display(write: impl Fn(&mut fmt::Formatter<'_>) -> fmt::Result) -> impl fmt::Display {
    struct Writer<F>(F);
    impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Display for Writer<F> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0(f)
        }
    }
    Writer(write)
}

/// The start of a piece of input, quoted, with all that is not printable escaped.
pub(crate) struct Excerpt<'t>(pub(crate) &'t [u8]);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LENGTH: usize = 24;
        let visible = &self.0[..self.0.len().min(4 * (LENGTH + 1))];
        let mut units = visible.utf8_chunks().flat_map(|chunk| {
            (chunk.valid().chars().map(Ok)).chain(chunk.invalid().iter().map(Err))
        });
        f.write_char('"')?;
        for unit in units.by_ref().take(LENGTH) {
            match unit {
                Ok('\'') => f.write_char('\'')?,
                Ok(character) => write!(f, "{}", character.escape_debug())?,
                Err(byte) => write!(f, "\\x{byte:02x}")?,
            }
        }
        f.write_str(if units.next().is_some() {
            "\"…"
        } else {
            "\""
        })
    }
}
