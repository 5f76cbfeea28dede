//! `earley extract`.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use earley_compiler::ast::SourceId;
use earley_compiler::{Diagnostic, Folder, Lint, Options, Sources};

use crate::args::Extract;
use crate::escape::Visible;
use crate::{Failure, Out, Outcome, Status, terminal};

pub fn run(args: &Extract, out: &mut Out) -> Outcome {
    let name = args.file.display().to_string();
    let bytes = fs::read(&args.file).map_err(|error| Failure::unreadable(&name, &error))?;
    let mut sources = Sources::new();
    let source = sources.add_file(&name, &bytes, None);
    let (rules, problems) = match &args.library {
        Some(folder) => with_library(&mut sources, source, folder)?,
        None => alone(&sources, source),
    };
    for problem in &problems {
        terminal::show(&(sources.render(problem, terminal::has_color()) + "\n"));
    }
    if rules.is_empty() {
        return Err(Failure::report(
            Status::Usage,
            &format!("found no ABNF in `{name}`"),
        ));
    }
    let has_errors = problems.iter().any(Diagnostic::is_error);
    let status = if has_errors {
        Status::Usage
    } else {
        Status::Success
    };
    let is_terminal = io::stdout().is_terminal();
    for line in rules.lines() {
        if is_terminal {
            writeln!(out, "{}", Visible(line.as_bytes()))
        } else {
            writeln!(out, "{line}")
        }
        .map_err(|error| Failure::Output(error, status))?;
    }
    Ok(status)
}

/// The rules of a document as they are written, and what is wrong with its text.
fn alone(sources: &Sources, source: SourceId) -> (String, Vec<Diagnostic>) {
    let definitions = || sources.definitions(source).map(|id| sources.definition(id));
    let of_rules = definitions().flat_map(|definition| &definition.problems);
    let mut problems: Vec<_> = sources
        .problems(source)
        .iter()
        .chain(of_rules)
        .cloned()
        .collect();
    if !sources.templates().is_empty() {
        // To the reader `list<x>` lacks a space. Only resolution knows that it is a template's use.
        let options = Options {
            every_rule: true,
            ..Options::default()
        };
        let confirmed = earley_compiler::resolve(sources, &options).diagnostics;
        problems.retain(|problem| problem.is_error() || confirmed.contains(problem));
    }
    let older = definitions().find(|definition| definition.is_older);
    problems.extend(older.map(|definition| definition.older_notation()));
    problems.sort_by_key(|problem| problem.location);
    let rules: Vec<_> = sources
        .definitions(source)
        .filter_map(|id| sources.abnf(id))
        .collect();
    (rules.join("\n\n"), problems)
}

/// The same with all that the rules borrow. Here it is an error if anything is still lacking.
fn with_library(
    sources: &mut Sources,
    source: SourceId,
    path: &Path,
) -> Result<(String, Vec<Diagnostic>), Failure> {
    let mut folder = Folder::open(path, path)
        .map_err(|error| Failure::unreadable(&path.display().to_string(), &error))?;
    if sources.definitions(source).next().is_none() {
        return Ok(alone(sources, source));
    }
    if let Some(name) = sources.templates().first() {
        let message = format!("`{name}` is a template, which `extract --library` cannot write out");
        return Err(Failure::report(Status::Usage, &message));
    }
    let options = Options {
        every_rule: true,
        // These depend on how the rules will be used.
        allow: vec![Lint::Utf8Octets, Lint::Cycle, Lint::EmptyRepetition],
        ..Options::default()
    };
    earley_compiler::borrow(sources, &options, &mut folder);
    let problems = earley_compiler::resolve(sources, &options).diagnostics;
    Ok((earley_compiler::flatten(sources, source), problems))
}
