//! Which token wins.

use earley::{ErrorKind, Grammar, Limit, Limits, Lint, Scan};

use crate::shape::{builder, children, error, language, shape};

#[test]
fn a_comment_beats_the_operators_that_spell_it() {
    let grammar = language(r#"e = name *("/" ["*" / "/"] name)"#);
    assert_eq!(children(&grammar, "a // b\n"), ["name a"]);
    assert_eq!(children(&grammar, "a / / b /* c */"), ["name a", "name b"]);
    assert_eq!(
        error(&grammar, "a /* b"),
        "line 1, column 3: the block that starts here is not closed"
    );
    let comments = grammar.comments("a /* b */ / c // d").unwrap();
    assert_eq!(comments, ["/* b */", "// d"]);
    assert_eq!(comments[1].range(), 14..18);
}

#[test]
fn only_tokens_that_may_come_next_compete() {
    let grammar = language(
        "item = type / name \">>\" number\n\
         type = name [\"<\" type \">\"]",
    );
    assert_eq!(children(&grammar, "A<B<C>>"), ["type A<B<C>>"]);
    assert_eq!(children(&grammar, "a>>2"), ["name a", "number 2"]);
    // The longest token stands, though a shorter one would have led somewhere.
    let range = language(r#"range = number ".." number"#);
    assert!(range.recognize("1 ..2").is_ok());
    assert_eq!(range.recognize("1..2").unwrap_err().offset(), 2);
}

#[test]
fn keywords_are_whole_words_and_no_names() {
    let rules = r#"s = *("let" name / "match" name / name "=" name)"#;
    let grammar = builder(rules).soft(["match"]).build().unwrap();
    assert_eq!(children(&grammar, "letter = x"), ["name letter", "name x"]);
    assert_eq!(children(&grammar, "match match match = x").len(), 3);
    assert_eq!(
        error(&grammar, "let let"),
        "line 1, column 5: expected a name, found the keyword \"let\""
    );
    assert_eq!(
        error(&grammar, "matchx y1"),
        "line 1, column 8: expected \"=\", found \"y1\""
    );
    let misspelt = builder(rules).soft(["matc"]).build().unwrap_err();
    assert!(misspelt.to_string().contains(r#"did you mean "match"?"#));
}

#[test]
fn a_wanted_token_beats_skipped_text_of_its_length() {
    let rules = "file = *item\nitem = *doc name \";\"\ndoc = \"///\" *(%x20-7E)";
    let grammar = builder(rules).text(["doc"]).build().unwrap();
    let input = " /// a\n // b\n/// c\nx /// d\n;";
    let tree = grammar.tree(input).unwrap();
    let item = tree.root().children().next().unwrap();
    let parts: Vec<_> = item.children().map(|node| node.as_str()).collect();
    assert_eq!(parts, ["/// a", "/// c", "x"]);
    assert_eq!(grammar.comments(input).unwrap(), ["// b", "/// d"]);
}

#[test]
fn tight_rules_keep_their_spaces_and_spaced_rules_skip_again() {
    let rules = r#"
        list = *(string / name)
        string = DQUOTE *(chunk / escape / hole) DQUOTE
        chunk = 1*(%x20-21 / %x23-5B / %x5D-7A)
        escape = "\" ("n" / "t")
        hole = "{" list "}"
    "#;
    let builder = builder(rules).text(["chunk"]).tight(["string"]);
    let grammar = builder.spaced(["hole"]).build().unwrap();
    let input = r#" n "  a /* b */\nc{ t /* d */ "e" } " "" "#;
    assert_eq!(children(&grammar, input).len(), 3);
    assert_eq!(grammar.comments(input).unwrap(), ["/* d */"]);
    let tree = grammar.tree(input).unwrap();
    let string = tree.root().children().nth(1).unwrap();
    let parts: Vec<_> = string.children().map(|node| node.as_str()).collect();
    assert_eq!(
        parts,
        ["  a /* b */", r"\n", "c", r#"{ t /* d */ "e" }"#, " "]
    );

    let label = crate::shape::builder("s = *label\nlabel = \"@\" [number] name");
    let label = label.tight(["label"]).build().unwrap();
    assert_eq!(children(&label, "@a @1b"), ["label @a", "label @1b"]);
    assert_eq!(label.recognize("@ a").unwrap_err().offset(), 1);
    assert_eq!(label.recognize("@1 a").unwrap_err().offset(), 2);
}

#[test]
fn a_token_may_be_recursive() {
    let grammar = Grammar::builder()
        .abnf("s = *(name / \"(\")\nname = 1*ALPHA\nblank = SP / nest\nnest = \"(:\" *(nest / ALPHA / SP) \":)\"")
        .skip("blank")
        .word("name")
        .build()
        .unwrap();
    let input = "a (: (: (: (: (: b :) :) c :) :) :) d (::) ( e";
    assert_eq!(children(&grammar, input), ["name a", "name d", "name e"]);
    assert_eq!(grammar.comments(input).unwrap().len(), 2);
    assert_eq!(
        error(&grammar, "a (: (: (: (: (: b :) :)"),
        "line 1, column 3: the nest that starts here is not closed"
    );
}

#[test]
fn there_can_be_more_tokens_than_bytes() {
    let keywords: Vec<_> = (0..400).map(|index| format!("\"k{index}\"")).collect();
    let grammar = language(&format!(
        "s = *item\nitem = ({}) name",
        keywords.join(" / ")
    ));
    assert_eq!(shape(&grammar, "k399 a k0 k400"), "[k399 a] [k0 k400]");
}

#[test]
fn long_looks_ahead_take_linear_work() {
    // One token never ends; the other ends far ahead, and may not stand there.
    for (rules, end) in [("s = *(\"-\" / far)", ""), ("s = *\"-\" \">\" [far]", ">")] {
        let rules = format!("{rules}\nfar = 1*\"-\" \">\"");
        let grammar = builder(&rules).text(["far"]).build().unwrap();
        let within = |length: usize, work: u64| {
            let limited = grammar.clone().with_limits(Limits::new().work(work));
            let input = "-".repeat(length) + end;
            limited.tree(&input).map(drop).map_err(|error| error.kind())
        };
        assert_eq!(within(20_000, 100 * 20_000), Ok(()));
        // The scans are paid for, or the check above could not fail.
        assert_eq!(within(20_000, 20_000), Err(ErrorKind::Limit(Limit::Work)));
    }
}

#[test]
fn a_word_or_number_that_is_no_token_is_warned_of() {
    let rules = "s = *count\ncount = 1*DIGIT";
    let lints = |grammar: Grammar| -> Vec<_> {
        let lints = grammar.warnings().filter_map(|warning| warning.lint());
        lints.filter(|&lint| lint != Lint::UnusedRule).collect()
    };
    assert_eq!(lints(language(rules)), [Lint::MissingText, Lint::Ambiguous]);
    assert_eq!(lints(builder(rules).text(["count"]).build().unwrap()), []);
}

mod shouting {
    earley::grammar! {
        #![language(skip = SP, any_case)]
        query = "select" 1*variable "where" variable (%s "a" / "is") unit;
        #[text] variable = "?" 1*ALPHA;
        #[text] unit = 1*DIGIT "px";
    }

    #[test]
    fn any_case_spares_text_rules_and_marked_strings() {
        assert!(Query::recognize("SELECT?x ?y Where ?x a 1px").is_ok());
        assert!(Query::recognize("select ?x where ?x IS 1px").is_ok());
        assert!(Query::recognize("select ?x where ?x A 1px").is_err());
        assert!(Query::recognize("select ?x where ?x a 1PX").is_err());
    }
}

mod looking {
    earley::grammar! {
        #![language(skip = SP, word = name)]
        s = *item;
        item = "do" "{" "}" => Block / (!"{" value) ";" => Value / "<" !"=" name => Tag;
        value = name / "{" "}" / "=" / number;
        name = 1*ALPHA;
        #[text] number = 1*DIGIT !ALPHA;
    }

    #[test]
    fn lookaheads_see_the_next_character_or_token() {
        assert_eq!(S::parse("do {} x; = ; 1; < y").unwrap().items.len(), 5);
        assert!(S::recognize("x; {};").is_err());
        assert!(S::recognize("Do {}").is_err());
        assert_eq!(S::recognize("1x;").unwrap_err().offset(), 0);
    }
}

mod reserving {
    earley::grammar! {
        #![language(skip = SP, word = name)]
        s = "not" !"(" name / name "(" ")";
        name = 1*ALPHA;
    }

    #[test]
    fn a_keyword_is_no_word_where_its_lookahead_fails() {
        assert!(S::recognize("not a").is_ok() && S::recognize("note()").is_ok());
        assert_eq!(S::recognize("not()").unwrap_err().offset(), 0);
    }
}

mod narrowing {
    earley::grammar! {
        #![language(skip = SP)]
        #![allow(ambiguous)]
        s = s name !"(" s / s name s / DIGIT;
        #[text] name = 1*ALPHA;
    }

    #[test]
    fn a_token_with_and_without_a_lookahead_gives_one_tree() {
        assert_eq!(S::forest("1 a 2").unwrap().trees().count(), 1);
        assert_eq!(S::forest("1 a 2 b 3").unwrap().trees().count(), 2);
    }
}

mod commenting {
    earley::grammar! {
        #![language(skip = blank)]
        s = *("#[" ALPHA "]");
        blank = *SP *comment;
        comment = "#" !"[" *ALPHA;
    }

    #[test]
    fn a_lookahead_in_a_comment_does_not_join_it_to_the_spaces() {
        assert_eq!(S::parser().comments("#[a]  #b#c").unwrap(), ["#b", "#c"]);
    }
}

mod tying {
    use super::*;

    fn two(input: &[u8]) -> Scan {
        if input.len() < 2 {
            Scan::Incomplete
        } else {
            Scan::Match(2)
        }
    }

    earley::grammar! {
        #![language(skip = SP)]
        #![bytes]
        s = pair "!" / word "?";
        #[text] pair = "x" @two;
        #[text] word = 1*ALPHA;
    }

    #[test]
    fn a_matcher_ties_with_the_table_and_must_finish() {
        assert!(matches!(S::parse(b"xab !"), Ok(S::Pair { .. })));
        assert!(matches!(S::parse(b"xab ?"), Ok(S::Word { .. })));
        assert!(matches!(S::parse(b"x\xFF !"), Ok(S::Pair { .. })));
        assert!(S::recognize(b"xabc!").is_err());
        assert_eq!(
            S::recognize(b"x?").unwrap_err().to_string(),
            "line 1, column 1: the pair that starts here is not closed"
        );
    }
}
