//! The names and shapes of generated types.
//!
//! No pattern here has `..`, and no `match` has `_` for a variant, so a new field or variant stops
//! this file from compiling. So does a new method or trait that a user may have written.

use std::ops::Range;

use earley::{ActionError, Boxed, Error, Span};

/// Writes for each type what users do. A generated method of one of these names would be defined
/// twice, and a generated implementation of one of these traits would conflict.
macro_rules! users_write {
    ($($type:ty),*) => {$(
        users_write!(@methods $type:
            new text as_text value kind name rule len is_empty iter children walk visit eval start
            end range line column source to_owned into_owned to_static from_str try_parse parse_str
            parse_prefix parse_strict recover recover_tree errors is_missing completion grammar);

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str("mine")
            }
        }
        impl std::str::FromStr for $type {
            type Err = ();
            fn from_str(_: &str) -> Result<Self, ()> {
                Err(())
            }
        }
        impl Default for $type {
            fn default() -> Self {
                unreachable!()
            }
        }
        impl AsRef<str> for $type {
            fn as_ref(&self) -> &str {
                "mine"
            }
        }
        impl std::ops::Deref for $type {
            type Target = ();
            fn deref(&self) -> &() {
                &()
            }
        }
        impl From<$type> for String {
            fn from(_: $type) -> Self {
                Self::new()
            }
        }
    )*};
    (@methods $type:ty: $($method:ident)*) => {
        #[allow(dead_code, clippy::all)]
        impl $type {
            $(fn $method(&self) {})*
        }
    };
}

/// The same for traits that only `#![derive]` adds to a type with fields.
macro_rules! users_compare {
    ($($type:ty),*) => {$(
        impl Eq for $type {}
        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
        }
        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                (self == other).then_some(std::cmp::Ordering::Equal)
            }
        }
    )*};
}

fn has_released_traits<T: Clone + std::fmt::Debug + PartialEq + Send + Sync>(_: &T) {}

mod settings {
    use super::*;

    earley::grammar! {
        #![skip(blank)]
        file  = *entry;
        entry = key:name "=" value [comment] ";";
        value = number / name / "none" / "[" [value *("," value)] "]" => List;
        #[text] name    = "$" 1*ALPHA;
        #[text] number  = 1*DIGIT;
        #[text] comment = "#" 1*ALPHA;
        #[hide] blank   = SP;
    }

    users_write!(File<'_>, Entry<'_>, Value<'_>, Name<'_>);
    users_compare!(File<'_>, Entry<'_>, Value<'_>);

    fn show(value: Value<'_>) -> String {
        match value {
            Value::Number(Number { span }) | Value::Name(Name { span }) | Value::None(span) => {
                Span::as_str(&span).to_owned()
            }
            Value::List { values, span } => {
                let values: Vec<Value<'_>> = values;
                let values: Vec<_> = values.into_iter().map(show).collect();
                format!("{:?}({})", span.range(), values.join(" "))
            }
        }
    }

    #[test]
    fn structs_enums_options_and_lists() {
        let file: Result<File<'_>, Error> = File::parse("$a = [1, $b, NONE, []] #c;");
        let file = file.unwrap();
        has_released_traits(&file);
        assert_eq!((file.to_string().as_str(), file.span()), ("mine", 0..26));
        let File { entries, span } = file;
        assert_eq!(span.range(), 0..26);
        let [
            Entry {
                key,
                value,
                comment,
                span,
            },
        ] = <[_; 1]>::try_from(entries).unwrap();
        let Some(Comment { span: comment }) = comment else {
            panic!()
        };
        assert_eq!((key.as_str(), &*comment, span.range()), ("$a", "#c", 0..26));
        assert_eq!(show(value), "5..22(1 $b NONE 19..21())");
    }

    #[test]
    fn leaves_are_copy_and_eq() {
        fn twice<T: Copy + Eq>(leaf: T) -> bool {
            [leaf] == [leaf]
        }
        assert!(twice(File::parse("$a=1;").unwrap().entries[0].key));
    }

    #[test]
    fn debug() {
        assert_eq!(
            format!("{:?}", File::parse("$a=[1];").unwrap()),
            "File { entries: [Entry { key: Name(\"$a\" @ 0..2), value: Value::List { values: \
             [Value::Number(Number(\"1\" @ 4..5))], span: 3..6 }, comment: None, span: 0..7 }], \
             span: 0..7 }"
        );
    }

    #[test]
    fn entry_points() {
        let (input, parser) = ("$a=1;", File::parser());
        assert_eq!(File::recognize(input), Ok(()));
        assert_eq!(
            format!("{:?}", File::tree(input).unwrap()),
            "(file 0..5 (entry 0..5 (name 0..2) (value 3..4 (number 3..4))))"
        );
        assert!(!File::forest(input).unwrap().is_ambiguous());
        assert_eq!(parser.parse_strict(input), File::parse(input));
        assert_eq!(parser.parse_prefix("$a=1;?").unwrap().1, "?");
    }
}

mod operators {
    use super::*;

