//! Prefixes, chunks, readers and completion.

use std::io::Read;

use earley::{Expected, Grammar, Limits, Progress};

use crate::indentation::blocks;
use crate::lua::Chunk;
use crate::shape::{bracketed, language};

#[test]
fn a_prefix_ends_after_a_token_and_what_is_skipped() {
    let grammar = language(r#"sum = number *("+" number)"#);
    for (input, rest) in [
        ("1 + 2 /* a */ x", "x"),
        ("1 + 2 + /* b", "+ /* b"),
        ("1.", ""),
    ] {
        let (prefix, left) = grammar.prefix(input).unwrap();
        assert_eq!(left, rest);
        assert_eq!(prefix.tree().unwrap().root().as_str(), prefix.as_str());
        assert_eq!(prefix.forest().unwrap().trees().count(), 1);
    }
    assert_eq!(
        grammar.prefix("1 /* a */ x").unwrap().0.comments().unwrap(),
        ["/* a */"]
    );
    assert_eq!(grammar.prefix(" x").unwrap_err().offset(), 1);
}

#[test]
fn chunks_give_the_answers_of_whole_inputs() {
    let lua = "local s = 'é' .. [[ ] ]] --[[ c ]] if x then return 1.5e3 end -- d\nf(a)(b)";
    let mut feeder = Chunk::parser().feeder();
    for (index, byte) in lua.bytes().enumerate() {
        let whole = lua
            .get(..=index)
            .is_some_and(|text| Chunk::recognize(text).is_ok());
        assert_eq!(
            feeder.feed([byte]).unwrap() == Progress::Complete,
            whole,
            "{index}"
        );
        assert_eq!(feeder.finish().is_ok(), whole);
    }
    assert_eq!(
        feeder.finish().unwrap().parse().unwrap(),
        Chunk::parse(lua).unwrap()
    );
    assert_eq!(feeder.feed(" ) ").unwrap_err().offset(), lua.len() + 1);

    let (grammar, text) = (blocks(), "if a:\r\n  if b:\n    (c\n) // d\n  e\nf");
    let mut feeder = grammar.feeder();
    for (index, byte) in text.bytes().enumerate() {
        let whole = grammar.recognize(&text[..=index]).is_ok();
        assert_eq!(
            feeder.feed([byte]).unwrap() == Progress::Complete,
            whole,
            "{index}"
        );
    }
}

#[test]
fn a_long_token_in_small_chunks_takes_linear_work() {
    let grammar = language("s = *name").with_limits(Limits::new().work(2_000_000));
    let mut feeder = grammar.feeder();
    for byte in format!("a /*{}*/", "x".repeat(5_000)).bytes() {
        feeder.feed([byte]).unwrap();
    }
    assert!(feeder.finish().is_ok());
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn messages(grammar: &Grammar, rule: &str, input: &str) -> Vec<String> {
    let read = |reader: &mut dyn Read| {
        let (mut messages, mut found) = (grammar.start(rule).unwrap().messages(reader), Vec::new());
        while let Some(message) = messages.next_message() {
            found.push(match message {
                Ok(message) => bracketed(&message.tree().unwrap()),
                Err(error) => error.to_string().chars().take(16).collect(),
            });
        }
        found
    };
    let found = read(&mut input.as_bytes());
    assert_eq!(read(&mut Trickle(input.as_bytes())), found);
    found
}

#[test]
fn messages_do_not_depend_on_the_reads() {
    let grammar = language(r#"s = "set" name number ";""#);
    assert_eq!(
        messages(&grammar, "s", "set a 1; // b\nset set;\nset c 2.5; "),
        ["set a 1; // b\n", "line 2, column 5", "set c 2.5; "]
    );
    assert_eq!(
        messages(&blocks(), "stat", "if a:\n b\n\nc\nd"),
        ["if a:\n b\n\n", "c\n", "d"]
    );
}

#[test]
fn completion_finishes_the_last_token_or_goes_on_after_it() {
    let grammar = language(r#"s = "show" name [";"] / "shut" "down""#);
    let next = grammar.completion("sh").unwrap();
    let rest = |text: &str| Expected::Rest {
        text: text.into(),
        matched: 2,
    };
    assert_eq!(next.terminals(), [rest("show"), rest("shut")]);
    assert!(next.allows('o') && !next.allows('x') && !next.allows(' '));

    let next = grammar.completion("show ").unwrap();
    assert_eq!(next.rules().collect::<Vec<_>>(), ["name"]);
    assert!(next.allows('x') && next.allows(' ') && !next.allows('1') && !next.is_complete());

    let next = grammar.completion("show x").unwrap();
    assert!(next.terminals().contains(&Expected::Text(";".into())));
    assert!(next.allows('1') && next.allows(';') && !next.allows('é') && next.is_complete());
    assert!(grammar.completion("show // ").unwrap().allows('é'));
    assert_eq!(grammar.completion("shut up").unwrap_err().offset(), 5);
}
