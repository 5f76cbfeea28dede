//! Published rules that mean something else than a newcomer expects.

use earley::{Hint, Lint};

use crate::shelf::{help, leaf};
use crate::{assert_language, builder, reports};

#[test]
fn octets_of_utf8_in_a_grammar_of_characters_get_a_warning_and_a_hint() {
    let two = "wide = %xC2-DF tail\ntail = %x80-BF";
    for wide in [two, "wide = %xC0-DF 1%x80-BF / %xE0-EF 2%x80-BF"] {
        let grammar = builder("line = *(%x20-7E / wide)").abnf(wide);
        let found = reports(grammar.clone());
        assert!(
            found.len() == 1 && found[0].contains("`wide` spells out the octets"),
            "{found:?}"
        );
        for input in ["café", "café au lait", "€"] {
            let error = grammar
                .clone()
                .build()
                .unwrap()
                .recognize(input)
                .unwrap_err();
            assert_eq!(error.hint(), Some(Hint::WantsOctets), "{input}");
        }
        let octets = grammar.bytes().build().unwrap();
        assert_eq!(octets.warnings().len(), 0);
        assert_eq!(octets.recognize("café".as_bytes()), Ok(()));
        assert_eq!(octets.recognize(b"caf\xC3!").unwrap_err().hint(), None);
    }
    for characters in ["a = 1*(%xC0-D6 / %xD8-F6)", "a = 1*(%x20-7E / %x80-FF)"] {
        assert_eq!(reports(builder(characters)), [""; 0]);
        let error = builder(characters)
            .build()
            .unwrap()
            .recognize("é€")
            .unwrap_err();
        assert_eq!(error.hint(), None);
    }
}

#[test]
fn prose_that_is_one_character_and_never_repeated_gets_a_warning() {
    let grammar = |user: &str| {
        builder(
            &leaf(
                9900,
                &format!("   path = \"P=\" {user}\n   value = <any CHAR except CTLs or \";\">"),
            )
            .1,
        )
    };
    assert_eq!(reports(grammar("*(value / \";\")")), [""; 0]);
    let warning = grammar("value").build().unwrap().warnings().next().unwrap();
    assert_eq!(warning.lint(), Some(Lint::ProseCharacter));
    assert!(
        warning
            .message()
            .ends_with("is read as exactly one character")
    );
    let advised = warning.help().split('`').nth(1).unwrap();
    assert_language(grammar("value").abnf(advised), &["P=/docs"], &["P=/;"]);
}

#[test]
fn a_rule_that_replaces_itself_by_case_says_so() {
    let help = help(builder("URI = 1*ALPHA").abnf("uri = URI"));
    assert!(help.starts_with("rule names ignore case, so `uri` replaces any earlier `URI`"));
}

#[test]
fn a_name_of_an_import_is_suggested_without_the_text_that_it_left_out() {
    let text = leaf(
        9900,
        "   authority = 1*ALPHA\n\n   So:\n\n   authority = $4",
    )
    .1;
    let grammar = builder("a = authority").import_abnf("u", &text);
    assert_eq!(help(grammar.clone()), "did you mean `u::authority`?");
    assert!(
        !grammar
            .build()
            .unwrap_err()
            .to_string()
            .contains("left out")
    );
}
