//! Snapshots of expansions. What generated code does is tested through the facade.

mod compact;

use syn::visit_mut::VisitMut;

use crate::expand::expand;

/// Leaves out the tables, which change whenever the backend does.
struct WithoutTables;

/// Leaves out attributes, docs among them.
struct WithoutAttributes;

impl VisitMut for WithoutAttributes {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        attributes.clear();
    }
}

impl VisitMut for WithoutTables {
    fn visit_lit_byte_str_mut(&mut self, tables: &mut syn::LitByteStr) {
        *tables = syn::LitByteStr::new(b"tables", tables.span());
    }
}

fn file(grammar: &str) -> syn::File {
    let mut file = syn::parse2(expand(grammar.parse().unwrap())).unwrap();
    WithoutTables.visit_file_mut(&mut file);
    file
}

fn expansion(grammar: &str) -> String {
    prettyplease::unparse(&file(grammar))
}

/// The structs and enums alone, without attributes and with short paths.
fn types(grammar: &str) -> String {
    let mut file = file(grammar);
    file.items
        .retain(|item| matches!(item, syn::Item::Struct(_) | syn::Item::Enum(_)));
    WithoutAttributes.visit_file_mut(&mut file);
    let noise = [
        "::earley::__private::",
        "::earley::",
        "::core::option::",
        "::core::primitive::",
        "pub ",
    ];
    noise
        .iter()
        .fold(prettyplease::unparse(&file), |text, noise| {
            text.replace(noise, "")
        })
}

const CONFIG: &str = r#"
    #![skip(SP)]
    /// A whole file.
    file  = *entry;
    entry = key:name "=" value ";";
    value = name / "[" [items:value *("," items:value)] "]" => List;
    #[text] name = 1*ALPHA;
"#;

#[test]
fn typed_tree() {
    insta::assert_snapshot!(expansion(CONFIG));
}

#[test]
fn actions_over_tokens() {
    let grammar = r#"
        #![tokens(Token { "+" = Token::Plus, number = Token::Number(i64) })]
        #![state(count: usize)]
        #![error(Overflow)]
        sum -> i64 = #[left(1)] a:sum "+" b:sum => { a.checked_add(b).ok_or(Overflow)? } / number;
        "#;
    insta::assert_snapshot!(expansion(grammar));
}

#[test]
fn names_without_labels() {
    let grammar = r##"#![abnf = r#"
        message   = tag SP (request / "PING" / reply) CRLF
        request   = "GET" SP path [SP "FRESH"] / "GET" SP range / "COPY" SP path SP path
                  / "SET" 1*(SP key "=" entry) / count SP "MORE"
        reply     = ("OK" / "NO") [SP count] *(SP entry)
        entry     = "(" entry *(SP entry) ")" / DQUOTE key DQUOTE / key / nil
        range     = count "-" count / "-" count / "*"
        path      = "/" [key *("/" key)]
        count     = "0" / %x31-39 *DIGIT
        tag       = ["+" / "-"] 1*DIGIT
        key       = 1*ALPHA
        nil       = %x6E.69.6C
        "#]"##;
    insta::assert_snapshot!(types(grammar));
}

#[test]
fn output_is_reproducible() {
    let [first, second] = [(); 2].map(|()| expand(CONFIG.parse().unwrap()).to_string());
    assert_eq!(first, second);
}

