//! Which RFC of a library a name is taken from, and what is said if that is not known.

use earley::GrammarBuilder;

use crate::shelf::{help, leaf, rfc, with_library};
use crate::{assert_language, builder};

const USER: &str = "   line = \"<\" word \">\"";

/// RFC 9900, which cites two RFCs in which `word` is "a" and "b".
fn rivals(header: &str, body: &str) -> GrammarBuilder {
    with_library(&[
        rfc(9900, header, body, &[9901, 9902], &[]),
        leaf(9901, "   word = \"a\""),
        leaf(9902, "   word = \"b\""),
    ])
}

#[track_caller]
fn assert_takes_b(grammar: GrammarBuilder) {
    assert_language(grammar, &["<b>"], &["<a>"]);
}

#[test]
fn each_kind_of_evidence_chooses() {
    let before = |text: &str| format!("   {text}\n\n{USER}");
    for body in [
        format!("{USER}\n   word = <word, see [R9902], Section 1>"),
        format!("{USER}\n   word = <as defined in Section 2.1 of RFC 9902>"),
        format!("{USER}\n   word = <word> ; as in [R9902]"),
        format!("{USER} ; see [R9902]"),
        format!("{USER}\n      ; word is from RFC\n      ; 9902"),
        format!("{USER}\n      ; other: from RFC 9901\n      ; word: from RFC 9902"),
        format!("   ; From [R9902]: word\n   ; From [R9901]: other\n\n{USER}"),
        before("The \"other\" rule is defined in [R9901], and \"word\" in\n   [R9902]."),
        before("See [R9901].  RFC 9902 defines the rule word."),
        before("Words are in [R9902].  The \"word\" rule is taken from that document."),
        before("These rules are imported from [R9902]:\n\n   o  other\n\n   o  word"),
        before("o  word: a greeting, as defined in [R9902]."),
        before("Non-terminals that are not defined here are as in [R9902]."),
        before("This extends the ABNF of [R9902]."),
    ] {
        println!("{body}");
        assert_takes_b(rivals("", &body));
    }
    assert_takes_b(rivals(
        "Updates: 9800,          A. Author\n         9902",
        USER,
    ));
}

#[test]
fn better_evidence_beats_worse() {
    let sentence = "   The word rule is defined in [R9901].\n\n";
    assert_takes_b(rivals("", &format!("{sentence}{USER} ; from [R9902]")));
    assert_takes_b(rivals(
        "Updates: 9901",
        &(sentence.replace("9901", "9902") + USER),
    ));
    assert_takes_b(rivals(
        "Updates: 9902",
        &format!("   It uses the ABNF of [R9901].\n\n{USER}"),
    ));
}

#[test]
fn english_that_has_the_name_is_no_evidence() {
    for text in [
        "A word of warning is given in [R9901].",
        "It is important to mind the syntax of [R9901].",
    ] {
        let help = help(rivals("", &format!("   {text}\n\n{USER}")));
        assert!(help.contains("nothing says which"), "{text}: {help}");
    }
}

#[test]
fn rivals_are_listed_with_the_line_that_chooses() {
    assert_eq!(
        help(rivals("", USER)),
        "RFC 9901 and 9902 define `word` differently, and nothing says which is meant; choose \
         with `word = rfc9901::word` or `word = rfc9902::word` in a later source"
    );
    let error = rivals("", USER).build().unwrap_err().to_string();
    assert!(
        error.contains("word = \"a\"") && error.contains("word = \"b\""),
        "{error}"
    );
    let chosen = rivals("", USER).abnf("word = rfc9902::word");
    assert_eq!(crate::tree(chosen, "<b>"), "(line 0..3 (word 1..2))");

    let extended = rivals("", &format!("{USER}\n   word =/ \"c\""));
    assert!(help(extended.clone()).contains("`word = rfc9902::word`"));
    assert_language(
        extended.abnf("word = rfc9902::word"),
        &["<b>", "<c>"],
        &["<a>"],
    );
}

