//! What the command prints, and its exit statuses.
//!
//! A transcript is a series of cases, with an empty line between them:
//!
//! ```text
//! $ earley parse -g sum.abnf    the command, run in `command/`
//! in  1-2                       its standard input, in which \n and \r are escapes
//! out e 0..3                    a line of standard output
//! err error: …                  a line of standard error
//! exit 0                        its exit status
//! ```
//!
//! `{…}` stands for text that was never promised: the sizes of the tables, and the words of the
//! operating system. A last line `{more}` stands for one or more characters of further advice, or
//! for none if there are lines before it.

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Answer {
    pub out: String,
    pub err: String,
    pub status: i32,
}

pub fn run<'a>(arguments: impl IntoIterator<Item = &'a str>, input: &str) -> Answer {
    let mut child = Command::new(env!("CARGO_BIN_EXE_earley"))
        .args(arguments)
        .current_dir(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/released/command"
        ))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // Every input fits in the pipe, but the command may end without reading it.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    Answer {
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
        status: output.status.code().unwrap(),
    }
}

struct Case<'a> {
    text: &'a str,
}

impl<'a> Case<'a> {
    fn all(transcript: &'a str) -> impl Iterator<Item = Self> {
        transcript.split("\n\n").map(|text| Self { text })
    }

    /// The lines that start with a tag, without it.
    fn lines(&self, tag: &str) -> Vec<&'a str> {
        let rests = self.text.lines().filter_map(|line| line.strip_prefix(tag));
        rests
            .map(|rest| rest.strip_prefix(' ').unwrap_or(rest))
            .collect()
    }

    /// Runs the command, and checks its exit status.
    fn run(&self) -> Answer {
        let input = self
            .lines("in ")
            .concat()
            .replace("\\n", "\n")
            .replace("\\r", "\r");
        let answer = run(self.lines("$ earley")[0].split(' '), &input);
        assert_eq!(
            [answer.status.to_string()],
            *self.lines("exit"),
            "{}",
            self.text
        );
        answer
    }
}

fn is_line(expected: &str, found: &str) -> bool {
    let Some((start, expected)) = expected.split_once("{…}") else {
        return expected == found;
    };
    found.strip_prefix(start).is_some_and(|found| {
        (1..=found.len()).any(|at| found.get(at..).is_some_and(|rest| is_line(expected, rest)))
    })
}

fn is_output(expected: &[&str], output: &str) -> bool {
    let found: Vec<_> = output.split_terminator('\n').collect();
    let (expected, has_length) = match expected {
        [first @ .., "{more}"] => (first, found.len() >= first.len().max(1)),
        all => (all, found.len() == all.len()),
    };
    has_length
        && (output.is_empty() || output.ends_with('\n'))
        && expected
            .iter()
            .zip(found)
            .all(|(expected, found)| is_line(expected, found))
}

/// The lines of an output beside the expected ones, which must all be there, in their order.
/// Empty lines do not count.
pub fn additions<'a>(expected: &[&str], output: &'a str) -> Option<Vec<&'a str>> {
    let mut expected = expected.iter().peekable();
    let added = (output.lines())
        .filter(|found| expected.next_if(|line| is_line(line, found)).is_none())
        .filter(|found| !found.is_empty())
        .collect();
    expected.next().is_none().then_some(added)
}

fn replay(transcript: &str) {
    for case in Case::all(transcript) {
        let Answer { out, err, .. } = case.run();
        assert!(
            is_output(&case.lines("out"), &out) && is_output(&case.lines("err"), &err),
            "{}\n\nbut it printed\n{out}{err}",
            case.text
        );
    }
}

#[test]
fn parse() {
    replay(include_str!("command/parse.transcript"));
}

#[test]
fn extract_generate_and_graph() {
    replay(include_str!("command/others.transcript"));
}

/// `check` may come to say more about ambiguity, and only about that: one line on what it proved
/// and, for a grammar that is ambiguous, its findings.
#[test]
fn check() {
    for case in Case::all(include_str!("command/check.transcript")) {
        let Answer { out, err, status } = case.run();
        let (expected_out, expected_err) = (case.lines("out"), case.lines("err"));
        let is_as_released = if status == 2 {
            is_output(&expected_out, &out) && is_output(&expected_err, &err)
        } else {
            let command = case.lines("$ earley")[0];
            let is_ambiguous = command.contains("sum.abnf") || command.contains("cycle.abnf");
            let added = additions(&expected_out, &out).zip(additions(&expected_err, &err));
            added.is_some_and(|(out, err)| {
                let added = [out, err].concat();
                added.len() <= 1 || is_ambiguous && added.concat().contains("ambigu")
            })
        };
        assert!(
            is_as_released,
            "{}\n\nbut it printed\n{out}{err}",
            case.text
        );
    }
}

/// The drawing itself is another library's, so what is frozen is what a reader can link to and read.
#[test]
fn railroad() {
    let Answer { out, err, status } = run(["railroad", "settings.abnf"], "");
    assert_eq!((status, err.as_str()), (0, ""));
    assert!(out.to_lowercase().starts_with("<!doctype html>") && out.ends_with("</html>\n"));
    let sections = out.split("<section id=\"").skip(1);
    let names: Vec<_> = sections.filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(names, ["file", "entry", "value", "name", "number"]);
    assert_eq!(out.matches("<svg ").count(), 5);
    for text in [
        "<pre>number = [&quot;-&quot;] 1*9DIGIT</pre>",
        r##"<p>Used by <a href="#entry">entry</a>, <a href="#value">value</a></p>"##,
        r##"xlink:href="#number""##,
    ] {
        assert!(out.contains(text), "{text}");
    }

    let Answer { out, err, status } = run(["railroad", "--svg", "settings.abnf"], "");
    assert_eq!((status, err.as_str()), (0, ""));
    assert!(out.starts_with("<svg ") && out.trim_end().ends_with("</svg>"));
    for text in names.into_iter().chain(["comma-separated", "1 to 9 times"]) {
        assert!(out.contains(&format!("{text}</text>")), "{text}");
    }
}

#[test]
fn help_and_version() {
    let help = run(["--help"], "");
    assert_eq!(help.status, 0);
    for command in ["check", "parse", "extract", "generate", "graph", "railroad"] {
        assert!(help.out.contains(&format!("\n  {command} ")), "{command}");
        let Answer { out, status, .. } = run([command, "--help"], "");
        assert!(status == 0 && out.contains("Usage: earley"), "{out}");
    }
    let Answer { out, status, .. } = run(["--version"], "");
    assert_eq!(
        (status, out),
        (0, format!("earley {}\n", env!("CARGO_PKG_VERSION")))
    );
}
