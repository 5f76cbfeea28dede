//! No input overflows a 2 MB stack.

use std::fmt::{Debug, Write};

use earley::{Error, ErrorKind, Limit, Limits};

earley::grammar! {
    #![start(left, right, spread, mutual, boxed, unboxed, mixed, count, sum)]
    left    = left "," x / x;
    right   = x ["," right];
    spread  = 1*(x "," spread) / x;
    mutual  = [head] x;
    head    = 1*(mutual ";") ",";
    boxed   = "(" boxed ")" / x;
    unboxed = "(" *unboxed ")" / x;
    mixed   = mixed "," x / "(" *mixed ")" / x;
    count -> usize = before:count "," x => { before + 1 } / x => { 1 };
    sum     = #[left(1)] sum "," sum / x;
    x       = "x";
}

const TOO_DEEP: ErrorKind = ErrorKind::Limit(Limit::Nesting);

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}

fn list(items: usize) -> String {
    vec!["x"; items].join(",")
}

fn nested(depth: usize, core: &str) -> String {
    format!("{}{core}{}", "(".repeat(depth), ")".repeat(depth))
}

/// Clones, compares, prints and drops a tree that has this many leaves.
fn exercise<T: Clone + Debug + PartialEq>(tree: Result<T, Error>, leaves: usize) {
    let tree = tree.unwrap();
    assert!(tree == tree.clone());
    assert_eq!(format!("{tree:?}").matches("\"x\"").count(), leaves);
}

#[test]
fn recursive_lists_are_ordinary_input() {
    on_small_stack(|| {
        let input = list(100_000);
        exercise(Left::parse(&input), 100_000);
        exercise(Right::parse(&input), 100_000);
        exercise(Sum::parse(&input), 100_000);
        assert_eq!(Count::parse(&input), Ok(100_000));
    });
}

#[test]
fn lists_that_recur_through_a_repetition() {
    on_small_stack(|| {
        let input = list(20_000);
        exercise(Spread::parse(&input), 20_000);
        exercise(Mutual::parse(&input.replace(',', ";,")), 20_000);
    });
}

#[test]
fn boxes_nest_to_any_depth() {
    on_small_stack(|| exercise(Boxed::parse(&nested(200_000, "x")), 1));
}

#[test]
fn vectors_nest_to_a_limit() {
    on_small_stack(|| {
        exercise(Unboxed::parse(&nested(1024, "x")), 1);
        exercise(Mixed::parse(&nested(1024, &list(20_000))), 20_000);
        let error = Unboxed::parse(&nested(100_000, "x")).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (TOO_DEEP, 1025));
        assert_eq!(error.hint(), Some(earley::Hint::TypedDepth));
    });
}

#[test]
fn pretty_printing_a_deep_tree() {
    /// Counts the leaves, and keeps none of the indentation.
    struct Leaves(usize);
    impl Write for Leaves {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0 += usize::from(text == "X");
            Ok(())
        }
    }
    on_small_stack(|| {
        let mut leaves = Leaves(0);
        write!(leaves, "{:#?}", Right::parse(&list(20_000)).unwrap()).unwrap();
        assert_eq!(leaves.0, 20_000);
    });
}

#[test]
fn limits_are_set_for_each_parser() {
    const SHALLOW: earley::Parser<Left<'static>> =
        Left::parser().with_limits(Limits::new().nesting(50));
    assert!(SHALLOW.parse(&list(40)).is_ok());
    assert_eq!(SHALLOW.parse(&list(60)).unwrap_err().kind(), TOO_DEEP);
    assert!(Left::parse(&list(60)).is_ok());
    let short = Left::parser().with_limits(Limits::new().input(2));
    assert_eq!(
        short.recognize("x,x").unwrap_err().kind(),
        ErrorKind::Limit(Limit::Input)
    );
}

#[test]
fn hashing_a_recursive_list_reads_a_linear_amount() {
    use std::hash::{Hash, Hasher};
    earley::grammar! {
        #![derive(Eq, Hash)]
        chain = "a" [chain];
    }
    struct Length(u64);
    impl Hasher for Length {
        fn write(&mut self, bytes: &[u8]) {
            self.0 += bytes.len() as u64;
        }

        fn finish(&self) -> u64 {
            self.0
        }
    }
    let mut length = Length(0);
    Chain::parse(&"a".repeat(5_000)).unwrap().hash(&mut length);
    assert!((5_000..200 * 5_000).contains(&length.finish()));
}

#[test]
fn every_use_of_a_label_on_options_is_bounded() {
    earley::grammar! {
        pair = "(" both:[pair] "," both:[pair] ")";
    }
    let nested = |depth| "(,".repeat(depth) + &")".repeat(depth);
    assert!(Pair::parse(&nested(1000)).is_ok());
    let error = Pair::parse(&nested(2000)).err();
    assert_eq!(error.map(|error| error.kind()), Some(TOO_DEEP));
}

#[test]
fn every_use_of_a_label_on_options_is_boxed() {
    earley::grammar! {
        ends = "a" both:[ends] "," both:[ends];
    }
    let both = Ends::parse("aa,,a,").unwrap().both;
    assert!(
        matches!(&both[..], [Some(first), Some(last)] if (first.span(), last.span()) == (1..3, 4..6))
    );
}
