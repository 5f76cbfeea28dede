//! The worked examples of four papers, each with the paper's own result:
//!
//! - Scott, "SPPF-Style Parsing From Earley Recognisers";
//! - Wheeler and Xia, "Elizabeth Scott Explained";
//! - Jim and Mandelbaum, "Efficient Earley Parsing with Regular Right-hand Sides";
//! - Hakim's thesis on PEG, a parser generator for Earley's algorithm.

use crate::{count, grammar, readings, trees};

/// The forest has this many trees, and just these nodes and readings.
#[track_caller]
fn check(abnf: &str, input: &str, total: &str, wanted: &[&str]) {
    let grammar = grammar(abnf);
    let forest = grammar.forest(input).unwrap();
    assert_eq!(readings(&forest), wanted);
    assert_eq!(count(&forest), total);
    assert_eq!(trees(&forest, 50).len(), total.parse().unwrap_or(50));
    assert_eq!(forest.is_ambiguous(), total != "1");
    assert_eq!(forest.trees().next(), grammar.tree(input).ok());
}

#[test]
fn scott_example_1() {
    let abnf = "S = S T / \"a\"\nB = \"\"\nT = \"a\" B / \"a\"";
    let nodes = [
        "B 2..2 = []",
        "S 0..1 = []",
        "S 0..2 = [S 0..1, T 1..2]",
        "T 1..2 = [B 2..2] / []",
    ];
    check(abnf, "aa", "2", &nodes);
}

/// Earley's own parser also finds trees of `bb` and `bbbb` here. Figure 6 of Wheeler and Xia
/// lists the same six OR nodes and seven AND nodes.
#[test]
fn scott_example_2_and_wheeler_and_xia_figure_6() {
    let nodes = [
        "S 0..1 = []",
        "S 0..2 = [S 0..1, S 1..2]",
        "S 0..3 = [S 0..1, S 1..3] / [S 0..2, S 2..3]",
        "S 1..2 = []",
        "S 1..3 = [S 1..2, S 2..3]",
        "S 2..3 = []",
    ];
    check("S = S S / \"b\"", "bbb", "2", &nodes);
}

#[test]
fn scott_example_3() {
    let abnf = "S = A T / \"a\" T\nA = \"a\" / B A\nB = \"\"\nT = \"b\" \"b\" \"b\"";
    let nodes = [
        "A 0..1 = [B 0..0, A 0..1] / []",
        "B 0..0 = []",
        "S 0..4 = [A 0..1, T 1..4] / [T 1..4]",
        "T 1..4 = []",
    ];
    check(abnf, "abbb", "infinite", &nodes);
}

#[test]
fn wheeler_and_xia_figures_1_and_2() {
    let abnf = "S = N \"t\" / \"t\" N\nN = \"t\" \"t\"";
    check(
        abnf,
        "ttt",
        "2",
        &["N 0..2 = []", "N 1..3 = []", "S 0..3 = [N 0..2] / [N 1..3]"],
    );
    // A path through the flow graph that returns to the wrong caller spells this.
    assert!(grammar(abnf).forest("tttt").is_err());
}

#[test]
fn jim_and_mandelbaum_figure_8() {
    let abnf = "S = A / *\"x\" \"y\"\nA = \"\" / B A C\nB = \"x\"\nC = \"y\"";
    let nodes = [
        "A 0..4 = [B 0..1, A 1..3, C 3..4]",
        "A 1..3 = [B 1..2, A 2..2, C 2..3]",
        "A 2..2 = []",
        "B 0..1 = []",
        "B 1..2 = []",
        "C 2..3 = []",
        "C 3..4 = []",
        "S 0..4 = [A 0..4]",
    ];
    check(abnf, "xxyy", "1", &nodes);
    check(abnf, "xxy", "1", &["S 0..3 = []"]);
}

/// Two callee states converge inside `B`. The ambiguity is in `S`, and `B` has none.
#[test]
fn jim_and_mandelbaum_section_5_3() {
    let abnf = "S = \"x\" (A / \"y\" B)\nA = \"y\" (B / C)\nB = \"www\"\nC = \"z\"";
    let nodes = [
        "A 1..5 = [B 2..5]",
        "B 2..5 = []",
        "S 0..5 = [A 1..5] / [B 2..5]",
    ];
    check(abnf, "xywww", "2", &nodes);
    check(
        abnf,
        "xyz",
        "1",
        &["A 1..3 = [C 2..3]", "C 2..3 = []", "S 0..3 = [A 1..3]"],
    );
}