    earley::grammar! {
        e = #[left(1)] e ("+" / "-") e
          / #[left(2)] e "*" e
          / #[prefix(3)] "-" e => Negation
          / "(" e ")" => Group
          / n;
        n = DIGIT;
    }

    users_write!(E<'_>, EPlusMinusOperator);
    users_compare!(E<'_>);

    fn value(e: E<'_>) -> i32 {
        let operand = |e: Boxed<E<'_>>| value(e.into_inner());
        match e {
            E::PlusMinus {
                left,
                operator,
                right,
                span: _,
            } => match operator {
                EPlusMinusOperator::Plus => operand(left) + operand(right),
                EPlusMinusOperator::Minus => operand(left) - operand(right),
            },
            E::Star {
                left,
                right,
                span: _,
            } => operand(left) * operand(right),
            E::Negation { e, span: _ } => -operand(e),
            E::Group { e, span: _ } => operand(e),
            E::N(N { span }) => span.parse().unwrap(),
        }
    }

    #[test]
    fn operands_are_boxed() {
        assert_eq!(value(E::parse("9-2-3*-(1+1)").unwrap()), 13);
    }
}

mod protocol {
    earley::grammar! {
        #![bytes]
        command = "STORE" SP ["+" / "-"] "FLAGS" [".SILENT"] *(SP word "=" count)
                / "MOVE" SP word SP word
                / "SEEK" SP (word / count)
                / count SP ("OK" / "NO") => Status
                / "SIZE" SP minus:["-"] digits:1*DIGIT
                / "ROW" SP [count] *("," [count])
                / "NOOP";
        word  = 1*ALPHA;
        count = 1*DIGIT;
    }

    users_write!(Command<'_>, CommandStoreItem<'_>, CommandSeekKind<'_>);

    fn summary(input: &[u8]) -> String {
        match Command::parse(input).unwrap() {
            Command::Store {
                sign,
                silent,
                items,
                span: _,
            } => {
                let sign = sign.map(|sign| match sign {
                    CommandStoreSign::Plus => '+',
                    CommandStoreSign::Minus => '-',
                });
                let items: Vec<_> = (items.into_iter())
                    .map(|CommandStoreItem { word, count }| (word.span(), count.span()))
                    .collect();
                format!("{sign:?} {:?} {items:?}", silent.map(|span| span.range()))
            }
            Command::Move {
                word1,
                word2,
                span: _,
            } => {
                assert_eq!(word1.as_bytes(), b"a");
                format!("{:?}", word2.span())
            }
            Command::Seek { kind, span: _ } => match kind {
                CommandSeekKind::Word(Word { span }) => format!("word {:?}", span.range()),
                CommandSeekKind::Count(Count { span }) => format!("count {:?}", span.range()),
            },
            Command::Status {
                count,
                kind,
                span: _,
            } => match kind {
                CommandStatusKind::Ok => format!("ok {:?}", count.span()),
                CommandStatusKind::No => format!("no {:?}", count.span()),
            },
            Command::Size {
                minus,
                digits,
                span: _,
            } => {
                format!("{} {:?}", minus.is_some(), digits.range())
            }
            Command::Row { counts, span: _ } => {
                let counts: Vec<Option<Count<'_>>> = counts;
                format!("{:?}", Vec::from_iter(counts.iter().map(Option::is_some)))
            }
            Command::Noop(span) => format!("{:?}", span.range()),
        }
    }

    #[test]
    fn keywords_groups_and_labels() {
        assert_eq!(
            summary(b"store -flags.silent a=1"),
            "Some('-') Some(12..19) [(20..21, 22..23)]"
        );
        assert_eq!(summary(b"MOVE a b"), "7..8");
        assert_eq!(summary(b"SEEK 12"), "count 5..7");
        assert_eq!(summary(b"3 NO"), "no 0..1");
        assert_eq!(summary(b"SIZE -12"), "true 6..8");
        assert_eq!(summary(b"ROW ,1,"), "[false, true, false]");
        assert_eq!(summary(b"noop"), "0..4");
    }
}

/// Text as RFCs write it. Some of these shapes are clumsy, but programs match on them.
mod published {
    earley::grammar! {
        #![abnf = r#"
            LOG-line    = IPv4address SP type SP day SP duration SP tag
            IPv4address = n 3("." n)
            n           = 1*DIGIT
            type        = nil / 1*printable
            nil         = "-"
            printable   = %x41-5A
            day         = [ws] 1*2DIGIT / nil
            ws          = HTAB
            duration    = (["+"] / "-") "P" 1*DIGIT "H"
            tag         = 2ALPHA ["-" ext] / 4ALPHA
            ext         = 3ALPHA
            SP          = %x20
        "#]
    }

    users_write!(LogLine<'_>, Type<'_>);

    #[test]
    fn names_come_from_the_rules() {
        let LogLine {
            ipv4_address,
            sp1,
            r#type,
            sp2,
            day,
            sp3,
            duration,
            sp4,
            tag,
            span,
        } = LogLine::parse("1.2.3.4 AB 12 -P1H en").unwrap();
        assert_eq!(span.range(), 0..21);
        assert_eq!(
            [sp1, sp2, sp3, sp4].map(|Sp { span }| span.range().start),
            [7, 10, 13, 18]
        );
        let Ipv4Address { n, ns, span: _ } = ipv4_address;
        assert_eq!((n.as_str(), ns.len()), ("1", 3));
        match r#type {
            Type::Nil(Nil { span: _ }) => panic!(),
            Type::Printables {
                printables,
                span: _,
            } => assert_eq!(printables.len(), 2),
        }
        match day {
            Day::Ws { ws, span } => assert_eq!((ws, &*span), (None::<Ws<'_>>, "12")),
            Day::Nil(_) => panic!(),
        }
        let Duration { span } = duration;
        assert_eq!(&*span, "-P1H");
        match tag {
            Tag::Ext { ext, span: _ } => assert_eq!(ext, None::<Ext<'_>>),
            Tag::Alphas(_) => panic!(),
        }
    }
}

mod kept {
    earley::grammar! {
        #![abnf = r#"
            address = user "@" host
            user    = 1*letter
            host    = label *("." label)
            label   = 1*letter
            letter  = ALPHA
        "#]
        #![keep(label)]
        #![derive(Eq, Hash, PartialOrd, Ord)]
    }

    #[test]
    fn keep_leaves_the_rules_that_hold_a_kept_one() {
        let address = Address::parse("me@a.bc").unwrap();
        assert!(address.cmp(&address).is_eq());
        let Address {
            host: Host { labels, span: _ },
            span: _,
        } = address;
        let labels: Vec<_> = labels.iter().map(|Label { span }| span.as_str()).collect();
        assert_eq!(labels, ["a", "bc"]);
    }
}

mod actions {
    use super::*;

    #[derive(Debug, PartialEq)]
    pub struct Pair(u8, Option<u8>, Vec<u8>);

    earley::grammar! {
        #![start(pair, byte)]
        #![state(order: Vec<u8>)]
        #![error(std::num::ParseIntError)]
        pair -> Pair = a:byte ["=" b:byte] *("," rest:byte) => { Pair(a, b, rest) };
        byte -> u8   = 1*DIGIT => {
            order.push(span.parse()?);
            span.parse()?
        };
    }

    users_write!(PairParser, Byte);

    #[test]
    fn values_state_and_errors() {
        let (PairParser, Byte) = (PairParser, Byte);
        let mut order = Vec::new();
        assert_eq!(
            PairParser::parse_with("1=2,3,4", &mut order),
            Ok(Pair(1, Some(2), vec![3, 4]))
        );
        assert_eq!(order, [1, 2, 3, 4]);
        let mut place = |input| match Byte::parse_with(input, &mut order).unwrap_err() {
            ActionError::Parse(error) => error.offset()..error.offset(),
            ActionError::Action { error: _, span } => span,
        };
        assert_eq!((place("25x"), place("256")), (2..2, 0..3));
    }
}

mod tokens {
    use super::*;

    pub enum Token {
        Minus,
        Number(u32),
    }

    earley::grammar! {
        #![tokens(Token { "-" = Token::Minus, number = Token::Number(u32) })]
        signed = sign:"-" number;
    }

    users_write!(Signed);

    #[test]
    fn payloads_and_offsets() {
        let Signed { sign, number, span } =
            Signed::parse([(Token::Minus, 1..2), (Token::Number(7), 4..5)]).unwrap();
        let fields: (Range<usize>, u32, Range<usize>) = (sign, number, span);
        assert_eq!(fields, (1..2, 7, 1..5));
    }
}
