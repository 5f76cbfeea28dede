//! Choosing among readings, ambiguities, and strict parses.

use earley::{ErrorKind, Grammar};

use crate::{count, grammar, trees};

const MINUS: &str = "e = e \"-\" e / DIGIT";

fn ambiguities(abnf: &str, input: &str) -> Vec<String> {
    let grammar = grammar(abnf);
    let forest = grammar.forest(input).unwrap();
    let places = forest.ambiguities();
    places
        .map(|at| format!("{} {:?}", at.rule(), at.span()))
        .collect()
}

#[test]
fn what_makes_no_node_makes_no_second_tree() {
    for (abnf, input) in [
        ("s = [\"d\"] [\"d\"]", "d"),
        (
            "s = *(*\"a\" / \"\") x *(\"b\" / \"bb\")\nx = \"x\"",
            "aaxbbb",
        ),
        ("s = x / x\nx = \"x\"", "x"),
        ("s = *x *x\nx = \"x\"", "xxx"),
        ("s = *ALPHA *ALPHA", "abc"),
    ] {
        assert_eq!(count(&grammar(abnf).forest(input).unwrap()), "1", "{abnf}");
    }
    let builder = Grammar::builder().abnf("s = h\nh = h h / h / \"b\"");
    let hidden = builder.hide(["h"]).build().unwrap();
    assert_eq!(count(&hidden.forest("bbbb").unwrap()), "1");
}

#[test]
fn a_child_that_can_stand_in_several_places_makes_several_trees() {
    let grammar = grammar("s = *\"a\" x *\"a\"\nx = \"a\"");
    let wanted = [
        "(s 0..3 (x 0..1))",
        "(s 0..3 (x 1..2))",
        "(s 0..3 (x 2..3))",
    ];
    assert_eq!(
        trees(&grammar.forest("aaa").unwrap(), 9),
        wanted.map(String::from).into()
    );
}

#[test]
fn a_closure_chooses_among_readings() {
    let grammar = grammar(MINUS);
    let forest = grammar.forest("9-7-5-3").unwrap();
    let mut asked = Vec::new();
    let to_the_right = forest.choose(|node| {
        asked.push(node.as_str());
        node.readings()
            .min_by_key(|reading| reading.children()[0].span().len())
    });
    assert_eq!(asked, ["9-7-5-3", "7-5-3"]);
    assert_eq!(
        format!("{to_the_right:?}"),
        "(e 0..7 (e 0..1) (e 2..7 (e 2..3) (e 4..7 (e 4..5) (e 6..7))))"
    );
    assert_eq!(forest.choose(|_| None), grammar.tree("9-7-5-3").unwrap());
}

#[test]
fn nodes_left_unchosen_are_read_as_parse_reads_them() {
    let grammar = grammar("s = e \";\" e\ne = e \"-\" e / DIGIT");
    let forest = grammar.forest("1-2-3;4-5-6").unwrap();
    let tree = forest.choose(|node| {
        let mut readings = node.readings();
        readings.find(|reading| reading.children()[0].as_str() == "1")
    });
    let sums = tree.root().descendants().map(|node| node.as_str());
    let sums: Vec<_> = sums.filter(|text| text.len() == 3).collect();
    assert_eq!(sums, ["2-3", "4-5"]);
}

#[test]
fn choices_that_go_round_a_cycle_still_end() {
    let grammar = grammar("a = a / \"x\"");
    let forest = grammar.forest("x").unwrap();
    let tree = forest.choose(|node| node.readings().find(|one| !one.children().is_empty()));
    assert_eq!(format!("{tree:?}"), "(a 0..1 (a 0..1))");
}

#[test]
#[should_panic(expected = "was given a reading of another node")]
fn a_reading_of_another_node_is_refused() {
    let grammar = grammar(MINUS);
    let forest = grammar.forest("9-7-5").unwrap();
    forest.choose(|_| forest.nodes().last()?.readings().next());
}

#[test]
fn readings_can_be_endless() {
    let grammar = grammar("top = *hole\nhole = [\"h\"]");
    let forest = grammar.forest("h").unwrap();
    let readings = forest.root().readings().take(30);
    let distinct: std::collections::BTreeSet<_> = readings.map(|one| format!("{one:?}")).collect();
    assert_eq!(distinct.len(), 30);
}

#[test]
fn only_the_innermost_ambiguities_are_listed() {
    assert_eq!(ambiguities(MINUS, "9-7"), [""; 0]);
    assert_eq!(ambiguities(MINUS, "9-7-5-3"), ["e 0..5", "e 2..7"]);
    assert_eq!(
        ambiguities("s = \"<\" t \">\"\nt = a / b\na = \"x\"\nb = \"x\"", "<x>"),
        ["t 1..2"]
    );
    assert_eq!(
        ambiguities("s = a / \"x\"\na = b\nb = a / \"x\"", "x"),
        ["b 0..1"]
    );
    assert_eq!(ambiguities("s = w w \"!\" w\nw = *SP", " !"), ["s 0..2"]);
}

#[test]
fn a_strict_parse_does_not_guess() {
    let grammar = grammar("s = \"(\" e \")\"\ne = e \"-\" e / DIGIT");
    assert_eq!(grammar.tree_strict("(9-7)"), grammar.tree("(9-7)"));
    assert_eq!(grammar.tree_strict("(9-)"), grammar.tree("(9-)"));
    assert_eq!(grammar.forest("(9-)").err(), grammar.tree("(9-)").err());
    let error = grammar.tree_strict("(9-7-5)").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Ambiguous, 1));
    let readings = error
        .ambiguity()
        .unwrap()
        .readings()
        .map(Iterator::collect::<Vec<_>>);
    assert_eq!(
        readings,
        [[("e", 1..2), ("e", 3..6)], [("e", 1..4), ("e", 5..6)]]
    );
    assert!(
        error
            .to_string()
            .contains("e 1..6 has more than one reading")
    );
}

/// No derivation is first here, and the one that is returned must not depend on what is hidden.
#[test]
fn hiding_a_rule_of_a_cycle_leaves_the_rest_of_the_tree() {
    let builder = || Grammar::builder().abnf("a = b / c\nb = a\nc = \"x\"");
    for grammar in [
        builder().build().unwrap(),
        builder().hide(["b"]).build().unwrap(),
    ] {
        assert_eq!(
            format!("{:?}", grammar.tree("x").unwrap()),
            "(a 0..1 (c 0..1))"
        );
    }
}

#[test]
fn forests_can_be_shared_between_threads() {
    let grammar = grammar(MINUS);
    let forest = grammar.forest("9-7-5").unwrap();
    let counted = std::thread::scope(|scope| scope.spawn(|| count(&forest)).join());
    assert_eq!(counted.unwrap(), "2");
}
