//! Prefixes, chunks, readers and completion, as their users meet them.

use std::io::{self, Read};

use earley::{Error, ErrorKind, Expected, Grammar, Hint, Limit, Limits, Progress, ReadError, Scan};

use crate::Chunks;

earley::grammar! {
    #![start(line, word, netstring)]
    line = word *(SP word) LF;
    #[text] word = 1*(ALPHA / 0x80..=0x10FFFF) !DIGIT;
    netstring = @counted ",";
}

fn counted(input: &[u8]) -> Scan {
    match input {
        [count @ b'0'..=b'9', b':', ..] => Scan::Match(usize::from(count - b'0') + 2),
        [] | [b'0'..=b'9'] => Scan::Incomplete,
        _ => Scan::NoMatch,
    }
}

/// Each message's text, or its error after a `!`.
fn listed<S: Read, R>(mut messages: earley::Messages<'_, S, str, R>) -> Vec<String> {
    let mut all = Vec::new();
    while let Some(message) = messages.next_message() {
        all.push(message.map_or_else(|error| format!("!{error}"), |found| found.as_str().into()));
    }
    all
}

#[test]
fn a_prefix_comes_with_the_rest() {
    let (line, rest) = Line::parser().parse_prefix("a bc\nd").unwrap();
    assert_eq!((line.words[1].as_str(), rest), ("bc", "d"));
    // The lookahead sees the digit, so the word must end earlier.
    let (word, rest) = Word::parser().prefix("abc1").unwrap();
    assert_eq!((word.as_str(), rest), ("ab", "c1"));
    assert_eq!(Word::parser().prefix("a1").unwrap_err().offset(), 1);

    let short = Word::parser().with_limits(Limits::new().input(3));
    assert_eq!(
        short.prefix("abc and a long rest").unwrap().0.as_str(),
        "abc"
    );
    assert_eq!(
        short.prefix("abcd").unwrap_err().kind(),
        ErrorKind::Limit(Limit::Input)
    );
}

#[test]
fn the_trees_of_a_prefix_respect_what_follows() {
    earley::grammar! {
        choice = closed / open;
        closed = "a" !DIGIT;
        open   = "a";
    }
    for (input, first, count) in [("a!", "closed", "2"), ("a1", "open", "1")] {
        let (prefix, _) = Choice::parser().prefix(input).unwrap();
        let tree = prefix.tree().unwrap();
        assert_eq!(tree.root().children().next().unwrap().rule(), first);
        assert_eq!(prefix.forest().unwrap().count().unwrap().to_string(), count);
    }
}

#[test]
fn tokens_have_prefixes_and_completion() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    enum Token {
        Number,
        Plus,
    }
    earley::grammar! {
        #![tokens(Token { number = Token::Number, "+" = Token::Plus })]
        sum = number *("+" number);
    }
    let tokens = [
        (Token::Number, 0..2),
        (Token::Plus, 3..4),
        (Token::Plus, 5..6),
    ];
    let (sum, rest) = Sum::parser().parse_prefix(tokens.clone()).unwrap();
    assert_eq!((sum.span(), rest), (0..2, tokens[1..].to_vec()));
    let next = Sum::parser().completion(tokens[..2].to_vec()).unwrap();
    assert_eq!(next.terminals(), [Expected::Name("number".into())]);
    assert_eq!(Sum::parser().completion(tokens).unwrap_err().span(), 5..6);
}

#[test]
fn chunks_may_end_inside_a_character() {
    let mut feeder = Line::parser().feeder();
    assert_eq!(feeder.feed(b"caf\xC3"), Ok(Progress::NeedsMore));
    assert_eq!(feeder.finish().unwrap_err().hint(), Some(Hint::NotUtf8));
    assert_eq!(feeder.feed(b"\xA9\n"), Ok(Progress::Complete));
    assert_eq!(
        feeder.finish().unwrap().parse().unwrap().words[0].as_str(),
        "café"
    );

    let error = feeder.feed("x").unwrap_err();
    assert_eq!((error.offset(), error.line()), (6, Some(2)));
    assert_eq!(feeder.feed(""), Err(error));

    feeder.reset();
    assert_eq!(feeder.feed(b"a\xC3"), Ok(Progress::NeedsMore));
    let error = feeder.feed(b"(").unwrap_err();
    assert_eq!((error.offset(), error.hint()), (1, Some(Hint::NotUtf8)));
}

#[test]
fn a_feeder_holds_no_more_than_its_limits() {
    for (limits, limit) in [
        (Limits::new().input(5), Limit::Input),
        (Limits::new().memory(5), Limit::Memory),
    ] {
        let mut feeder = Line::parser().with_limits(limits).feeder();
        assert_eq!(feeder.feed("abcde"), Ok(Progress::NeedsMore));
        let error = feeder.feed("fghij").unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Limit(limit), 5));
        assert_eq!(feeder.as_bytes(), b"abcde");
    }
}

/// At these lengths a quadratic feeder would not finish.
#[test]
fn a_byte_at_a_time_is_linear() {
    for (rules, piece, end) in [
        ("s = \"[\" s \"]\" / \"\"", "[", Progress::NeedsMore),
        ("s = \"a\" [s]", "a", Progress::Complete),
        // After each byte, every level of the stack could end.
        ("s = \"a\" [s] e\ne = [\"b\"]", "a", Progress::Complete),
        // The cached engine gives up on this one.
        ("s = e s \"a\" / \"a\"\ne = \"\"", "a", Progress::Complete),
    ] {
        let grammar = Grammar::from_abnf(rules).unwrap();
        let mut feeder = grammar.feeder();
        for _ in 0..100_000 {
            assert_eq!(feeder.feed(piece), Ok(end), "{rules}");
        }
    }
}

