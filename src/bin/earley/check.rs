//! `earley check`.

use std::collections::HashSet;
use std::io::Write;

use earley::{Grammar, StartRule};
use earley_compiler::ast::ExprKind;

use crate::args::{Check, GrammarOptions};
use crate::escape::{Quoted, Visible};
use crate::load::{Input, Purpose, counted, for_input, load};
use crate::{Failure, Out, Outcome, Status, terminal};

pub fn run(args: Check, out: &mut Out) -> Outcome {
    let options = args.grammar.into_options();
    let attempts = args.ambiguity.then_some(args.attempts);
    for_input!(options, check(&options, attempts, out))
}

fn check<I: Input + ?Sized>(
    options: &GrammarOptions,
    attempts: Option<usize>,
    out: &mut Out,
) -> Outcome {
    let grammar = load::<I>(options, Purpose::Check)?;
    show_prose(&grammar);
    for line in grammar.__borrowed().lines() {
        writeln!(out, "{}", Visible(line.as_bytes()))?;
    }
    let tables = grammar.__parser().tables();
    let origins = grammar.__resolution().origins.iter();
    let rules = origins
        .filter(|origin| !origin.definitions.is_empty())
        .count();
    writeln!(
        out,
        "{}, {}, {}, {}",
        counted(rules, "rule"),
        counted(tables.transducer.states.len(), "state"),
        counted(tables.encode().len(), "table byte"),
        counted(grammar.warnings().len(), "warning"),
    )?;
    out.flush()?;
    attempts.map_or(Ok(Status::Success), |attempts| {
        search(&grammar, attempts, out)
    })
}

/// Says how each prose value was read, unless a warning has said so.
fn show_prose<I: ?Sized>(grammar: &Grammar<I>) {
    let resolution = grammar.__resolution();
    let warned: HashSet<_> = (resolution.diagnostics.iter())
        .map(|warning| &warning.message)
        .collect();
    for note in resolution
        .prose
        .iter()
        .filter(|note| !warned.contains(&note.message))
    {
        let place = grammar.__sources().position(note.location);
        let place = place.map_or(String::new(), |(file, line, _)| format!("{file}:{line}: "));
        let doubt = note
            .doubt
            .as_ref()
            .map_or(String::new(), |doubt| format!("; {doubt}"));
        let text = format!("note: {place}{}{doubt}", note.message);
        terminal::show(&Visible(text.as_bytes()).to_string());
    }
}

/// Prints one witness for each rule that is found to be ambiguous.
fn search<I: Input + ?Sized>(grammar: &Grammar<I>, attempts: usize, out: &mut Out) -> Outcome {
    let (mut sentences, mut longest, mut ambiguous) = (0, 0, HashSet::new());
    for start in outermost(grammar) {
        let search = terminal::with_progress("searching", || I::search(start, attempts));
        sentences += search.sentences();
        longest = longest.max(search.longest());
        for (sentence, ambiguity) in search.witnesses() {
            if ambiguous.insert(ambiguity.rule().to_owned()) {
                let (rule, text) = (ambiguity.rule(), Quoted(sentence.as_ref()));
                let (name, readings) = (start.name(), ambiguity.with_input(sentence));
                writeln!(
                    out,
                    "\n`{rule}` is ambiguous in the `{name}` {text}\n{readings}"
                )
                .and_then(|()| out.flush())
                .map_err(|error| Failure::Output(error, Status::Rejected))?;
            }
        }
    }
    let scope = format!(
        "{} of up to {}",
        counted(sentences, "sentence"),
        counted(longest, "byte")
    );
    if ambiguous.is_empty() {
        writeln!(
            out,
            "found no ambiguity in {scope}; other sentences may have one"
        )?;
        return Ok(Status::Success);
    }
    writeln!(
        out,
        "\nfound {} in {scope}",
        counted(ambiguous.len(), "ambiguous rule")
    )?;
    Ok(Status::Rejected)
}

/// Start rules that between them reach every rule: those that nothing names, then one of each
/// group that name only each other.
fn outermost<I: ?Sized>(grammar: &Grammar<I>) -> Vec<StartRule<'_, I>> {
    let resolved = &grammar.__resolution().grammar;
    let called_by = |rule| {
        let (mut called, mut pending) = (Vec::new(), vec![&resolved.rule(rule).body]);
        while let Some(expr) = pending.pop() {
            pending.extend(expr.children());
            if let ExprKind::Rule(callee) = expr.kind {
                called.push(callee);
            }
        }
        called
    };
    let named: HashSet<_> = resolved
        .starts
        .iter()
        .copied()
        .flat_map(called_by)
        .collect();
    let mut starts: Vec<_> = resolved
        .starts
        .iter()
        .copied()
        .zip(grammar.starts())
        .collect();
    starts.sort_by_key(|(rule, _)| named.contains(rule));
    let mut reached = HashSet::new();
    starts.retain(|&(rule, _)| {
        let (is_new, mut pending) = (!reached.contains(&rule), vec![rule]);
        while let Some(rule) = pending.pop() {
            if reached.insert(rule) {
                pending.extend(called_by(rule));
            }
        }
        is_new
    });
    starts.into_iter().map(|(_, start)| start).collect()
}
