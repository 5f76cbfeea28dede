//! Finds the ABNF in a whole RFC, by layout and content alone.
//!
//! [`pages`] removes footers and headers, [`candidates`] finds all that is shaped like a rule, and
//! [`select`] tells the grammar from examples and repeats. Whatever it drops is reported.

mod candidates;
mod doubts;
mod pages;
pub(super) mod references;
mod sections;
mod select;
mod vocabulary;

use self::references::HEADER_LINES;
use self::select::Verdict;
use super::abnf::Reading;
use super::abnf::line::{Line, starts_rule};
use super::diagnostic::{Diagnostic, Lint};

/// Whether a text is a document with rules in it, and not just rules.
pub(super) fn is_document(name: &str, lines: &[Line<'_>]) -> bool {
    let Some(first) = lines.iter().position(Line::is_code) else {
        return false;
    };
    let is_header = |line: &Line<'_>| {
        let starts = [
            "Request for Comments:",
            "Internet-Draft ",
            "INTERNET-DRAFT ",
            "RFC: ",
        ];
        starts.iter().any(|start| line.text.starts_with(start))
    };
    let opens_with_prose = !starts_rule(&lines[first..]) && !lines[first].text.contains(['=', '"']);
    lines.iter().any(pages::is_footer)
        || opens_with_prose
            && (lines[first..].iter().take(HEADER_LINES).any(is_header)
                || name.to_ascii_lowercase().ends_with(".txt"))
}

pub(super) fn extract(lines: &[Line<'_>]) -> Reading {
    let (candidates, strays) = candidates::find(&pages::content(lines));
    let names_bnf = |line: &Line<'_>| line.text.contains("BNF") || line.text.contains("Backus");
    let verdicts = select::select(&candidates, lines.iter().any(names_bnf));
    let dropped =
        |location, message, help| Diagnostic::warning(Lint::DroppedText, location, message, help);
    let restore = "if it belongs to the grammar, write it in a later source";
    let mut problems = Vec::new();
    for (candidate, verdict) in candidates.iter().zip(&verdicts) {
        let (name, location) = (&candidate.definition.name, candidate.definition.location);
        match *verdict {
            Verdict::Kept | Verdict::Repeat | Verdict::Unrelated => {}
            Verdict::Dropped(reason) => {
                problems.push(dropped(
                    location,
                    format!("`{name}` was left out: {reason}"),
                    restore,
                ));
            }
            Verdict::Outranked(by) => problems.push(
                dropped(
                    location,
                    format!("`{name}` is defined differently elsewhere"),
                    "to use this definition, write it in a later source",
                )
                .with_related(candidates[by].definition.location, "this one is used"),
            ),
        }
    }
    problems.extend(
        strays
            .into_iter()
            .map(|(location, message)| dropped(location, message, restore)),
    );
    let kept = candidates
        .into_iter()
        .zip(verdicts)
        .filter(|pair| pair.1 == Verdict::Kept);
    Reading {
        definitions: kept.map(|pair| pair.0.definition).collect(),
        problems,
    }
}
