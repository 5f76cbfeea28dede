//! The blocks of the released manual that are not Rust, and so are not checked as doctests.

use std::path::Path;

use earley::Grammar;
use earley::forest::SavedForest;

use crate::command::{Answer, additions, run};

const CLI: &str = include_str!("manual/cli.md");
const FORESTS: &str = include_str!("manual/forests.md");

/// The blocks of a page that are in the given language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    let starts = page
        .match_indices(&opening)
        .map(|(at, _)| at + opening.len());
    starts
        .map(|at| page[at..].split_once("```").unwrap().0)
        .collect()
}

#[test]
fn a_tree() {
    let (grammar, tree) = (blocks(CLI, "text")[0].strip_prefix("$ cat sum.abnf\n"))
        .and_then(|rest| rest.split_once("$ printf 1-2 | earley parse -g sum.abnf\n"))
        .unwrap();
    assert_eq!(grammar, include_str!("command/sum.abnf"));
    assert_eq!(run(["parse", "-g", "sum.abnf"], "1-2").out, tree);
}

#[test]
fn the_rules_of_the_railroad_diagrams() {
    assert_eq!(
        blocks(CLI, "text")[2],
        include_str!("command/settings.abnf")
    );
}

#[test]
fn a_trace() {
    let trace = run(["parse", "-g", "minus.abnf", "--trace"], "9-7-5").out;
    assert!(trace.contains(blocks(FORESTS, "text")[0]), "{trace}");
}

#[test]
fn a_saved_forest() {
    let json = blocks(FORESTS, "json")[0];
    let saved = SavedForest::from_json(json).unwrap();
    let forest = saved.forest().unwrap();
    assert_eq!(forest.count().unwrap().to_u64(), Some(2));
    assert_eq!(
        format!("{:?}", forest.trees().next().unwrap()),
        "(s 0..1 (a 0..1))"
    );

    let grammar = Grammar::from_abnf("s = a / \"x\"\na = \"x\"").unwrap();
    let written = grammar.forest("x").unwrap().to_json();
    assert_eq!(written, json.replace([' ', '\n'], ""));
}

#[test]
fn the_message_in_the_rustdoc_of_error() {
    earley::grammar! {
        list = "[" item *("," item) "]";
        item = 6DIGIT;
    }
    let error = List::parse("[123456;").unwrap_err();
    let message = r#"line 1, column 8: expected "," or "]" in list, found ";""#;
    assert_eq!([error.to_string(), format!("{error:?}")], [message; 2]);
}

/// Runs a command in which `rfcNNNN.txt` names a file of the corpus.
fn run_on_rfcs(command: &str, input: &str) -> Answer {
    let corpus = std::env::var("EARLEY_CORPUS").expect("EARLEY_CORPUS names the corpus");
    let prefix = Path::new(&corpus).canonicalize().unwrap().join("rfc/rfc");
    let arguments: Vec<_> = (command.split(' '))
        .map(|word| word.replace("rfc", prefix.to_str().unwrap()))
        .collect();
    run(arguments.iter().map(String::as_str), input)
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn the_ambiguity_of_a_host() {
    let (command, shown) = (blocks(CLI, "text")[1].strip_prefix("$ earley "))
        .and_then(|rest| rest.split_once("\n…\n"))
        .unwrap();
    let Answer { out, status, .. } = run_on_rfcs(command, "");
    assert_eq!(status, 1);
    assert!(
        additions(&Vec::from_iter(shown.lines()), &out).is_some(),
        "{out}"
    );
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn the_commands_on_rfcs() {
    let Answer { out, status, .. } = run_on_rfcs("extract rfc3986.txt", "");
    assert!(status == 0 && out.starts_with("URI "), "{out}");
    assert_eq!(run_on_rfcs("check --rule URI rfc3986.txt", "").status, 0);

    let Answer { out, err, status } = run_on_rfcs(
        "parse --bytes --rule HTTP-message -g rfc9112.txt \
         --import http=rfc9110.txt --import uri=rfc3986.txt",
        "GET / HTTP/1.1\r\nHost: example.org\r\n\r\n",
    );
    assert!(
        status == 0 && out.starts_with("HTTP-message 0..37\n"),
        "{out}{err}"
    );
}
