//! Large inputs of the shapes that have cost other parsers their speed or their stack.
//!
//! Work is counted, not timed: each must fit in a budget that is linear in its length.

use earley::{ErrorKind, Limit, Limits};
use earley_compiler::{Options, Sources, backend, resolve};
use earley_core::parser::{Engines, RawParser};
use earley_tables::StartId;

pub const START: StartId = StartId(0);

const LISTS: &str = "
text = ws value ws
value = open [value *(comma value)] close / 1*DIGIT
open = ws \"[\" ws
close = ws \"]\" ws
comma = ws \",\" ws
ws = *SP
";

pub fn parser(abnf: &str, engines: Engines) -> RawParser {
    let mut sources = Sources::new();
    sources.add_text("test", abnf, None);
    let tables = backend::build(&resolve(&sources, &Options::default()).grammar).unwrap();
    RawParser::new(tables, Vec::new()).only(engines)
}

/// Checks that the cached engine alone does it, with little more work than a step a byte.
#[track_caller]
fn cached(abnf: &str, input: &str, nodes: usize) {
    let parser = parser(abnf, Engines::Cached);
    let limits = Limits::new().work(2_000_000 + 2 * input.len() as u64);
    parser.recognize(START, input.as_bytes(), &limits).unwrap();
    let derivation = parser.derive(START, input.as_bytes(), &limits).unwrap();
    assert_eq!(derivation.nodes.len(), nodes);
}

fn nested(open: &str, depth: usize, inner: &str, close: &str) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn a_run_of_spaces_between_nullable_rules() {
    let spaces = " ".repeat(300_000);
    cached(LISTS, &format!("{spaces}[{spaces}[]{spaces}]{spaces}"), 17);
}

#[test]
fn recursive_lists() {
    let list = nested("1,", 99_999, "1", "");
    for abnf in [
        "list = list \",\" item / item",
        "list = item \",\" list / item",
        "list = item [\",\" list]",
        "list = [list \",\"] item",
        "list = item *(\",\" list)",
    ] {
        cached(&format!("{abnf}\nitem = 1*DIGIT\n"), &list, 200_000);
    }
    let trailing = "list = item [\",\" list] *SP\nitem = 1*DIGIT\n";
    cached(trailing, &list, 200_000);
    let mutual = "list = item rest\nrest = [\",\" list]\nitem = 1*DIGIT\n";
    cached(mutual, &list, 300_000);
}

#[test]
fn a_million_levels() {
    let input = nested("(", 1_000_000, "", ")");
    cached("s = \"(\" [s] \")\"\n", &input, 1_000_000);
}

#[test]
fn alternatives_that_start_with_the_same_recursive_rule() {
    let level = |n: usize| format!("e{n} = e{} \"{n}\" e{n} / e{0}\n", n + 1);
    let abnf = (0..20).map(level).collect::<String>() + "e20 = \"x\" / \"(\" e0 \")\"\n";
    cached(&abnf, &nested("(", 2_000, "x", ")"), 21 * 2_001);
    let inner = "s = \"<\" s \"a\" / \"<\" s \"b\" / \".\"\n";
    cached(inner, &nested("<<", 5_000, ".", "ab"), 10_001);
}

#[test]
fn large_counts_are_exact() {
    let parser = parser("top = 1500*4000ALPHA \".\"\n", Engines::Both);
    for (length, accepted) in [
        (1499, false),
        (1500, true),
        (2777, true),
        (4000, true),
        (4001, false),
    ] {
        let input = nested("a", length, ".", "");
        let recognized = parser.recognize(START, input.as_bytes(), &Limits::new());
        let derived = parser.derive(START, input.as_bytes(), &Limits::new());
        assert_eq!(
            (recognized.is_ok(), derived.is_ok()),
            (accepted, accepted),
            "{length}"
        );
    }
}

