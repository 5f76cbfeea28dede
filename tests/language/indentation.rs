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
            "line 2, column 1: expected an indented block, found \"b\"",
        ),
        (
            "if a\n b",
            "line 1, column 5: expected \":\", found the end of the line",
        ),
    ] {
        let error = error(&grammar, input);
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_comment_that_could_be_a_token_makes_no_line() {
    let rules = BLOCKS.replace("stat = e NEWLINE", "stat = [doc NEWLINE \"def\"] e NEWLINE");
    let rules = rules.replace(
        "file = *stat",
        "file = name NEWLINE \"begin\" NEWLINE *stat",
    );
    let rules = rules + "doc = \"///\" *(%x20-7E)";
    let grammar = builder(&rules).text(["doc"]).indent().build().unwrap();
    for unwanted in ["/// a\n", "   /// a\n"] {
        let input = format!("x\n{unwanted}begin\nif b:\n  /// c\n  def d\n");
        assert_eq!(children(&grammar, &input).len(), 2);
        assert_eq!(grammar.comments(&input).unwrap(), ["/// a"]);
    }
}

#[test]
fn a_margin_inside_brackets_is_skipped_whatever_the_skip_rule() {
    assert_eq!(children(&blocks(), "(a\n\tb\n\t)\n").len(), 1);
    assert_eq!(blocks().recognize("(a\tb)\n").unwrap_err().offset(), 2);
}

mod matching {
    fn digit(input: &[u8]) -> earley::Scan {
        match input[0].is_ascii_digit() {
            true => earley::Scan::Match(1),
            false => earley::Scan::NoMatch,
        }
    }

    earley::grammar! {
        #![language(skip = comment, indent)]
        lines = *(number NEWLINE);
        #[text] number = @digit;
        comment = "#" *ALPHA;
    }

    #[test]
    fn a_matcher_that_could_start_a_line_does_not_make_a_comment_one() {
        assert!(Lines::recognize("1\n  #a\n#b\n2\n").is_ok());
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
