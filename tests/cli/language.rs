//! The commands under `--language`.

use crate::{output, run};

const BLOCKS: &str = "-g blocks.abnf --skip blank --word name --soft go --indent --tight label";

#[test]
fn parse_gives_trees_and_comments() {
    let input = "if a: # \"b\"\n  go @c\n";
    assert_eq!(
        output(&format!("parse {BLOCKS}"), input),
        "file 0..20\n  stat 0..19\n    name 3..4 \"a\"\n    stat 14..19\n      \
         label 17..19\n        name 18..19 \"c\"\n"
    );
    let comments = output(&format!("parse {BLOCKS} --comments"), input);
    assert_eq!(comments, "6..11 \"# \\\"b\\\"\"\n");
    let (status, _, error) = run("parse -g sum.abnf --comments", "1");
    assert!(
        status == 2 && error.contains("needs `--language`"),
        "{error}"
    );
}

#[test]
fn a_trace_goes_token_by_token() {
    let trace = output(&format!("parse {BLOCKS} --trace"), "if ab:\n  go @c");
    let headings: Vec<_> = trace.lines().filter(|line| line.starts_with('a')).collect();
    assert_eq!(
        headings.join("; "),
        "at 0, before \"if\"; at 3, before \"ab\"; at 5, before \":\"; at 6, before NEWLINE; \
         at 9, before INDENT; at 9, before \"go\"; at 12, before \"@\"; at 13, before \"c\"; \
         at 14, before NEWLINE; at 14, before DEDENT; at 14, the end; accepted"
    );
    assert!(
        trace.contains("\"if\" name • \":\" NEWLINE INDENT"),
        "{trace}"
    );

    let (status, trace, _) = run(&format!("parse {BLOCKS} --trace"), "if  if");
    assert_eq!(status, 1);
    let last = trace
        .split_once("at 4, before text that is no token")
        .unwrap()
        .1;
    assert!(
        last.contains("\"if\" • name") && last.contains("rejected at 4"),
        "{trace}"
    );
}

#[test]
fn generated_sentences_parse() {
    let sentences = output(&format!("generate {BLOCKS} -n 6 --format json"), "");
    assert!(
        sentences.contains(":\\n  ") && sentences.contains("go @"),
        "{sentences}"
    );
    for line in sentences.lines() {
        let sentence: String = serde_json::from_str(line).unwrap();
        output(&format!("parse {BLOCKS} --recognize"), &sentence);
    }
    assert!(output(&format!("generate {BLOCKS}"), "").contains(":\n  "));
}

#[test]
fn drawings_name_the_tokens() {
    for command in ["graph", "graph --flow"] {
        let dot = output(&format!("{command} {BLOCKS}"), "");
        for label in [r#""\"if\"""#, r#""INDENT""#, r#""nothing skipped""#] {
            assert!(dot.contains(&format!("label={label}")), "{label} in {dot}");
        }
        assert!(
            !dot.contains("%x") && !dot.contains("[label=\"\"]"),
            "{dot}"
        );
    }
    assert!(output(&format!("graph {BLOCKS}"), "").contains(r#"name&amp;\"go\""#));
    assert!(output(&format!("railroad {BLOCKS}"), "").contains("INDENT</text>"));
}