#[test]
fn suspended_runs_do_not_disturb_each_other() {
    let rules = Grammar::builder().abnf("s = \"(\" *s \")\" / \"[\" *s \"]\"");
    let grammar = rules
        .build()
        .unwrap()
        .with_limits(Limits::new().cache(2000));
    let mut feeders = [("(", ")"), ("[", "]")].map(|pair| (grammar.feeder(), pair));
    for round in 0..100 {
        for (feeder, (open, close)) in &mut feeders {
            let progress = feeder.feed(if round < 50 { open } else { close });
            assert_eq!(progress == Ok(Progress::Complete), round == 99);
            assert!(grammar.recognize("([()[]])").is_ok());
        }
    }
    let [(mut feeder, _), _] = feeders;
    std::thread::scope(|scope| scope.spawn(move || feeder.finish().map(drop)).join())
        .unwrap()
        .unwrap();
}

#[test]
fn a_reader_goes_on_after_a_bad_message() {
    let input = b"one two\nbad !!\n\xC3\xA9\nca\xFFf\n\nlast";
    let wanted = [
        "one two\n",
        r#"!line 2, column 5: expected word in line, found "!""#,
        "é\n",
        "!line 4, column 3: did not expect %xFF; the input is not UTF-8: convert it, or parse it as bytes",
        "!line 5, column 1: expected word in line, found LF",
    ];
    for size in [1, 2, 3, 100] {
        let all = listed(Line::parser().messages(Chunks(input.chunks(size).collect())));
        assert_eq!(all[..5], wanted);
        assert!(
            all.len() == 6 && all[5].ends_with("found the end of the input"),
            "{all:?}"
        );
    }
}

#[test]
fn the_place_to_go_on_can_be_chosen() {
    let good = |delimiter: &str| {
        let reader = Chunks("1:a,?é1:b,;;1:c,".as_bytes().chunks(1).collect());
        let mut all = listed(Netstring::parser().messages(reader).resume_after(delimiter));
        all.retain(|text| !text.starts_with('!'));
        all.concat()
    };
    assert_eq!(
        [good(";;"), good(""), good("\n")],
        ["1:a,1:c,", "1:a,1:b,1:c,", "1:a,"]
    );
}

/// A connection that has nothing more to give for now.
struct Quiet;

impl Read for Quiet {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::WouldBlock.into())
    }
}

#[test]
fn a_message_that_cannot_grow_is_given_at_once() {
    let mut messages = Netstring::parser().messages(b"2:a,,3:x".chain(Quiet));
    assert_eq!(messages.next_message().unwrap().unwrap().as_str(), "2:a,,");
    assert!(matches!(
        messages.next_message(),
        Some(Err(ReadError::Io(_)))
    ));
    assert_eq!(messages.into_parts().1, b"3:x");

    let mut messages = Line::parser().messages(b"a b\n".chain(Quiet));
    assert_eq!(messages.next_message().unwrap().unwrap().as_str(), "a b\n");
    // A word can, so this must wait.
    let mut messages = Word::parser().messages(b"ab".chain(Quiet));
    assert!(matches!(
        messages.next_message(),
        Some(Err(ReadError::Io(_)))
    ));
}

#[test]
fn a_message_over_the_limit_is_skipped_in_bounded_memory() {
    /// Notes the most room that a read was given.
    struct Watched<R>(R, usize);
    impl<R: Read> Read for Watched<R> {
        fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
            self.1 = self.1.max(room.len());
            self.0.read(room)
        }
    }
    let reader = Watched(io::repeat(b'a').take(3 << 20).chain(&b"\nok\n"[..]), 0);
    let mut messages = Line::parser()
        .with_limits(Limits::new().input(1000))
        .messages(reader);
    let Some(Err(ReadError::Parse(error))) = messages.next_message() else {
        panic!("the message is too long");
    };
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::Limit(Limit::Input), 1000)
    );
    let next = messages.next_message().unwrap().unwrap();
    assert_eq!((next.as_str(), next.offset()), ("ok\n", (3 << 20) + 1));
    assert!(messages.get_mut().1 < 200_000);
}

#[test]
fn skipped_text_alone_is_no_bad_message() {
    let rules = Grammar::builder().abnf("s = \"a\" \";\" / \"b\"\nblank = SP / LF");
    let grammar = rules.skip("blank").build().unwrap();
    assert_eq!(listed(grammar.messages(&b" \n "[..])), [""; 0]);
    assert_eq!(listed(grammar.messages(&b"a ; ?\n\n"[..])).len(), 2);
    assert_eq!(listed(grammar.messages(&b" a "[..])).len(), 1);
}

#[test]
fn completion_lists_terminals_and_rules() -> Result<(), Error> {
    let rules =
        "query = \"select\" SP (\"*\" / name) [SP \"from\" SP name]\nname = ALPHA *(ALPHA / DIGIT)";
    let grammar = Grammar::from_abnf(rules).unwrap();
    let rest = Expected::Rest {
        text: "select".into(),
        matched: 3,
    };
    assert_eq!(grammar.completion("SEL")?.terminals(), [rest]);

    let next = grammar.completion("select ")?;
    assert_eq!(
        next.terminals(),
        [Expected::Text("*".into()), Expected::Name("ALPHA".into())]
    );
    assert_eq!(next.rules().collect::<Vec<_>>(), ["name"]);
    assert!(next.allows('q') && !next.allows('1') && !next.is_complete());
    assert!(grammar.completion("select a")?.is_complete());
    assert_eq!(grammar.completion("select 1").unwrap_err().offset(), 7);

    let inside = Netstring::parser().completion("5:ab")?;
    assert_eq!(inside.terminals(), [Expected::Name("counted".into())]);
    Ok(())
}
