//! `indent`.

use earley::Grammar;

use crate::shape::{builder, children, error};

const BLOCKS: &str = r#"
file = *stat
stat = e NEWLINE / "if" e ":" NEWLINE INDENT 1*stat DEDENT
e = name / "(" *e ")"
"#;

pub fn blocks() -> Grammar {
    builder(BLOCKS)
        .indent()
        .start(["file", "stat", "e"])
        .build()
        .unwrap()
}

#[test]
fn blocks_follow_the_indentation() {
    let grammar = blocks();
    let block = "if a:\n  if b:\n\n// x\n      c // y\n    /* z */\n  (d\ne)";
    for (end, rest) in [
        ("", 0),
        ("\n", 0),
        ("\n  \n", 0),
        ("\nf", 1),
        ("\r\nf\r\n", 1),
    ] {
        let found = children(&grammar, &format!("\n{block}{end}"));
        assert_eq!((&found[0][5..], found.len()), (block, 1 + rest));
    }
    assert_eq!(children(&grammar, "if a:\n\tif b:\n\t  c\n\td").len(), 1);
    assert_eq!(children(&grammar, " // nothing\n").len(), 0);
}

#[test]
fn a_start_rule_need_not_take_the_line_end() {
    let grammar = blocks();
    let e = grammar.start("e").unwrap();
    assert!(e.recognize("a").is_ok() && e.recognize("a\n\n").is_ok());
    assert_eq!(e.recognize("a\nb").unwrap_err().offset(), 1);
}

#[test]
fn wrong_indentation_is_explained() {
    let grammar = blocks();
    for (input, message) in [
        (
            "a\n  b",
            "line 2, column 3: this line is indented, but no block starts here",
        ),
        (
            "if a:\n    b\n  c",
            "line 3, column 3: this line goes back to an indentation that no outer block has",
        ),
        (
            "if a:\n\tb\n        c",
            "line 3, column 9: this line mixes tabs and spaces",
        ),
        (
            "if a:\nb",
            "line 2, column 1: expected INDENT in stat, found \"b\"",
        ),
        (
            "if a\n b",
            "line 1, column 5: expected \":\" in stat, found LF",
        ),
    ] {
        let error = error(&grammar, input);
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn the_supplied_names_are_explained() {
    let without = builder(BLOCKS).build().unwrap_err().to_string();
    assert!(without.contains("add `indent`"), "{without}");
    let hidden = builder("s = newline\nnewline = LF")
        .indent()
        .build()
        .unwrap_err();
    assert!(hidden.to_string().contains("hides the `NEWLINE`"));
}
