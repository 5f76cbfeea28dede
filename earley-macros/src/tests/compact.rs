//! The types that `#![compact]` gives.

use super::types;

/// The types on one line, without lifetimes and without the span that every node has.
fn brief(rules: &str) -> String {
    let types = types(&format!("#![compact] {rules}"));
    let line = types.split_whitespace().collect::<Vec<_>>().join(" ");
    let line = line.replace("<'a>", "").replace(", }", " }");
    line.replace(", span: Span", "")
        .replace(" { span: Span }", ";")
}

#[track_caller]
fn assert_types(cases: &[(&str, &str)]) {
    let found: Vec<_> = cases.iter().map(|case| (case.0, brief(case.0))).collect();
    let wrong = (found.iter().zip(cases)).filter(|(found, case)| found.1 != case.1);
    let wrong: Vec<_> = wrong
        .map(|((rules, types), _)| format!("{rules}\n    {types}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_published_style_of_grammar() {
    let grammar = r##"#![compact] #![abnf = r#"
        booking     = guest CRLF stay CRLF *(detail CRLF)
        guest       = "Guest:" name *(comma name) [gap "<" address ">"]
        name        = plain-name / quoted-name
        plain-name  = [gap] 1*name-char [gap]
        quoted-name = [gap] DQUOTE *([blank] (name-char / escape)) [blank] DQUOTE [gap]
        address     = label *("." label) / "[" octet 3("." octet) "]"
        label       = word
        stay        = "Stay:" [gap] day [early] gap nights gap (price / nothing)
        day         = year month 2DIGIT
        year        = 4DIGIT
        month       = "Jan" / "Feb" / %x4D %x61 %x72
        early       = "AM"
        nights      = nonzero *DIGIT "N"
        price       = [minus] whole [cents]
        whole       = "0" / nonzero *DIGIT
        cents       = "." 2DIGIT
        detail      = word equals (word / text / price) *(gap ("ro" / "rw"))
        text        = DQUOTE *(name-char / SP / escape) DQUOTE
        octet       = DIGIT / nonzero DIGIT / "1" 2DIGIT
        word        = 1*name-char *("-" 1*name-char)
        name-char   = ALPHA / "_" / wide
        wide        = %xC2-DF %x80-BF
        escape      = "\" (DQUOTE / "\" / "u" 4HEXDIG)
        nonzero     = %x31-39
        nothing     = "?"
        minus       = "-"
        equals      = [blank] "=" [blank]
        comma       = ","
        gap         = 1*(blank / comment)
        comment     = "(" *(name-char / blank / comment) ")"
        blank       = 1*WSP
        "#] #![bytes]"##;
    insta::assert_snapshot!(types(grammar));
}

#[test]
fn signs_digits_and_keywords_have_fields() {
    assert_types(&[
        (
            r#"s = (["+"] / "-") "P" 1*DIGIT "H";"#,
            "enum SSign { Plus, Minus } struct S { sign: SSign, digits: Span }",
        ),
        (
            r#"s = "Max-Age=" nz *DIGIT; nz = '1'..='9';"#,
            "struct S { digits: Span }",
        ),
        (
            r#"s = [plus / minus] 1*DIGIT "W"; plus = "+"; minus = "-";"#,
            "enum SSign { Plus, Minus } struct S { sign: Option<SSign>, digits: Span }",
        ),
        (
            r#"s = 2DIGIT ":" 2DIGIT [":" 2DIGIT];"#,
            "struct S { digits1: Span, digits2: Span, digits3: Option<Span> }",
        ),
        (
            r#"s = 1*DIGIT ("s" / "m") [bang]; bang = "!";"#,
            "enum SKind { S, M } struct S { digits: Span, kind: SKind, bang: Option<Span> }",
        ),
        (
            r#"s = 1*ALPHA *("," 1*ALPHA);"#,
            "struct S { letters: Vec<Span> }",
        ),
        (r#"s = SP 1*DIGIT *SP;"#, "struct S { digits: Span }"),
    ]);
}

#[test]
fn variants_are_named_after_what_is_always_there() {
    assert_types(&[
        (
            r#"s = [ws] 1*2DIGIT / old; #[hide] ws = 1*WSP; old = 1*ALPHA;"#,
            "enum S { Digits { digits: Span }, Old(Old) } struct Old;",
        ),
        (
            r#"s = 2ALPHA ["-" ext] / 4ALPHA; ext = 3ALPHA;"#,
            "enum S { Letters1 { letters: Span, ext: Option<Ext> }, Letters2(Span) } struct Ext;",
        ),
        (
            r#"s = %x63 %x6c %x72 ":" word / word; word = 1*ALPHA;"#,
            "enum S { Clr { word: Word }, Word(Word) } struct Word;",
        ),
        (
            r#"s = nil / 1*printusascii; nil = "-"; printusascii = 33..=126;"#,
            "enum S { Nil(Span), Text(Span) }",
        ),
        (
            r#"s = "now" / n "T" n / "/" [n]; n = 1*DIGIT;"#,
            "enum S { Now(Span), Ns { n1: N, n2: N }, Slash { n: Option<N> } } struct N;",
        ),
    ]);
}

#[test]
fn lists_are_one_vec() {
    assert_types(&[
        (
            r#"s = n 3("." n); n = 1*DIGIT;"#,
            "struct S { ns: Vec<N> } struct N;",
        ),
        (
            r##"s = *(n / gap); n = 1*DIGIT; gap = SP / comment; comment = "#" *VCHAR LF;"##,
            "struct S { ns: Vec<N> } struct N;",
        ),
        (
            r#"s = list<1*DIGIT>; list<x> = x *("," x);"#,
            "struct S { digits: Vec<Span> }",
        ),
    ]);
}

#[test]
fn core_rules_make_no_nodes_when_they_are_restated() {
    assert_types(&[(
        r#"s = n SP OCTET SP *OCTET; n = 1*DIGIT; SP = 0x20; OCTET = 0..=255;"#,
        "struct S { n: N, octet: Span, text: Span } struct N;",
    )]);
}

#[test]
fn characters_between_nodes_make_none() {
    assert_types(&[(
        r#"s = *(plain / hole); plain = ALPHA / "%" 2HEXDIG; hole = "{" 1*DIGIT "}";"#,
        "enum SItem { Plain(Span), Hole(Hole) } struct S { items: Vec<SItem> } struct Hole { digits: Span }",
    )]);
}

#[test]
fn one_number_is_a_leaf_and_two_are_not() {
    let parts = r#"a = 1*DIGIT; b = 1*DIGIT; frac = "." 1*DIGIT; #![allow(unused_rule)]"#;
    let is_leaf = |body: &str| brief(&format!("s = {body}; {parts}")) == "struct S;";
    for number in [
        r#"["-"] a [frac] ["e" ["+" / "-"] b]"#,
        r#"("+" / "-") a"#,
        "a",
    ] {
        assert!(is_leaf(number), "{number}");
    }
    for other in [
        "a b",
        r#"a ["." b]"#,
        r#""-" a"#,
        "a / b",
        "1*a",
        r#"1*DIGIT "." 1*DIGIT"#,
    ] {
        assert!(!is_leaf(other), "{other}");
    }
}

#[test]
fn the_users_marks_override_it() {
    assert_types(&[
        (
            r#"#![keep(c)] s = w w; w = 1*c; c = ALPHA;"#,
            "struct S { w1: W, w2: W } struct W { cs: Vec<C> } struct C;",
        ),
        (
            r#"#![keep(frac)] s = ["-"] int [frac]; int = 1*DIGIT; frac = "." 1*DIGIT;"#,
            "struct S { minus: Option<Span>, int: Int, frac: Option<Frac> } struct Int; struct Frac { digits: Span }",
        ),
        (
            r#"s = t open; #[text] t = n "H"; #[text] open = "("; n = 1*DIGIT;"#,
            "struct S { t: T, open: Open } struct T; struct Open;",
        ),
        (
            r#"s = 1*DIGIT "/" check; #[hide] check = 2HEXDIG;"#,
            "struct S { digits: Span }",
        ),
        (
            r#"s = "=" nz *DIGIT; #[hide] nz = '1'..='9';"#,
            "struct S { digits: Span }",
        ),
        (
            r#"s = all:(1*DIGIT "." 1*DIGIT) "/" 1*DIGIT;"#,
            "struct S { all: Span, digits: Span }",
        ),
        (
            r#"s = w; w = named<ALPHA>; named<x> = first:x *x;"#,
            "struct S { w: W } struct W { first: Span, letters: Span }",
        ),
    ]);
}

#[test]
fn types_that_no_start_rule_can_give_are_left_out() {
    assert_types(&[(
        r#"#![skip(blank)] s = t (t except no) h; #[text] t = a; #[hide] h = b; blank = c;
           a = 1*"a"; b = "b" b / "b"; c = SP c / SP; no = "aa" / "aaa";"#,
        "struct S { t1: T, t2: T } struct T;",
    )]);
}
