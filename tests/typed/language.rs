//! The token notation: terminals, counts, precedence, exclusion, boundaries and matchers.

use earley::Scan;

/// Checks what a one-rule grammar accepts, and what it rejects.
macro_rules! check {
    ({ $($body:tt)* }, $accepted:expr, $rejected:expr) => {{
        earley::grammar! { s = $($body)*; }
        for input in $accepted {
            assert!(S::parse(input).is_ok(), "{} rejects {input:?}", stringify!($($body)*));
        }
        for input in $rejected {
            assert!(S::recognize(input).is_err(), "{} accepts {input:?}", stringify!($($body)*));
        }
    }};
}

#[test]
fn terminals() {
    check!({ "aB" %s "cD" %i "e" }, ["abcDE", "ABcDe"], ["abcde"]);
    check!({ 'a' 'x'..='z' b'0' 0x41 0x20..=0x21 48..=57 }, ["ay0A!9"], ["Ay0A!9", "aw0A!9", "ay0a!9"]);
    check!({ %x41-5A %x0D.0A %d97 %b1100010 }, ["Z\r\nab"], ["z\r\nab", "Z\nab"]);
    check!({ %x66.61.6c.73.65 %xE9 %x5D-10FFFF }, ["falseé😀"], ["Falseé😀"]);
    check!({ "\\\"" r#"a"b"# "é" "" }, ["\\\"A\"bé"], ["\\\"a\"bÉ"]);
}

#[test]
fn counts() {
    check!({ 4DIGIT "-" 1*2HEXDIG }, ["2024-f", "2024-0F"], ["202-f", "2024-", "2024-fff"]);
    check!({ 2*"a" *2 "b" 2("c" "d") 0"e" }, ["aacdcd", "aaabbcdcd"], ["acdcd", "aabbbcdcd", "aacdcde"]);
    check!({ *0x61 1*'b'..='c' }, ["aabc", "b"], ["a"]);
    check!({ 1#2DIGIT }, ["1", "1, 2"], ["", "1,2,3"]);
    check!({ *1_000ALPHA }, [&*"a".repeat(1000)], [&*"a".repeat(1001)]);
}

#[test]
fn names_with_hyphens_and_digits() {
    earley::grammar! {
        s = 2base64-char body-type-1part DIGIT1-9 except;
        base64-char = "a";
        body-type-1part = "b";
        digit1-9 = '1'..='9';
        except = "!";
    }
    let S {
        base64_chars,
        body_type_1part: BodyType1Part { .. },
        digit1_9,
        except,
        ..
    } = S::parse("aab7!").unwrap();
    assert_eq!(
        (base64_chars.len(), digit1_9.as_str(), except.as_str()),
        (2, "7", "!")
    );
}

#[test]
fn precedence_gives_one_enum() {
    earley::grammar! {
        e = #[nonassoc(1)] e "<" e
          / #[left(2)]     e ("+" / "-") e => Sum
          / #[prefix(3)]   "-" e => Negate
          / #[right(4)]    e "^" e
          / #[postfix(5)]  e "[" index:e "]" => Index
          / "(" e ")"
          / DIGIT;
    }
    fn show(e: &E<'_>) -> String {
        match e {
            E::Lt { left, right, .. } => format!("({}<{})", show(left), show(right)),
            E::Sum {
                left,
                operator,
                right,
                ..
            } => format!("({} {operator:?} {})", show(left), show(right)),
            E::Negate { e, .. } => format!("(-{})", show(e)),
            E::Caret { left, right, .. } => format!("({}^{})", show(left), show(right)),
            E::Index { e, index, .. } => format!("{}[{}]", show(e), show(index)),
            E::Paren { e, .. } => show(e),
            E::Digit(digit) => digit.to_string(),
        }
    }
    let parse = |text| {
        E::parse(text)
            .map(|e| show(&e))
            .map_err(|error| error.offset())
    };
    assert_eq!(parse("1-2+3<4").unwrap(), "(((1 Minus 2) Plus 3)<4)");
    assert_eq!(parse("-1^2^-3[4<5]").unwrap(), "(-(1^(2^(-3[(4<5)]))))");
    assert_eq!(parse("(1<2)<3").unwrap(), "((1<2)<3)");
    assert_eq!(parse("1<2<3"), Err(3));
}

#[test]
fn exclusion_and_boundaries() {
    earley::grammar! {
        #![skip(SP)]
        statement = "let" !ALPHA name:(word except keyword) => Let
                  / 1*(word except keyword except "nil" !ALPHA) => Words;
        #[text] word    = 1*ALPHA;
        #[hide] keyword = "let" / "in";
    }
    assert!(
        matches!(Statement::parse("let inn"), Ok(Statement::Let { name: Word { span }, .. }) if span == "inn")
    );
    assert!(
        matches!(Statement::parse("letx y"), Ok(Statement::Words { words, .. }) if words.len() == 2)
    );
    for rejected in ["let in", "a LET", "nil"] {
        assert!(Statement::recognize(rejected).is_err(), "{rejected}");
    }
}

/// `5:hello`.
fn counted(input: &[u8]) -> Scan {
    let digits = input
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let count = str::from_utf8(&input[..digits])
        .ok()
        .and_then(|text| text.parse::<u16>().ok());
    match (input.get(digits), count) {
        (None, _) => Scan::Incomplete,
        (Some(b':'), Some(count)) => Scan::Match(digits + 1 + usize::from(count)),
        _ => Scan::NoMatch,
    }
}

#[test]
fn counted_data() {
    earley::grammar! {
        #![bytes]
        netstrings = *(strings:@self::counted ",");
    }
    let strings = Netstrings::parse(b"4:1:,,,0:,2:\xFF\0,").unwrap().strings;
    assert_eq!(
        strings
            .iter()
            .map(|string| string.range())
            .collect::<Vec<_>>(),
        [0..6, 7..9, 10..14]
    );
    let hint = |input| Netstrings::recognize(input).unwrap_err().hint();
    assert_eq!(
        [hint(b"4:abc,"), hint(b"2:abc,"), hint(b"9:abc,")],
        [None, None, Some(earley::Hint::CutShort)]
    );
    assert_eq!(Netstrings::recognize(b"2:abc,").unwrap_err().offset(), 4);
}

#[test]
fn two_exclusions_of_one_leaf_are_judged_alike() {
    earley::grammar! {
        top    = pair except "zz";
        pair   = (first except "y") (second except "y");
        first  = letter except "x";
        second = letter except "x";
        #[text] letter = ALPHA;
    }
    let tree = Top::tree("ab").unwrap();
    assert_eq!(format!("{tree:?}"), "(top 0..2 (pair 0..2))");
    assert_eq!(Top::parse("ab").unwrap().pair.as_str(), "ab");
}

#[test]
fn a_lookahead_that_starts_the_input_looks_past_skipped_text() {
    earley::grammar! {
        #![skip(SP)]
        s = !"b" ALPHA;
    }
    assert!(S::recognize(" a").is_ok() && S::recognize(" b").is_err());
}
