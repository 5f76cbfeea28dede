//! The depth of a tree costs no stack, but for that of plain `Vec`s, which is bounded.

use std::fmt::{Debug, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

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

fn on_stack(bytes: usize, work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(bytes).spawn(work);
    thread.unwrap().join().unwrap();
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    on_stack(128 << 10, work);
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
    on_stack(256 << 10, || {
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

#[test]
fn an_action_has_its_callers_stack_at_any_depth() {
    earley::grammar! {
        l -> usize = a:l "," "x" => { a + 1 } / "x" => { use_two_megabytes() };
    }
    #[inline(never)]
    fn use_two_megabytes() -> usize {
        let mut room = [1u8; 2 << 20];
        std::hint::black_box(&mut room)[0].into()
    }
    on_stack(8 << 20, || {
        for items in [1, 8_000, 12_000, 20_000] {
            assert_eq!(L::parse(&list(items)), Ok(items));
        }
    });
}

#[test]
fn the_actions_of_a_longer_list_run_no_further_down_the_stack() {
    earley::grammar! {
        #![state(places: std::collections::BTreeSet<usize>)]
        l -> () = "x" ["," l] => { places.insert((&raw const span).addr()); };
    }
    let places = |items| {
        let mut places = Default::default();
        L::parse_with(&list(items), &mut places).unwrap();
        places.len()
    };
    assert_eq!(places(10_000), places(100));
}

#[test]
fn counted_and_grouped_recursion() {
    earley::grammar! {
        t -> String = "(" two:2t ")" => { format!("<{}>", two.join("|")) }
                    / "[" *(keys:ALPHA ["=" values:t] ";") "]" => { format!("{}{values:?}", keys.len()) }
                    / "{" ("a" first:t / "b" ["-" t] first:t) "," last:t "}" => { last + &first }
                    / DIGIT => { span.to_string() };
    }
    assert_eq!(T::parse("((12)(3(45)))").unwrap(), "<<1|2>|<3|<4|5>>>");
    assert_eq!(
        T::parse("[a;b=(12);]").unwrap(),
        r#"2[None, Some("<1|2>")]"#
    );
    assert_eq!(T::parse("{a{b-12,3},{b4,5}}").unwrap(), "5432");
}

#[test]
fn other_trees_of_a_forest_keep_to_the_nesting_limit() {
    earley::grammar! {
        s = 1*"x" / "x" s;
    }
    let parser = S::parser().with_limits(Limits::new().nesting(3));
    let forest = parser.forest("xxxx").unwrap();
    let failures = forest.parses().filter_map(|tree| tree.err());
    assert!(failures.map(|error| error.kind()).eq([TOO_DEEP]));
}

mod counted {
    use std::rc::Rc;

    earley::grammar! {
        #![state(alive: Rc<()>)]
        #![error(&'static str)]
        lists = list *(";" list);
        list  = list "," item / item "+" list / item;
        item -> Rc<()> = "x" => { alive.clone() } / "e" => { return Err("no") } / "p" => { panic!("no") };
    }
}

#[test]
fn what_was_built_is_dropped_when_an_action_fails_or_panics() {
    on_small_stack(|| {
        let mut alive = Rc::new(());
        let (left, right) = (list(10_000), "x+".repeat(10_000));
        let mut parse = |last| {
            let input = format!("{left};{right}{last}");
            let parsed = catch_unwind(AssertUnwindSafe(|| {
                let tree = counted::Lists::parse_with(&input, &mut alive);
                tree.map(|_tree| Rc::strong_count(&alive)).ok()
            }));
            (parsed.ok(), Rc::strong_count(&alive))
        };
        assert_eq!(parse("x"), (Some(Some(20_002)), 1));
        assert_eq!(parse("e"), (Some(None), 1));
        assert_eq!(parse("p"), (None, 1));
    });
}

#[test]
fn a_panic_in_the_drop_of_one_value_leaks_no_other() {
    #[derive(Clone, Debug, PartialEq)]
    struct Bomb(bool, Rc<()>);
    impl Drop for Bomb {
        fn drop(&mut self) {
            assert!(!self.0, "bang");
        }
    }
    earley::grammar! {
        #![state(alive: Rc<()>)]
        chain = chain bomb / bomb;
        bomb -> Bomb = ("x" / "!") => { Bomb(span == "!", alive.clone()) };
    }
    let (input, mut alive) = (format!("{0}!{0}", "x".repeat(10_000)), Rc::new(()));
    let chain = Chain::parse_with(&input, &mut alive).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| drop(chain))).is_err());
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn a_box_is_gone_when_its_drop_returns() {
    /// While it is dropped, it parses a text of its own and drops that tree before the text.
    #[derive(Clone, Debug, PartialEq)]
    struct Parses;
    impl Drop for Parses {
        fn drop(&mut self) {
            let mut alive = Rc::new(());
            drop(counted::Lists::parse_with(&list(3), &mut alive));
            assert_eq!(Rc::strong_count(&alive), 1);
        }
    }
    earley::grammar! {
        chain = chain parses / parses;
        parses -> Parses = "x" => { Parses };
    }
    drop(Chain::parse("xxxx").unwrap());
}

#[test]
fn boxes_serve_in_the_users_types_and_in_edited_trees() {
    #[derive(Clone, PartialEq)]
    struct Link(Option<earley::Boxed<Link>>);
    earley::grammar! {
        links -> Link = before:links ",x" => { Link(Some(earley::Boxed::new(before))) } / "x" => { Link(None) };
    }
    fn shorten<'short>(tree: Right<'static>) -> Right<'short> {
        tree
    }
    on_small_stack(|| {
        let input = list(50_000);
        let links = Links::parse(&input).unwrap();
        assert!(links == links.clone());

        let mut tree = shorten(Right::parse("x,x").unwrap());
        let long = earley::Boxed::new(Right::parse(&input).unwrap());
        tree.right.as_mut().unwrap().right = Some(long);
        exercise(Ok(tree), 50_002);
    });
}

/// Without actions, builders go on past a level that is too deep, and fail at the end.
macro_rules! without_actions {
    ($module:ident, $($option:tt)*) => {
        mod $module {
            use super::{Limits, TOO_DEEP, nested, on_small_stack};

            earley::grammar! {
                $($option)*
                #![start(unboxed, groups, either)]
                #![allow(ambiguous)]
                unboxed = "(" *unboxed ")" / x;
                groups  = "(" *([x "="] groups [";"]) ")" / x;
                either  = *x / x either;
                x       = "x";
            }

            #[test]
            fn what_is_too_deep_is_refused_and_dropped() {
                on_small_stack(|| {
                    let input = nested(100_000, "x");
                    for error in [Unboxed::parse(&input).err(), Groups::parse(&input).err()] {
                        let error = error.unwrap();
                        assert_eq!((error.kind(), error.offset()), (TOO_DEEP, 1025));
                        assert_eq!(error.hint(), Some(earley::Hint::TypedDepth));
                    }
                });
            }

            #[test]
            fn only_the_deep_trees_of_a_forest_are_refused() {
                let (input, limits) = ("x".repeat(60), Limits::new().nesting(55));
                let forest = Either::parser().with_limits(limits).forest(&input).unwrap();
                let errors = Vec::from_iter(forest.parses().filter_map(Result::err));
                assert_eq!(errors.len(), 6);
                assert!(errors.iter().all(|error| error.kind() == TOO_DEEP));
            }
        }
    };
}

without_actions!(in_place,);
without_actions!(by_value, #![owned]);
