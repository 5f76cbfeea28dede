//! Input and output, which the examples share.
#![allow(dead_code, reason = "each example uses one of the two")]

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

/// What to print, or why not.
pub type Outcome = Result<String, Box<dyn Error>>;

/// Prints what `process` makes of the file that the command line names, or of standard input.
pub fn run_on_file(process: impl FnOnce(&str) -> Outcome) -> ExitCode {
    let (name, text) = match env::args_os().nth(1) {
        Some(path) => (path.display().to_string(), fs::read_to_string(path)),
        None => ("standard input".into(), io::read_to_string(io::stdin())),
    };
    print(
        &name,
        text.map_err(Into::into).and_then(|text| process(&text)),
    )
}

/// Prints what `process` makes of each line of standard input that is not blank.
pub fn run_on_lines(mut process: impl FnMut(&str) -> Outcome) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for (number, line) in (1..).zip(io::stdin().lines()) {
        let place = format!("line {number}");
        let outcome = match line {
            Ok(line) if line.trim().is_empty() => continue,
            Ok(line) => process(&line),
            Err(error) => return print(&place, Err(error.into())),
        };
        if print(&place, outcome) != ExitCode::SUCCESS {
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn print(place: &str, outcome: Outcome) -> ExitCode {
    match outcome.map(|text| writeln!(io::stdout(), "{text}")) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        Ok(Err(error)) => eprintln!("standard output: {error}"),
        Err(error) => eprintln!("{place}: {error}"),
    }
    ExitCode::FAILURE
}
