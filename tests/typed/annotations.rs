//! Rules that are annotated or amended in place, and values that fail to convert.

use earley::{ActionError, Error, ErrorKind};

#[test]
fn a_rule_is_converted_from_its_text() {
    earley::grammar! {
        #![abnf = r#"
            hosts   = 1*(name "=" address ":" port LF)
            name    = 1*(ALPHA / %xE9)
            address = part 3("." part)
            part    = 1*DIGIT
            port    = "0" / 1*part
        "#]
        port -> u16;
        address -> std::net::Ipv4Addr;
        name -> &'a str;
    }
    let host = &Hosts::parse("a=10.0.0.1:80\n").unwrap().items[0];
    assert_eq!(
        (host.name, host.address.octets(), host.port),
        ("a", [10, 0, 0, 1], 80)
    );

    let input = "a=10.0.0.1:80\né=10.0.0.1:65536\n";
    let error = Hosts::parse(input).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Invalid, 26..31));
    assert_eq!(
        error.render(input).to_string(),
        "error: invalid port: number too large to fit in target type\n --> 2:12\n  |\n\
         2 | é=10.0.0.1:65536\n  |            ^^^^^"
    );
    assert!(Hosts::recognize(input).is_ok());
}

#[test]
fn a_rule_of_ones_own_converts_too() {
    earley::grammar! {
        #![skip(SP)]
        #![keep(flag)]
        #![start(s, plain)]
        flag -> bool;
        s = plain "," marked "," flag "," DIGIT;
        plain -> u8 = 2('0'..='9');
        #[text] marked -> i8 = ["-"] digits;
        digits = 1*DIGIT;
        flag = "true" / "false";
        DIGIT -> char;
    }
    let S {
        plain,
        marked,
        flag,
        digit,
        ..
    } = S::parse(" 07 , -3 , true , 9").unwrap();
    assert_eq!((plain, marked, flag, digit), (7, -3, true, '9'));
}

#[test]
fn conversions_over_bytes() {
    earley::grammar! {
        #![bytes]
        #![error(())]
        line = word SP size:1*DIGIT SP rest:*OCTET;
        word -> String = 1*(ALPHA / 0x80..=0xFF);
    }
    let line = Line::parse(b"caf\xC3\xA9 300 \xC3\xA9\xFF").unwrap();
    assert_eq!(
        (&*line.word, line.size.text(), line.size.parse()),
        ("café", Ok("300"), Ok(300))
    );
    assert_eq!(
        line.size.parse::<u8>().unwrap_err().to_string(),
        "line 1, column 7: number too large to fit in target type"
    );
    assert_eq!(
        line.rest.text().unwrap_err().to_string(),
        "line 1, column 13: this is not UTF-8"
    );
    let Err(ActionError::Parse(error)) = Line::parse(b"a\xFF 1 ") else {
        panic!("the word is not text")
    };
    assert_eq!(error.message().to_string(), "invalid word: it is not UTF-8");
}

#[test]
fn attributes_go_on_an_included_rule() {
    earley::grammar! {
        #![abnf = r#"
            pair = key gap number
            key = 1*letter
            letter = ALPHA
            gap = 1*SP
            number = 1*DIGIT
        "#]
        #[text] key;
        #[hide] gap;
        #[label = "a size"] number;
        #[label = "a letter"] ALPHA;
    }
    let Pair {
        key: Key { span },
        number: Number { .. },
        span: _,
    } = Pair::parse("ab 1").unwrap();
    assert_eq!(span, "ab");
    assert!(
        Pair::parse("ab x")
            .unwrap_err()
            .to_string()
            .contains("a size")
    );
}

#[test]
fn an_action_over_super_sees_the_fields() {
    earley::grammar! {
        #![abnf = r#"
            sum  = term *(("+" / "-") term) ["!"]
            term = n / "(" sum ")"
            term =/ "pi"
            n    = 1*DIGIT
        "#]
        n -> i32;
        sum -> i32 = super => {
            let first = terms.remove(0);
            let signed = |(sign, term): (_, i32)| if sign == SumOperator::Plus { term } else { -term };
            first + operators.into_iter().zip(terms).map(signed).sum::<i32>()
        };
        term -> i32 = super => {
            match kind {
                TermKind::N(value) | TermKind::Sum(value) => value,
                TermKind::Pi => 3,
            }
        } / "-" ("n" value:n / "t" value:term) => { -value };
    }
    assert_eq!(Sum::parse("10-(2-(pi+(((4)))))+-n1!"), Ok(14));
}

#[test]
fn super_is_the_earlier_definition() {
    earley::grammar! {
        #![abnf = r#"
            line = word ":" end
            word = 1*ALPHA
            end = CRLF
        "#]
        #![abnf = "end = super / LF"]
        word = super except ("BEGIN" / "END");
        word =/ "END" => Last;
        end = *SP super;
    }
    for (input, accepted) in [
        ("a:\r\n", true),
        ("a: \n", true),
        ("end:\n", true),
        ("begin:\n", false),
    ] {
        assert_eq!(Line::recognize(input).is_ok(), accepted, "{input:?}");
    }
    assert!(matches!(Line::parse("end:\n").unwrap().word, Word::Last(_)));
}

#[test]
fn super_keeps_the_names_of_its_import() {
    earley::grammar! {
        #![import(base = "tests/typed/data/request.abnf")]
        s = base::version;
        base::version = super / version;
        version = "mine";
    }
    assert!(S::recognize("1.1").is_ok() && S::recognize("mine").is_ok());
}

