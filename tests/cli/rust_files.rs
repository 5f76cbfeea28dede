//! The commands on Rust files that hold `grammar!`.

use crate::{on_grammar, output, run};

const FILE: &str = "rust/several.rs";

#[test]
fn one_of_several_is_chosen() {
    let (status, _, err) = run(&format!("check {FILE}"), "");
    assert!(status == 2 && err.contains("holds 6 grammars"), "{err}");
    assert!(
        err.contains("  2: line 12, in `lists`, first rule `items`"),
        "{err}"
    );
    let tree = |choice: &str| output(&format!("parse -g {FILE} {choice}"), "1 + 2");
    assert!(tree("--which 1").starts_with("e 0..5\n  e 0..1\n"));
    for choice in ["--which sums", "--which e", "--rule e"] {
        assert_eq!(tree(choice), tree("--which 1"));
    }
    assert_eq!(run(&format!("check {FILE} --which 7"), "").0, 2);
    assert_eq!(run("check sum.abnf --which 1", "").0, 2);
    assert_eq!(run(&format!("check sum.abnf {FILE} --which 1"), "").0, 2);
}

#[test]
fn messages_show_the_rust_file() {
    let out = output(&format!("check {FILE} --which sums"), "");
    assert!(
        out.contains("rule `e` is ambiguous") && out.contains("several.rs:6:9"),
        "{out}"
    );
    assert_eq!(
        run(&format!("check {FILE} --which sums --deny ambiguous"), "").0,
        2
    );
    let out = output(&format!("check {FILE} --which lexed"), "");
    assert!(out.contains(r#"`number "+" number "+" number`"#), "{out}");
    let (status, _, err) = run(&format!("check {FILE} --which wrong"), "");
    assert!(
        status == 2 && err.contains("several.rs:36:28") && err.contains("`item`?"),
        "{err}"
    );

    let deep = format!(
        "grammar! {{ s = {}{}; }}",
        "(".repeat(5000),
        ")".repeat(5000)
    );
    let bad = [
        ("fn main() {}", "holds no `grammar!`"),
        ("\ngrammar! { s = \"a; }", "bad.rs:2: this is not Rust"),
        (
            "grammar! { #![strat(s)] s = \"a\"; }",
            "did you mean `start`?",
        ),
        (&deep, "more than 256 deep"),
    ];
    for (text, message) in bad {
        let (_, err) = on_grammar("check", "bad.rs", text);
        assert!(err.contains(message), "{err}");
    }
}

#[test]
fn no_rust_is_run() {
    let parse = |flags: &str, input| run(&format!("parse -g {FILE} --which lists{flags}"), input);
    let (status, _, err) = parse("", "a,b");
    assert!(
        status == 0 && err.contains("match nothing: `@counted`"),
        "{err}"
    );
    assert!(err.contains("is taken to be false"), "{err}");
    for rejected in ["a,z", "a,#1", "a,1"] {
        assert_eq!(parse("", rejected).0, 1, "{rejected}");
    }
    assert_eq!(parse(" --cfg feature=digits", "a,1").0, 0);
    let (status, _, err) = run(&format!("parse -g {FILE} --which lexed"), "");
    assert!(
        status == 2 && err.contains("lexer written in Rust"),
        "{err}"
    );
}

#[test]
fn every_command_takes_one() {
    assert!(output(&format!("parse -g {FILE} --which included"), "12").starts_with("n 0..2"));
    let sentences = output(&format!("generate {FILE} --which sums"), "");
    assert_eq!(sentences.lines().count(), 10);
    output(&format!("parse -g {FILE} --which sums --lines"), &sentences);
    let graph = run(&format!("graph {FILE} --which lists"), "").1;
    assert!(
        graph.starts_with("digraph") && graph.contains("not before"),
        "{graph}"
    );
    let page = run(&format!("railroad {FILE} --which lists"), "").1;
    for label in ["@counted", "except", "not before"] {
        assert!(page.contains(label), "{label}");
    }
}

#[test]
fn a_call_in_lua_is_found_against_a_new_statement() {
    let lua = include_str!("../../examples/grammars/lua.rs").replace("#![allow(ambiguous)]", "");
    let (out, _) = on_grammar("check --effort 1", "lua.rs", &lua);
    assert!(out.contains("1 or 2 of `stat`"), "{out}");
    assert!(out.contains("separator after `stat`"), "{out}");
    assert!(out.contains("found 1 cause;"), "{out}");
}

#[test]
fn one_rule_of_a_text_can_be_allowed() {
    let grammar = r##"grammar! {
        #![abnf = r#"s = a ";" b
a = 1*x
b = 1*y
x = 1*"x"
y = 1*"y""#]
        #[allow(ambiguous)] a;
    }"##;
    let (out, _) = on_grammar("check --effort 1", "allowed.rs", grammar);
    assert!(
        out.contains("rule `b` is ambiguous") && out.contains("found 1 cause;"),
        "{out}"
    );
}
