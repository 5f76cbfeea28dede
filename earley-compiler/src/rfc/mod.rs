//! Finds the ABNF in a whole RFC, by layout and content alone.
//!
//! [`pages`] removes footers and headers, [`candidates`] finds all that is shaped like a rule, and
//! [`select`] tells the grammar from examples and repeats. Whatever it drops is reported. [`older`]
//! adds the rules of the notations before ABNF, and [`cddl`] keeps out a language that looks alike.
//!
//! [`evidence`] reads what a document says of the names that it takes from other documents.

mod bibliography;
mod candidates;
mod cddl;
mod doubts;
pub(super) mod evidence;
mod older;
mod pages;
pub(super) mod references;
mod sections;
mod select;
mod statements;
mod vocabulary;

use self::doubts::RESTORE;
use self::references::HEADER_LINES;
use self::select::Verdict;
use super::abnf::Findings;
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

pub(super) fn extract(lines: &[Line<'_>]) -> Findings {
    let reading = read(lines);
    match older::lines(lines, &reading) {
        Some(lines) => older::merge(reading, read(&lines)),
        None => reading,
    }
}

fn read(lines: &[Line<'_>]) -> Findings {
    let (mut candidates, strays) = candidates::find(&pages::content(lines));
    let foreign = cddl::remove(&mut candidates, lines);
    let names_bnf = |line: &Line<'_>| line.text.contains("BNF") || line.text.contains("Backus");
    let verdicts = select::select(&candidates, lines.iter().any(names_bnf));
    let dropped =
        |location, message, help| Diagnostic::warning(Lint::DroppedText, location, message, help);
    let mut problems = Vec::new();
    for (candidate, verdict) in candidates.iter().zip(&verdicts) {
        let (name, location) = (&candidate.definition.name, candidate.definition.location);
        match *verdict {
            Verdict::Kept | Verdict::Repeat | Verdict::Unrelated => {}
            Verdict::Dropped(reason) => {
                problems.push(dropped(
                    location,
                    format!("`{name}` was left out: {reason}"),
                    RESTORE,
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
            .chain(foreign)
            .map(|(location, message)| dropped(location, message, RESTORE)),
    );
    let kept = candidates
        .into_iter()
        .zip(verdicts)
        .filter(|pair| pair.1 == Verdict::Kept);
    Findings {
        definitions: kept.map(|pair| pair.0.definition).collect(),
        problems,
    }
}
