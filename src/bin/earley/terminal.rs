//! Standard error: messages, colour and progress. A failure to write there is ignored.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use earley::Diagnostic;

use crate::escape::Visible;

const ERASE_LINE: &str = "\r\x1B[K";

fn is_terminal() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether messages may have colour.
pub fn has_color() -> bool {
    is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes text that is already safe to show, and a line end.
pub fn show(text: &str) {
    let erase = if is_terminal() { ERASE_LINE } else { "" };
    _ = io::stderr().write_all(format!("{erase}{text}\n").as_bytes());
}

pub fn error(message: &str) {
    let title = if has_color() {
        "\x1B[1;91merror\x1B[0m"
    } else {
        "error"
    };
    show(&format!("{title}: {}", Visible(message.as_bytes())));
}

/// Shows the first hundred of `diagnostics`, and counts the others.
pub fn diagnostics(mut diagnostics: impl Iterator<Item = Diagnostic>) {
    for diagnostic in diagnostics.by_ref().take(100) {
        let text = if has_color() {
            diagnostic.render_colored()
        } else {
            diagnostic.to_string()
        };
        show(&(text + "\n"));
    }
    match diagnostics.count() {
        0 => {}
        more => show(&format!("and {more} more\n")),
    }
}

/// Does `work`. If that takes more than a second, a terminal shows `activity` and the time so far.
pub fn with_progress<T>(activity: &str, work: impl FnOnce() -> T) -> T {
    if !is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (done, waiting) = mpsc::channel::<()>();
        // Without a thread there is no progress to see, and no other harm.
        _ = thread::Builder::new().spawn_scoped(scope, move || {
            let (start, mut erase) = (Instant::now(), "");
            while waiting.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                erase = ERASE_LINE;
                _ = write!(
                    io::stderr(),
                    "{erase}{activity}… {} s",
                    start.elapsed().as_secs()
                );
            }
            _ = write!(io::stderr(), "{erase}");
        });
        let result = work();
        drop(done);
        result
    })
}
