//! Every error in one run, and a tree all the same.

use earley::{Error, ErrorKind, Expected, Grammar, Limit, Limits, Recovered, Scan};

use crate::indentation::blocks;
use crate::lua::{Chunk, Stat};

fn repairs<T>(recovered: &Recovered<T>) -> String {
    let repairs: Vec<_> = recovered.repairs().map(ToString::to_string).collect();
    assert!(recovered.value().is_some() && repairs.len() == recovered.errors().len());
    repairs.join("; ")
}

fn statements(input: &str) -> (String, Vec<&str>) {
    let recovered = Chunk::parser().recover(input);
    let said = repairs(&recovered);
    let stats = recovered.into_value().unwrap().block.stats;
    (said, stats.iter().map(|stat| &input[stat.span()]).collect())
}

#[test]
fn each_error_says_what_was_assumed() {
    let input = "f(a b)\nlocal end = 1\nx = = 2\ny = 3\n";
    let recovered = Chunk::parser().recover(input);
    assert_eq!(
        repairs(&recovered),
        r#""," was inserted; "end" was replaced by a name; "=" was left out"#
    );
    let errors = recovered.errors();
    assert_eq!(errors[0], Chunk::parse(input).unwrap_err());
    assert_eq!(
        format!("{:#}", errors[2]),
        r#"line 3, column 5: expected an explist, found "="; "=" was left out"#
    );
    assert!(
        errors[0]
            .render(input)
            .to_string()
            .ends_with(r#"= note: "," was inserted"#)
    );
    let repair = errors[1].repair().unwrap();
    assert_eq!(
        (repair.left_out(), repair.inserted()),
        (13..16, &[Expected::Name("name".into())][..])
    );
    assert_eq!(recovered.left_out(), [13..16, 25..26]);
    let Stat::Local { attnamelist, .. } = &recovered.value().unwrap().block.stats[1] else {
        panic!("{recovered:?}");
    };
    assert!(recovered.is_invented(attnamelist.items[0].name.span()));
    let tree = Chunk::parser().recover_tree(input).into_value().unwrap();
    let invented = tree.nodes().filter(|node| node.is_invented());
    assert_eq!(
        Vec::from_iter(invented.map(|node| node.rule())),
        ["attnamelist", "name"]
    );
}

#[test]
fn the_example_has_three_mistakes() {
    let (said, stats) = statements(include_str!("../../examples/data/mistakes.lua"));
    assert_eq!(
        (said.matches("; ").count() + 1, stats.len()),
        (3, 4),
        "{said}"
    );
    assert!(said.ends_with(r#""end" was inserted on line 11"#), "{said}");
}

#[test]
fn a_valid_input_gives_the_value_of_parse() {
    let input = include_str!("../../examples/data/stack.lua");
    let (value, errors) = Chunk::parser().recover(input).into_parts();
    assert_eq!((value, errors), (Chunk::parse(input).ok(), vec![]));
}

#[test]
fn nothing_unclosed_swallows_the_rest() {
    let (said, stats) = statements("function f()\n  if a then\n    g()\n  h()\nend\nx = 1\n");
    assert_eq!(
        (said.as_str(), stats.len()),
        (r#""end" was inserted on line 3"#, 2)
    );
    assert_eq!(
        statements("function f()\n  g()\nx = 1\ny = 2").1,
        ["function f()\n  g()", "x = 1", "y = 2"]
    );
    assert_eq!(statements("f('abc)\nx = 1").1, ["f('abc)", "x = 1"]);
    assert_eq!(statements("s = 'a\\qc' x = 1").1[1], "x = 1");
    assert_eq!(statements("a()\n--[[ never ends\nb()").1, ["a()", "b()"]);
    assert_eq!(
        statements("t = {1, 2\nx = 1\nf(x)").1,
        ["t = {1, 2", "x = 1", "f(x)"]
    );
    assert_eq!(
        statements("if f(g(").0,
        r#"")" ")" "then" "end" were inserted"#
    );
    assert_eq!(statements("a()\n$ ? $ ?\nb()").1, ["a()", "b()"]);

    earley::grammar! {
        #![skip(blank)]
        file = *entry;
        entry = 1*ALPHA "=" string ";";
        #[text] string = '"' *(%x0A / %x20-21 / 0x23..=0x7E) '"';
        #[hide] blank = SP / LF / "/*" *(%x0A / %x20-29 / 0x2B..=0x7E) "*/";
    }
    for input in [
        "a = \"x\";\n/* open\nb = \"y\";\nc = \"z\";\n",
        "a = \"x;\nb = \"y\";\nc = \"z\";\n",
    ] {
        let (file, errors) = File::parser().recover(input).into_parts();
        let last = file.unwrap().entries.pop().unwrap();
        assert_eq!((errors.len(), last.as_str()), (1, "c = \"z\";"), "{input}");
    }
}

#[test]
fn wrong_indentation_is_one_error() {
    let grammar = blocks();
    for (input, count) in [
        ("a\n  b\n  c\nd\n", 4),
        ("if a:\n    b\n  c\n    d\ne\n", 2),
        ("if a:\n      b\n    c\n    d\ne\n", 2),
        ("a\n(b\nc\nif d:\n  e\n", 3),
    ] {
        let recovered = grammar.recover_tree(input);
        let stats = recovered.value().unwrap().root().children().count();
        assert_eq!(
            (recovered.errors().len(), stats),
            (1, count),
            "{input}: {:#?}",
            recovered.errors()
        );
    }
}

#[test]
fn a_bad_line_costs_that_line() {
    let rules = "mail = *field [CRLF *OCTET]\nfield = 1*ALPHA \":\" *VCHAR *(CRLF SP *VCHAR) CRLF";
    let grammar = Grammar::builder().abnf(rules).bytes().build().unwrap();
    for bad in [
        &b"?"[..],
        b"? x",
        b"\xFF\xFE ? ?",
        b"? ?\r\n ?",
        b"? ?\r\n? ?",
    ] {
        let input = [b"a:1\r\n", bad, b"\r\nb:2\r\nc:3\r\n\r\nbody"].concat();
        let tree = grammar.recover_tree(&input).into_value().unwrap();
        let fields = Vec::from_iter(tree.root().children().map(|node| node.as_bytes()));
        assert_eq!(
            (fields[0], &fields[fields.len() - 2..]),
            (&b"a:1\r\n"[..], &[&b"b:2\r\n"[..], b"c:3\r\n"][..])
        );
    }
}

#[test]
fn no_repair_opens_a_string_to_hide_later_errors() {
    let rules = "list = \"[\" item *(\",\" item) \"]\"\nitem = DIGIT / DQUOTE *(%x23-7E) DQUOTE";
    let grammar = Grammar::from_abnf(rules).unwrap();
    let recovered = grammar.recover_tree("[1,,2,3,4,5,,6,7,8,9,,0,1,2]");
    assert_eq!(recovered.left_out(), [3..4, 12..13, 21..22]);
}

#[test]
fn actions_never_see_invented_text() {
    earley::grammar! {
        #![language(skip = SP)]
        sums -> Vec<i64> = all:*sum => { all };
        sum -> i64 = "add" a:number b:number ";" => { a + b } / "neg" a:count ";" => { -a };
        #[text] number -> i64 = 1*DIGIT => { span.as_str().parse().unwrap() };
        #[fallback = 100]
        #[text] count -> i64 = "#" 1*DIGIT => { span.as_str()[1..].parse().unwrap() };
    }
    let value = |input| Sums::parser().recover(input).into_value();
    assert_eq!(value("add 1 2 add 3 4;"), Some(vec![3, 7]));
    assert_eq!(value("neg ; add 3 4;"), Some(vec![-100, 7]));
    let recovered = Sums::parser().recover("neg #1; add 1 ; add 3 4;");
    assert_eq!(repairs(&recovered), r#""add 1 ;" was left out"#);
    assert_eq!(recovered.into_value(), Some(vec![-1, 7]));
}

#[test]
fn over_characters_captures_and_conversions_keep_their_places() {
    earley::grammar! {
        #![skip(SP)]
        pairs = pair *("," pair);
        pair = key:1*ALPHA "=" byte;
        byte -> u8 = 1*DIGIT;
    }
    let pairs = |input| {
        let pairs = Pairs::parser().recover(input).into_value()?.pairs;
        Some(Vec::from_iter(
            pairs.iter().map(|pair| (pair.key.as_str(), pair.byte)),
        ))
    };
    assert_eq!(
        pairs("a=1,é bc=2, d 3"),
        Some(vec![("a", 1), ("bc", 2), ("d", 3)])
    );
    assert_eq!(pairs("a=1, b=, c=3"), Some(vec![("a", 1), ("c", 3)]));
    assert_eq!(pairs("a="), None);
    let recovered = Pairs::parser().recover("a 1, b=300");
    let kinds = Vec::from_iter(recovered.errors().iter().map(Error::kind));
    assert_eq!(kinds, [ErrorKind::Rejected, ErrorKind::Invalid]);
}

#[test]
fn a_lexers_tokens_are_repaired_in_its_offsets() {
    #[derive(Clone, Copy)]
    enum Token {
        Number(u32),
        Comma,
        Open,
        Close,
    }
    earley::grammar! {
        #![tokens(Token { number = Token::Number(u32), "," = Token::Comma, "[" = Token::Open, "]" = Token::Close })]
        list -> Vec<u32> = "[" first:number rest:*("," number) "]" => { [vec![first], rest].concat() };
    }
    let lex = |text: &'static str| {
        text.bytes().enumerate().map(|(at, byte)| {
            let token = match byte {
                b',' => Token::Comma,
                b'[' => Token::Open,
                b']' => Token::Close,
                digit => Token::Number((digit - b'0').into()),
            };
            (token, 10 * at..10 * at + 1)
        })
    };
    let recovered = List::parser().recover(lex("[12,3,4,,5,6,7"));
    assert_eq!(
        repairs(&recovered),
        r#""," was inserted; "," was left out; "]" was inserted"#
    );
    assert_eq!(
        recovered.errors()[1].to_string(),
        r#"offset 80: expected number in list, found ",""#
    );
    assert_eq!(
        Vec::from_iter(recovered.repairs().map(|repair| repair.left_out())),
        [11..11, 80..81, 131..131]
    );
    assert_eq!(recovered.into_value(), Some(vec![1, 2, 3, 4, 5, 6, 7]));
    assert_eq!(
        List::parser().recover(lex("[1,")).into_value(),
        Some(vec![1])
    );
    assert_eq!(List::parser().recover(lex("[]")).into_value(), None);
    assert_eq!(
        repairs(&List::parser().recover_tree(lex("[]"))),
        "a number was inserted"
    );
}

#[test]
fn counted_data_and_messages_of_the_grammars_own_outlast_a_repair() {
    fn counted(rest: &[u8]) -> Scan {
        match rest.first().and_then(|byte| char::from(*byte).to_digit(10)) {
            Some(count) if rest.len() > count as usize => Scan::Match(count as usize + 1),
            Some(_) => Scan::Incomplete,
            None => Scan::NoMatch,
        }
    }
    earley::grammar! {
        items = item *("," item / #[error = "write a comma"] ";" item);
        item = @counted;
    }
    let recovered = Items::parser().recover("2ab;3;;;,1x,1y;2zz,1q");
    let messages = Vec::from_iter(
        recovered
            .errors()
            .iter()
            .map(|error| error.message().to_string()),
    );
    assert_eq!(messages, ["write a comma"; 2]);
    let items = recovered.into_value().unwrap().items;
    assert_eq!(
        Vec::from_iter(items.iter().map(Item::as_str)),
        ["2ab", "3;;;", "1x", "1y", "2zz", "1q"]
    );
}

#[test]
fn limits_end_it_with_what_was_found() {
    let input = "x = = 1\nf(x)\n".repeat(200);
    let last = |limits: Limits| {
        let recovered = Chunk::parser().with_limits(limits).recover(&input);
        let stats = recovered.value().map(|chunk| chunk.block.stats.len());
        (
            recovered.errors().len(),
            recovered.errors().last().unwrap().kind(),
            stats,
        )
    };
    assert_eq!(
        last(Limits::new().errors(200)),
        (200, ErrorKind::Rejected, Some(400))
    );
    assert_eq!(
        last(Limits::new()),
        (101, ErrorKind::Limit(Limit::Errors), Some(201))
    );
    assert_eq!(
        last(Limits::new().input(9)),
        (1, ErrorKind::Limit(Limit::Input), None)
    );
    let (errors, kind, stats) = last(Limits::new().work(100_000));
    assert!(
        kind == ErrorKind::Limit(Limit::Work) && errors > 2 && stats > Some(errors),
        "{errors} {stats:?}"
    );
}

/// The work that is allowed grows with the input, so more than linear work would reach the limit.
#[test]
fn noise_takes_linear_work() {
    let noise = |length: usize| {
        let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
        let states = std::iter::successors(Some(1), next).take(length);
        String::from_iter(
            states
                .map(|state| char::from(b' ' + (state >> 16) as u8 % 96))
                .map(|c| if c == '\x7F' { '\n' } else { c }),
        )
    };
    let inputs: [(&dyn Fn(usize) -> String, u64); 4] = [
        (&noise, 4_000),
        (&|length| "x = = 1 f(x)\n".repeat(length / 13), 1_000),
        (&|length| "$".repeat(length), 200),
        (&|length| "x = ".to_owned() + &"(".repeat(length), 1_000),
    ];
    for (input, per_byte) in inputs {
        // The first run fills the cache.
        assert!(
            Chunk::parser()
                .recover_tree(&input(1_000))
                .value()
                .is_some()
        );
        for length in [1_000, 6_000] {
            let limits = Limits::new()
                .errors(usize::MAX)
                .work(per_byte * length as u64);
            let input = input(length);
            let recovered = Chunk::parser().with_limits(limits).recover_tree(&input);
            let last = recovered.errors().last().unwrap();
            assert!(
                recovered.value().is_some() && last.kind() == ErrorKind::Rejected,
                "{input:.9} {length}: {last}"
            );
        }
    }
}