#[test]
fn the_line_that_chooses_works_inside_a_lender() {
    let grammar = with_library(&[
        rfc(9899, "", "   top = 1*line", &[9900], &[]),
        rfc(9900, "", USER, &[9901, 9902], &[]),
        leaf(9901, "   word = \"a\""),
        leaf(9902, "   word = \"b\""),
    ]);
    assert!(help(grammar.clone()).contains("`rfc9900::word = rfc9902::word`"));
    assert_takes_b(grammar.abnf("rfc9900::word = rfc9902::word"));
}

#[test]
fn rivals_that_say_the_same_are_one() {
    let grammar = |other: &str| {
        with_library(&[
            rfc(9900, "", USER, &[9901, 9902], &[]),
            leaf(9901, "   word = 1*part\n   part = \"b\" / DIGIT"),
            rfc(9902, "", other, &[9901], &[]),
        ])
    };
    assert_takes_b(grammar(
        "   word = 1*piece\n   piece = %x30-39 / %x42 / %x62",
    ));
    assert_takes_b(grammar("   list = 1*word\n   word = <word, see [R9901]>"));
    assert!(help(grammar("   word = 1*part\n   part = \"a\" / DIGIT")).contains("differently"));
}

#[test]
fn a_successor_or_the_exact_spelling_settles_a_tie() {
    let user = || rfc(9900, "", USER, &[9901, 9902], &[]);
    let newer = rfc(9902, "Obsoletes: 9901", "   word = \"b\"", &[], &[]);
    assert_takes_b(with_library(&[
        user(),
        leaf(9901, "   word = \"a\""),
        newer,
    ]));
    assert_takes_b(with_library(&[
        user(),
        leaf(9901, "   Word = \"a\""),
        leaf(9902, "   word = \"b\""),
    ]));
}

#[test]
fn a_mere_namesake_is_suggested_and_not_taken() {
    let lender = || leaf(9902, "   word = \"b\"");
    for user in [
        rfc(9900, "", USER, &[], &[9902]),
        rfc(9900, "Obsoletes: 9902", USER, &[9902], &[]),
        rfc(
            9900,
            "",
            &format!("{USER} ; word is from [R9901]"),
            &[9901, 9902],
            &[],
        ),
    ] {
        let grammar = with_library(&[user, leaf(9901, "   other = \"a\""), lender()]);
        assert!(help(grammar.clone()).contains("if it is, write `word = rfc9902::word`"));
        assert_takes_b(grammar.abnf("word = rfc9902::word"));
    }
    let uncited = with_library(&[leaf(9900, USER), lender()]);
    assert!(help(uncited).starts_with("no RFC that is cited defines `word`"));
}

#[test]
fn the_rules_of_the_notation_itself_are_not_lent() {
    let (number, text) = rfc(9900, "", USER, &[9902], &[]);
    let text = text.replace(
        "On RFC 1 and More",
        "Augmented BNF for Syntax Specifications: ABNF",
    );
    let grammar = with_library(&[(number, text), leaf(9902, "   word = \"b\"")]);
    assert!(help(grammar).starts_with("no RFC that is cited"));
}

#[test]
fn a_rule_that_the_document_has_in_other_words_is_not_borrowed() {
    let lender = || leaf(9902, "   word = \"b\"");
    let grammar = |own: &str| {
        with_library(&[
            rfc(9900, "", &format!("{USER}\n\n   {own}"), &[9902], &[]),
            lender(),
        ])
    };
    assert!(help(grammar("Syntax: word = 1*DIGIT")).contains("text that was left out"));
    for prose in ["<a short name>", "<word of [R9902], but not empty>"] {
        assert!(help(grammar(&format!("word = {prose}"))).starts_with("define `word`"));
    }
    assert!(help(grammar("word = <term, see [R9902]>")).contains("has no rule `term`"));
}

