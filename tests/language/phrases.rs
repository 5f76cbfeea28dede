//! Which tree wins. `shape` checks that the cached engine finds it without giving up.

use earley_core::parser::{Engines, RawParser};
use earley_tables::StartId;

use crate::lua::{Chunk, Stat};
use crate::shape::{language, shape};

#[test]
fn else_goes_with_the_nearest_if_in_any_order() {
    let (long, short) = (r#""if" name s "else" s"#, r#""if" name s"#);
    for rules in [
        format!("s = {long} / {short} / number"),
        format!("s = {short} / {long} / number"),
        format!(r#"s = {short} ["else" s] / number"#),
    ] {
        let grammar = language(&rules);
        assert_eq!(
            shape(&grammar, "if a if b 1 else 2"),
            "if a [if b 1 else 2]"
        );
        assert_eq!(
            shape(&grammar, "if a if b if c 1 else 2 else 3"),
            "if a [if b [if c 1 else 2] else 3]"
        );
        shape(&grammar, &("if a ".repeat(8) + "1" + &" else 2".repeat(3)));
    }
}

#[test]
fn operators_without_precedence_nest_to_the_left() {
    let grammar = language(r#"e = number / e "-" e / "-" e"#);
    assert_eq!(shape(&grammar, "1 - 2 - 3 - 4"), "[[1 - 2] - 3] - 4");
    assert_eq!(shape(&grammar, "- 1 - 2"), "[- 1] - 2");
    shape(&grammar, &vec!["1"; 20].join(" - "));
}

#[test]
fn a_later_end_beats_the_written_order_which_settles_ties() {
    let grammar = language("s = name name / pair\npair = name name");
    assert_eq!(
        format!("{:?}", grammar.tree("a b").unwrap()),
        "(s 0..3 (pair 0..3 (name 0..1) (name 2..3)))"
    );
    let grammar = language("s = one / two\none = name\ntwo = name");
    assert_eq!(
        format!("{:?}", grammar.tree("a").unwrap()),
        "(s 0..1 (one 0..1 (name 0..1)))"
    );
}

#[test]
fn an_empty_node_stands_after_the_text_before_it_or_where_its_parent_starts() {
    let grammar = language("s = name item e\nitem = e name e\ne = *\"!\"");
    shape(&grammar, " a  b ");
    assert_eq!(
        format!("{:?}", grammar.tree(" a  b ").unwrap()),
        "(s 0..6 (name 1..2) (item 4..5 (e 4..4) (name 4..5) (e 5..5)) (e 5..5))"
    );
}

#[test]
fn lua_statements_are_as_long_as_they_can_be() {
    let engine = <Chunk as earley::__private::Start>::engine();
    let cached = RawParser::new(engine.tables().clone(), engine.matchers().into());
    let cached = cached.only(Engines::Cached);
    for (input, statements) in [
        ("local n = f(a):g()", 1),
        ("f\"a\" (b):c()", 1),
        ("a = b\n(c)(d).e = 1", 2),
        ("x = price -- net\n", 1),
        ("x = a --[==[ ]] ]==] y = [[\n]] f{}", 3),
    ] {
        let stats = Chunk::parse(input).unwrap().block.stats;
        assert_eq!(stats.len(), statements, "{input}");
        (cached.derive(StartId(0), input.as_bytes(), &Default::default())).unwrap();
    }
    let chunk = Chunk::parse("goto continue ::continue::").unwrap();
    assert!(matches!(
        chunk.block.stats[..],
        [Stat::Goto { .. }, Stat::Label(_)]
    ));
}

#[test]
fn lua_errors_name_the_token() {
    let error = |input| Chunk::parse(input).unwrap_err().to_string();
    assert!(error("local end = 1").ends_with("found the keyword \"end\""));
    assert!(error("f(a android)").ends_with("found \"android\""));
    assert_eq!(
        error("x = 'abc\ny = 1"),
        "line 1, column 5: the literalstring that starts here is not closed"
    );
    assert_eq!(
        error("x = 'a\\qc'"),
        "line 1, column 5: the literalstring that starts here cannot go on with \"q\""
    );
    assert_eq!(
        error("x = 1\n--[[ y = 2"),
        "line 2, column 1: the comment that starts here is not closed"
    );
}
