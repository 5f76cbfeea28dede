//! The `earley` command, run as a user runs it.
#![cfg(feature = "cli")]

mod language;
mod library;
mod rust_files;
mod stats;

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::thread;

/// Starts the command in this folder, where its grammars are.
fn spawn(arguments: &str) -> Child {
    Command::new(env!("CARGO_BIN_EXE_earley"))
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The exit status, standard output and standard error.
fn finish(mut child: Child, input: &[u8]) -> (i32, String, String) {
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The command may end without reading it all.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> (i32, String, String) {
    finish(spawn(arguments), input.as_ref())
}

#[track_caller]
fn output(arguments: &str, input: &str) -> String {
    let (status, out, err) = run(arguments, input);
    assert_eq!((status, err.as_str()), (0, ""));
    out
}

/// The standard output and error of a command on a new grammar file.
fn on_grammar(arguments: &str, name: &str, abnf: &str) -> (String, String) {
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&file, abnf).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
    let output = command
        .args(arguments.split(' '))
        .arg(file)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

#[test]
fn compact_trees() {
    let tree = |options| output(&format!("parse -g pair.abnf --compact{options}"), "ab = 12");
    assert_eq!(
        tree(""),
        "pair 0..7\n  name 0..2 \"ab\"\n  number 5..7 \"12\"\n"
    );
    assert!(tree(" --keep ws").contains("  equals 2..5\n    ws 2..3 \" \"\n"));
}

#[test]
fn trees() {
    let text = "e 0..3\n  e 0..1\n    n 0..1 \"1\"\n  e 2..3\n    n 2..3 \"2\"\n";
    assert_eq!(output("parse -g sum.abnf", "1-2"), text);
    let json = r#"{"rule":"e","start":0,"end":3,"children":[{"rule":"e","start":0,"end":1,"children":[]},{"rule":"e","start":2,"end":3,"children":[]}]}"#;
    assert_eq!(
        output("parse -g sum.abnf --hide n --format json -", "1-2"),
        format!("{json}\n")
    );
    assert!(output("parse -g sum.abnf --format dot", "1").contains("n0 -> n1"));
    assert_eq!(output("parse -g sum.abnf --recognize", "1"), "");
    assert_eq!(
        output("parse -g sum.abnf -r any", "\x1B\"é"),
        "any 0..4 \"\\u{1b}\\\"é\"\n"
    );
}

#[test]
fn forests() {
    assert_eq!(output("parse -g sum.abnf --count", "1-2-3-4"), "5\n");
    assert!(output("parse -g sum.abnf --forest", "1-2-3").contains("e 0..3, e 4..5"));
    assert!(output("parse -g sum.abnf --forest --format dot", "1").starts_with("digraph"));
    let saved = output("parse -g sum.abnf --forest --format json", "1-2-3");
    assert!(earley::forest::SavedForest::from_json(&saved).is_ok());
    assert!(output("parse -g sum.abnf --ambiguities", "1-2-3").starts_with("e 0..5"));
    assert!(output("parse -g sum.abnf --trace", "1-2").contains("e = e \"-\" • e"));
}

#[test]
fn exit_statuses() {
    let cases: &[(&str, &[u8], i32, &str)] = &[
        ("parse -g sum.abnf", b"1-x", 1, "<stdin>:1:3"),
        ("parse -g sum.abnf", b"", 1, "<stdin>:1:1"),
        ("parse -g sum.abnf -r any", b"\xE9!", 1, "--bytes"),
        ("parse -g sum.abnf -r any --bytes", b"\xE9!", 0, ""),
        ("parse -g sum.abnf --strict", b"1-2-3", 1, "more than one"),
        ("parse -g sum.abnf -r nn", b"", 2, "did you mean `n`?"),
        ("parse -g absent.abnf", b"", 2, "cannot read `absent.abnf`"),
        ("parse -g sum.abnf absent", b"", 2, "cannot read `absent`"),
        ("parse -g sum.abnf .", b"", 2, "cannot read `.`"),
        (
            "parse -g sum.abnf --count --recognize",
            b"",
            2,
            "cannot be used with",
        ),
        ("parse -g sum.abnf --max-input 1x", b"", 2, "whole number"),
        ("parse -g sum.abnf --max-input 3", b"1-2", 0, ""),
        (
            "parse -g sum.abnf -r any --max-input 3",
            "éééééééé".as_bytes(),
            3,
            "--max-input",
        ),
        (
            "parse -g sum.abnf --count --max-work 10",
            b"1-2-3-4-5-6",
            3,
            "--max-work",
        ),
        ("check", b"", 2, "GRAMMAR"),
        (
            "check sum.abnf --import sum.abnf",
            b"",
            2,
            "uri=rfc3986.txt",
        ),
        (
            "generate sum.abnf --max-length 0",
            b"",
            2,
            "shortest sentence",
        ),
    ];
    for &(arguments, input, expected, message) in cases {
        let (status, _, err) = run(arguments, input);
        assert_eq!(status, expected, "{arguments}: {err}");
        assert!(
            err.contains(message) && !err.contains('\x1B'),
            "{arguments}: {err}"
        );
    }
}

#[test]
fn each_line_gets_one_answer() {
    let input = b"1-2-3\r\n\n\xFF\n4";
    let (status, out, err) = run("parse -g sum.abnf --lines --count", input);
    assert_eq!((status, out.as_str()), (1, "2\n0\n0\n1\n"));
    assert!(
        err.contains("<stdin>:2:1") && err.contains("<stdin>:3:1"),
        "{err}"
    );
    let out = run("parse -g sum.abnf --lines --format json", input).1;
    let is_error =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["error"].is_string();
    assert_eq!(
        Vec::from_iter(out.lines().map(is_error)),
        [false, true, true, false]
    );
    let (status, out, _) = run(
        "parse -g sum.abnf --lines --count --max-input 2",
        "1".repeat(50) + "\n12\r\n",
    );
    assert_eq!((status, out.as_str()), (3, "unknown\n1\n"));
}

#[test]
fn printers_take_a_million_levels() {
    const DEPTH: usize = 1_000_000;
    let input = "(".repeat(DEPTH) + &")".repeat(DEPTH);
    let printed = |format| {
        output(
            &format!("parse -g sum.abnf -r nest --format {format}"),
            &input,
        )
    };
    assert!(printed("json").ends_with(&("]}".repeat(DEPTH) + "\n")));
    assert!(printed("tree").ends_with(" [999999] nest 999999..1000001 \"()\"\n"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn("generate sum.abnf -n 1000000000");
    drop(child.stdout.take());
    assert_eq!(finish(child, b""), (0, String::new(), String::new()));
}

#[test]
fn a_closed_pipe_does_not_turn_a_rejection_into_success() {
    for mode in ["--count", "--lines", "--lines --format json", "--trace"] {
        let mut child = spawn(&format!("parse -g sum.abnf {mode}"));
        drop(child.stdout.take());
        assert_eq!(finish(child, b"?\n1\n").0, 1, "{mode}");
    }
}

#[test]
fn invalid_utf8_is_named() {
    let (_, _, errors) = run("parse -g sum.abnf", b"\xFF");
    assert!(errors.contains("not UTF-8"), "{errors}");
    let (_, out, _) = run("parse -g sum.abnf --lines --format json", b"\xFF");
    assert!(out.contains("not UTF-8"), "{out}");
}

#[test]
fn check_counts_and_searches() {
    assert!(output("check sum.abnf", "").starts_with("4 rules, "));
    let (status, out, _) = run("check sum.abnf --ambiguity --attempts 500", "");
    assert!(status == 1 && out.contains("`e` is ambiguous"), "{out}");
    let out = output(
        "check -g sum.abnf -r nest --allow unused_rule --ambiguity --attempts 50",
        "",
    );
    assert!(out.contains("found no ambiguity in "), "{out}");
}

#[test]
fn generated_lines_parse() {
    for rule in ["e", "any"] {
        let sentences = output(&format!("generate sum.abnf -r {rule} -n 50 --seed 3"), "");
        let trees = output(
            &format!("parse -g sum.abnf -r {rule} --lines --format json"),
            &sentences,
        );
        assert_eq!(trees.lines().count(), 50);
    }
}

#[test]
fn extract_prints_rules_and_reports_the_rest() {
    let (status, out, err) = run("extract draft.txt", "");
    assert_eq!(
        (status, out.as_str()),
        (
            0,
            "tag = \"<b>\" name ; & more\n      / <a \"prose\" value>\n\nname = 1#ALPHA\n"
        )
    );
    assert!(
        err.contains("draft.txt:12:7") && err.contains("`size` was left out"),
        "{err}"
    );
}

#[test]
fn pictures_keep_the_users_text_as_text() {
    let page = output("railroad draft.txt", "");
    assert!(page.contains("<section id=\"name\">") && page.contains("xlink:href=\"#name\""));
    assert!(page.contains("&lt;b&gt;") && !page.contains("<b>"));
    assert!(output("graph sum.abnf", "").contains("[label=\"'0'-'9'\"]"));
    assert_eq!(
        output("graph sum.abnf --flow", "")
            .matches("subgraph")
            .count(),
        2
    );
}

#[test]
fn grammars_with_and_without_a_flag_are_not_reordered() {
    let (status, _, err) = run("check sum.abnf -g draft.txt", "");
    assert_eq!(status, 2);
    assert!(err.contains("cannot be used with"), "{err}");
}

#[test]
fn an_image_holds_only_what_xml_can() {
    let image = on_grammar("railroad --svg", "prose.abnf", "a = <x\u{1}y\u{FFFF}z>").0;
    assert!(image.contains("&lt;x y z&gt;"), "{image}");
}

#[cfg(unix)]
#[test]
fn no_control_character_of_a_grammar_or_its_name_is_printed() {
    let err = on_grammar("check", "\x1B[2J.abnf", "a = <\u{9B}2J> b").1;
    assert!(
        err.contains("\\u{1b}[2J.abnf:1:11") && err.contains("a = <¿2J> b"),
        "{err}"
    );
    assert!(!err.contains(['\x1B', '\u{9B}']), "{err}");
}

#[test]
fn recovery_prints_the_tree_and_every_error() {
    assert_eq!(
        output("parse -g sum.abnf --recover", "1-2"),
        output("parse -g sum.abnf", "1-2")
    );
    let input = "1-?2-3-4-5-6-";
    let (status, out, err) = run("parse -g sum.abnf --recover", input);
    assert_eq!((status, err.matches("error: ").count()), (1, 2), "{err}");
    assert!(
        out.contains("13..13 (invented)") && err.contains(r#"note: "?" was left out"#),
        "{out}{err}"
    );
    let (status, out, err) = run(
        "parse -g sum.abnf --recover --max-errors 1 --format json",
        input,
    );
    assert!(
        status == 1 && out.contains(r#""invented":true"#) && err.contains("raise `--max-errors`"),
        "{out}{err}"
    );
}
