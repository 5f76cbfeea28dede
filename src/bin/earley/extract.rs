//! `earley extract`.

use std::fs;
use std::io::{self, IsTerminal, Write};

use earley_compiler::{Diagnostic, Sources};

use crate::args::Extract;
use crate::escape::Visible;
use crate::{Failure, Out, Outcome, Status, terminal};

pub fn run(args: &Extract, out: &mut Out) -> Outcome {
    let name = args.file.display().to_string();
    let bytes = fs::read(&args.file).map_err(|error| Failure::unreadable(&name, &error))?;
    let mut sources = Sources::new();
    let source = sources.add_file(&name, &bytes, None);
    let of_rules = sources
        .definitions(source)
        .flat_map(|id| &sources.definition(id).problems);
    let mut problems: Vec<&Diagnostic> = sources.problems(source).iter().chain(of_rules).collect();
    problems.sort_by_key(|problem| problem.location);
    for problem in &problems {
        terminal::show(&(sources.render(problem, terminal::has_color()) + "\n"));
    }
    let rules: Vec<_> = sources
        .definitions(source)
        .filter_map(|id| sources.abnf(id))
        .collect();
    if rules.is_empty() {
        return Err(Failure::report(
            Status::Usage,
            &format!("found no ABNF in `{name}`"),
        ));
    }
    let has_errors = problems.into_iter().any(Diagnostic::is_error);
    let status = if has_errors {
        Status::Usage
    } else {
        Status::Success
    };
    let is_terminal = io::stdout().is_terminal();
    for line in rules.join("\n\n").lines() {
        if is_terminal {
            writeln!(out, "{}", Visible(line.as_bytes()))
        } else {
            writeln!(out, "{line}")
        }
        .map_err(|error| Failure::Output(error, status))?;
    }
    Ok(status)
}
