//! The `earley` command.

mod args;
mod check;
mod escape;
mod extract;
mod generate;
mod graph;
mod load;
mod parse;
mod print;
mod railroad;
mod rust_file;
mod terminal;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::args::Command;

/// How a command ended, from the best to the worst. The number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    Rejected = 1,
    Usage = 2,
    Limit = 3,
}

/// What ends a command early.
enum Failure {
    /// It has been reported.
    Reported(Status),
    /// Writing failed, when the answers so far came to this status.
    Output(io::Error, Status),
}

impl Failure {
    fn report(status: Status, message: &str) -> Self {
        terminal::error(message);
        Self::Reported(status)
    }

    /// Keeps an answer that was reached before the output failed.
    fn after(self, reached: Status) -> Self {
        match self {
            Self::Output(error, status) => Self::Output(error, status.max(reached)),
            reported => reported,
        }
    }

    fn unreadable(name: &str, error: &io::Error) -> Self {
        let is_limit = error.kind() == io::ErrorKind::OutOfMemory;
        let status = if is_limit {
            Status::Limit
        } else {
            Status::Usage
        };
        Self::report(status, &format!("cannot read `{name}`: {error}"))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error, Status::Success)
    }
}

type Outcome = Result<Status, Failure>;

/// Standard output.
type Out = BufWriter<io::StdoutLock<'static>>;

fn main() -> ExitCode {
    let command = Command::parse();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = run(command, &mut out).and_then(|status| match out.flush() {
        Ok(()) => Ok(status),
        Err(error) => Err(Failure::Output(error, status)),
    });
    let status = match outcome {
        Ok(status) | Err(Failure::Reported(status)) => status,
        // The reader has all that it wants.
        Err(Failure::Output(error, status)) if error.kind() == io::ErrorKind::BrokenPipe => status,
        Err(Failure::Output(error, _)) => {
            terminal::error(&format!("cannot write the output: {error}"));
            Status::Usage
        }
    };
    ExitCode::from(status as u8)
}

fn run(mut command: Command, out: &mut Out) -> Outcome {
    match &mut command {
        Command::Check(args) => rust_file::read(args.grammar.options_mut(), false),
        Command::Parse(args) => rust_file::read(&mut args.grammar, true),
        Command::Extract(_) => Ok(()),
        Command::Generate(args) => rust_file::read(args.grammar.options_mut(), true),
        Command::Graph(args) => rust_file::read(args.grammar.options_mut(), false),
        Command::Railroad(args) => rust_file::read(args.grammar.options_mut(), false),
    }?;
    match command {
        Command::Check(args) => check::run(args, out),
        Command::Parse(args) => parse::run(&args, out),
        Command::Extract(args) => extract::run(&args, out),
        Command::Generate(args) => generate::run(args, out),
        Command::Graph(args) => graph::run(args, out),
        Command::Railroad(args) => railroad::run(args, out),
    }
}
