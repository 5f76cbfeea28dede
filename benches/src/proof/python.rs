//! `ast.parse` says which files are Python, and where their statements and operations are.

use std::error::Error;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::process::{Command, Stdio};

use earley::__private::Start;
use earley::Tree;

use super::trial::{Outline, Trial};
use crate::grammars::python::Module;
use crate::sources::PYTHON;

pub fn prove() -> Result<(), Box<dyn Error>> {
    let files = PYTHON.files()?;
    let mut python = Command::new("python3")
        .args(["-c", include_str!("outline.py")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot run python3: {error}"))?;
    let mut paths = python.stdin.take().expect("it is piped");
    for path in &files {
        writeln!(paths, "{}", path.display())?;
    }
    drop(paths);
    let mut answers = BufReader::new(python.stdout.take().expect("it is piped")).lines();

    let mut trial = Trial::new(Module::engine());
    for path in &files {
        let answer = answers.next().ok_or("python3 stopped early")??;
        let Ok(text) = String::from_utf8(fs::read(path)?) else {
            trial.leave_out(path, "it is not UTF-8");
            continue;
        };
        let theirs = their_outline(&answer);
        trial.compare((path, &text), Module::tree(&text), our_outline, theirs);
    }
    python.wait()?;
    trial.conclude()
}

/// Statements are given by their first and last lines.
fn our_outline(tree: &Tree<'_>) -> Outline {
    let text = tree.root().as_bytes();
    let ends_line = |&at: &usize| match text[at] {
        b'\r' => text.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    let line_ends: Vec<_> = (0..text.len()).filter(ends_line).collect();
    let line = |offset| 1 + line_ends.partition_point(|&end| end < offset);
    let mut outline = Outline::default();
    for node in tree.nodes() {
        let span = node.span();
        let operands = || node.children().filter(|child| child.rule() == node.rule());
        match node.rule() {
            "simple" | "compound" | "definition" => outline
                .statements
                .push(line(span.start)..line(span.end - 1)),
            "arithmetic" if operands().count() > 0 => outline.operations.push(span),
            // Only `not`. Python makes one node of a whole chain of `and`, or of `or`.
            "logic" if operands().count() == 1 => outline.operations.push(span),
            _ => {}
        }
    }
    outline
}

fn their_outline(answer: &str) -> Result<Outline, String> {
    if let Some(why) = answer.strip_prefix("! ") {
        return Err(why.into());
    }
    let range = |pair: &str| -> Option<Range<usize>> {
        let (first, last) = pair.split_once('-')?;
        Some(first.parse().ok()?..last.parse().ok()?)
    };
    let ranges = |list: &str| {
        let ranges: Option<_> = list.split_whitespace().map(range).collect();
        ranges.expect("the script prints pairs of numbers")
    };
    let (statements, operations) = answer.split_once(';').expect("the script prints two lists");
    Ok(Outline {
        statements: ranges(statements),
        operations: ranges(operations),
    })
}
