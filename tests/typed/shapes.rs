//! The types that rules give.

use earley::{Boxed, Span};

fn texts<'a>(spans: impl IntoIterator<Item = Span<'a>>) -> Vec<&'a str> {
    spans.into_iter().map(|span| span.as_str()).collect()
}

mod config {
    earley::grammar! {
        #![skip(blank)]
        /// A whole file.
        file   = *entry;
        entry  = key:name "=" value ";";
        value  = number / name / "[" [items:value *("," items:value)] "]" => List;
        #[text] name   = ALPHA *(ALPHA / DIGIT / "_");
        #[text] number = ["-"] 1*DIGIT;
        #[hide] blank  = *(WSP / CR / LF);
    }
}

#[test]
fn structs_enums_and_lists() {
    use config::*;
    let file = File::parse(" ports = [80, [], -443];\nhost = a_1; ").unwrap();
    assert_eq!((file.span(), file.entries.len()), (0..37, 2));
    let [ports, host] = <[Entry; 2]>::try_from(file.entries).unwrap();
    assert_eq!((ports.key.as_str(), ports.span()), ("ports", 1..24));
    let Value::List { items, span } = ports.value else {
        panic!()
    };
    assert_eq!(span, "[80, [], -443]");
    assert!(
        matches!(&items[..], [Value::Number(_), Value::List { .. }, Value::Number(n)] if n.span() == (18..22))
    );
    assert_eq!(items.capacity(), 3);
    assert!(matches!(host.value, Value::Name(name) if name.as_str() == "a_1"));
}

#[test]
fn equality_is_of_text_and_place() {
    let parse = |text| config::File::parse(text).unwrap();
    let copy = String::from("a = [1];");
    assert_eq!(parse("a = [1];").clone(), parse(&copy));
    assert_ne!(parse("a = [1];"), parse("a = [2];"));
    assert_ne!(parse("a = [1];").entries, parse(" a = [1];").entries);
}

#[test]
fn debug_is_short() {
    let entry = config::File::parse("a=[1];").unwrap().entries.remove(0);
    assert_eq!(
        format!("{entry:?}"),
        r#"Entry { key: Name("a" @ 0..1), value: Value::List { items: [Value::Number(Number("1" @ 3..4))], span: 2..5 }, span: 0..6 }"#
    );
}

#[test]
fn labels_on_text() {
    earley::grammar! {
        number = minus:["-"] whole:1*DIGIT ["." fraction:1*DIGIT] *("_" marks:ALPHA) unit:("px" / "em");
    }
    let number = Number::parse("-12.5_a_bEM").unwrap();
    assert_eq!(
        texts([
            number.minus.unwrap(),
            number.whole,
            number.fraction.unwrap()
        ]),
        ["-", "12", "5"]
    );
    assert_eq!(
        (texts(number.marks), number.unit),
        (vec!["a", "b"], NumberUnit::Em)
    );
    let number = Number::parse("7px").unwrap();
    assert_eq!(
        (number.minus, number.fraction, number.unit),
        (None, None, NumberUnit::Px)
    );
}

#[test]
fn keywords_name_variants_and_fields() {
    earley::grammar! {
        command = "STORE" SP ["+" / "-"] "FLAGS" [".SILENT"] SP flag
                / "MOVE" SP word SP word
                / word SP "EXISTS"
                / "NOOP";
        flag    = "\\Seen" / "\\*";
        word    = 1*ALPHA;
    }
    let parse = |text| Command::parse(text).unwrap();
    assert!(matches!(
        parse("store -flags.silent \\*"),
        Command::Store {
            sign: Some(CommandStoreSign::Minus),
            silent: Some(_),
            flag: Flag::BackslashStar(_),
            ..
        }
    ));
    assert!(matches!(
        parse("store flags \\seen"),
        Command::Store {
            sign: None,
            silent: None,
            flag: Flag::Seen(_),
            ..
        }
    ));
    assert!(
        matches!(parse("move a b"), Command::Move { word1, word2, .. } if word1.span == "a" && word2.span == "b")
    );
    assert!(
        matches!(parse("move exists"), Command::Exists { word, .. } if word.as_str() == "move")
    );
    assert!(matches!(parse("NoOp"), Command::Noop(text) if text == "NoOp"));
}

