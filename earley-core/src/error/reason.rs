//! What the user's own code says is wrong with a value.

use alloc::{boxed::Box, string::ToString};
use core::fmt;

use crate::visible::Escaped;

/// The message of an [`ErrorKind::Invalid`](super::ErrorKind::Invalid).
#[derive(Clone)]
pub(super) struct Reason {
    text: Box<str>,
    /// The address of the input that the error's offsets count in. An action may pass on an error
    /// from a parse of some other text, and those offsets would mislead.
    input: usize,
}

impl Reason {
    pub(super) fn new(message: &dyn fmt::Display, input: &[u8]) -> Self {
        Self {
            text: message.to_string().into(),
            input: input.as_ptr().addr(),
        }
    }

    pub(super) fn is_about(&self, input: &[u8]) -> bool {
        self.input == input.as_ptr().addr()
    }
}

impl PartialEq for Reason {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Reason {}

/// A message often quotes the input, so whatever a terminal would act on is escaped.
impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = &*self.text;
        Escaped { text, also: &[] }.fmt(f)
    }
}
