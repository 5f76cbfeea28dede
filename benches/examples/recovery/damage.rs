//! One token deleted, inserted or replaced.

use std::ops::Range;

use fastrand::Rng;

pub struct Damage {
    /// The part of the sound text that is gone.
    pub range: Range<usize>,
    pub text: String,
}

impl Damage {
    /// Each kind is as likely as the others. A new token is a copy of any of the file's `tokens`.
    pub fn new(text: &str, tokens: &[Range<usize>], among: Range<usize>, random: &mut Rng) -> Self {
        let token = tokens[random.usize(among)].clone();
        let other = &text[tokens[random.usize(..tokens.len())].clone()];
        // Spaces keep neighbours from running together. None is added to the indentation.
        let is_spaced = token.start == 0 || text[..token.start].ends_with(char::is_whitespace);
        let gap = if is_spaced { "" } else { " " };
        let (range, text) = match random.u8(..3) {
            0 => {
                let spaces = text[token.end..]
                    .bytes()
                    .take_while(|&byte| byte == b' ')
                    .count();
                (token.start..token.end + spaces, gap.into())
            }
            1 => (token.start..token.start, format!("{gap}{other} ")),
            _ => (token, format!("{gap}{other} ")),
        };
        Self { range, text }
    }

    pub fn apply(&self, text: &str) -> String {
        [
            &text[..self.range.start],
            &self.text,
            &text[self.range.end..],
        ]
        .concat()
    }

    /// Where a span of the sound text is afterwards, if the damage does not touch it.
    pub fn moved(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let shift = |offset: usize| offset - self.range.len() + self.text.len();
        match span {
            _ if span.end <= self.range.start => Some(span.clone()),
            _ if span.start >= self.range.end => Some(shift(span.start)..shift(span.end)),
            _ => None,
        }
    }

    pub fn describe(&self, text: &str) -> String {
        let start = text[..self.range.start].rfind('\n').map_or(0, |at| at + 1);
        let after = text[self.range.end..].lines().next().unwrap_or("");
        let (line, gone) = (
            1 + text[..start].matches('\n').count(),
            &text[self.range.clone()],
        );
        format!(
            "line {line}: {}«{gone:.30}→{:.30}»{after:.60}",
            &text[start..self.range.start],
            self.text
        )
    }
}
