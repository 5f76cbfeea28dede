//! What rejections and limits say, word for word.

use earley::{Error, ErrorKind, Expected, Found, Grammar, Hint, Limit, Limits};
use earley_test_support::corpus;

earley::grammar! {
    #![skip(blank)]
    file  = *entry;
    entry = name "=" value ";" / "listen" !ALPHA (port / name) ";";
    value = number / name / "[" [value *("," value)] "]";
    #[text] name   = ALPHA *(ALPHA / DIGIT / "_");
    #[text] number = ["-"] 1*DIGIT;
    #[label = "a port number"] port = 1*5DIGIT;
    #[hide] blank  = WSP / LF / "/*" *(%x20-29) "*/";
}

#[track_caller]
fn says(outcome: Result<(), Error>, message: &str) {
    assert_eq!(outcome.unwrap_err().to_string(), message);
}

/// Each line of `cases` is an input, ` => ` and the message.
#[track_caller]
fn all_say(recognize: impl Fn(&str) -> Result<(), Error>, cases: &str) {
    for case in cases.trim().lines() {
        let (input, message) = case.trim().split_once(" => ").unwrap();
        assert_eq!(
            recognize(input).unwrap_err().message().to_string(),
            message,
            "{input}"
        );
    }
}

#[test]
fn names_are_the_users_own() {
    all_say(
        |input| File::recognize(input),
        r#"
        a = ; => expected number, name or "[" in entry, found ";"
        a 1 => expected "=" in entry, found "1"
        a = [1 2] => expected "," or "]" in value, found "2"
        a = -; => expected DIGIT in number, found ";"
        listen ; => expected "=", a port number or name in entry, found ";"
        a = /* ! => expected "*/" or %x20-29 in blank, found the end of the input
        1 => expected name, "listen" or the end of the input, found "1"
        a = “b”; => expected number, name or "[" in entry, found "“" (U+201C)
        "#,
    );
}

#[test]
fn all_of_it_is_data() {
    let error = File::parse("a = 1;\nab = [é").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Rejected, 13..15));
    assert_eq!((error.line(), error.column()), (Some(2), Some(7)));
    assert_eq!(
        (error.found(), error.rule()),
        (Some(&Found::Char('é')), Some("value"))
    );
    let [name, text] = [Expected::Name, Expected::Text];
    let wanted = [
        name("number".into()),
        name("name".into()),
        text("[".into()),
        text("]".into()),
    ];
    assert_eq!(error.expected(), wanted);
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn every_entry_point_says_the_same() {
    let grammar = Grammar::from_abnf("list = \"(\" *(list / \"nil\") \")\"").unwrap();
    let input = &("(".repeat(500) + "ni)");
    let error = grammar.recognize(input).unwrap_err();
    let message = r#"line 1, column 503: expected the rest of "nil" in list, found ")""#;
    assert_eq!(error.to_string(), message);
    assert_eq!(grammar.tree(input).unwrap_err(), error);
    assert_eq!(grammar.forest(input).map(drop).unwrap_err(), error);
    assert_eq!(grammar.prefix(input).unwrap_err(), error);
    assert_eq!(grammar.feeder().feed(input).unwrap_err(), error);
    assert_eq!(grammar.completion(input).unwrap_err(), error);
}

#[test]
fn lines_and_columns_are_counted_across_blocks() {
    let grammar = Grammar::from_abnf("text = *(%x0A / %x61 / %xE9)").unwrap();
    for (lines, width) in [(0, 0), (0, 700), (1, 223), (300, 0), (225, 112), (1000, 3)] {
        let input = "a\n".repeat(lines) + &"é".repeat(width) + "!\n";
        let error = grammar.recognize(&input).unwrap_err();
        assert_eq!(
            (error.line(), error.column()),
            (Some(lines + 1), Some(width + 1))
        );
    }
}

