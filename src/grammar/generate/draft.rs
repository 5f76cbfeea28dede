//! A sentence as it is written, with the spaces and indentation that a language needs.

use std::prelude::rust_2024::*;

/// What each level of `indent` adds to a line.
pub(super) const INDENTATION: &[u8] = b"  ";

/// What has to come before the next token.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Gap {
    #[default]
    Nothing,
    Separator,
    /// It is written only if a token follows, since the end of the input ends a line too.
    LineEnd,
}

#[derive(Default)]
pub(super) struct Draft {
    pub bytes: Vec<u8>,
    gap: Gap,
    level: usize,
}

impl Draft {
    /// Writes what has to come before a token, whose own bytes are to follow.
    pub fn begin_token(&mut self, separator: &[u8]) {
        match std::mem::replace(&mut self.gap, Gap::Separator) {
            Gap::Nothing => {}
            Gap::Separator => self.bytes.extend(separator),
            Gap::LineEnd => {
                self.bytes.push(b'\n');
                self.bytes.extend(INDENTATION.repeat(self.level));
            }
        }
    }

    /// Lets the next token touch the last, as in a tight rule.
    pub fn join(&mut self) {
        if self.gap == Gap::Separator {
            self.gap = Gap::Nothing;
        }
    }

    pub fn end_line(&mut self) {
        self.gap = Gap::LineEnd;
    }

    pub fn indent(&mut self) {
        self.level += 1;
    }

    pub fn dedent(&mut self) {
        self.level = self.level.saturating_sub(1);
    }
}
