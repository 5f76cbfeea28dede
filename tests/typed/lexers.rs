//! Grammars over a lexer's tokens.

use std::ops::Range;

use earley::{ErrorKind, Limit, Limits};

/// It is not `Clone`: payloads are moved.
enum Token {
    Let,
    Comma,
    Word(String),
    Pair(u8, u8),
    Comment { _text: String },
    Other,
}

earley::grammar! {
    #![tokens(Token {
        "let"   = Token::Let,
        ","     = Token::Comma,
        word    = Token::Word(String),
        pair    = Token::Pair(u8, u8),
        comment = Token::Comment,
    })]
    #![skip(comment)]

    binding = keyword:"let" word *("," word) gap value;
    gap     = "";
    value   = pair / word / "let" => Nested;
}

fn lex(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    text.split_whitespace().map(move |word| {
        let token = match word {
            "let" => Token::Let,
            "," => Token::Comma,
            "1:2" => Token::Pair(1, 2),
            "#" => Token::Comment { _text: word.into() },
            "?" => Token::Other,
            _ => Token::Word(word.into()),
        };
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (token, start..start + word.len())
    })
}

#[test]
fn payloads_and_the_lexers_spans() {
    let Binding {
        keyword,
        words,
        gap,
        value,
        span,
    } = Binding::parse(lex("  let ab , # c   1:2 ")).unwrap();
    assert_eq!((keyword, gap.span(), span), (2..5, 14..14, 2..20));
    assert_eq!(words, ["ab", "c"]);
    assert_eq!(
        value,
        Value::Pair {
            pair: (1, 2),
            span: 17..20
        }
    );
    assert_eq!(
        Binding::parse(lex("let a let")).unwrap().value,
        Value::Nested(6..9)
    );
}

#[test]
fn untyped_trees_have_the_same_spans() {
    let tree = Binding::tree(lex(" let a  b")).unwrap();
    assert_eq!(
        format!("{tree:?}"),
        "(binding 1..9 (gap 6..6) (value 8..9))"
    );
}

#[test]
fn errors_are_at_the_lexers_offsets() {
    let offset = |text| Binding::recognize(lex(text)).unwrap_err().offset();
    assert_eq!(
        ["let  , a", "let ab ?", "let ab  ", ""].map(offset),
        [5, 7, 6, 0]
    );
}

#[test]
fn errors_name_tokens() {
    let message = |text| Binding::parse(lex(text)).unwrap_err().to_string();
    assert_eq!(
        message("let , a"),
        r#"offset 4: expected word in binding, found ",""#
    );
    assert!(message("let a ?").ends_with("found an unknown token"));
}

#[test]
fn limits_stop_an_endless_iterator() {
    let kind = |limits| {
        let endless = (0..).map(|at| (Token::Comma, at..at + 1));
        Binding::parser()
            .with_limits(limits)
            .recognize(endless)
            .unwrap_err()
            .kind()
    };
    assert_eq!(
        kind(Limits::new().input(1000)),
        ErrorKind::Limit(Limit::Input)
    );
    assert_eq!(
        kind(Limits::new().memory(1 << 16)),
        ErrorKind::Limit(Limit::Memory)
    );
}

#[test]
fn a_forest_is_shown_and_saved_over_its_source() {
    let source = " let a # , b  1:2 ";
    let forest = Binding::forest(lex(source)).unwrap();
    let over = forest.over(source).unwrap();
    let tree = over.trees().next().unwrap();
    assert_eq!(
        format!("{tree:?}"),
        "(binding 0..18 (gap 14..14) (value 14..18))"
    );
    assert!(over.to_string().contains("\"1:2 \""));
    #[cfg(feature = "serde")]
    {
        let saved = earley::forest::SavedForest::from_json(&over.to_json()).unwrap();
        assert_eq!(saved.forest().unwrap().trees().next(), Some(tree));
    }
    assert!(forest.over("let a").is_none());
}
