//! The examples, run as their first lines say.

use std::io::Write;
use std::process::{Command, Stdio};

/// What an example prints to standard output and to standard error. It fails if it has errors.
fn run(example: &str, arguments: &[&str], input: &str) -> (String, String) {
    let mut child = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--example", example])
        .args((example == "extensible").then_some("--features=compile"))
        .arg("--")
        .args(arguments)
        .current_dir(crate::scratch::ROOT)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (
        out,
        if output.status.success() {
            String::new()
        } else {
            errors
        },
    )
}

fn prints(example: &str, arguments: &[&str], input: &str) -> String {
    let (out, errors) = run(example, arguments, input);
    assert_eq!(errors, "");
    out
}

#[test]
fn lua() {
    let report = prints("lua", &["examples/data/stack.lua"], "");
    assert!(
        report.starts_with("5 statements\nfunction new at "),
        "{report}"
    );
    assert!(
        report.contains("comment \"--[[ grows by one ]]\" at "),
        "{report}"
    );
}

#[test]
fn python() {
    let outline = prints("python", &["examples/data/shapes.py"], "");
    let names: Vec<_> = outline
        .lines()
        .filter_map(|line| line.split(" at ").next())
        .collect();
    assert_eq!(
        names,
        ["4 statements", "class Circle", "  def area", "def describe"]
    );
}

