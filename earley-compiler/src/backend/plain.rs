//! Runs the passes on a grammar whose terminals are those of the engines.

use earley_tables::{Alphabet, KindId, Program, RuleId, Start, Tables};

use super::error::BuildError;
use super::{
    analysis, classes, conv, corners, forecasts, last_forks, lower, minimise, precedence, prune,
};
use crate::ast::{Expr, ExprKind};
use crate::resolved::Resolved;

/// The longest run of single characters that is written out, which is the fastest to parse.
const UNROLLED: u32 = 1024;
/// The limit on a second attempt, for a grammar that was too large with [`UNROLLED`].
const UNROLLED_AT_NEED: u32 = 8;

pub(super) fn build(grammar: &Resolved) -> Result<Tables, Vec<BuildError>> {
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

/// Only the program and its alphabet, with the rule that each start rule has become.
pub(super) fn program(
    grammar: &Resolved,
) -> Result<(Program, Alphabet, Vec<RuleId>), Vec<BuildError>> {
    let mut errors = Vec::new();
    let grammar = precedence::stratify(grammar, &mut errors);
    let mut draft = prune::prune(lower::lower(&grammar, UNROLLED, errors)?);
    let (mut alphabet, mut sets) = classes::classify(&mut draft, grammar.unit);
    analysis::analyse(&mut draft.program, &draft.starts, &mut sets, alphabet.end());
    alphabet.sets = sets.into_words();
    Ok((draft.program, alphabet, draft.starts))
}

fn has_middling_count(expr: &Expr<KindId>) -> bool {
    let middling = UNROLLED_AT_NEED + 1..=UNROLLED;
    matches!(expr.kind, ExprKind::Repeat { min, max, .. } if middling.contains(&max.unwrap_or(min)))
        || expr.children().any(has_middling_count)
}

fn build_unrolled(grammar: &Resolved, unrolled: u32) -> Result<Tables, Vec<BuildError>> {
    let kinds: Vec<_> = grammar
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
                       lower the count, or move the counted part into a rule of its own"
                    .into(),
                location: rule.location,
            }]
        })?;
    let transducer = minimise::minimise(transducer, &mut states, &mut sets);
    corners::plan_descents(&mut draft.program, &facts, grammar.language.is_some());
    last_forks::find(&mut draft.program);
    forecasts::find(&mut draft.program, &mut sets, alphabet.end());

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
        transducer: transducer.into(),
        starts: starts.collect(),
        kinds: kinds.into(),
        names: draft.names.into(),
        lexer: None,
    })
}
