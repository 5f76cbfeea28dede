//! The Unicode classes, and classes that are written out as ranges.

use earley_compiler::ast::ExprKind;
use earley_compiler::{Options, Sources, backend, resolve};

use crate::{assert_language, builder, reports};

fn ranges(class: &str) -> Vec<(u32, u32)> {
    let mut sources = Sources::new();
    sources.add_text("test", &format!("a = {class}"), None);
    let grammar = resolve(&sources, &Options::default()).grammar;
    let ranges = grammar.rules[1].body.children();
    let ranges = ranges.map(|range| match range.kind {
        ExprKind::Range(first, last) => (first, last),
        _ => panic!("a class is made of ranges"),
    });
    ranges.collect()
}

#[test]
fn the_classes_agree_with_their_sources_on_every_character() {
    let check = |class, test: fn(char) -> bool| {
        let members = ranges(class).into_iter().flat_map(|(a, b)| a..=b);
        let wanted = ('\0'..=char::MAX).filter(|&c| test(c)).map(u32::from);
        assert!(members.eq(wanted), "{class}");
    };
    check("XID_START", unicode_ident::is_xid_start);
    check("XID_CONTINUE", unicode_ident::is_xid_continue);
    check("unicode::alphabetic", char::is_alphabetic);
    check("unicode::lowercase", char::is_lowercase);
    check("unicode::uppercase", char::is_uppercase);
    check("unicode::numeric", char::is_numeric);
    check("unicode::whitespace", char::is_whitespace);
}

#[test]
fn a_class_is_used_like_any_implied_rule() {
    let name = || builder("name = XID_START *xid_continue");
    assert_language(name(), &["größe", "変数1", "e\u{301}"], &["1a", "a-", "😀"]);
    assert_eq!(reports(name()), [""; 0]);
    assert_language(name().abnf("XID_START =/ \"$\""), &["$é", "é"], &["a$"]);
    let spaced = builder("a = 2unicode::numeric").skip("unicode::whitespace");
    assert_language(spaced, &["½\u{3000}٣"], &["1x"]);
}

#[test]
fn an_own_rule_or_import_wins() {
    assert_language(builder("a = XID_START\nXID_START = \"1\""), &["1"], &["é"]);
    let imported = builder("a = unicode::numeric unicode::uppercase")
        .import_abnf("unicode", "numeric = \"n\"");
    assert_language(imported, &["nÉ"], &["1É"]);
}

#[test]
fn a_class_needs_characters() {
    let message = "`XID_START` is a class of Unicode characters, which a grammar over bytes or tokens cannot match";
    assert_eq!(
        reports(builder("a = XID_START").bytes()),
        [format!("1:5 {message}")]
    );
    assert_eq!(
        reports(builder("a = \"a\"").skip("XID_START").bytes()),
        [format!("0:0 {message}")]
    );
    let error = builder("a = unicode::letter").build().unwrap_err();
    assert!(error.to_string().contains("unicode::alphabetic"), "{error}");
}

/// The class as a user would paste it.
fn written(class: &str) -> String {
    let range = |(first, last)| format!("%x{first:X}-{last:X}");
    let ranges: Vec<_> = ranges(class).into_iter().map(range).collect();
    ranges.join(" / ")
}

#[test]
fn messages_name_the_class() {
    let expected = |rules: &str| {
        let grammar = builder(rules).build().unwrap();
        grammar.recognize("?").unwrap_err().to_string()
    };
    let implied = expected("a = XID_START / \"_\"");
    assert!(implied.contains("XID_START"), "{implied}");
    let own = expected(&format!("a = letter\nletter = {}", written("XID_START")));
    assert!(own.contains("letter") && !own.contains("%x"), "{own}");
}

#[test]
fn written_ranges_compile_to_as_few_ops_as_one_range() {
    let ops = |class: &str| {
        let rules = format!(
            "a = 1*40({class}) *<any letter except \"if\" and \"in\"> 2000letter\nletter = {class}"
        );
        let mut sources = Sources::new();
        sources.add_text("test", &rules, None);
        let mention = |name: &str| earley_compiler::Mention {
            name: name.into(),
            location: Default::default(),
        };
        let options = Options {
            skip: Some(mention("SP")),
            hide: vec![mention("letter")],
            text: vec![mention("a")],
            ..Options::default()
        };
        let tables = backend::build(&resolve(&sources, &options).grammar).unwrap();
        tables.program.ops.len()
    };
    assert_eq!(ops(&written("XID_START")), ops("%x41-7A"));
}
