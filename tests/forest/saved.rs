//! Saved forests, whole and damaged.

use earley::Grammar;
use earley::forest::SavedForest;
use serde_json::{Value, json};

use crate::{count, grammar, readings, trees};

/// Never change these files: every release must read them.
const TEXT_V1: &str = include_str!("data/text-v1.json");
const BYTES_V1: &str = include_str!("data/bytes-v1.json");

#[test]
fn version_1_loads() {
    let saved = SavedForest::from_json(TEXT_V1).unwrap();
    let forest = saved.forest().unwrap();
    assert_eq!((forest.input(), &*count(&forest)), (" é", "2"));
    let listed: Vec<_> = forest.trees().map(|tree| format!("{tree:?}")).collect();
    let wanted = [
        "(s 0..3 (w 0..1) (w 1..1) (end 1..3))",
        "(s 0..3 (w 0..0) (w 0..1) (end 1..3))",
    ];
    assert_eq!(listed, wanted);

    let saved = SavedForest::from_json(BYTES_V1).unwrap();
    let forest = saved.byte_forest();
    assert!(saved.forest().is_none());
    assert_eq!(
        (forest.input(), &*count(&forest)),
        (&[0xFF, 0x00][..], "infinite")
    );
    assert_eq!(
        trees(&forest, 2),
        ["(a 0..2)", "(a 0..2 (a 0..2))"].map(String::from).into()
    );
}

#[test]
fn it_goes_through_serde_inside_other_data() {
    let grammar = grammar("S = S S / \"b\"");
    let forest = grammar.forest("bbbb").unwrap();
    let json = serde_json::to_string_pretty(&("label", &forest)).unwrap();
    let (_, saved): (String, SavedForest) = serde_json::from_str(&json).unwrap();
    assert_eq!(readings(&saved.forest().unwrap()), readings(&forest));
    let marked = format!("\u{feff}{}\r\n", forest.to_json());
    assert_eq!(
        count(&SavedForest::from_json(&marked).unwrap().byte_forest()),
        "5"
    );
}

#[test]
fn spans_that_split_a_character_are_only_bytes() {
    let builder = Grammar::builder().abnf("s = 2half\nhalf = OCTET");
    let grammar = builder.bytes().build().unwrap();
    let saved = SavedForest::from_json(&grammar.forest("é".as_bytes()).unwrap().to_json()).unwrap();
    assert!(saved.forest().is_none());
    assert_eq!(saved.byte_forest().nodes().count(), 3);
}

fn changed(pointer: &str, value: Value) -> String {
    let mut file: Value = serde_json::from_str(TEXT_V1).unwrap();
    *file.pointer_mut(pointer).unwrap() = value;
    file.to_string()
}

#[test]
fn damage_is_named() {
    for (json, wanted) in [
        (String::new(), "EOF while parsing a value at line 1"),
        (TEXT_V1[..200].into(), "EOF while parsing"),
        ("7".into(), "expected a saved forest"),
        ("{}".into(), "missing field `format`"),
        (changed("/format", json!("tree")), "its format is \"tree\""),
        (
            r#"{"nodes":7,"format":"earley-forest","version":2}"#.into(),
            "it has version 2",
        ),
        (
            TEXT_V1.replace("\"rule\"", "\"rul\\u001b\""),
            "unknown field `rul\u{fffd}`",
        ),
        (
            changed("/input", json!(null)),
            "either `input` or `input_hex`",
        ),
        (
            BYTES_V1.replace("ff00", "ff0"),
            "not pairs of hexadecimal digits",
        ),
        (
            changed("/input", json!(" ")),
            "node 4 spans 1..3 of an input of 1 bytes",
        ),
        (changed("/root", json!(0)), "its root, 0, is not"),
        (changed("/root", json!(99)), "its root, 99, is not"),
        (
            changed("/nodes/0/readings", json!([])),
            "node 0 has no readings",
        ),
        (
            changed("/nodes/0/readings", json!([[], []])),
            "node 0 has the same reading twice",
        ),
        (
            changed("/nodes/0/readings", json!([[0]])),
            "part of no finite tree",
        ),
        (
            changed("/nodes/5/readings", json!([[3, 9]])),
            "node 5 refers to node 9",
        ),
        (
            changed("/nodes/5/readings", json!([[4, 3]])),
            "node 3 does not fit its place in node 5",
        ),
        (
            changed("/nodes/5/readings", json!([[0, 3]])),
            "second part is a group",
        ),
        (
            changed("/nodes/5/readings", json!([[0, 1, 4]])),
            "more than two parts",
        ),
        (
            changed("/nodes/5/readings", json!([[3]])),
            "part of no finite tree",
        ),
        (changed("/first", json!([])), "`first` does not start with"),
        (
            changed("/first/1/descendants", json!(3)),
            "entry 1 of `first` has too many",
        ),
        (
            changed("/first/1/rule", json!("x")),
            "entry 1 of `first` has a rule that no node has",
        ),
        (
            changed("/first/2/start", json!(0)),
            "`first` is not one of its trees",
        ),
    ] {
        let message = SavedForest::from_json(&json).expect_err(wanted).to_string();
        assert!(message.contains(wanted), "{message}\nlacks {wanted}");
    }
}

/// Each digit of a file is changed to each other. What still loads must work.
#[test]
fn no_change_to_a_number_causes_a_panic() {
    let grammar = grammar("s = *(a / s)\na = [\"x\"]");
    let json = grammar.forest("xx").unwrap().to_json();
    let (mut loaded, mut refused) = (0, 0);
    for (at, _) in json.match_indices(|c: char| c.is_ascii_digit()) {
        for digit in ('0'..='9').filter(|&digit| !json[at..].starts_with(digit)) {
            let damaged = format!("{}{digit}{}", &json[..at], &json[at + 1..]);
            let Ok(saved) = SavedForest::from_json(&damaged) else {
                refused += 1;
                continue;
            };
            let forest = saved.forest().unwrap();
            assert!(
                forest
                    .trees()
                    .take(5)
                    .all(|tree| tree.root().as_str() == "xx")
            );
            assert_eq!(
                forest.choose(|node| node.readings().nth(1)).root().span(),
                0..2
            );
            assert_eq!(count(&forest) != "1", forest.ambiguities().count() > 0);
            assert!(forest.to_string().len() < forest.dot().to_string().len());
            loaded += 1;
        }
    }
    assert!(
        loaded > 0 && refused > loaded,
        "{loaded} loaded, {refused} refused"
    );
}

#[test]
fn a_reading_repeated_by_way_of_a_group_is_refused() {
    let json = r#"{"format":"earley-forest","version":1,"input":"x","input_hex":null,"root":0,
        "nodes":[{"rule":"a","start":0,"end":1,"readings":[[],[1]]},
                 {"rule":null,"start":0,"end":1,"readings":[[]]}],
        "first":[{"rule":"a","start":0,"end":1,"descendants":0}]}"#;
    let error = SavedForest::from_json(json).unwrap_err();
    assert!(error.to_string().contains("same reading twice"), "{error}");
}
