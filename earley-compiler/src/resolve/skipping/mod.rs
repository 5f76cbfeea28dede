//! Finds text that both the skip rule and the other rules can take.
//!
//! Under plain `skip` nothing says which of the two gets it, so `a --b` may be read as a difference
//! and a doc comment may be skipped. For each way in which skipped text can start (`openers`), this
//! looks for a short input in which the rules spell that start at a place where text may be skipped
//! (`examples`). The search ignores lookaheads, so each input is then put to a small recogniser
//! (`recognize`), and is reported only if it really has the readings that the warning claims.

mod examples;
mod fixpoint;
mod openers;
mod recognize;

use earley_tables::KindId;

use self::examples::{Example, Search, Site};
use self::recognize::{AtMark, MARK};
use crate::analysis::Nullability;
use crate::ast::Location;
use crate::diagnostic::{Diagnostic, Lint};
use crate::resolved::Resolved;

/// A warning for each opener that is in doubt, with the rule that it is about.
pub(super) fn find(grammar: &Resolved) -> Vec<(KindId, Diagnostic)> {
    // Under `language` the longest token settles all of this.
    let (Some(skip), None) = (grammar.skip, &grammar.language) else {
        return Vec::new();
    };
    let blanks = b" \n".iter().copied();
    let mut blanks = blanks.filter(|&blank| recognize::skips_start_of(grammar, &[blank], 1));
    let finder = Finder {
        grammar,
        skip,
        nullability: Nullability::new(grammar),
        blank: blanks.clone().next(),
    };
    let comments = openers::of_comments(grammar, skip);
    let mut found: Vec<_> = comments
        .iter()
        .filter_map(|opener| finder.comment(opener))
        .collect();
    found.extend(
        blanks
            .clone()
            .find_map(|blank| finder.blank(blank, Site::ListItem)),
    );
    if blanks.any(|blank| blank == b'\n') {
        found.extend(finder.blank(b'\n', Site::RequiredPart));
    }
    found
}

struct Finder<'g> {
    grammar: &'g Resolved,
    skip: KindId,
    nullability: Nullability,
    /// White space that can be skipped, to put between the words of an example.
    blank: Option<u8>,
}

impl Finder<'_> {
    /// The rules can spell `opener`, with which a comment starts.
    fn comment(&self, opener: &[u8]) -> Option<(KindId, Diagnostic)> {
        let comment = self
            .search(opener, Site::Anywhere)
            .starting_with_opener(self.skip)?;
        let closer = &comment[opener.len()..];
        let (example, input) = self.example(opener, Site::Anywhere)?;
        // A lookahead may keep the comment from starting here, as `"//" !"/"` does before `///`.
        let rest = input.split(|&byte| byte == MARK).next_back()?;
        let is_comment = |closer: &[u8]| {
            recognize::skips_start_of(self.grammar, &[rest, closer].concat(), opener.len())
        };
        if !is_comment(closer) && !is_comment(&[closer, b"\n"].concat()) {
            return None;
        }
        if example.is_one_part(opener) && self.can_be_skipped(&input) {
            return self.skipped_part(&example, opener, &input);
        }
        let (rule, location) = example.site?;
        let message = format!(
            "rule `{}` can read {}, which starts a comment, as code: it does so in {}",
            self.grammar.rule(rule).name,
            shown(opener),
            shown(&input),
        );
        let help = "write `#![language(skip = …)]` in place of `#![skip(…)]`, so that the longest token wins; \
                    if this is inside a string, mark its rule `#[tight]`";
        Some((
            rule,
            Diagnostic::warning(Lint::SpelledComment, location, message, help),
        ))
    }

    /// The rules want white space, and would have another tree without it.
    fn blank(&self, blank: u8, site: Site) -> Option<(KindId, Diagnostic)> {
        let (example, once) = self.example(&[blank], site)?;
        // A line needs its end, but of two lines the first can lose its end and join the second.
        let unmarked = once.iter().copied().filter(|&byte| byte != MARK);
        let twice: Vec<_> = once.iter().copied().chain(unmarked).collect();
        let has_both_readings = |input: &Vec<u8>| {
            self.can_be_skipped(input)
                && recognize::accepts(self.grammar, input, AtMark::RulesTake(1))
        };
        let input = [once, twice].into_iter().find(has_both_readings)?;
        self.skipped_part(&example, &[blank], &input)
    }

    fn skipped_part(
        &self,
        example: &Example,
        opener: &[u8],
        input: &[u8],
    ) -> Option<(KindId, Diagnostic)> {
        let (rule, location): (KindId, Location) = example.site?;
        let message = format!(
            "rule `{}` wants this part, but it can be skipped instead, as from the {} in {}",
            self.grammar.rule(rule).name,
            shown(opener),
            shown(input),
        );
        let help = match opener {
            b" " | b"\n" => {
                "mark the rule `#[tight]`, take this out of the skip rule, or use `#![language(skip = …)]`"
            }
            _ => {
                "write `#![language(skip = …)]` in place of `#![skip(…)]`, so that a token that the rules want beats skipped text"
            }
        };
        Some((
            rule,
            Diagnostic::warning(Lint::SkippedPart, location, message, help),
        ))
    }

    fn can_be_skipped(&self, input: &[u8]) -> bool {
        recognize::accepts(self.grammar, input, AtMark::SkipTakes)
    }

    fn search<'s>(&'s self, opener: &'s [u8], site: Site) -> Search<'s> {
        Search::new(self.grammar, &self.nullability, opener, site)
    }

    /// An input in which the rules do take `opener`, with a [`MARK`] before it.
    fn example(&self, opener: &[u8], site: Site) -> Option<(Example, Vec<u8>)> {
        let example = self.search(opener, site).sentence()?;
        let inputs = [self.blank, None].map(|blank| example.input(opener, blank));
        let is_real = |input: &Vec<u8>| {
            recognize::accepts(self.grammar, input, AtMark::RulesTake(opener.len()))
        };
        Some((example, inputs.into_iter().find(is_real)?))
    }
}

fn shown(text: &[u8]) -> String {
    let text: String = text
        .iter()
        .filter(|byte| byte.is_ascii())
        .map(|&byte| char::from(byte))
        .collect();
    format!("{text:?}")
}