#[test]
fn grammars_that_defeat_the_cache_still_get_words() {
    let cyclic = Grammar::from_abnf("s = s / s s / \"word\"").unwrap();
    let message = r#"line 1, column 9: expected "word" or the end of the input, found "!""#;
    says(cyclic.recognize("wordword!"), message);
    // Too costly to name, but the characters are still exact.
    let error = cyclic.recognize(&("word".repeat(400) + "!")).unwrap_err();
    let [upper, lower] = ["W", "w"].map(|text| Expected::Text(text.into()));
    assert_eq!(error.expected(), [upper, lower, Expected::End]);
}

#[test]
fn what_may_follow_can_lie_deep_in_the_stack() {
    let grammar = Grammar::from_abnf("top = s \"end\"\ns = \"a\" [s] e\ne = \"\"").unwrap();
    let error = grammar.recognize(&("a".repeat(5000) + "!")).unwrap_err();
    assert_eq!(
        error.message().to_string(),
        r#"expected "a" or "end", found "!""#
    );
}

#[test]
fn encodings_and_line_ends_are_pointed_out() {
    let rules = Grammar::builder().abnf("lines = 1*(1*ALPHA CRLF)");
    let (text, bytes) = (
        rules.clone().build().unwrap(),
        rules.bytes().build().unwrap(),
    );
    says(
        text.recognize("a\r\nb\n"),
        "line 2, column 2: expected ALPHA or CRLF in lines, found LF; \
         the line ends in LF, but the grammar wants CRLF",
    );
    let hint = |input: &[u8]| bytes.recognize(input).unwrap_err().hint();
    assert_eq!(hint(b"\xEF\xBB\xBFa\r\n"), Some(Hint::ByteOrderMark));
    assert_eq!(hint(b"\xFF\xFEa\0"), Some(Hint::Utf16));
    assert_eq!(hint(b"a\0\r\0\n\0"), Some(Hint::Utf16));
    assert_eq!(hint(b"\0a\0\r\0\n"), Some(Hint::Utf16));
    assert_eq!(
        (hint(b"a\xFF"), hint(b"a\r\n\n"), hint(b"a")),
        (None, None, None)
    );

    let hint = |input| File::recognize(input).unwrap_err().hint();
    assert_eq!(hint("\u{FEFF}a = 1;"), Some(Hint::ByteOrderMark));
    assert_eq!(hint("a = 1;\r\n"), Some(Hint::WantsLf));
    assert_eq!(hint("a = [1,\n"), None);

    let swallowing = Grammar::from_abnf("line = *(ALPHA / LF) CRLF").unwrap();
    let hint = |input| swallowing.recognize(input).unwrap_err().hint();
    assert_eq!((hint("ab\n"), hint("a\nb")), (Some(Hint::WantsCrlf), None));

    says(
        earley::from_utf8(b"a\ncaf\xE9").map(drop),
        "line 2, column 4: did not expect %xE9; the input is not UTF-8: convert it, or parse it as bytes",
    );
    assert_eq!(
        earley::from_utf8(b"\xFF\xFEa\0").unwrap_err().hint(),
        Some(Hint::Utf16)
    );
}

#[test]
fn a_missing_boundary_is_pointed_out() {
    earley::grammar! {
        binding = "let" !ALPHA *SP 1*ALPHA;
    }
    says(
        Binding::recognize("letx"),
        "line 1, column 4: expected a space in binding, found \"x\"; \
         a lookahead in the grammar keeps it from standing here",
    );
}

#[test]
fn tokens_are_named_and_placed_by_the_lexer() {
    #[derive(Clone, Copy)]
    enum Token {
        Number,
        Plus,
        Word,
    }
    earley::grammar! {
        #![tokens(Token { number = Token::Number, "+" = Token::Plus, word = Token::Word })]
        sum = (number / word) *("+" (number / word));
    }
    let error = Sum::recognize([
        (Token::Word, 0..1),
        (Token::Plus, 2..3),
        (Token::Plus, 4..6),
    ]);
    says(
        error.clone(),
        r#"offset 4: expected number or word in sum, found "+""#,
    );
    let shown = error.unwrap_err().render("a +\n++").to_string();
    assert!(shown.ends_with(" --> 2:1\n  |\n2 | ++\n  | ^^"), "{shown}");
    says(
        Sum::recognize([(Token::Number, 0..1), (Token::Word, 5..9)]),
        r#"offset 5: expected "+" or the end of the input, found word"#,
    );
}

