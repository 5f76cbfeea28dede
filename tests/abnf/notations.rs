//! The notations that came before ABNF, and those that only look like it.

use earley::{GrammarBuilder, Lint};

use crate::shelf::leaf;
use crate::{assert_language, builder, reports};

fn document(body: &str) -> GrammarBuilder {
    builder(&leaf(9900, body).1)
}

fn rules(body: &str) -> Vec<String> {
    let grammar = document(body).start_anywhere().lenient().build().unwrap();
    grammar.starts().map(|start| start.name().into()).collect()
}

#[test]
fn the_older_signs_are_read_with_one_warning() {
    for rules in [
        "   word = mark 1*DIGIT | \"x\"\n   mark = <\"> | \"+\"",
        "   word := mark 1*DIGIT\n        / \"x\"\n   mark := <\"> / \"+\"",
        "   word\n      ::= mark 1*DIGIT\n      | \"x\"\n   mark ::= <\"> | \"+\"",
        "   <word> ::= <mark> 1*<digit> | \"x\"\n   <mark> ::= <\"> | \"+\"",
    ] {
        for grammar in [builder(rules), document(rules)] {
            assert_language(grammar.clone(), &["\"1", "+12", "x"], &["+ 1", "+x"]);
            let warnings: Vec<_> = grammar.build().unwrap().warnings().collect();
            assert_eq!(warnings.len(), 1, "{warnings:?}");
            assert_eq!(warnings[0].lint(), Some(Lint::OlderNotation));
            assert!(warnings[0].message().contains("implied white space"));
        }
    }
}

#[test]
fn the_advice_about_implied_white_space_works() {
    let grammar = document("   pair := word \":\" word\n   word := 1*ALPHA").abnf("gap = 1*WSP");
    assert_language(grammar.skip("gap").text(["word"]), &["ab : c"], &["a b:c"]);
}

#[test]
fn the_prose_of_older_rfcs_is_read() {
    let body = r#"   line   = 1*(plain | UPPER) <"> 1*quoted HT <CRLF>
   plain  = <any (US-ASCII) CHAR except ALPHA, CTLs, or <">>
   quoted = <any DIGIT excepting "0",     ; => may be folded
             <"> & "1", & including       ; => or not
             SPACE>
   UPPER  = <any US-ASCII uppercase letter "A".."Z">
   SPACE  = <ASCII SP, space>
   HT     = <US-ASCII HT, horizontal-tab (9)>"#;
    let rejected = ["a\"2\t\r\n", "\"\"2\t\r\n", "A\"1\t\r\n", "A\"2 \r\n"];
    assert_language(document(body), &["-A\"2 3\t\r\n"], &rejected);

    let body = |words: &str| {
        format!(
            "   <id> ::= <letter> \"!\"\n\n   <letter> ::= any one of the letters A through C in\n   {words} x through z"
        )
    };
    assert_language(
        document(&body("upper case and")),
        &["B!", "y!"],
        &["b!", "D!"],
    );
    assert!(document(&body("upper case but not")).build().is_err());
}

#[test]
fn a_document_that_loads_without_its_older_rules_still_does() {
    let body = "   kept = 1*DIGIT\n\n   whole = kept | \"x\"\n\n   partial = kept | elsewhere";
    assert_eq!(rules(body), ["kept", "whole"]);
    let found = reports(document(body).start_anywhere().allow([Lint::OlderNotation]));
    assert_eq!(
        found,
        ["11:4 `partial` was left out: it is no complete part of the document's grammar"]
    );
}

#[test]
fn an_alternative_that_is_only_a_comment_is_empty_if_that_says_so() {
    let grammar = builder("a = \"x\"\n  / ; empty");
    assert_language(grammar.clone(), &["x", ""], &[]);
    assert_eq!(reports(grammar), ["2:3 no alternative follows this `/`"]);
    assert!(builder("a = \"x\"\n  / ; more to come").build().is_err());
}

#[test]
fn asn1_and_cddl_are_no_rules() {
    for other in [
        "   Nonce ::= OCTET STRING\n\n   Access ::= \"read\" | \"write\"",
        "   In CDDL:\n\n   label = int / tstr\n   state = \"on\" / \"off\"\n   entry = { label => state }",
        "   In CDDL:\n\n   mark-list = [* mark]\n\n   Also\n\n   mark = \"*\"",
    ] {
        assert!(document(other).lenient().build().is_err(), "{other}");
        let body =
            format!("   tag = name-part\n   name-part = \"#\" 1*DIGIT\n\n   Next:\n\n{other}");
        assert_eq!(rules(&body), ["tag", "name-part"]);
    }
    let found = reports(document(
        "   tag = 1*DIGIT\n\n   In CDDL:\n\n   label = int / tstr",
    ));
    assert_eq!(found, ["11:4 `label` was left out: it reads as CDDL"]);
}