#[test]
fn every_spelling_of_a_list_is_one_vec() {
    earley::grammar! {
        #![start(trailing, hash, open, pairs, sum, apart)]
        trailing = *(x ",") x;
        hash     = #x ";" more:1#x;
        open     = *(x ",") [x];
        pairs    = key:x "=" value:x *("&" key:x "=" value:x);
        sum      = x *(("+" / "-") x);
        apart    = *x "::" *x;
        x        = DIGIT;
    }
    let digits = |xs: Vec<X<'_>>| xs.iter().map(X::as_str).collect::<String>();
    assert_eq!(digits(Trailing::parse("1,2,3").unwrap().xs), "123");
    assert_eq!(digits(Open::parse("1,2").unwrap().xs), "12");
    let Hash { xs, more, .. } = Hash::parse("1 , 2,,3;4, 5").unwrap();
    assert_eq!([xs, more].map(digits), ["123", "45"]);
    let pairs = Pairs::parse("1=2&3=4").unwrap().items;
    assert_eq!(
        texts(
            pairs
                .iter()
                .flat_map(|PairsItem { key, value }| [key.span, value.span])
        ),
        ["1", "2", "3", "4"]
    );
    let Sum { xs, operators, .. } = Sum::parse("1-2+3").unwrap();
    assert_eq!(
        (digits(xs), operators),
        ("123".into(), vec![SumOperator::Minus, SumOperator::Plus])
    );
    let Apart { xs1, xs2, .. } = Apart::parse("12::3").unwrap();
    assert_eq!([xs1, xs2].map(digits), ["12", "3"]);
}

#[test]
fn a_boundary_that_says_something_parts_two_lists() {
    earley::grammar! {
        #![start(decimal, mail, range, fraction, generic)]
        generic  = x ["<" x *("," x) ">"];
        decimal  = *x point *x;
        mail     = *x CRLF *x;
        range    = x ["-" x] *("," x);
        fraction = *x ["." 1*x];
        x        = DIGIT;
        #[hide] point = ".";
    }
    let Decimal { xs1, xs2, .. } = Decimal::parse("12.3").unwrap();
    assert_eq!((xs1.len(), xs2.len()), (2, 1));
    let Mail { xs1, xs2, .. } = Mail::parse("1\r\n23").unwrap();
    assert_eq!((xs1.len(), xs2.len()), (1, 2));
    let Fraction { xs1, xs2, .. } = Fraction::parse("1.23").unwrap();
    assert_eq!((xs1.len(), xs2.len()), (1, 2));
    let Generic { x, xs, .. } = Generic::parse("1<2,3>").unwrap();
    assert_eq!((x.as_str(), xs.len()), ("1", 2));
    let Range { x1, x2, xs, .. } = Range::parse("1,2,3").unwrap();
    assert_eq!((x1.as_str(), x2, xs.len()), ("1", None, 2));
}

#[test]
fn what_is_missing_from_a_round_keeps_its_place() {
    earley::grammar! {
        #![start(row, signs, gathered, three, nest)]
        three    = all:[x] "," all:[x] "," all:[x];
        row      = [x] *("," [x]);
        signs    = x *(["-"] x);
        gathered = all:x *("," [all:x]);
        nest     = "(" *([nest / x] ";") ")";
        x        = DIGIT;
    }
    let cells = Row::parse(",1,,2").unwrap().xs;
    let cells: Vec<_> = cells.iter().map(|x| x.as_ref().map(X::as_str)).collect();
    assert_eq!(cells, [None, Some("1"), None, Some("2")]);
    let minuses = Signs::parse("12-3").unwrap().minuses;
    assert!(matches!(minuses[..], [None, Some(_)]));
    let all = Gathered::parse("1,,2").unwrap().all;
    assert!(matches!(all[..], [Some(_), None, Some(_)]));
    let all = Three::parse(",1,").unwrap().all;
    assert!(matches!(all[..], [None, Some(_), None]));
    let items = Nest::parse("(;(1;);)").unwrap().items;
    assert!(matches!(items[..], [None, Some(NestItem::Nest(_))]));
}

