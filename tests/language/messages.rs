//! Rejections that speak in tokens, and messages of the grammar's own.

use earley::{Expected, Hint};

use crate::lua::Chunk;

#[track_caller]
fn message(input: &str) -> String {
    Chunk::recognize(input).unwrap_err().message().to_string()
}

#[test]
fn whole_words_are_named_and_closers_come_first() {
    assert_eq!(
        message("goto end"),
        r#"expected a name, found the keyword "end""#
    );
    assert_eq!(
        message("local end = 1"),
        r#"expected "function" or a name, found the keyword "end""#
    );
    assert_eq!(
        message("f(a android)"),
        r#"expected ")", ",", ":", "[", ".", args or an operator, found "android""#
    );
    assert_eq!(
        message("x = 1 +"),
        "expected an exp, found the end of the input"
    );
}

#[test]
fn the_opener_gets_a_label() {
    let input = "local function f(a)\n  g(a)\n  return 1\n";
    assert_eq!(
        Chunk::recognize(input)
            .unwrap_err()
            .render(input)
            .to_string(),
        r#"error: expected "end" (to close "function" on line 1), ",", ";" or an operator, found the end of the input
 --> 4:1
  |
1 | local function f(a)
  |       -------- opened here
...
4 |
  | ^"#
    );
    let input = "t = {f(1), 2 3}";
    let shown = Chunk::recognize(input)
        .unwrap_err()
        .render(input)
        .to_string();
    let marks = "1 | t = {f(1), 2 3}\n  |     - opened here\n  |              ^";
    assert!(shown.ends_with(marks), "{shown}");
}

#[test]
fn indentation_shows_which_block_lacks_its_end() {
    let opener = |input: &str| {
        let span = Chunk::recognize(input).unwrap_err().opener()?;
        Some((span.start, input[span].to_owned()))
    };
    let inner = "function f()\n  if a then\n    g()\n  h()\nend\nf()\n";
    assert_eq!(opener(inner), Some((15, "if".into())));
    let outer = "function f()\n  if a then\n    g()\n  end\nf()\n";
    assert_eq!(opener(outer), Some((0, "function".into())));
    assert_eq!(
        opener("t = {\n  a = {\n    1,\n  b = 2,\n}\n"),
        Some((12, "{".into()))
    );
    assert_eq!(opener("repeat f()"), Some((0, "repeat".into())));
    assert_eq!(opener("do x = = 1 end"), None);
}

#[test]
fn marks_are_shown_as_written_and_overrides_are_not() {
    let shown = |text: &str| {
        let input = format!("s = '{text}' ?");
        let rendered = Chunk::recognize(&input)
            .unwrap_err()
            .render(&input)
            .to_string();
        let lines: Vec<_> = rendered.lines().skip(3).map(|line| &line[4..]).collect();
        (lines[0].to_owned(), lines[1].len())
    };
    for (text, columns) in [("नमस्ते", 4), ("ที่นี่", 2), ("e\u{301}", 1), ("👩\u{200D}💻", 2)]
    {
        assert_eq!(shown(text), (format!("s = '{text}' ?"), columns + 8));
    }
    assert_eq!(shown("é\u{202E}a\u{200D}").0, r"s = 'é\u{202e}a\u{200d}' ?");
    assert_eq!(shown("\u{301}").0, r"s = '\u{301}' ?");
    let chunk = Chunk::parse("s = 'नमस्ते'").unwrap();
    assert!(format!("{chunk:?}").contains("'नमस्ते'"));
}

#[test]
fn an_alternative_can_be_an_error() {
    earley::grammar! {
        #![language(skip = SP, word = name)]
        stat = "let" name "=" exp / #[error = "write `let`, not `var`"] legacy name;
        legacy = "var";
        exp = name
            / #[left(1)] exp ("==" / "~=" / #[error = "write `~=` for `!=`"] "!=") exp => Compare
            / #[error = "there is no `++`"] #[postfix(2)] exp "++";
        #[text] name = 1*ALPHA;
    }
    let says = |input| Stat::parse(input).unwrap_err().to_string();
    assert_eq!(
        says("var x = y"),
        "line 1, column 1: write `let`, not `var`"
    );
    assert_eq!(
        says("let x = a != b"),
        "line 1, column 11: write `~=` for `!=`"
    );
    assert_eq!(
        says("let x = a == b++"),
        "line 1, column 15: there is no `++`"
    );
    // They are no part of the language: not keywords, not variants, and never suggested.
    let Exp::Name(_) = Stat::parse("let var = a").unwrap().exp else {
        panic!("it is a name");
    };
    let text = |text: &str| Expected::Text(text.into());
    let error = Stat::parse("let x = a ?").unwrap_err();
    assert_eq!(error.expected(), [text("=="), text("~="), Expected::End]);
}

#[test]
fn so_it_can_over_characters_and_over_tokens() {
    earley::grammar! {
        list = "[" [1*DIGIT *("," 1*DIGIT) [#[error = "no comma may end a list"] ",]" / ""]] "]";
    }
    let says = |input| List::recognize(input).unwrap_err().message().to_string();
    assert_eq!(says("[1,2,]"), "no comma may end a list");
    assert_eq!(says("[1,2,x"), r#"expected DIGIT in list, found "x""#);

    enum Token {
        Word,
        Comma,
    }
    earley::grammar! {
        #![tokens(Token { word = Token::Word, "," = Token::Comma })]
        pair = word "," word / #[error = "a comma is missing"] word word;
    }
    assert!(
        Pair::recognize([
            (Token::Word, 0..1),
            (Token::Comma, 1..2),
            (Token::Word, 2..3)
        ])
        .is_ok()
    );
    let error = Pair::recognize([(Token::Word, 0..1), (Token::Word, 2..3)]).unwrap_err();
    assert_eq!(error.to_string(), "offset 2: a comma is missing");
}

#[test]
fn outside_a_language_an_excluded_word_gets_a_hint() {
    earley::grammar! {
        #![skip(SP)]
        binding = "let" !ALPHA name ";" / "use" 3ALPHA ";";
        #[text] name = (1*ALPHA except ("let" / "in")) !ALPHA;
    }
    let hint = |input| Binding::recognize(input).unwrap_err().hint();
    assert_eq!(hint("let in;"), Some(Hint::ExcludedWord));
    assert_eq!(hint("let let ;"), Some(Hint::ExcludedWord));
    assert_eq!((hint("let on?"), hint("use in;")), (None, None));
}

#[test]
#[cfg(feature = "miette")]
fn miette_gets_both_labels() {
    use miette::Diagnostic;

    let error = Chunk::recognize("f(1,\n2 3)").unwrap_err();
    let labels = error.labels().unwrap();
    let labels: Vec<_> = labels
        .map(|at| (at.offset(), at.label().unwrap().to_owned()))
        .collect();
    assert_eq!(
        labels,
        [(7, r#"found "3""#.into()), (1, "opened here".into())]
    );
    let error = Chunk::recognize("\u{FEFF}f()").unwrap_err();
    assert_eq!(
        error.help().unwrap().to_string(),
        Hint::ByteOrderMark.to_string()
    );
}
