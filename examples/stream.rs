//! Answers the commands of a small cache protocol as they arrive on standard input. `set` is
//! followed by as many bytes as it says, whatever they are. A bad command costs only its own line.
//!
//!     printf 'set a 5\r\nx\r\ny!\r\nget a\r\n' | cargo run --example stream

use std::collections::HashMap;
use std::io::{self, Write};
use std::process::ExitCode;

use earley::{Limits, ReadError, Scan};

/// The longest command, with its data.
const MOST_BYTES: usize = 16 << 20;

earley::grammar! {
    #![bytes]

    command = "set" SP key SP data CRLF => Set
            / "get" SP key CRLF         => Get
            / "delete" SP key CRLF      => Delete;

    #[text] key = 1*250VCHAR;
    #[label = "a count and that many bytes"] data = @counted;
}

/// A count, CRLF and that many bytes.
fn counted(input: &[u8]) -> Scan {
    let digits = input
        .iter()
        .take(9)
        .take_while(|byte| byte.is_ascii_digit());
    let (length, count) = digits.fold((0, 0), |(length, count), digit| {
        (length + 1, count * 10 + usize::from(digit - b'0'))
    });
    match &input[length..] {
        [b'\r', b'\n', ..] if length > 0 => Scan::Match(length + 2 + count),
        [] | [b'\r'] => Scan::Incomplete,
        _ => Scan::NoMatch,
    }
}

fn answer(command: Command<'_>, cache: &mut HashMap<Vec<u8>, Vec<u8>>) -> String {
    match command {
        Command::Set { key, data, .. } => {
            let mut parts = data.as_bytes().splitn(2, |&byte| byte == b'\n');
            cache.insert(
                key.as_bytes().into(),
                parts.nth(1).unwrap_or_default().into(),
            );
            "STORED".into()
        }
        Command::Get { key, .. } => match cache.get(key.as_bytes()) {
            Some(value) => format!("VALUE {}", value.escape_ascii()),
            None => "NOT FOUND".into(),
        },
        Command::Delete { key, .. } => match cache.remove(key.as_bytes()) {
            Some(_) => "DELETED".into(),
            None => "NOT FOUND".into(),
        },
    }
}

fn serve() -> io::Result<()> {
    let parser = Command::parser().with_limits(Limits::new().input(MOST_BYTES));
    let (mut commands, mut cache) = (parser.messages(io::stdin()), HashMap::new());
    while let Some(message) = commands.next_message() {
        let command = match message {
            Ok(message) => message.parse(),
            Err(ReadError::Parse(error)) => Err(error),
            Err(ReadError::Io(error)) => return Err(error),
        };
        match command {
            Ok(command) => writeln!(io::stdout(), "{}", answer(command, &mut cache))?,
            Err(error) => writeln!(io::stdout(), "ERROR {error}")?,
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match serve() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