#[test]
fn limits_are_named_with_the_way_out() {
    let parser = File::parser().with_limits(Limits::new().input(3));
    says(
        parser.recognize("a = 1;"),
        "line 1, column 4: the input length limit of 3 was reached; raise it with `Limits::input`",
    );
    let parser = File::parser().with_limits(Limits::new().nesting(20));
    let error = parser
        .recognize(&format!("a = {}", "[".repeat(99)))
        .unwrap_err();
    assert_eq!(error.hint(), Some(Hint::Raise(Limit::Nesting)));
    assert_eq!(
        error.message().to_string(),
        "the nesting limit of 20 was reached"
    );
}

#[test]
fn source_lines_are_clipped_and_escaped() {
    let shown = |input: &str| {
        let error = File::recognize(input).unwrap_err();
        let text = error
            .render(input)
            .file("a\x1B.conf")
            .first_line(9)
            .to_string();
        text.split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(
        shown("a = 1;\n\tb =\x1B[2J\u{202E}\r\n"),
        r"  --> a\u{1b}.conf:10:5
   |
10 |     b =\u{1b}[2J\u{202e}
   |        ^^^^^^"
    );
    let long = shown(&format!("a = [{0}?{0}", "1,".repeat(5000)));
    let lines: Vec<_> = long.lines().collect();
    assert!(lines[2].starts_with("9 | ...") && lines[2].ends_with("...") && lines[2].len() < 120);
    assert_eq!(lines[2].find('?'), lines[3].find('^'));

    // A source other than the input is the caller's slip, but no reason to panic.
    let error = File::recognize("a = [1,2,").unwrap_err();
    assert!(error.render(b"\x80\xFF").to_string().contains(r"\x80\xFF"));
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn published_grammars_give_readable_messages() {
    let check = |file: &str, start: &str, cases: &str| {
        let rules = Grammar::builder().include(corpus::path("grammars").join(file));
        let grammar = rules.start([start]).lenient().build().unwrap();
        all_say(|input| grammar.recognize(input), cases);
        grammar
    };
    check(
        "rfc8259.abnf",
        "JSON-text",
        r#"
        [1, ] => expected value in array, found "]"
        {"a" 1} => expected ":" in member, found "1"
        [1x => expected DIGIT, ".", "e", "E", "," or "]" in array, found "x"
        [tru] => expected the rest of "true" in value, found "]"
        "\u12g" => expected HEXDIG in char, found "g"
        "#,
    );
    check(
        "rfc3986.abnf",
        "URI",
        r#"
        http//x => expected ALPHA, DIGIT, "+", "-", "." or ":" in URI, found "/"
        http://a/%zz => expected HEXDIG in pct-encoded, found "z"
        "#,
    );
    check(
        "rfc3501.abnf",
        "command",
        r#"
        a1 FOO => expected the rest of "FETCH" in fetch, found "O"
        a1 SEARCH ? => expected "CHARSET" or search-key in search, found "?"
        "#,
    );
    check(
        "toml.abnf",
        "toml",
        r#"a 1 => expected "=" or "." in keyval, found "1""#,
    );
    let mail = check(
        "rfc5322.abnf",
        "message",
        r#"From a => expected ":", a tab or a space in obs-fields, found "a""#,
    );
    let error = mail.recognize("From: a@b\nTo: c@d\n\nhi\n").unwrap_err();
    assert_eq!(error.hint(), Some(Hint::WantsCrlf));
}