#[test]
fn hakim_grammar_2_2() {
    let nodes = [
        "A 0..2 = [A 1..2]",
        "A 1..2 = []",
        "B 2..4 = [B 3..4]",
        "B 3..4 = []",
        "E 0..4 = [A 0..2, B 2..4]",
    ];
    check(
        "E = A B\nA = \"a\" A / \"a\"\nB = \"b\" B / \"b\"",
        "aabb",
        "1",
        &nodes,
    );
}

#[test]
fn hakim_grammar_2_3() {
    fn value(node: earley::Node<'_, '_>) -> i32 {
        match node.children().collect::<Vec<_>>()[..] {
            [left, right] => value(left) - value(right),
            _ => node.as_str().parse().unwrap(),
        }
    }
    let grammar = grammar("E = E \"*\" E / E \"-\" E / DIGIT / \"(\" E \")\"");
    let forest = grammar.forest("9-7-5").unwrap();
    let values: Vec<_> = forest.trees().map(|tree| value(tree.root())).collect();
    assert_eq!(values, [-3, 7]);
}

#[test]
fn hakim_grammar_2_4() {
    let abnf = "S = A \"a\" \"c\" / \"a\" \"a\"\nA = \"a\"";
    check(abnf, "aac", "1", &["A 0..1 = []", "S 0..3 = [A 0..1]"]);
    check(abnf, "aa", "1", &["S 0..2 = []"]);
}

#[test]
fn hakim_grammar_2_5() {
    check("S = \"a\" / B\nB = C\nC = B", "a", "1", &["S 0..1 = []"]);
}

#[test]
fn hakim_grammar_2_6() {
    let nodes = [
        "B 0..1 = [C 0..1]",
        "C 0..1 = [S 0..1] / []",
        "S 0..1 = [B 0..1]",
    ];
    check("S = B\nB = C\nC = S / \"a\"", "a", "infinite", &nodes);
}

#[test]
fn hakim_grammar_2_7() {
    let nodes = ["A 0..2 = [S 0..2] / []", "S 0..2 = [A 0..2]"];
    check("S = A\nA = S / \"(\" \")\"", "()", "infinite", &nodes);
}

#[test]
fn hakim_grammar_2_8() {
    let abnf = "S = A B\nA = C / D\nB = E / F\nC = \"a\"\nD = \"a\"\nE = \"b\"\nF = \"b\"";
    let nodes = [
        "A 0..1 = [C 0..1] / [D 0..1]",
        "B 1..2 = [E 1..2] / [F 1..2]",
        "C 0..1 = []",
        "D 0..1 = []",
        "E 1..2 = []",
        "F 1..2 = []",
        "S 0..2 = [A 0..1, B 1..2]",
    ];
    check(abnf, "ab", "4", &nodes);
}

#[test]
fn hakim_figure_7_6() {
    let nodes = [
        "A 0..1 = [C 0..1]",
        "B 1..2 = [D 1..2]",
        "C 0..1 = [A 0..1] / []",
        "D 1..2 = [B 1..2] / []",
        "Exp 0..2 = [A 0..1, B 1..2]",
    ];
    check(
        "Exp = A B\nA = C\nC = A / \"+\"\nB = D\nD = B / \"+\"",
        "++",
        "infinite",
        &nodes,
    );
}

/// His graph holds four trees, two of which belong to the empty string and to `aa`.
#[test]
fn hakim_grammar_7_1() {
    let nodes = [
        "A 0..0 = []",
        "A 0..1 = []",
        "B 0..1 = []",
        "B 1..1 = []",
        "S 0..1 = [A 0..0, B 0..1] / [A 0..1, B 1..1]",
    ];
    check(
        "S = A B\nA = \"a\" / \"\"\nB = \"a\" / \"\"",
        "a",
        "2",
        &nodes,
    );
}

#[test]
fn pitfalls_have_their_numbers_of_trees() {
    let mut accepted = 0;
    for line in include_str!("../data/pitfalls.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = |field: &str| case[field].as_str().unwrap();
        let builder = earley::Grammar::builder().abnf(text("grammar"));
        let grammar = builder.start([text("rule")]).build().unwrap();
        let forest = grammar.forest(text("input"));
        accepted += usize::from(forest.is_ok());
        let found = forest.map_or("0".into(), |forest| count(&forest));
        assert_eq!(found, case["trees"].to_string().trim_matches('"'), "{line}");
    }
    assert!(accepted > 20);
}
