//! Forests, ambiguities and traces as people read them.

use earley::Grammar;
use insta::assert_snapshot;

use crate::grammar;

fn text(abnf: &str, input: &str) -> String {
    grammar(abnf).forest(input).unwrap().to_string()
}

fn trace(abnf: &str, input: &str) -> String {
    let grammar = grammar(abnf);
    let start = grammar.starts().next().unwrap();
    start.__trace(input).to_string()
}

#[test]
fn forests_as_text() {
    let cyclic = "S = A T / \"a\" T\nA = \"a\" / B A\nB = \"\"\nT = \"bbb\"";
    let grouped = "s = 4(a / b) end\na = \"x\"\nb = \"x\"\nend = \".\"";
    let texts = [
        text("S = S S / \"b\"", "bbb"),
        text(cyclic, "abbb"),
        text(grouped, "xxxx."),
    ];
    assert_snapshot!(texts.join("\n"));
}

#[test]
fn a_forest_and_a_tree_as_dot() {
    let grammar = grammar("S = A / \"a\"\nA = \"a\" / A");
    let forest = grammar.forest("a").unwrap();
    assert_snapshot!(format!(
        "{}{}",
        forest.dot(),
        grammar.tree("a").unwrap().dot()
    ));
}

#[test]
fn input_stays_text() {
    let grammar = Grammar::builder()
        .abnf("s = *OCTET")
        .bytes()
        .build()
        .unwrap();
    let input = b"\"];\\N&lt;\n\x1b[0m\xff'\xc3\xa9";
    let forest = grammar.forest(input).unwrap();
    assert_eq!(
        forest.to_string().trim_end(),
        r#"s 0..18 "\"];\\N&lt;\n\u{1b}[0m\xff'é""#
    );
    let label = r#"[label="s 0..18\n\"\\\"];\\\\N&amp;lt;\\n\\u{1b}[0m\\xff'é\""];"#;
    for dot in [
        forest.dot().to_string(),
        grammar.tree(input).unwrap().dot().to_string(),
    ] {
        assert!(dot.contains(label), "{dot}");
    }
    let long = "é".repeat(25);
    let clipped = grammar.forest(long.as_bytes()).unwrap().to_string();
    assert_eq!(clipped, format!("s 0..50 \"{}\"…\n", "é".repeat(24)));
}

#[test]
fn ambiguities_side_by_side() {
    let first = |abnf: &str, input: &str| {
        let ambiguity = grammar(abnf).forest(input).unwrap().ambiguities().next();
        ambiguity.unwrap().with_input(input).to_string()
    };
    let long = format!("{0}y{0}", "x".repeat(20));
    let texts = [
        first("e = e \"-\" e / DIGIT", "9-7-5"),
        first("s = a / \"x\"\na = \"x\"", "x"),
        first("s = *(x / y / z)\nx = \"x\"\ny = \"y\"\nz = \"y\"", &long),
    ];
    assert_snapshot!(texts.join("\n\n"));
}

/// The grammar and input of Jim and Mandelbaum's Figure 8, then strings, loops and a rejection.
#[test]
fn traces_show_places_in_the_rules() {
    let figure = "S = A / *\"x\" \"y\"\nA = \"\" / B A C\nB = \"x\"\nC = \"y\"";
    let command = "line = \"set\" SP number CRLF\nnumber = 1*DIGIT";
    assert_snapshot!([trace(figure, "xxyy"), trace(command, "set 1!")].join("\n"));
}
