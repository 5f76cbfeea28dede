//! Which characters of the user's text are shown as they are, and which are escaped.

use core::fmt::{self, Write};

/// Whether a terminal shows it as a mark of its own, and does not act on it.
pub(crate) fn is_visible(c: char) -> bool {
    matches!(c, '"' | '\'' | '\\') || c.escape_debug().len() == 1
}

/// Whether `c` is drawn as part of the character before it, as the vowel signs of Hindi and Thai
/// are, and the joiners inside an emoji. With nothing to stand on, it would deface a quote.
pub(crate) fn combines(before: Option<char>, c: char) -> bool {
    let Some(before) = before.filter(|_| !c.is_ascii() && !is_visible(c)) else {
        return false;
    };
    // These have no shape. After ASCII they could only hide a difference.
    if matches!(c, '\u{34F}' | '\u{200C}' | '\u{200D}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
    {
        return !before.is_ascii();
    }
    // The standard library escapes a combining mark only at the start of a string.
    let mut pair = [b'a'; 5];
    let length = 1 + c.encode_utf8(&mut pair[1..]).len();
    let is_mark =
        str::from_utf8(&pair[..length]).is_ok_and(|pair| pair.escape_debug().count() == 2);
    is_mark && (before.is_alphanumeric() || !before.is_ascii())
}

/// Text for a terminal: what that would act on, or not show, is escaped.
pub struct Escaped<'t> {
    /// The text.
    pub text: &'t str,
    /// Those of the two quotes and the backslash that are to be escaped too.
    pub also: &'t [char],
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = None;
        for c in self.text.chars() {
            let is_shown = is_visible(c) && !self.also.contains(&c) || combines(before, c);
            match is_shown {
                true => f.write_char(c)?,
                false => write!(f, "{}", c.escape_debug())?,
            }
            before = is_shown.then_some(c);
        }
        Ok(())
    }
}
