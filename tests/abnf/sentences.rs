//! Generating sentences, and searching them for ambiguity.

use std::collections::BTreeSet;

use crate::builder;

#[test]
fn every_sentence_within_the_bound_turns_up_and_no_other() {
    let cases: &[(&str, usize, &[&str])] = &[
        ("s = [\"(\" s \")\" s]", 4, &["", "(())", "()", "()()"]),
        ("s = s s / *[\"1\"] / s", 2, &["", "1", "11"]),
        ("s = %x7E / %xE9 / %xD7FF-E000", 2, &["~", "é"]),
        ("s = %xD7FF-E000", 3, &["\u{D7FF}", "\u{E000}"]),
        (
            "s = <any BIT except \"0\"> / nothing\nnothing = nothing",
            9,
            &["1"],
        ),
        ("s = 5\"1\"", 4, &[]),
    ];
    for &(text, bound, expected) in cases {
        let grammar = builder(text).build().unwrap();
        let found: BTreeSet<_> = grammar.generate(1).max_length(bound).take(300).collect();
        assert_eq!(Vec::from_iter(found), expected, "{text}");
    }
}

#[test]
fn the_seed_decides() {
    let grammar = builder("s = 8OCTET").bytes().build().unwrap();
    let sample = |seed| grammar.generate(seed).take(20).collect::<Vec<_>>();
    assert_eq!(sample(1), sample(1));
    assert_ne!(sample(1), sample(2));
    assert!(sample(1).concat().iter().any(|&byte| byte > 0x7F));
}

#[test]
fn single_lines_avoid_line_breaks() {
    let grammar = builder("s = 1*(CRLF / %x0A-0B)").build().unwrap();
    let text: String = grammar.generate(0).single_line().take(50).collect();
    assert_eq!(BTreeSet::from_iter(text.chars()), ['\x0B'].into());
    assert_eq!(
        builder("s = CRLF")
            .build()
            .unwrap()
            .generate(0)
            .single_line()
            .shortest(),
        None
    );
}

#[test]
fn an_ambiguity_is_found_where_chance_would_not_lead() {
    let mut text: String = (0..30)
        .map(|at| format!("r{at} = \"0\" / \"1\" r{}\n", at + 1))
        .collect();
    text += "r30 = a / b\na = \"2\"\nb = DIGIT";
    let search = builder(&text).build().unwrap().find_ambiguities(500);
    let found: Vec<_> = search
        .witnesses()
        .iter()
        .map(|(text, found)| (text.clone(), found.rule()))
        .collect();
    assert_eq!(found, [("1".repeat(30) + "2", "r30")]);
}

#[test]
fn an_unambiguous_grammar_says_how_far_the_search_went() {
    let search = builder("s = 1*2BIT").build().unwrap().find_ambiguities(500);
    assert_eq!(
        (
            search.witnesses().len(),
            search.sentences(),
            search.longest()
        ),
        (0, 6, 2)
    );
}
