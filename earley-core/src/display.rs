//! Small helpers for writing text that errors, forests and traces share.

use core::fmt::{self, Write};

use crate::visible::Escaped;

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
        let (mut left, mut is_cut) = (LENGTH, false);
        f.write_char('"')?;
        for chunk in self.0[..self.0.len().min(4 * (LENGTH + 1))].utf8_chunks() {
            let (valid, invalid) = (chunk.valid(), chunk.invalid());
            let end = valid.char_indices().nth(left).map(|(at, _)| at);
            let (text, also) = (&valid[..end.unwrap_or(valid.len())], &['"', '\\']);
            write!(f, "{}", Escaped { text, also })?;
            left -= text.chars().count();
            for byte in invalid.iter().take(left) {
                write!(f, "\\x{byte:02x}")?;
            }
            is_cut |= end.is_some() || invalid.len() > left;
            left = left.saturating_sub(invalid.len());
        }
        f.write_str(if is_cut { "\"…" } else { "\"" })
    }
}