#[test]
fn lua_errors() {
    let (_, errors) = run("lua_errors", &["examples/data/mistakes.lua"], "");
    assert!(errors.ends_with("3 errors in 4 statements\n"), "{errors}");
    assert!(
        errors.contains(r#""end" was inserted on line 11"#),
        "{errors}"
    );
}

#[test]
fn config() {
    let tree = prints("config", &["examples/data/server.conf"], "");
    assert!(
        tree.starts_with("File {") && tree.contains(r#"Value::Number(Number("443" @ 51..54))"#),
        "{tree}"
    );
    assert!(
        run("config", &["missing.conf"], "")
            .1
            .contains("missing.conf: ")
    );
}

#[test]
fn json() {
    let outline = prints("json", &[], r#" {"a\"": [1e3, {}], "b": null} "#);
    assert_eq!(
        outline,
        "$.\"a\\\"\"[0] = 1e3\n$.\"a\\\"\"[1] = {}\n$.\"b\" = null\n"
    );
    assert_eq!(
        prints("json", &["examples/data/sample.json"], "")
            .lines()
            .count(),
        5
    );
    assert!(run("json", &[], "[01]").1.contains("standard input: "));
}

#[test]
fn calc() {
    let input = "2 + 3 * 4\n2 ^ 3 ^ 2\n9 - 7 - 5\n\nx = 3!\n-x ^ 2\n";
    assert_eq!(prints("calc", &[], input), "14\n512\n-3\n6\n-36\n");
    let (out, errors) = run("calc", &[], "1 + 2 / 0\n1\n");
    assert!(
        out == "1\n" && errors.ends_with("line 1: division by zero at 4..9\n"),
        "{errors}"
    );
}

#[test]
fn radix() {
    assert_eq!(
        prints("radix", &[], "4 35 d+\n4 35 o+\n4 35 h+\n"),
        "39\n33\n57\n"
    );
    assert!(run("radix", &[], "4 38 o+\n").1.contains("invalid digit"));
}

#[test]
fn logos() {
    let statements = prints("logos", &[], "let a = 1 + b * f(2, 3);\nlet lets = (a);");
    assert_eq!(
        statements,
        "0..24: a = (1 + (b * f(2, 3)))\n25..40: lets = a\n"
    );
}

#[test]
fn extensible() {
    assert_eq!(
        prints("extensible", &[], "13+5*7; CHANGE; 13 5 7 * +;\n"),
        "48\nSwitching to Postfix\n48\n"
    );
    assert_eq!(
        prints("extensible", &[], "CHANGE; CHANGE; 20 6 2 / -;")
            .lines()
            .last(),
        Some("17")
    );
    assert!(
        run("extensible", &[], "CHANGE;\n1+2;")
            .1
            .contains("line 2, column 2: expected")
    );
}

#[test]
fn stream() {
    let commands = "set a 8\r\nget a\r\n!\r\nget a\r\nset b x\r\nget b\ndelete a\r\nget a\r\n";
    let answers = r#"STORED
VALUE get a\r\n!
ERROR line 5, column 7: expected a count and that many bytes in command, found "x"
ERROR line 6, column 6: expected VCHAR or CRLF in command, found LF; the line ends in LF, but the grammar wants CRLF
DELETED
NOT FOUND
"#;
    assert_eq!(prints("stream", &[], commands), answers);
}

/// Each line with what the `timestamp` example makes of it: its usual form, or a part of the error.
const TIMESTAMPS: [(&str, Result<&str, &str>); 8] = [
    ("1985-04-12t23:20:50.520z", Ok("1985-04-12T23:20:50.52Z")),
    ("1990-12-31T15:59:60-08:00", Ok("1990-12-31T15:59:60-08:00")),
    (
        "2000-02-29T00:00:10.0000000019+00:20",
        Ok("2000-02-29T00:00:10.000000001+00:20"),
    ),
    (
        "1900-02-29T12:00:00Z",
        Err("the day must be from 1 to 28\n --> 1:9"),
    ),
    (
        "2024-13-01T12:00:00Z",
        Err("the month must be from 1 to 12\n --> 1:6"),
    ),
    (
        "2024-12-01T12:00:00+24:00",
        Err("the hour must be from 0 to 23\n --> 1:21"),
    ),
    (
        "1990-12-31T23:59:60-08:00",
        Err("only at 23:59 UTC\n --> 1:1"),
    ),
    ("2024-12-01 12:00:00Z", Err("found a space\n --> 1:11")),
];

/// `run` takes the program's input, and gives its output and its errors.
fn check_timestamps(run: impl FnOnce(&str) -> (String, String)) {
    let (out, errors) = run(&TIMESTAMPS.map(|case| case.0).join("\n"));
    assert!(
        out.lines()
            .eq(TIMESTAMPS.iter().filter_map(|case| case.1.ok())),
        "{out}{errors}"
    );
    for part in TIMESTAMPS.iter().filter_map(|case| case.1.err()) {
        assert!(errors.contains(part), "{part} is not in {errors}");
    }
}

#[test]
fn timestamp() {
    check_timestamps(|input| run("timestamp", &[], input));
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn timestamp_from_the_text_of_rfc_3339() {
    let (before, rest) = (include_str!("../../examples/timestamp.rs"))
        .split_once("earley::grammar! {")
        .unwrap();
    let (_, after) = rest.split_once("\n}\n").unwrap();
    let package = crate::scratch::Crate::new("rfc3339");
    let grammar = include_str!("data/rfc3339.rs");
    package.write("src/main.rs", &format!("{before}{grammar}{after}"));
    package.write(
        "src/support.rs",
        include_str!("../../examples/support/mod.rs"),
    );
    let run_on = |input: &str| {
        let output = package.cargo(&["run"], input);
        [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8(bytes).unwrap())
            .into()
    };
    check_timestamps(run_on);

    let cases = earley_test_support::corpus::cases("cases/datetime.jsonl");
    let is_line = |input: &str| !input.contains('\n') && !input.trim().is_empty();
    for accept in [true, false] {
        let lines: Vec<_> = (cases.iter())
            .filter(|case| case.rule == "date-time" && case.accept == accept)
            .filter_map(|case| {
                str::from_utf8(&case.input)
                    .ok()
                    .filter(|input| is_line(input))
            })
            .collect();
        let (out, errors): (String, String) = run_on(&lines.join("\n"));
        let counts = (out.lines().count(), errors.matches("\nerror: ").count());
        assert!(lines.len() > 5);
        assert_eq!(
            counts,
            if accept {
                (lines.len(), 0)
            } else {
                (0, lines.len())
            },
            "{errors}"
        );
        assert_eq!(out, run("timestamp", &[], &lines.join("\n")).0);
    }
}
