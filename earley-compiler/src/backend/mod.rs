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

mod finishing;
mod terminals;

use earley_tables::{KindId, Start, Tables};

use super::ast::{Expr, ExprKind, Location};
use super::resolved::Resolved;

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

/// The longest run of single characters that is written out, which is the fastest to parse.
const UNROLLED: u32 = 1024;
/// The same, for a grammar that this has made too large.
const UNROLLED_AT_NEED: u32 = 8;

/// Compiles a grammar.
pub fn build(grammar: &Resolved) -> Result<Tables, Vec<BuildError>> {
    build_unrolled(grammar, UNROLLED).or_else(|errors| {
        match grammar
            .rules
            .iter()
            .any(|rule| has_middling_count(&rule.body))
        {
            true => build_unrolled(grammar, UNROLLED_AT_NEED).or(Err(errors)),
            false => Err(errors),
        }
    })
}

fn has_middling_count(expr: &Expr<KindId>) -> bool {
    let middling = UNROLLED_AT_NEED + 1..=UNROLLED;
    matches!(expr.kind, ExprKind::Repeat { min, max, .. } if middling.contains(&max.unwrap_or(min)))
        || expr.children().any(has_middling_count)
}

fn build_unrolled(grammar: &Resolved, unrolled: u32) -> Result<Tables, Vec<BuildError>> {
    let kinds = grammar
        .rules
        .iter()
        .map(|rule| rule.name.as_str().into())
        .collect();
    let mut errors = Vec::new();
    let grammar = precedence::stratify(grammar, &mut errors);
    let mut draft = prune::prune(lower::lower(&grammar, unrolled, errors)?);
    let (mut alphabet, mut sets) = classes::classify(&mut draft, grammar.unit);
    let facts = analysis::analyse(&mut draft.program, &draft.starts, &mut sets, alphabet.end());

    let (transducer, mut states) = conv::determinise(&draft.program, &draft.starts, &mut sets)
        .map_err(|rule| {
            let rule = grammar.rule(draft.origins[rule.index()]);
            vec![BuildError {
                message: format!("rule `{}` needs too large an automaton", rule.name),
                help: "a repetition that overlaps what follows it multiplies the states: \
                       lower the count, or move the counted part into a rule of its own",
                location: rule.location,
            }]
        })?;
    let transducer = minimise::minimise(transducer, &mut states, &mut sets);
    corners::plan_descents(&mut draft.program, &facts);
    last_forks::find(&mut draft.program);

    alphabet.sets = sets.into_words();
    let starts = draft
        .starts
        .iter()
        .zip(states)
        .zip(draft.skips)
        .map(|((&rule, state), skips)| Start { rule, state, skips });
    Ok(Tables {
        alphabet,
        program: draft.program,
        transducer,
        starts: starts.collect(),
        kinds,
        names: draft.names,
    })
}
