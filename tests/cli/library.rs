//! `--library`, and what the commands say of prose.

use crate::{on_grammar, output, run};

#[test]
fn check_lists_what_was_borrowed() {
    let out = output("check --library library library/rfc9900.txt", "").replace('\\', "/");
    let listing = "borrowed from RFC 9901 (library/rfc9901.txt): name, gap\n  \
                   `name` by the sentence at library/rfc9900.txt:6\n4 rules, ";
    assert!(out.starts_with(listing), "{out}");
}

#[test]
fn extract_prints_a_grammar_that_needs_nothing_else() {
    let flat = output("extract --library library library/rfc9900.txt", "");
    assert!(
        flat.contains("; RFC 9901, line 7\nrfc9901-gap = \"-\""),
        "{flat}"
    );
    let sentences = "generate -n 30 --seed 1";
    assert_eq!(
        on_grammar(sentences, "flat.abnf", &flat).0,
        output(
            &format!("{sentences} --library library library/rfc9900.txt"),
            ""
        )
    );
    let (status, _, err) = run("extract --library . library/rfc9900.txt", "");
    assert!(status == 2 && err.contains("add rfc9901.txt"), "{err}");
    assert_eq!(run("extract --library absent library/rfc9900.txt", "").0, 2);
}

#[test]
fn check_and_a_rejection_say_how_prose_was_read() {
    let abnf = "path = \"P=\" value\nvalue = <any CHAR except CTLs or \";\">";
    for command in ["check", "parse Cargo.toml -g"] {
        let err = on_grammar(command, "prose.abnf", abnf).1;
        assert!(
            err.contains("is read as exactly one character; if any number"),
            "{err}"
        );
    }
}

#[test]
fn extract_takes_a_template_as_it_stands_but_cannot_borrow_for_it() {
    let abnf = "a = two<DIGIT>\n\ntwo<x> = x x\n";
    assert_eq!(
        on_grammar("extract", "template.abnf", abnf),
        (abnf.into(), String::new())
    );
    let err = on_grammar("extract --library tests", "template.abnf", abnf).1;
    assert!(err.contains("`two` is a template"), "{err}");
}
