//! The lint `ambiguous`: looks for an input that two readings divide differently into nodes.
//!
//! It works on the compiled tables, where skipping, tokens, exclusions and precedence are spelled
//! out. Whether a grammar is ambiguous cannot be decided, so the search has a budget. That counts
//! steps, and never time, so a build gives the same warnings everywhere.
//!
//! | Modules | Job |
//! |---|---|
//! | `letters`, `shortest`, `net` | What can be written, the shortest ways, and what can come next |
//! | `walks`, `pairs`, `schedule` | Two walks over one text, from where they part until they meet |
//! | `replay`, `reading` | The input and the nodes of such a meeting, and whether anything is at stake |
//! | `writing`, `chart`, `chosen` | The input as text, parsed again, and the tree that `parse` takes |
//! | `finding`, `search`, `report` | The best input for each cause, and its warning |
//!
//! Beginning at a conflict and working outwards comes from Isradisaikul and Myers, "Finding
//! Counterexamples from Parsing Conflicts" (2015).

mod chart;
mod chosen;
mod finding;
mod letters;
mod mask;
mod net;
mod pairs;
mod reading;
mod replay;
mod report;
mod schedule;
mod search;
mod shortest;
mod table;
mod walks;
mod writing;

use earley_tables::Tables;

pub use self::finding::{Finding, Taken};
pub use self::reading::{Node, Reading, Stake};
use self::report::Reporter;
pub use self::schedule::Coverage;
pub use self::search::{Extent, Outcome, search};
use crate::definition::Options;
use crate::diagnostic::{Diagnostic, Lint};
use crate::resolve::Resolution;
use crate::sources::Sources;

/// The most warnings that a build gives.
const MOST_SHOWN: usize = 5;

/// How many steps a build spends on a grammar. A small one has little to search.
pub fn build_budget(tables: &Tables) -> usize {
    (50_000 + 500 * tables.program.ops.len()).min(1_300_000)
}

/// Searches with the effort that the options give, and returns what it found with its warnings.
/// There are none of those if the options allow the lint.
pub fn check(
    sources: &Sources,
    options: &Options,
    resolution: &Resolution,
    tables: &Tables,
) -> (Outcome, Vec<Diagnostic>) {
    let budget = build_budget(tables).saturating_mul(options.effort.unwrap_or(1));
    let outcome = search(&resolution.grammar, tables, budget);
    if options.allow.contains(&Lint::Ambiguous) {
        return (outcome, Vec::new());
    }
    let mut warnings = warnings(sources, resolution, tables, &outcome.findings);
    if options.effort.is_none() && warnings.len() > MOST_SHOWN {
        let more = warnings.split_off(MOST_SHOWN).len();
        let rules = if more == 1 { "rule is" } else { "rules are" };
        warnings[MOST_SHOWN - 1].notes.push(format!(
            "{more} more {rules} ambiguous; `earley check FILE` shows them all, and takes a Rust \
             file that holds the `grammar!`"
        ));
    }
    (outcome, warnings)
}

/// The warnings of a build, if the options ask for them.
pub fn lint(
    sources: &Sources,
    options: &Options,
    resolution: &Resolution,
    tables: &Tables,
) -> Vec<Diagnostic> {
    match options.wants(Lint::Ambiguous) {
        true => check(sources, options, resolution, tables).1,
        false => Vec::new(),
    }
}

/// One warning for each cause that is not allowed, the worst first.
///
/// Findings have one cause if their readings part in the same rule, or are of the same rule.
pub fn warnings(
    sources: &Sources,
    resolution: &Resolution,
    tables: &Tables,
    findings: &[Finding],
) -> Vec<Diagnostic> {
    let reporter = Reporter {
        sources,
        resolution,
        tables,
    };
    let (mut parted, mut read, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for found in findings {
        let (fork, kind) = (found.rules[0], found.readings[0].node().kind);
        if parted.contains(&fork) || read.contains(&kind) {
            continue;
        }
        parted.push(fork);
        if !found
            .rules
            .iter()
            .chain([&kind])
            .any(|&rule| reporter.allows(rule))
        {
            read.push(kind);
            warnings.push(reporter.warning(found));
        }
    }
    warnings
}
