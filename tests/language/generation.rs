//! Random sentences of a language.

use std::collections::BTreeSet;

use earley::Grammar;

use crate::indentation::blocks;
use crate::shape::{builder, language};

fn sentences(grammar: &Grammar, max_length: usize) -> Vec<String> {
    let sentences: Vec<_> = grammar
        .generate(1)
        .max_length(max_length)
        .take(200)
        .collect();
    assert_eq!(sentences.len(), 200);
    for sentence in &sentences {
        assert!(sentence.len() <= max_length, "{sentence:?}");
        grammar.recognize(sentence).unwrap();
    }
    sentences
}

#[test]
fn tokens_are_spelled_and_kept_apart() {
    let grammar = language(r#"s = %s"let" name "=" number / %s"del" 12name"#);
    let sentences = sentences(&grammar, 60);
    let counts = BTreeSet::from_iter(sentences.iter().map(|text| text.split(' ').count()));
    assert_eq!(counts, [4, 13].into());
    assert!(BTreeSet::from_iter(&sentences).len() > 190);
    assert!(sentences.iter().any(|text| text.contains('.')));
}

/// One space in the wrong place spoils a sentence, so chance alone would find none.
#[test]
fn nothing_stands_between_the_parts_of_a_tight_rule() {
    let rules = "s = \"[\" path \"]\"\npath = 30(\"/\" name)";
    let grammar = builder(rules).tight(["path"]).build().unwrap();
    for sentence in sentences(&grammar, 200) {
        assert_eq!(sentence.matches(' ').count(), 2, "{sentence}");
    }
}

#[test]
fn blocks_are_indented() {
    let grammar = blocks();
    let is_nested = |text: &String| text.contains("\n    ") && text.lines().count() > 3;
    assert!(sentences(&grammar, 80).iter().any(is_nested));
    let lines: Vec<_> = grammar.generate(1).single_line().take(50).collect();
    assert!(lines.iter().all(|line| !line.contains('\n')));
    assert!(lines.iter().any(|line| line.contains('(')));
}

#[test]
fn the_separator_is_whatever_the_grammar_skips() {
    let rules = Grammar::builder().abnf("s = 3w\nw = 1*ALPHA\nblank = \"~~\" / \";\"");
    let skipping = rules.word("w").skip("blank").build().unwrap();
    assert!(
        sentences(&skipping, 20)
            .iter()
            .all(|text| text.matches(';').count() == 2)
    );

    let rules = Grammar::builder().abnf("s = w \",\" w\nw = 1*%x430-44F");
    let dense = rules.word("w").build().unwrap();
    assert_eq!(dense.generate(0).shortest(), Some(5));
    assert!(sentences(&dense, 9).iter().any(|text| text.len() == 9));
}

#[test]
fn the_search_for_two_trees_spells_tokens_too() {
    let search = language(r#"e = e %s"or" e / "?""#).find_ambiguities(200);
    assert_eq!(search.witnesses()[0].0.replace(' ', ""), "?or?or?");
}