#[test]
fn a_borrowed_rule_is_annotated_and_amended() {
    earley::grammar! {
        #![include = "tests/cli/library/rfc9900.txt"]
        #![library = "tests/cli/library"]
        name -> bool = super => { gap.is_some() } / "?" => { false };
        rfc9901::gap -> char;
    }
    let has_gap = |input| Greeting::parse(input).unwrap().name;
    assert_eq!(
        ["hi Ann-Lee", "hi Ann", "hi ?"].map(has_gap),
        [true, false, false]
    );
}

#[test]
fn a_rule_named_super_wins() {
    earley::grammar! {
        #![abnf = "call = \"this\" n\nn = DIGIT"]
        call = super n;
        super = "super";
        n -> u8;
    }
    assert_eq!(Call::parse("super1").unwrap().n, 1);
    assert!(Call::recognize("this11").is_err());
}

#[cfg(feature = "compile")]
#[test]
fn super_at_run_time() {
    use earley::{Edit, Grammar};
    let build = |later: &str| {
        Grammar::builder()
            .abnf("s = \"a\" / \"b\"")
            .abnf(later)
            .build()
    };
    let mut grammar = build("s = super / \"c\" super").unwrap();
    grammar.apply(&Edit::new().remove("s = \"a\"")).unwrap();
    let accepted = ["a", "b", "ca", "cb"].map(|input| grammar.recognize(input).is_ok());
    assert_eq!(accepted, [false, true, false, true]);

    let mut evaluator = earley::Evaluator::<u8>::new(&build("s = super / \"c\"").unwrap()).unwrap();
    evaluator.on("s = \"b\"", |_| Ok(1)).unwrap();
    evaluator.on("s = \"c\"", |_| Ok(2)).unwrap();
    assert_eq!(
        ["b", "c"].map(|input| evaluator.evaluate(input, &mut ()).unwrap()),
        [[1], [2]]
    );

    let doubled = (0..40).fold(Grammar::builder().abnf("s = \"a\""), |builder, _| {
        builder.abnf("s = super super")
    });
    assert!(
        doubled
            .build()
            .unwrap_err()
            .to_string()
            .contains("too large")
    );

    earley::grammar! {
        #![editable]
        #![abnf = "s = n\nn = DIGIT"]
        s = super "!";
        #[label = "a count"] n -> u8;
    }
    assert!(S::grammar().recognize("1!").is_ok());
    assert_eq!(S::grammar().recognize("!"), S::recognize("!"));
}

mod checked {
    earley::grammar! {
        #![error]
        #![start(ranges, byte)]
        ranges -> Vec<(u8, u8)> = range *(LF range);
        range -> (u8, u8) = low:byte "-" high:1*DIGIT => {
            match (low, high.parse()?) {
                (0, _) => return Err("ranges start at 1".into()),
                (low, end) if end < low => return Err(high.error("this is too low").into()),
                range => range,
            }
        } / "<" inner:*DIGIT ">" => { (Byte::parse(&inner)?, 0) }
          / "!" said:*CTL => { return Err(format!("said {said}").into()) };
        byte -> u8 = 1*DIGIT;
    }
}

#[test]
fn every_failure_is_one_error_type() {
    let fails = |input| -> Error { checked::Ranges::parse(input).unwrap_err() };
    assert_eq!(checked::Ranges::parse("1-2"), Ok(vec![(1, 2)]));
    for (input, expected) in [
        ("1-2\n0-1", "line 2, column 1: ranges start at 1"),
        ("1-2\n5-4", "line 2, column 3: this is too low"),
        (
            "1-2\n5-400",
            "line 2, column 1: number too large to fit in target type",
        ),
        (
            "1-2\n<300>",
            "line 2, column 1: invalid byte: number too large to fit in target type",
        ),
        ("!\x1B", "line 1, column 1: said \\u{1b}"),
    ] {
        assert_eq!(
            (fails(input).kind(), fails(input).to_string()),
            (ErrorKind::Invalid, expected.into())
        );
    }
    assert_eq!(fails("1-").kind(), ErrorKind::Rejected);
    assert_eq!(
        fails("5-4"),
        Error::invalid(&String::from("5-4"), 2..3, "this is too low")
    );
}

#[test]
fn a_typed_error_can_be_located() {
    earley::grammar! {
        #![error(&'static str)]
        s -> () = *LF month;
        month -> () = 2DIGIT => { return Err("month out of range") };
    }
    let error = S::parse("\n13").unwrap_err().locate("\n13");
    assert_eq!(
        (error.to_string().as_str(), error.span()),
        ("line 2, column 1: month out of range", 1..3)
    );
    assert_eq!(
        S::parse("x").unwrap_err().locate("x"),
        S::recognize("x").unwrap_err()
    );
}

#[test]
fn a_check_over_tokens_has_the_lexers_offsets() {
    enum Token {
        Number(u32),
    }
    earley::grammar! {
        #![tokens(Token { number = Token::Number(u32) })]
        #![error]
        byte -> u8 = n:number => { n.try_into()? };
    }
    let error = Byte::parse([(Token::Number(300), 2..5)]).unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.line()),
        (ErrorKind::Invalid, 2..5, None)
    );
    assert!(error.render("\n 300").to_string().contains("--> 2:2"));
}

#[test]
fn a_converted_rule_is_a_token_of_a_language() {
    earley::grammar! {
        #![language(skip = blank)] #![owned]
        pairs = *("é" number);
        number = 1*DIGIT;
        number -> u8;
        blank = SP;
    }
    assert_eq!(" é 12 é3 ".parse::<Pairs>().unwrap().numbers, [12, 3]);
    assert_eq!(
        Pairs::parse("é 1 2").unwrap_err().kind(),
        ErrorKind::Rejected
    );
    let error = Pairs::parse("é 300 ").unwrap_err();
    assert_eq!((error.span(), error.column()), (3..6, Some(3)));
}