#[test]
fn an_absent_rfc_is_asked_for_and_no_other_stands_in() {
    let user = || {
        rfc(
            9900,
            "",
            &format!("{USER} ; word is in [R9902]"),
            &[9901, 9902],
            &[],
        )
    };
    assert_eq!(
        help(with_library(&[user(), leaf(9901, "   word = \"a\"")])),
        "`word` is probably in RFC 9902: add rfc9902.txt to the library"
    );
    assert_eq!(
        help(builder(&user().1)),
        "`word` is probably in RFC 9902: add rfc9902.txt to a folder and name that as the `library`"
    );
    for body in [
        "   word =/ \"c\"\n   line = word",
        "   line = 1*word\n   word = <word, see [R9902]>",
    ] {
        let text = rfc(9900, "Updates: 9902", body, &[9901, 9902], &[]);
        for grammar in [builder(&text.1), with_library(&[text])] {
            assert!(
                help(grammar).contains("probably in RFC 9902: add rfc9902.txt"),
                "{body}"
            );
        }
    }
    assert_eq!(
        help(with_library(&[rfc(9900, "", USER, &[9901, 9902], &[9903])])),
        "`word` is probably in RFC 9901 or 9902: add rfc9901.txt and rfc9902.txt to the library"
    );
    let named = with_library(&[leaf(9900, USER)]).abnf("word = rfc9905::word");
    assert_eq!(help(named), "add rfc9905.txt to the library");
}

#[test]
fn a_name_alone_waits_for_a_likelier_rfc_at_any_depth() {
    let asks_for_9902 = |texts: &[(u32, String)]| {
        let help = help(with_library(texts));
        assert!(
            help.contains("probably in RFC 9902: add rfc9902.txt"),
            "{help}"
        );
    };
    let rival = || leaf(9901, "   word = \"a\"");
    asks_for_9902(&[rfc(9900, "Updates: 9902", USER, &[9901], &[]), rival()]);
    asks_for_9902(&[
        rfc(
            9900,
            "",
            &format!("{USER}\n      ; see RFC 9902"),
            &[9901],
            &[],
        ),
        rival(),
    ]);
    asks_for_9902(&[rfc(9900, "", USER, &[9902], &[9901]), rival()]);
    asks_for_9902(&[
        rfc(9900, "", USER, &[9901], &[]),
        rfc(9901, "", "   words = 1*word", &[9902], &[]),
    ]);
    let prose = "   Undefined rules are in [R9902].\n\n   line = \"x\" 1*<any CHAR except word>";
    asks_for_9902(&[rfc(9900, "", prose, &[9902], &[])]);
}

#[test]
fn without_a_list_of_references_every_citation_is_one() {
    let user = leaf(
        9900,
        &format!("   Greetings began with RFC 9902.\n\n{USER}"),
    );
    assert_takes_b(with_library(&[user, leaf(9902, "   word = \"b\"")]));
}

#[test]
fn a_fault_in_a_lender_comes_with_the_line_that_mends_it() {
    let grammar = with_library(&[
        rfc(9900, "", USER, &[9902], &[]),
        leaf(9902, "   word = 1*part\n   part = ( \"b\" DIGIT"),
    ]);
    assert!(help(grammar.clone()).ends_with("write `rfc9902::part = …` in a later source"));
    assert_takes_b(grammar.abnf("rfc9902::part = \"b\""));
}

#[test]
fn an_update_that_the_sentence_names_is_taken() {
    let body =
        format!("   The \"word\" rule is from [R9901], as updated for us by [R9902].\n\n{USER}");
    let texts = [
        rfc(9900, "", &body, &[9901, 9902], &[]),
        leaf(9901, "   word = \"a\""),
        leaf(9902, "   word = \"b\""),
    ];
    assert_takes_b(with_library(&texts));
    assert!(help(with_library(&texts[..2])).contains("add rfc9902.txt"));
}
