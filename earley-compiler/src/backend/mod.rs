//! From a resolved grammar to tables.
//!
//! The passes run in this order, and each line says what holds afterwards.
//!
//! | Pass | Afterwards |
//! |---|---|
//! | `precedence` | No rule has operators. |
//! | `lower` | Each rule is an automaton whose choices are in the written order. There is one for each way in which the rule is used. |
//! | `prune` | Every op can be reached, and can come to the end of its rule. |
//! | `classes` | Ops test classes of terminals, and no longer ranges of them. |
//! | `analysis` | Each compiled rule knows whether it is nullable or recursive, and its first and follow sets. |
//! | `conv`, `minimise` | There is a minimal transducer, for the recognisers. |
//! | `corners`, `last_forks` | Each rule knows how the tree builder is to enter it. |
//!
//! Macros run unoptimised, so every pass is linear or nearly so. None recurses from rule to rule,
//! since a long chain of rules would overflow the stack.

mod analysis;
mod classes;
mod conv;
mod corners;
mod draft;
mod error;
mod finishing;
mod last_forks;
mod lower;
mod minimise;
mod precedence;
mod prune;
mod signs;
mod terminals;

use earley_tables::{KindId, Start, Tables};

pub use self::error::BuildError;
use super::ast::{Expr, ExprKind};
use super::resolved::Resolved;

/// The longest run of single characters that is written out, which is the fastest to parse.
const UNROLLED: u32 = 1024;
/// The limit on a second attempt, for a grammar that was too large with [`UNROLLED`].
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