#[test]
fn a_large_count_of_something_that_can_be_empty() {
    let parser = parser("a = 3000b\nb = [\"x\"]\n", Engines::General);
    let nodes = parser.derive(START, b"xx", &Limits::new()).unwrap().nodes;
    let starts: Vec<_> = nodes[1..].iter().map(|node| node.start).collect();
    assert_eq!(starts, [&[0, 1][..], &[2; 2998]].concat());
}

#[test]
fn runs_end_at_every_offset_of_a_block() {
    let parser = parser(
        "top = word \" \" word\nword = 1*(ALPHA / %x80-10FFFF)\n",
        Engines::Cached,
    );
    for (first, second) in (1..70).flat_map(|first| (1..70).map(move |second| (first, second))) {
        let input = format!(
            "{} {}",
            "a".repeat(first),
            "é".repeat(second / 2) + &"b".repeat(second % 2)
        );
        let nodes = parser
            .derive(START, input.as_bytes(), &Limits::new())
            .unwrap()
            .nodes;
        assert_eq!(
            (nodes[1].end as usize, nodes[2].end as usize),
            (first, input.len())
        );
        let error = parser.recognize(START, (input.clone() + "!").as_bytes(), &Limits::new());
        assert_eq!(error.unwrap_err().offset(), input.len());
    }
}

#[test]
fn a_tiny_cache_gives_the_same_tree() {
    let input = nested("[1, [ 22 ,", 300, "[]", " ] ]");
    let parser = parser(LISTS, Engines::Cached);
    let roomy = parser
        .derive(START, input.as_bytes(), &Limits::new())
        .unwrap();
    for bytes in [0, 4_000, 30_000] {
        let limits = Limits::new().cache(bytes);
        parser.recognize(START, input.as_bytes(), &limits).unwrap();
        assert_eq!(
            parser.derive(START, input.as_bytes(), &limits).unwrap(),
            roomy
        );
    }
}

#[test]
fn each_limit_has_its_own_error() {
    let input = nested("[", 5_000, "", "]");
    for (limits, limit) in [
        (Limits::new().input(9_999), Limit::Input),
        (Limits::new().nesting(4_000), Limit::Nesting),
        (Limits::new().work(50), Limit::Work),
        (Limits::new().memory(100), Limit::Memory),
    ] {
        let parser = parser(LISTS, Engines::Both);
        let recognized = parser.recognize(START, input.as_bytes(), &limits);
        assert_eq!(recognized.unwrap_err().kind(), ErrorKind::Limit(limit));
        let derived = parser.derive(START, input.as_bytes(), &limits);
        assert_eq!(derived.unwrap_err().kind(), ErrorKind::Limit(limit));
    }
}

#[test]
fn the_nesting_limit_does_not_depend_on_what_is_cached() {
    let parser = parser("s = \"(\" [s] \")\"\n", Engines::Both);
    for _ in ["cold", "warm"] {
        for (depth, allowed) in [(7, true), (8, true), (9, false), (100, false)] {
            let (input, limits) = (nested("(", depth, "", ")"), Limits::new().nesting(8));
            let recognized = parser.recognize(START, input.as_bytes(), &limits);
            let derived = parser.derive(START, input.as_bytes(), &limits);
            assert_eq!(
                (recognized.is_ok(), derived.is_ok()),
                (allowed, allowed),
                "{depth}"
            );
        }
        parser
            .derive(START, nested("(", 100, "", ")").as_bytes(), &Limits::new())
            .unwrap();
    }
}

#[test]
fn threads_share_a_parser() {
    let parser = parser(LISTS, Engines::Both);
    std::thread::scope(|scope| {
        for depth in 1..=80 {
            let parser = &parser;
            scope.spawn(move || {
                for _ in 0..20 {
                    let input = nested("[", depth, "", "]");
                    let derivation = parser.derive(START, input.as_bytes(), &Limits::new());
                    assert_eq!(derivation.unwrap().nodes.len(), 3 + 7 * depth);
                }
            });
        }
    });
}
