//! `earley check`.

use std::collections::HashSet;
use std::io::Write;

use earley::forest::Ambiguity;
use earley::{Grammar, StartRule};
use earley_compiler::ambiguity::{self, Coverage, Extent, Finding};
use earley_compiler::ast::ExprKind;

use crate::args::{Check, GrammarOptions};
use crate::escape::{Quoted, Visible};
use crate::load::{Input, Purpose, counted, for_input, load};
use crate::{Failure, Out, Outcome, Status, terminal};

pub fn run(args: Check, out: &mut Out) -> Outcome {
    let options = args.grammar.into_options();
    let attempts = args.ambiguity.then_some(args.attempts);
    for_input!(options, check(&options, args.effort.into(), attempts, out))
}

fn check<I: Input + ?Sized>(
    options: &GrammarOptions,
    effort: usize,
    attempts: Option<usize>,
    out: &mut Out,
) -> Outcome {
    let grammar = load::<I>(options, Purpose::Check(effort))?;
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
        counted(grammar.__plain_warnings().len(), "warning"),
    )?;
    out.flush()?;
    let (outcome, warnings) = terminal::with_progress("searching", || grammar.__ambiguities());
    // What the search finds is an answer, like that of `--ambiguity`, and not among the warnings.
    for warning in &warnings {
        writeln!(out, "\n{warning}")?;
    }
    let gap = if warnings.is_empty() { "" } else { "\n" };
    writeln!(out, "{gap}{}", verdict(&outcome, warnings.len()))?;
    out.flush()?;
    attempts.map_or(Ok(Status::Success), |attempts| {
        search(&grammar, &outcome.findings, attempts, out)
    })
}

/// One line on what the exact search has shown, and how far it looked.
fn verdict(outcome: &ambiguity::Outcome, shown: usize) -> String {
    let Coverage {
        partings, settled, ..
    } = outcome.coverage;
    let places = format!("{} where two readings can part", counted(partings, "place"));
    let steps = counted(outcome.steps, "step");
    let found = match (shown, outcome.findings.is_empty()) {
        (0, true) => "found no input that two readings divide differently".into(),
        (0, false) => "found only what is allowed".into(),
        _ => format!("found {}", counted(shown, "cause")),
    };
    match outcome.extent {
        Extent::Proved => {
            "ambiguity: proved that no input has two readings that divide it differently".into()
        }
        Extent::Finished => format!(
            "ambiguity: {found}; followed every way from {places}, in {steps}, which is no proof \
             that there is no other"
        ),
        Extent::Unwritable => format!(
            "ambiguity: {found}; followed every way from {places}, in {steps}, but tried no input \
             that needs a matcher function"
        ),
        Extent::Partial => format!(
            "ambiguity: {found}; followed every way from {settled} of {places}, in {steps}, which \
             is no proof; `--effort` looks further"
        ),
    }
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

/// Prints one witness for each rule that has two trees of any kind, in random sentences or in those
/// that the exact search has found.
fn search<I: Input + ?Sized>(
    grammar: &Grammar<I>,
    findings: &[Finding],
    attempts: usize,
    out: &mut Out,
) -> Outcome {
    let (mut sentences, mut longest, mut ambiguous) = (0, 0, HashSet::new());
    let mut show = |start: StartRule<'_, I>, sentence: &[u8], ambiguity: &Ambiguity| {
        if !ambiguous.insert(ambiguity.rule().to_owned()) {
            return Ok(false);
        }
        let (rule, text) = (ambiguity.rule(), Quoted(sentence));
        let (name, readings) = (start.name(), ambiguity.with_input(sentence));
        writeln!(
            out,
            "\n`{rule}` is ambiguous in the `{name}` {text}\n{readings}"
        )
        .and_then(|()| out.flush())
        .map(|()| true)
        .map_err(|error| Failure::Output(error, Status::Rejected))
    };
    for start in outermost(grammar) {
        let search = terminal::with_progress("searching", || I::search(start, attempts));
        sentences += search.sentences();
        longest = longest.max(search.longest());
        for (sentence, ambiguity) in search.witnesses() {
            show(start, sentence.as_ref(), ambiguity)?;
        }
    }
    for Finding { start, input, .. } in findings {
        let start = grammar
            .starts()
            .nth(start.index())
            .expect("it is of this grammar");
        let mut is_new = false;
        if let Ok(forest) = I::from_bytes(input).and_then(|input| start.forest(input)) {
            for ambiguity in forest.ambiguities() {
                is_new |= show(start, input, &ambiguity)?;
            }
        }
        if is_new {
            (sentences, longest) = (sentences + 1, longest.max(input.len()));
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
