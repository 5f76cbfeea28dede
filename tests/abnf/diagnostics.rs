//! Each error and warning, with its place.

use earley::{Grammar, Lint};

use crate::{builder, reports};

#[test]
fn errors() {
    for (text, expected) in [
        ("", "1:1 the grammar has no rules"),
        ("a = b", "1:5 undefined rule `b`"),
        ("a = \"x\"\nA = \"y\"", "2:1 rule `A` is defined twice"),
        ("a =/ \"x\"", "1:1 `=/` adds to `a`, which no `=` defines"),
        (
            "a = <words>",
            "1:5 rule `a` is written in prose, which cannot be parsed",
        ),
        ("a = %x39-30", "1:5 this range is reversed"),
        (
            "a = 3*2\"x\"",
            "1:5 this repetition is reversed: at least 3, but at most 2",
        ),
        (
            "a = %x110000",
            "1:5 `%x110000` is not a Unicode scalar value",
        ),
        ("a = %x100000000", "1:5 this value is too large"),
        ("a = 4294967296\"x\"", "1:5 this count is too large to hold"),
        ("a = \"x\" a", "1:1 start rule `a` matches nothing"),
        ("a = %xD800-DFFF", "1:1 start rule `a` matches nothing"),
        ("a = \"x", "1:5 this string is not closed"),
        ("a = <x", "1:5 this prose value is not closed"),
        ("a = (\"x\"]", "1:5 this `(` is not closed"),
        ("a = \"x\")", "1:8 this `)` closes nothing"),
        ("a = \"x\" /", "1:9 expected an element after this"),
        ("a =", "1:3 expected an element after this"),
        ("a = \"x\" , \"y\"", "1:9 unexpected `,`"),
        (
            "a = DIGIT* \"x\"",
            "1:10 a repetition stands before its element, not after it",
        ),
        ("a = “x”", "1:5 `“` (U+201C) is a typographic quote"),
        ("a = \"é\"", "1:5 a quoted string cannot hold `é` (U+00E9)"),
        ("a = %b12", "1:5 expected binary digits in this value"),
        (
            "a = %x30-39.41",
            "1:5 a value is either one range or a series",
        ),
        ("a = \"x\" b = \"y\"", "1:11 unexpected `=`"),
        ("a = \"x\"\nb \"y\"", "2:1 expected `=` after `b`"),
        ("# note\na = \"x\"", "1:1 expected a rule"),
        (
            "a = #(#(#(#(#(#(#\"x\"))))))",
            "1:18 `#` lists nest more than 6 deep here",
        ),
    ] {
        assert_eq!(reports(builder(text)), [expected], "{text}");
    }
}

#[test]
fn errors_in_options() {
    let grammar = || builder("a = b\nb = %x100");
    assert_eq!(reports(grammar().bytes()), ["2:5 `%x100` is not an octet"]);
    assert_eq!(
        reports(grammar().start(["c"])),
        ["0:0 undefined rule `c` in `start`"]
    );
    assert_eq!(
        reports(grammar().keep(["c"])),
        ["0:0 undefined rule `c` in `keep`"]
    );
    assert_eq!(
        reports(grammar().keep(["b"]).hide(["b"])),
        ["0:0 rule `b` is both kept and hidden"]
    );
    assert!(
        reports(grammar().include("absent.abnf"))[0].starts_with("0:0 cannot read `absent.abnf`")
    );
}

#[test]
fn one_error_neither_hides_nor_causes_another() {
    let text = "a = b c\nb = ( d\nc = e e\nd = %x2-1";
    let expected = [
        "2:5 this `(` is not closed",
        "3:5 undefined rule `e`",
        "4:5 this range is reversed",
    ];
    assert_eq!(reports(builder(text)), expected);
}

#[test]
fn warnings_can_be_allowed() {
    for (text, lint, expected) in [
        (
            "a = \"x\"\nb = \"y\"",
            Lint::UnusedRule,
            "2:1 rule `b` is never used",
        ),
        (
            "a = \"x\" / b\nb = \"y\" b",
            Lint::MatchesNothing,
            "2:1 rule `b` matches nothing",
        ),
        (
            "a = \"x\" / [\"y\"] b\nb = 1*a",
            Lint::Cycle,
            "1:1 rule `a` can derive itself and nothing else: `a` -> `b` -> `a`",
        ),
        (
            "a = *b\nb = [\"x\"]",
            Lint::EmptyRepetition,
            "1:5 rule `a` repeats something that can match the empty string",
        ),
    ] {
        assert_eq!(reports(builder(text)), [expected]);
        assert_eq!(reports(builder(text).allow([lint])), [""; 0]);
    }
    assert_eq!(
        reports(builder("a = a \"x\" / 2a / 3[\"y\"] \"z\"")),
        [""; 0]
    );
}

#[test]
fn an_error_shows_its_line_and_a_suggestion() {
    let error = Grammar::from_abnf("list = 1*nubmer ; \x1B[2J\nnumber = DIGIT").unwrap_err();
    let expected = "\
error: undefined rule `nubmer`
 --> <abnf>:1:10
  |
1 | list = 1*nubmer ; ␛[2J
  |          ^^^^^^
  |
  = help: did you mean `number`?";
    assert_eq!(error.to_string(), expected);
}

/// Tests run on a 2 MB stack.
#[test]
fn no_text_overflows_the_stack() {
    let nested = |depth| {
        format!(
            "a = {}\"x\"{}",
            "*[\"y\" / \"z\" ".repeat(depth),
            "]".repeat(depth)
        )
    };
    assert_eq!(builder(&nested(64)).build().unwrap().recognize("y"), Ok(()));
    assert_eq!(
        reports(builder(&nested(20_000))),
        ["1:774 groups nest more than 64 deep here"]
    );
    let chain: String = (0..100_000)
        .map(|at| format!("r{at} = r{}\n", at + 1))
        .collect();
    let grammar = builder(&(chain + "r100000 = \"x\""))
        .keep(["r100000"])
        .build()
        .unwrap();
    assert_eq!(grammar.tree("x").unwrap().nodes().len(), 100_001);
}

#[test]
fn a_line_of_white_space_inside_a_rule_is_no_slip() {
    for gap in [" ", "\t", "  \r"] {
        let text = format!("a = \"x\"\n{gap}\n  / \"y\"");
        assert_eq!(reports(builder(&text)), [""; 0], "{gap:?}");
    }
}
