//! The warnings about text that both the skip rule and the other rules can take.

use earley::{GrammarBuilder, Lint};
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Dice, Features, Reference, Visibility};

use crate::{builder, reports, tree};

fn skipping(rules: &str, blank: &str) -> GrammarBuilder {
    let common = format!("blank = {blank}\nname = 1*ALPHA\nrest = *(%x20-7E)");
    let grammar = builder(rules)
        .abnf(&common)
        .skip("blank")
        .text(["name", "rest"]);
    grammar.allow([Lint::UnusedRule, Lint::OpenComment])
}

const NONE: [&str; 0] = [];

#[test]
fn the_rules_can_spell_the_start_of_a_comment() {
    let minus = skipping(r#"e = e "-" e / "-" e / name"#, r#"SP / LF / "--" rest LF"#);
    assert_eq!(
        reports(minus),
        [r#"1:15 rule `e` can read "--", which starts a comment, as code: it does so in "--A""#]
    );
    let factored = r#"*(SP / "/" ("/" rest LF / "*" rest "*/"))"#;
    assert_eq!(
        reports(skipping(r#"e = e "/" e / "*" e / name"#, factored)),
        [r#"1:7 rule `e` can read "/*", which starts a comment, as code: it does so in "A /*A""#]
    );
    assert_eq!(
        reports(skipping(r#"e = e ("/" / "*") e / name"#, factored)),
        NONE
    );
}

#[test]
fn a_comment_can_take_a_doc_comment() {
    let rules = "file = *item\nitem = *doc name \";\"\ndoc = \"///\" rest LF";
    let grammar = |blank| skipping(rules, blank).text(["doc"]);
    assert_eq!(
        reports(grammar(r#"SP / "//" rest LF"#)),
        [
            r#"2:9 rule `item` wants this part, but it can be skipped instead, as from the "//" in "///\nA ;""#
        ]
    );
    assert!(!tree(grammar(r#"SP / "//" rest LF"#), "///\nA ;").contains("doc"));
    assert_eq!(reports(grammar(r#"SP / "//" SP rest LF"#)), NONE);
}

#[test]
fn a_string_can_lose_its_spaces() {
    let rules = "string = DQUOTE *plain DQUOTE\nplain = %x20-21 / %x23-7E";
    let grammar = skipping(rules, "SP");
    assert_eq!(
        reports(grammar.clone()),
        [
            r#"1:18 rule `string` wants this part, but it can be skipped instead, as from the " " in "\" \"""#
        ]
    );
    assert_eq!(reports(grammar.tight(["string"])), NONE);
}

#[test]
fn two_lines_can_become_one() {
    for rules in [
        "file = *line\nline = 1*name LF",
        "file = line *(LF line)\nline = 1*name",
    ] {
        let found = reports(skipping(rules, "SP / LF"));
        assert!(
            found.len() == 1 && found[0].contains(r#"the "\n" in "A\nA"#),
            "{found:?}"
        );
        assert_eq!(reports(skipping(rules, "SP")), NONE);
    }
}

#[test]
fn white_space_that_changes_no_tree_is_no_cause() {
    for rules in [
        "a = name SP name",
        "a = *(name *WSP) [LF]",
        "a = *(name \"=\" name LF)",
        "a = *(name / LF)",
        "a = *(name \"=\" rest \";\")",
    ] {
        assert_eq!(reports(skipping(rules, "SP / LF")), NONE, "{rules}");
    }
}

#[test]
fn a_comment_sign_inside_a_leaf_is_no_cause() {
    let grammar = skipping(
        "a = *string\nstring = \"'\" rest \"'\"",
        "SP / \"#\" rest LF",
    );
    assert_eq!(reports(grammar.clone()).len(), 1);
    assert_eq!(reports(grammar.clone().text(["string"])), NONE);
    assert_eq!(reports(grammar.tight(["string"])), NONE);
}

#[test]
fn every_example_is_a_sentence() {
    let features = |_: &mut Dice<'_>| Features {
        skip: true,
        overlap: true,
        ..Features::default()
    };
    let examples = std::cell::Cell::new(0);
    for_grammars(300, features, |grammar, dice| {
        let (mut grammar, mut leaves) = (grammar.clone(), Vec::new());
        for (index, rule) in grammar.rules.iter_mut().enumerate().skip(1) {
            rule.body.split_as_in_abnf();
            if rule.visibility == Visibility::Node && dice.one_in(3) {
                rule.visibility = Visibility::Text;
                leaves.push(format!("r{index}"));
            }
        }
        let skip = format!("r{}", grammar.rules.len() - 1);
        let built = builder(&grammar.to_abnf()).text(leaves).skip(&skip).build();
        for warning in built.iter().flat_map(|built| built.warnings()) {
            if let Some(Lint::SpelledComment | Lint::SkippedPart) = warning.lint() {
                let (_, input) = warning.message().rsplit_once(" in ").unwrap();
                let input: String = serde_json::from_str(input).unwrap();
                let reference = Reference::new(&grammar, 0);
                assert!(reference.parse(input.as_bytes()).accepted(), "{input:?}");
                examples.set(examples.get() + 1);
            }
        }
        Ok(())
    });
    assert!(examples.get() > 30, "{examples:?}");
}
