//! Semantic actions.

use std::panic::catch_unwind;

use earley::{ActionError, ErrorKind};

#[test]
fn each_runs_once_bottom_up_and_left_to_right_for_the_chosen_tree() {
    earley::grammar! {
        #![state(log: Vec<String>)]
        s -> ()    = 1*early "!" / 1*late "?" => { log.push("s".into()) };
        early -> () = letter => { log.push("early".into()) };
        late -> ()  = letter letter => { log.push(format!("late {span}")) };
        letter -> () = ALPHA => { log.push(span.to_string()) };
    }
    let mut log = Vec::new();
    assert!(S::parse_with("abc?", &mut log).is_err());
    assert!(S::recognize("abcd?").is_ok() && S::tree("abcd?").is_ok());
    assert!(log.is_empty());
    S::parse_with("abcd?", &mut log).unwrap();
    assert_eq!(log, ["a", "b", "late ab", "c", "d", "late cd", "s"]);
}

#[test]
fn values_mix_with_generated_types() {
    #[derive(Debug, Clone, PartialEq)]
    struct Private<'a>(&'a str, u8);
    earley::grammar! {
        #![keep(name)]
        file  = *entry;
        entry -> Private<'a> = key:name "=" value:byte ";" => { Private(key.as_str(), value) };
        byte -> u8 = digits:1*2DIGIT => { digits.parse().unwrap() };
        name  = 1*ALPHA;
    }
    assert_eq!(
        File::parse("a=1;bc=23;").unwrap().entries,
        [Private("a", 1), Private("bc", 23)]
    );
}

#[test]
fn labels_become_variables() {
    earley::grammar! {
        #![start(fold, either, list)]
        fold -> i32 = first:n rest:*(op:("+" / "-") n) => {
            rest.into_iter().fold(first, |sum, (op, n)| if op == "+" { sum + n } else { sum - n })
        };
        either -> String = ("a" a:n / "b" b:n [c:n]) *("," ks:n "=" vs:n) => { format!("{a:?} {b:?} {c:?} {ks:?} {vs:?}") };
        list -> Vec<Vec<i32>> = *("(" [n *("," n)] ")");
        n -> i32 = DIGIT => { span.parse().unwrap() };
    }
    assert_eq!(Fold::parse("9-7+1"), Ok(3));
    assert_eq!(
        Either::parse("b1,2=3,4=5").unwrap(),
        "None Some(1) None [2, 4] [3, 5]"
    );
    assert_eq!(
        List::parse("(1,2)()(3)").unwrap(),
        [vec![1, 2], vec![], vec![3]]
    );
}

#[test]
fn an_error_stops_the_parse_and_has_the_span() {
    earley::grammar! {
        #![state(seen: usize)]
        #![error(std::num::ParseIntError)]
        bytes = byte *("," byte);
        #[text] byte -> u8 = 1*DIGIT => { *seen += 1; span.parse()? };
    }
    let mut seen = 0;
    let error = Bytes::parse_with("1,256,3", &mut seen).unwrap_err();
    assert!(matches!(&error, ActionError::Action { span, .. } if *span == (2..5)));
    assert_eq!(
        (error.to_string().as_str(), seen),
        ("number too large to fit in target type at 2..5", 2)
    );
    let error = Bytes::parse_with("1,,", &mut seen).unwrap_err();
    assert!(matches!(error, ActionError::Parse(error) if error.kind() == ErrorKind::Rejected));
}

#[test]
fn a_panic_leaves_the_parser_usable() {
    earley::grammar! {
        depth -> usize = "(" inner:depth ")" => { inner + 1 } / "." => { 0 } / "!" => { panic!("bang") };
    }
    let nested = |core| format!("{}{core}{}", "(".repeat(20_000), ")".repeat(20_000));
    assert!(catch_unwind(|| Depth::parse(&nested("!"))).is_err());
    assert_eq!(Depth::parse(&nested(".")), Ok(20_000));
}

#[test]
fn an_action_may_parse() {
    earley::grammar! {
        #![start(outer, inner)]
        outer -> usize = "<" text:*ALPHA ">" => { Inner::parse(&text).unwrap() };
        inner -> usize = letters:*(each:ALPHA) => { letters.len() };
    }
    assert_eq!(Outer::parse("<abc>"), Ok(3));
}