#[test]
fn tags_are_written_only_where_nodes_cannot_tell() {
    let tags = |grammar| expansion(grammar).matches("__c.tag()").count();
    assert_eq!(tags(CONFIG), 0);
    assert_eq!(
        tags(r#"s = ["a" x] ["b" y] *z; x = "x"; y = "y"; z = "z";"#),
        0
    );
    assert_eq!(tags(r#"s = ["a" x] ["b" x]; x = "x";"#), 1);
}

#[test]
fn deep_brackets_are_refused() {
    let grammar = format!("s = {}\"a\"{};", "([".repeat(5_000), "])".repeat(5_000));
    let output = expand(grammar.parse().unwrap()).to_string();
    assert!(
        output.contains("brackets nest more than 64 deep"),
        "{output}"
    );
}

#[test]
fn a_character_beyond_ascii_is_not_taken_for_an_octet() {
    let is_refused = |grammar: &str| {
        let output = expand(grammar.parse().unwrap()).to_string();
        output.contains("is not one octet")
    };
    assert!(is_refused("#![bytes] s = 'é';"));
    assert!(is_refused("#![bytes] s = 'a'..='ÿ';"));
    assert!(!is_refused(r#"#![bytes] s = "é" 0xE9 b'\xE9' 'e';"#));
    assert!(!is_refused("s = 'é';"));
}

#[test]
fn the_kind_of_terminal_is_given_before_the_rules() {
    for attribute in ["#![bytes]", r#"#![tokens(T { "a" = T::A })]"#] {
        let grammar = format!(r#"s = "a"; {attribute}"#);
        let output = expand(grammar.parse().unwrap()).to_string();
        assert!(output.contains("comes after a rule"), "{output}");
    }
}

/// Any tokens at all give errors, or Rust that parses.
#[test]
fn damaged_grammars_never_panic() {
    let sound = r#"#![start(s,e)] | #![skip(SP)] | s | = | x: | a | *( | "," | x: | a | ) | [ | b | / | "k" | => K | ] | 2#b | ; |
        a | = | ( | 1* | w | except | "if" | ) | ! | DIGIT | / | "(" | s | ")" | ; | b | = | %x41-5A | / | a | / | "" | ; |
        #[text] | w | = | 'a' | ..= | 'z' | ; | e | -> u8 | = | #[left(1)] | l: | e | "+" | e | => { l } | / | "(" | e | ")" | / | @f | => { 0 } | ;"#;
    let sound: Vec<_> = sound.split('|').collect();
    let strangers = [
        "#![tokens(T { \"k\" = T::K, n = T::N(u8) })]",
        "#![keep(b)]",
        "#![compact]",
        "#![bytes]",
        "#[hide]",
        "=/",
        "n",
        "0",
        "self",
        "_",
        "u::v",
        "<",
        "#",
        "%",
        "()",
        "{}",
    ];
    let mut random = fastrand::Rng::with_seed(0);
    let mut compiled = 0;
    for _ in 0..1_500 {
        let mut pieces = sound.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..pieces.len());
            match random.u8(..3) {
                0 => drop(pieces.remove(at)),
                1 => pieces.insert(at, random.choice(&sound).unwrap()),
                _ => pieces.insert(at, random.choice(strangers).unwrap()),
            }
        }
        let grammar = pieces.join(" ");
        let Ok(tokens) = grammar.parse() else {
            continue;
        };
        let output = std::panic::catch_unwind(|| expand(tokens).to_string());
        let output = output.unwrap_or_else(|_| panic!("{grammar}"));
        // The user's own types and blocks are passed on unread.
        if !output.contains("compile_error") && grammar.contains("e   -> u8   =") {
            assert!(syn::parse_file(&output).is_ok(), "{grammar}");
            compiled += 1;
        }
    }
    assert!(compiled > 50, "only {compiled} were sound");
}

#[test]
fn a_skipped_rule_can_neither_be_kept_nor_have_an_action() {
    let code = |option: &str, comment: &str| {
        let rules =
            format!(r#"#![skip(blank)] {option} a = "a" "b"; blank = SP / comment; {comment};"#);
        expand(rules.parse().unwrap()).to_string()
    };
    let (kept, valued) = (
        "is kept, but it is only skipped",
        "its actions would never run",
    );
    assert!(code("#![keep(comment)]", r#"comment = "%""#).contains(kept));
    let both = code("#![keep(a)]", r#"comment -> u8 = "%" => { 1 }"#);
    assert!(both.contains(valued) && !both.contains(kept));
    let also_named = code("#![keep(comment)]", r#"comment = "%"; a =/ comment"#);
    assert!(!also_named.contains("compile_error"));
}

#[test]
fn ignoring_case_beyond_ascii_is_warned_of() {
    let warns = |rules: &str| {
        expand(rules.parse().unwrap())
            .to_string()
            .contains("ignores only ASCII case")
    };
    assert!(warns(r#"a = %i "привет";"#));
    assert!(!warns(r#"a = %i "hello, 世界" %s "привет";"#));
    assert!(!warns(r#"#[allow(ascii_case)] a = %i "привет";"#));
    assert!(!warns(r#"#![allow(ascii_case)] a = %i "привет";"#));
}

#[test]
fn a_lookahead_or_an_allow_silences_the_warnings_about_skipping() {
    let warns = |rules: &str, comment: &str| {
        let common = r#"#[text] rest = *(0x20..=0x7E) LF; #[text] n = 1*DIGIT !DIGIT;"#;
        let rules = format!("#![skip(blank)] {rules}; blank = SP / {comment}; {common}");
        let code = expand(rules.parse().unwrap()).to_string();
        assert!(!code.contains("compile_error"), "{code}");
        code.contains("spelled_comment") || code.contains("skipped_part")
    };
    assert!(warns(r#"e = e "-" e / "-" e / n"#, r#""--" rest"#));
    assert!(!warns(
        r#"e = e "-" !"-" e / "-" !"-" e / n"#,
        r#""--" rest"#
    ));
    assert!(!warns(
        r#"#[allow(spelled_comment)] e = "-" e / n"#,
        r#""--" rest"#
    ));
    let language = r#"#![language(skip = blank)] e = "-" e / "n"; blank = "--" *ALPHA LF;"#;
    let code = expand(language.parse().unwrap()).to_string();
    assert!(
        !code.contains("compile_error") && !code.contains("spelled_comment"),
        "{code}"
    );
    let item = r#"item = *doc n; #[text] doc = "///" rest"#;
    assert!(warns(item, r#""//" rest"#));
    assert!(!warns(item, r#""//" !"/" rest"#));
    assert!(!warns(item, r#"("//" rest) except ("///" rest)"#));
}

#[test]
fn a_change_to_any_file_that_was_borrowed_from_rebuilds_the_caller() {
    let code = expansion(
        r#"#![abnf = "a = 1*name ; from RFC 9901"] #![library = "../tests/cli/library"]"#,
    );
    assert_eq!(code.matches("include_bytes!").count(), 1);
    assert!(code.contains("rfc9901.txt\""), "{code}");
}

#[test]
fn a_warning_about_wrong_answers_is_given_for_a_borrowed_file_too() {
    let grammar = r#"#![library = "../tests/cli/library"] a = 1*rfc9901::wide;"#;
    assert!(expansion(grammar).contains("utf8_octets"));
    assert!(!expansion(&format!("#![bytes] {grammar}")).contains("utf8_octets"));
}