#[test]
fn an_operator_is_named_by_its_choice_of_symbols() {
    earley::grammar! { e = #[left(1)] e ("+" / "-") e / "1"; }
    assert!(matches!(E::parse("1-1"), Ok(E::PlusMinus { .. })));
}

#[test]
fn neighbours_of_one_kind_are_told_apart() {
    earley::grammar! {
        s = ["a" first:x] ["b" second:x] *("c" rest:x) last:x;
        x = DIGIT;
    }
    let S {
        first,
        second,
        rest,
        last,
        ..
    } = S::parse("b1c23").unwrap();
    assert!(first.is_none());
    assert_eq!(
        texts([second.unwrap().span, rest[0].span, last.span]),
        ["1", "2", "3"]
    );
}

#[test]
fn boxes_only_where_recursion_needs_them() {
    earley::grammar! {
        e = e "-" t / t;
        t = "(" e ")" / "[" *t "]" => Many / "-" t / n;
        n = DIGIT;
    }
    let E::Minus { e, t, .. } = E::parse("1-2-[(3)]").unwrap() else {
        panic!()
    };
    let (left, T::Many { ts, .. }): (Boxed<E<'_>>, T<'_>) = (e, t) else {
        panic!()
    };
    let inner: Vec<T<'_>> = ts;
    assert_eq!(
        (left.into_inner().as_str(), inner[0].as_str()),
        ("1-2", "(3)")
    );
}

#[test]
fn groups_of_alternatives() {
    earley::grammar! {
        s = (a / "<" a b ">" => Both / "none") ("=" same:a / ":" same:a);
        a = "a";
        b = "b";
    }
    let parse = |text| S::parse(text).unwrap();
    assert!(matches!(
        parse("a=a"),
        S {
            kind: SKind::A(_),
            same: A { .. },
            ..
        }
    ));
    assert!(matches!(
        parse("<ab>:a").kind,
        SKind::Both {
            a: A { .. },
            b: B { .. }
        }
    ));
    assert_eq!(
        (parse("none:a").kind, parse("none:a").same.span()),
        (SKind::None, 5..6)
    );
}

#[test]
fn names_that_would_clash() {
    earley::grammar! {
        s   = a-b a_b span *s-item *(a-b "," a_b);
        a-b = "1";
        a_b = "2";
        span   = "3";
        s-item = "4";
    }
    let S {
        a_b1: AB { .. },
        a_b2: AB2 { .. },
        span_,
        s_items,
        items,
        ..
    } = S::parse("12341,2").unwrap();
    let (SItem { .. }, SItem2 { a_b2, .. }) = (&s_items[0], &items[0]);
    assert_eq!((span_.span(), a_b2.span()), (2..3, 6..7));
}

#[test]
fn the_first_derivation_is_the_typed_one() {
    earley::grammar! {
        #![start(host, minus, cyclic)]
        #![allow(cycle)]
        host    = address / name;
        address = 1*DIGIT 3("." 1*DIGIT);
        name    = 1*(ALPHA / DIGIT / ".");
        minus   = minus "-" minus / DIGIT;
        cyclic  = cyclic / "c";
    }
    assert!(matches!(Host::parse("1.2.3.4"), Ok(Host::Address(_))));
    assert!(matches!(Host::parse("1.2.3.4.5"), Ok(Host::Name(_))));
    assert!(
        matches!(Minus::parse("1-2-3"), Ok(Minus::Minus { left, .. }) if left.as_str() == "1-2")
    );
    assert_eq!(Cyclic::parse("c").unwrap().span(), 0..1);
}

#[test]
fn a_span_is_a_pointer_and_two_offsets_that_threads_can_share() {
    fn shortened<'a>(span: earley::Span<'static>) -> impl Send + Sync + Copy + 'a {
        let span: earley::Span<'a> = span;
        span
    }
    let _ = shortened;
    let size = size_of::<usize>() + 2 * size_of::<u32>();
    assert_eq!(size_of::<Option<earley::Span<'_>>>(), size);
}
