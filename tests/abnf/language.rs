//! What each form of ABNF matches.

use crate::{assert_language, builder, reports, tree};

#[test]
fn elements() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        (r#""aB" %i"c""#, &["abc", "ABC"], &["ab"]),
        (r#"%s"aB" %S"c""#, &["aBc"], &["abc", "aBC"]),
        (r#""\" ";" "<""#, &["\\;<"], &[""]),
        (
            "%x41-43 %d48.49 %b1111010 %X7a",
            &["B01zz"],
            &["D01zz", "b01zz"],
        ),
        ("%x1F600", &["😀"], &["a"]),
        (
            r#"2*3"a" "." *1"b" "." 2"c" "." 1*"d""#,
            &["aa..cc.d", "aaa.b.cc.dd"],
            &["a..cc.d", "aa.bb.cc.d", "aa..c.d", "aa..cc."],
        ),
        (
            r#""a" "b" / "c" [ "d" ]"#,
            &["ab", "c", "cd"],
            &["ac", "abd"],
        ),
        (r#""a" 0<anything> """#, &["a"], &["aa"]),
        (
            "HEXDIG LWSP BIT CTL",
            &["f1\x7F", "A \r\n\t0\0"],
            &["g1\0", "A\r\n0\0"],
        ),
    ];
    for (body, accepted, rejected) in cases {
        assert_language(builder(&format!("a = {body}")), accepted, rejected);
    }
}

/// Over every short string, a list accepts what RFC 9110 asks of a recipient, in one way.
#[test]
fn lists_count_only_elements_that_are_not_empty() {
    let recipient = builder(r#"l = ["x"] *(*WSP "," *WSP ["x"])"#)
        .build()
        .unwrap();
    let mut inputs = vec![String::new()];
    for at in 0..364 {
        let longer = ["x", ",", " "].map(|next| format!("{}{next}", inputs[at]));
        inputs.extend(longer);
    }
    for (list, counts) in [
        ("#", 0..=9),
        ("1#", 1..=9),
        ("2#", 2..=9),
        ("#1", 0..=1),
        ("2#2", 2..=2),
        ("#0", 0..=0),
    ] {
        let grammar = builder(&format!("l = {list}e\ne = \"x\"")).build().unwrap();
        for input in &inputs {
            let elements = input.matches('x').count();
            let valid = recipient.recognize(input).is_ok() && counts.contains(&elements);
            let found = grammar
                .tree_strict(input)
                .map(|tree| tree.root().children().count());
            assert_eq!(found.ok(), valid.then_some(elements), "{list} on {input:?}");
        }
    }
}

#[test]
fn layout_that_rfc_5234_allows_raises_nothing() {
    for text in [
        "a ; name\n  = \"x\" ; first\n  ; more\n  / \"y\"\n",
        "a =\n\"x\" /\n\"y\"".replace('\n', "\n ").as_str(),
        "    A=\"x\"\n\n    a=/\"y\"",
        "a =/ \"y\"\na = \"x\"",
    ] {
        assert_eq!(reports(builder(text)), [""; 0], "{text}");
        assert_language(builder(text), &["x", "y"], &["xy"]);
    }
}

#[test]
fn slips_with_a_plain_intent_load_with_a_warning() {
    for (text, warning) in [
        (
            "a = \"x\" /\n\"y\"",
            "2:1 this line carries on a rule but is not indented",
        ),
        (
            "a = \"x\"\n\n  / \"y\"",
            "3:3 this line carries on a rule after an empty line",
        ),
        (
            "a = \"x\"\n  =/ \"y\"",
            "2:3 `=/` has no rule name before it",
        ),
        (
            "a = (\"x\" / \"y\")\"\"",
            "1:16 a space is missing before this element",
        ),
        (
            "a = 1 (\"x\" / \"y\")",
            "1:5 a space stands between this repetition and its element",
        ),
        (
            "a = \"x\" / \"y\" ; as in\n  version 1.1",
            "2:3 this line carries on the comment above without a `;`",
        ),
        (
            "a = \"x\" / \"y\" 0<two\n  lines>",
            "1:16 this prose value runs over several lines",
        ),
        ("a_b = \"x\" / \"y\"", "1:1 a rule name holds `_`"),
    ] {
        assert_eq!(reports(builder(text)), [warning]);
        assert_language(builder(text), &["x", "y"], &["xy"]);
    }
}

#[test]
fn prose_that_spells_out_an_exclusion_is_understood() {
    let grammar = |prose| builder(&format!("a = <{prose}>\nb = \"b\" / \"c\""));
    assert_language(
        grammar("any CHAR except CR and LF"),
        &["a", "\t"],
        &["\r", "\n", "é", "aa"],
    );
    assert_language(
        grammar("any CHAR except CTLs or \";\""),
        &["a"],
        &["\t", ";"],
    );
    assert_language(
        grammar("any ALPHA except b, \"d\", and %x65"),
        &["a", "E"],
        &["C", "d", "e"],
    );
    for unclear in [
        "any CHAR except CR but LF",
        "any character except CR",
        "any CHAR except CR LF",
        "any CHAR except",
    ] {
        let expected = "1:5 rule `a` is written in prose, which cannot be parsed";
        assert_eq!(reports(grammar(unclear)), [expected], "{unclear}");
    }
}

#[test]
fn options_decide_which_rules_make_nodes() {
    let grammar = || {
        builder(
            "top = pair gap word\npair = word \"=\" num\nword = 1*letter\nletter = ALPHA\nnum = DIGIT\ngap = SP",
        )
    };
    let cases = [
        (grammar().keep(["num"]), "(top 0..5 (pair 0..3 (num 2..3)))"),
        (
            grammar().keep(["DIGIT"]),
            "(top 0..5 (pair 0..3 (num 2..3 (DIGIT 2..3))))",
        ),
        (grammar().keep([""; 0]), "(top 0..5)"),
        (
            grammar().keep(["letter"]).text(["pair"]),
            "(top 0..5 (word 4..5 (letter 4..5)))",
        ),
        (
            grammar().hide(["PAIR", "gap"]).text(["word"]),
            "(top 0..5 (word 4..5))",
        ),
    ];
    for (grammar, expected) in cases {
        assert_eq!(tree(grammar, "a=1 b"), expected);
    }
}

#[test]
fn skipping_keeps_the_order_of_alternatives() {
    let spaced = |abnf: &str| builder(&format!("s = \"<\" x *ALPHA\n{abnf}\n")).skip("SP");
    for (rule, input, span) in [
        (r#"x = "" / "a""#, "< a", "1..1"),
        (r#"x = "a" / """#, "< a", "2..3"),
        (r#"x = *"b" / "a""#, "< a", "1..1"),
        (r#"x = *"b" / "a""#, "< b", "2..3"),
        (r#"x = *"b" / "1""#, "< 1", "2..3"),
        (r#"x = "" / x "a""#, "< a a", "1..1"),
    ] {
        let wanted = format!("(s 0..{} (x {span}))", input.len());
        assert_eq!(tree(spaced(rule), input), wanted, "{rule}");
    }
    let twice = spaced("x = y\ny = \"1\" / \"\" / \"1\"").build().unwrap();
    assert!(!twice.forest("< 1").unwrap().is_ambiguous());
}

#[test]
fn nothing_is_skipped_around_a_text_rule_that_starts() {
    let word = builder("w = 1*ALPHA").skip("SP").text(["w"]);
    assert_language(word, &["ab"], &[" ab", "ab "]);
}

#[test]
fn counts_that_multiply_or_overlap_are_exact() {
    let line = |length: usize| "a".repeat(length) + "\r\n";
    let lines = builder("s = *100(*998VCHAR CRLF)");
    assert_language(
        lines,
        &[&line(998), &line(2).repeat(100)],
        &[&line(999), &line(2).repeat(101)],
    );
    let two = builder("s = *998VCHAR *998VCHAR CRLF");
    assert_language(two, &[&line(0), &line(1996)], &[&line(1997)]);
}

#[test]
fn an_error_in_a_list_names_the_rule_that_was_written() {
    let error = builder("a = 1#DIGIT")
        .build()
        .unwrap()
        .recognize(" 1")
        .unwrap_err();
    assert_eq!(error.rule(), Some("a"));
}
