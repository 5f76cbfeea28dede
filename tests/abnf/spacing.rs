//! Where text is skipped: `tight` and `spaced`.

use earley::GrammarBuilder;

use crate::{assert_language, builder, reports, tree};

fn strings() -> GrammarBuilder {
    let rules = r#"
        sum    = term *("+" term)
        term   = DIGIT / string
        string = DQUOTE *piece DQUOTE
        piece  = plain / hole
        plain  = ALPHA / SP
        hole   = "{" sum "}"
    "#;
    builder(rules).skip("SP")
}

#[test]
fn a_tight_rule_keeps_its_children_and_their_spaces() {
    assert_eq!(
        tree(strings().tight(["string"]).keep(["plain"]), r#" " a" "#),
        "(sum 0..6 (term 1..5 (string 1..5 (piece 2..3 (plain 2..3)) (piece 3..4 (plain 3..4)))))"
    );
}

#[test]
fn tightness_is_inherited_until_a_spaced_rule() {
    let tight = strings().tight(["string"]);
    assert_language(tight.clone(), &[r#"1 + "{1+2}""#], &[r#""{1 +2}""#]);
    assert_language(
        tight.clone().spaced(["hole"]),
        &[r#""{ 1 + "{ 2 }" }""#],
        &[],
    );
    // Nothing is skipped around a spaced rule, only between its parts.
    assert_language(
        tight.spaced(["sum"]),
        &[r#""{1 + 2}""#],
        &[r#""{ 1+2}""#, r#""{1+2 }""#],
    );
}

#[test]
fn nothing_is_skipped_around_a_tight_start_rule() {
    assert_language(strings().tight(["sum"]), &["1+2"], &[" 1+2", "1+2 "]);
}

#[test]
fn marks_that_cannot_be_honoured_are_errors() {
    assert_eq!(
        reports(strings().tight(["hole"]).spaced(["hole"])),
        ["0:0 rule `hole` is both `tight` and `spaced`"]
    );
    assert_eq!(
        reports(strings().text(["string"]).spaced(["hole"])),
        ["0:0 rule `hole` is `spaced`, but nothing can be skipped in it"]
    );
    assert_eq!(
        reports(strings().tight(["strings"])),
        ["0:0 undefined rule `strings` in `tight`"]
    );
}
