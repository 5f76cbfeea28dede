//! `#![owned]`.

use std::collections::HashSet;

use earley::{ErrorKind, OwnedSpan};

/// The same rules with and without `owned`.
macro_rules! lists {
    ($($attributes:tt)*) => {
        earley::grammar! {
            $($attributes)*
            #![derive(Eq, Hash, PartialOrd, Ord)]
            #![cfg_attr(feature = "serde", derive(serde::Serialize))]
            list = list "," item / item;
            item = "(" *list ")" => Group / name [":" size:1*DIGIT] ("!" / "?") => Named / "-";
            #[text] name = 1*ALPHA;
        }
    };
}
lists!(#![owned]);
mod borrowed {
    lists!();
}

const INPUT: &str = "a:12!,(b?-),-";

#[test]
fn a_tree_outlives_its_input_and_its_thread() {
    fn is_shareable<T: Send + Sync + 'static>(_: &T) {}
    let parse = || String::from(INPUT).parse::<List>();
    let list = std::thread::spawn(parse).join().unwrap().unwrap();
    is_shareable(&list);
    assert_eq!(format!("{list:>14}"), format!(" {INPUT}"));
    let List::Comma { item, .. } = list.clone() else {
        panic!("{list:?}")
    };
    assert_eq!((item.span(), item.to_string()), (12..13, "-".into()));
    assert_eq!(item.as_str().as_ptr(), list.as_str()[12..].as_ptr());
    assert_eq!(
        "a,".parse::<List>(),
        Err(List::recognize("a,").unwrap_err())
    );
}

#[test]
fn traits_are_as_for_borrowed_trees() {
    let (owned, borrowed) = (
        List::parse(INPUT).unwrap(),
        borrowed::List::parse(INPUT).unwrap(),
    );
    assert_eq!(format!("{owned:#?}"), format!("{borrowed:#?}"));
    #[cfg(feature = "serde")]
    assert_eq!(
        serde_json::to_value(&owned).unwrap(),
        serde_json::to_value(&borrowed).unwrap()
    );
    let trees = ["a!", "b!", "a!"].map(|text| List::parse(text).unwrap());
    assert!(trees[0] < trees[1]);
    assert_eq!(HashSet::from(trees).len(), 2);
}

#[test]
fn every_entry_point_gives_an_owned_tree() {
    let (parser, expected) = (List::parser(), List::parse(INPUT).unwrap());
    let mut trees: Vec<List> = Vec::new();
    {
        let (input, longer) = (String::from(INPUT), format!("{INPUT};"));
        let forest = List::forest(&input).unwrap();
        trees.push(parser.parse_strict(&input).unwrap());
        trees.push(parser.parse_prefix(&longer).unwrap().0);
        trees.push(forest.parse_choosing(|_| None).unwrap());
        trees.extend(forest.parses().map(Result::unwrap));
        let mut messages = parser.messages(input.as_bytes());
        trees.push(messages.next_message().unwrap().unwrap().parse().unwrap());
        assert_eq!(List::tree(&input).unwrap().root().rule(), "list");
    }
    assert_eq!(trees, vec![expected; 5]);
}

#[test]
fn a_long_list_is_built_and_dropped() {
    let input = vec!["-"; 50_000].join(",");
    let length = move || List::parse(&input).unwrap().as_str().len();
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(length);
    assert_eq!(thread.unwrap().join().unwrap(), 99_999);
}

#[test]
fn bytes_actions_and_errors() {
    #[derive(Debug)]
    struct Zero;
    impl std::fmt::Display for Zero {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("zero is not allowed")
        }
    }
    earley::grammar! {
        #![owned] #![bytes] #![error(Zero)]
        packet = size SP rest:*OCTET;
        size -> OwnedSpan<[u8]> = digits:1*DIGIT => { if digits == "0" { return Err(Zero) } digits };
    }
    let packet = Packet::parse(b"12 a\xFF").unwrap();
    assert_eq!((packet.size.parse(), packet.as_bytes().len()), (Ok(12), 5));
    assert_eq!(packet.to_string(), "12 a\u{FFFD}");
    assert_eq!(packet.rest.text().unwrap_err().column(), Some(5));
    let error = "0 a".parse::<Packet>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_eq!(error.to_string(), "line 1, column 1: zero is not allowed");
}

#[test]
fn a_check_keeps_its_place_and_an_error_need_not_display() {
    earley::grammar! {
        #![owned] #![error]
        s -> () = "a" rest:*ALPHA => { return Err(rest.error("no").into()) };
    }
    earley::grammar! {
        #![owned] #![error(())]
        t = "t";
    }
    assert_eq!(S::parse("abc").unwrap_err().span(), 1..3);
    assert_eq!(T::parse("t").unwrap().to_string(), "t");
}
