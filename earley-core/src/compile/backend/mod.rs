//! From a resolved grammar to tables.
//!
//! Macros run unoptimised, so every pass here is linear or nearly so, and none recurses over
//! the rule graph.

/// Afterwards no rule has operators.
mod precedence;

/// Afterwards each rule is an ordered automaton over sets of terminals, in the variants that
/// visibility and skipping call for.
mod lower;

/// Afterwards every op is reachable and can finish.
mod prune;

/// Afterwards sets hold classes, not terminals.
mod classes;

/// Afterwards rules know whether they are nullable or recursive, and their first and follow sets.
mod analysis;

/// Afterwards rules know their descent.
mod corners;
mod last_forks;

/// Gives the transducer.
mod conv;
mod minimise;

mod graph;
mod terminals;

use std::prelude::rust_2024::*;

use super::ast::Location;
use super::resolved::Resolved;
use crate::tables::{Start, Tables};

/// Why a grammar that resolved has no tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError {
    /// What is wrong, naming the rule.
    pub message: String,
    /// What to do about it.
    pub help: &'static str,
    /// Where.
    pub location: Location,
}

/// Compiles a grammar.
pub fn build(grammar: &Resolved) -> Result<Tables, BuildError> {
    let kinds = grammar
        .rules
        .iter()
        .map(|rule| rule.name.as_str().into())
        .collect();
    let grammar = precedence::stratify(grammar)?;
    let mut draft = prune::prune(lower::lower(&grammar)?);
    let (mut alphabet, mut sets) = classes::classify(&mut draft, grammar.unit);
    let facts = analysis::analyse(&mut draft.program, &draft.starts, &mut sets, alphabet.end());

    let (transducer, mut states) = conv::determinise(&draft.program, &draft.starts, &mut sets)
        .map_err(|rule| {
            let rule = grammar.rule(draft.origins[rule.index()]);
            BuildError {
                message: std::format!("rule `{}` needs too large an automaton", rule.name),
                help: "a repetition that overlaps what follows it multiplies the states: \
                       lower the count, or move the counted part into a rule of its own",
                location: rule.location,
            }
        })?;
    let transducer = minimise::minimise(transducer, &mut states, &mut sets);
    corners::plan_descents(&mut draft.program, &facts);
    last_forks::find(&mut draft.program);

    alphabet.sets = sets.into_words();
    let starts = draft
        .starts
        .iter()
        .zip(states)
        .map(|(&rule, state)| Start { rule, state });
    Ok(Tables {
        alphabet,
        program: draft.program,
        transducer,
        starts: starts.collect(),
        kinds,
        names: draft.names,
    })
}