#[test]
fn a_rule_may_be_named_after_its_type() {
    #[derive(Debug, PartialEq)]
    enum Expr {
        Not(Box<Expr>),
        True,
    }
    earley::grammar! {
        expr -> Expr = "!" inner:expr => { Expr::Not(inner.into()) } / "t" => { Expr::True };
    }
    assert_eq!(ExprParser::parse("!t"), Ok(Expr::Not(Expr::True.into())));
}

#[test]
fn the_labels_of_a_round_keep_in_step() {
    earley::grammar! {
        s -> String = *(k:ALPHA ["=" v:DIGIT] *("+" more:DIGIT) ";") => {
            let rounds = k.iter().zip(v).zip(more);
            let show = |((k, v), more): ((_, Option<_>), Vec<_>)| format!("{k} {} {}", v.is_some(), more.len());
            rounds.map(show).collect::<Vec<_>>().join(", ")
        };
    }
    assert_eq!(S::parse("a+1+2;b=1;").unwrap(), "a false 2, b true 0");
}

#[test]
fn labels_keep_in_step_however_a_list_is_spelled() {
    earley::grammar! {
        #![start(trailing, spaced)]
        trailing -> String = *(k:ALPHA ["=" v:DIGIT] ",") [k:ALPHA ["=" v:DIGIT]] => { pairs(k, v) };
        spaced -> String = k:ALPHA ["=" v:DIGIT] *SP *("," k:ALPHA ["=" v:DIGIT]) => { pairs(k, v) };
    }
    fn pairs(keys: Vec<earley::Span<'_>>, values: Vec<Option<earley::Span<'_>>>) -> String {
        let pairs = keys.iter().zip(values);
        pairs
            .flat_map(|(key, value)| [key.as_str(), value.map_or("-", |value| value.as_str())])
            .collect()
    }
    assert_eq!(Trailing::parse("a,b=1,c").unwrap(), "a-b1c-");
    assert_eq!(Trailing::parse("a,b=1,").unwrap(), "a-b1");
    assert_eq!(Spaced::parse("a ,b=1,c").unwrap(), "a-b1c-");
}

#[test]
fn an_action_is_a_block_like_any_other() {
    earley::grammar! {
        n -> usize = "a" => {
            #![allow(unused_variables)]
            let unused = ();
            loop {
                if span.is_empty() { continue }
                break span.len();
            }
        } / "b" => { return 2 };
    }
    assert_eq!((N::parse("a"), N::parse("b")), (Ok(1), Ok(2)));
}

#[test]
fn variables_are_mutable() {
    earley::grammar! {
        list -> Vec<usize> = all:list "x" => { all.push(span.len()); all } / "" => { Vec::new() };
    }
    assert_eq!(List::parse("xx"), Ok(vec![1, 2]));
}

#[test]
fn the_span_of_the_root_has_no_skipped_text() {
    earley::grammar! {
        #![skip(SP)]
        e -> &'a str = "(" e ")" / *DIGIT => { span.as_str() };
    }
    for (input, text) in [(" 1 2  ", "1 2"), (" ( 1 ) ", "1"), ("  ", "")] {
        assert_eq!(E::parse(input), Ok(text));
        assert_eq!(E::forest(input).unwrap().parses().next(), Some(Ok(text)));
        assert_eq!(E::parser().parse_prefix(input), Ok((text, "")));
    }
}

#[test]
fn the_state_may_be_a_trait_object() {
    earley::grammar! {
        #![state(out: dyn std::fmt::Write + Send)]
        s -> () = "a" => { out.write_str(&span).unwrap() };
    }
    let mut text = String::new();
    S::parse_with("A", &mut &mut text).unwrap();
    assert_eq!(text, "A");
}

mod faulty_matcher {
    use earley::{ErrorKind, Scan};

    /// It should say `NoMatch` where there is no digit.
    fn digits(rest: &[u8]) -> Scan {
        Scan::Match(rest.iter().take_while(|byte| byte.is_ascii_digit()).count())
    }

    earley::grammar! { value = "x" / @digits; }

    #[test]
    fn is_reported_from_the_first_call() {
        for _ in 0..3_000 {
            assert_eq!(Value::parse("x").unwrap_err().kind(), ErrorKind::BadMatch);
        }
    }
}
