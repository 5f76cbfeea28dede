//! Several sources, imports, and files in every encoding.

use std::fs;

use earley::Grammar;

use crate::{assert_language, builder, reports, tree};

#[test]
fn later_sources_extend_and_replace() {
    let base = || builder("a = b\nb = \"1\"");
    assert_language(base().abnf("B =/ \"2\""), &["1", "2"], &[]);
    assert_language(
        base().abnf("b =/ \"2\"").abnf("b = \"3\""),
        &["3"],
        &["1", "2"],
    );
    assert_language(base().abnf("b = <see elsewhere>"), &["1"], &[]);
    assert_language(
        builder("a = <see elsewhere>").abnf("a = \"1\""),
        &["1"],
        &[],
    );
}

#[test]
fn core_rules_keep_to_their_own_definitions() {
    assert_language(
        builder("a = DIGIT HEXDIG\ndigit = \"x\""),
        &["x1"],
        &["11", "xx"],
    );
    assert_language(builder("a = DIGIT\nDIGIT =/ \"x\""), &["1", "x"], &[]);
    assert_eq!(
        tree(builder("a = SP\nSP = <Defined in RFC 5234>"), " "),
        "(a 0..1)"
    );
    assert_eq!(
        reports(builder("a = list-separator")),
        ["1:5 undefined rule `list-separator`"]
    );
}

#[test]
fn only_rules_that_are_reached_cause_errors() {
    let text = "a = \"x\"\nb = nowhere <prose> %x39-30\nc = (\nd =/ \"y\"";
    assert_language(builder(text), &["x"], &[]);
    assert_eq!(reports(builder(text).start_anywhere()).len(), 5);
    assert_language(
        builder("a = \"x\" / nowhere / <prose>").lenient(),
        &["x"],
        &[""],
    );
}

#[test]
fn imports_keep_their_names_apart() {
    let net = "host = label\nlabel = \"n\"";
    let grammar = || builder("Host = net::host label\nlabel = \"m\"").import_abnf("net", net);
    assert_eq!(
        tree(grammar(), "nm"),
        "(Host 0..2 (host 0..1 (label 0..1)) (label 1..2))"
    );
    assert_language(grammar().abnf("net::label =/ \"o\""), &["om"], &["oo"]);
    let both = grammar().start(["net::host", "host"]).build().unwrap();
    assert_eq!(both.start("HOST").unwrap().name(), "Host");
    assert_eq!(both.start("net::host").unwrap().recognize("n"), Ok(()));
    assert!(both.start("label").is_none());
}

#[test]
fn prose_finds_the_rule_in_the_document_that_it_cites() {
    let grammar = |prose: &str| {
        builder(&format!("a = port\nport = <{prose}>"))
            .import_abnf("web", "Port = \"w\"")
            .import_abnf("rfc9999", "port = \"n\"\nnumber = \"1\"")
    };
    assert_eq!(
        tree(grammar("port, see [WEB], Section 1"), "w"),
        "(a 0..1 (Port 0..1))"
    );
    assert_eq!(
        tree(grammar("port, see [NET], Section 1"), "n"),
        "(a 0..1 (port 0..1))"
    );
    assert_eq!(
        tree(grammar("Defined in Section 4 of RFC 9999"), "n"),
        "(a 0..1 (port 0..1))"
    );
    assert_eq!(
        tree(grammar("number, see [RFC9999]"), "1"),
        "(a 0..1 (port 0..1 (number 0..1)))"
    );
    for unclear in ["Defined in [NET]", "PORT, see [NET]", "port"] {
        assert_eq!(reports(grammar(unclear)).len(), 1, "{unclear}");
    }
}

#[test]
fn files_as_people_save_them_give_the_same_grammar() {
    let text = "; café\na = b \" \"\n    / \"y\"\nb = \"x\"\n";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 11] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\u{FEFF}{text}").into(),
        utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
        text.replace("    ", "\t").into(),
        format!("   {}", text.replace('\n', "\n   ")).into(),
        text.trim_end().into(),
        text.replace(' ', "\u{A0}").into(),
    ];
    let path = format!("{}/saved.abnf", env!("CARGO_TARGET_TMPDIR"));
    for bytes in variants {
        fs::write(&path, &bytes).unwrap();
        let grammar = Grammar::builder().include(&path);
        assert_eq!(reports(grammar.clone()), [""; 0], "{bytes:?}");
        assert_language(grammar, &["x ", "y"], &["x"]);
    }
}

#[test]
fn grammars_can_be_shared_between_threads() {
    fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(Grammar<[u8]>, earley::GrammarError)>();
    let grammar: Grammar = "a = 1*DIGIT".parse().unwrap();
    std::thread::scope(|scope| {
        for input in ["1", "23"] {
            scope.spawn(|| assert_eq!(grammar.recognize(input), Ok(())));
        }
    });
}
