//! Large forests, deep ones, and what they cost. Costs are counted in steps and nodes, not time.

use earley::{ErrorKind, Limit, Limits};
use earley_core::forest::{assemble, size};
use earley_core::parser::{Derivations, Engines, RawParser};
use earley_tables::StartId;
use num_bigint::BigUint;

use crate::{count, grammar};

const PAIRS: &str = "S = S S / \"b\"";
const START: StartId = StartId(0);

fn general(abnf: &str) -> RawParser {
    let tables = grammar(abnf).__parser().tables().clone();
    RawParser::new(tables, Vec::new()).only(Engines::General)
}

#[test]
fn pairs_give_the_catalan_numbers() {
    let grammar = grammar(PAIRS);
    let mut catalan = BigUint::from(1u8);
    for letters in 1..=200u32 {
        if letters <= 45 || letters % 100 == 0 {
            let input = "b".repeat(letters as usize);
            let found = grammar.forest(&input).unwrap().count().unwrap();
            assert_eq!(found.to_string(), catalan.to_string());
            assert_eq!(found.to_le_bytes(), Some(catalan.to_bytes_le()));
            assert_eq!(found.to_u64(), u64::try_from(&catalan).ok());
        }
        catalan = catalan * (4 * letters - 2) / (letters + 1);
    }
}

#[test]
fn counts_carry_across_many_digits() {
    let grammar = grammar("list = *(a / b / c)\na = \"x\"\nb = \"x\"\nc = \"x\"");
    let input = "x".repeat(3000);
    let wanted = BigUint::from(3u8).pow(3000);
    assert_eq!(count(&grammar.forest(&input).unwrap()), wanted.to_string());
}

/// A polynomial of degree three has a constant third difference; higher degrees have a rising one.
#[test]
fn forests_grow_no_faster_than_the_cube() {
    for abnf in [
        "S = S S S / S S / \"b\"",
        "S = S S S S S / S S / \"b\"",
        "S = 2*S / \"b\"",
        "S = *\"b\" S *\"b\" S *\"b\" / \"b\"",
    ] {
        let grammar = grammar(abnf);
        let mut sizes: Vec<i64> = (1..=5)
            .map(|step| size(&grammar.forest(&"b".repeat(step * 10)).unwrap()) as i64)
            .collect();
        for _ in 0..3 {
            sizes = sizes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        assert!(sizes[0] > 0 && sizes[1] == sizes[0], "{abnf}: {sizes:?}");
    }
}

/// Quadratic work would take many times the budget.
#[test]
fn unambiguous_lists_take_linear_work() {
    const ITEMS: usize = 10_000;
    let list = "x".repeat(ITEMS);
    for (abnf, input) in [
        ("L = L \"x\" / \"x\"", list.clone()),
        ("L = \"x\" L / \"x\"", list.clone()),
        ("L = \"x\" [L]", list.clone()),
        ("L = \"x\" L / \"\"", list.clone()),
        ("L = \"x\" [L] [\"y\"]", list.clone()),
        ("L = *X\nX = \"x\"", list.clone()),
        ("L = A / \"x\"\nA = B\nB = \"x\" L", list.clone()),
        // What follows the list can also continue it, so only the chains of tail calls help.
        ("S = L \"xy\"\nL = \"x\" L / \"x\"", format!("{list}xy")),
        (
            "S = L \"xy\"\nL = X M\nM = [L]\nX = \"x\"",
            format!("{list}xy"),
        ),
        // Read backwards, the second alternative fits almost all the way.
        (
            "L = \"x\" L / \"c\" *\"x\" \"y\" / \"y\"",
            format!("{list}y"),
        ),
    ] {
        let (parser, limits) = (general(abnf), Limits::new().work(1500 * ITEMS as u64));
        let raw = parser.forest(START, input.as_bytes(), &limits);
        let forest = assemble(&*input, &parser.tables().kinds, raw.expect(abnf));
        assert_eq!(count(&forest), "1", "{abnf}");
        assert!(forest.nodes().count() >= ITEMS, "{abnf}");
        assert!(forest.trees().eq(grammar(abnf).tree(&input)), "{abnf}");
    }
}

fn on_a_small_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_million_levels() {
    on_a_small_stack(|| {
        const DEPTH: usize = 1_000_000;
        let abnf = "S = \"(\" S \")\" / A / B / \"n\"\nA = \"x\"\nB = \"x\"";
        let grammar = grammar(abnf);
        for (core, total) in [("n", 1), ("x", 2)] {
            let input = format!("{}{core}{}", "(".repeat(DEPTH), ")".repeat(DEPTH));
            let forest = grammar.forest(&input).unwrap();
            assert_eq!(forest.count().unwrap().to_u64(), Some(total as u64));
            let sizes: Vec<_> = forest.trees().map(|tree| tree.nodes().len()).collect();
            assert_eq!(sizes, vec![DEPTH + total; total]);
            assert_eq!(forest.ambiguities().len(), total - 1);
        }
    });
}

#[test]
fn every_use_of_a_deep_forest_keeps_off_the_stack() {
    on_a_small_stack(|| {
        const DEPTH: usize = 50_000;
        let parser = general("S = \"(\" S / A / B\nA = \"x\"\nB = \"x\"");
        let input = "(".repeat(DEPTH) + "x";
        let raw = parser.forest(START, input.as_bytes(), &Limits::new());
        let forest = assemble(&*input, &parser.tables().kinds, raw.unwrap());
        let chosen = forest.choose(|node| node.readings().last());
        assert_eq!(Some(&chosen), forest.trees().nth(1).as_ref());
        let mut derivations = Derivations::new(&forest, &parser, START, input.as_bytes());
        assert_eq!(derivations.nth(1).unwrap().unwrap().nodes.len(), DEPTH + 2);
        assert!(forest.to_string().lines().count() > 2 * DEPTH);
        assert!(forest.dot().to_string().lines().count() > 2 * DEPTH);
        assert!(chosen.dot().to_string().lines().count() > 2 * DEPTH);
        let saved = earley::forest::SavedForest::from_json(&forest.to_json()).unwrap();
        assert!(saved.forest().unwrap().trees().eq(forest.trees()));
    });
}

#[test]
fn each_limit_stops_the_general_engine() {
    let (parser, input) = (general(PAIRS), "b".repeat(100_000));
    let failure = |limits: Limits, length: usize| {
        let input = &input.as_bytes()[..length];
        let outcomes = [
            parser.recognize(START, input, &limits),
            parser.derive(START, input, &limits).map(drop),
            parser.forest(START, input, &limits).map(drop),
        ];
        outcomes.map(|outcome| outcome.err().map(|error| error.kind()))
    };
    let limit = |limit| Some(ErrorKind::Limit(limit));
    let (work, memory, nesting) = (
        limit(Limit::Work),
        limit(Limit::Memory),
        limit(Limit::Nesting),
    );
    assert_eq!(failure(Limits::new().work(1_000_000), 100_000), [work; 3]);
    assert_eq!(failure(Limits::new().memory(20_000), 100_000), [memory; 3]);
    assert_eq!(
        failure(Limits::new().memory(1_000_000), 100),
        [None, None, memory]
    );
    assert_eq!(
        failure(Limits::new().nesting(10), 11),
        [None, nesting, nesting]
    );
    assert_eq!(failure(Limits::new().nesting(10), 10), [None; 3]);
}

/// Each rule doubles the one below, so the second tree has 2⁴⁰ nodes.
#[test]
fn a_small_forest_of_a_huge_tree_is_refused() {
    let doubling = (0..40).map(|level| format!("A{level} = A{0} A{0}\n", level + 1));
    let abnf = format!("S = \"\" / A0\n{}A40 = \"\"", doubling.collect::<String>());
    let error = grammar(&abnf).forest("").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Memory));
}

/// The count has 2²⁰ bits.
#[test]
fn counting_keeps_to_the_limits() {
    let doubling = (0..20).map(|level| format!("A{level} = A{0} A{0}\n", level + 1));
    let abnf = format!(
        "S = \"\" / A0\n{}A20 = [B]\nB = \"\"",
        doubling.collect::<String>()
    );
    let grammar = grammar(&abnf).with_limits(Limits::new().work(1_000_000));
    let error = grammar.forest("").unwrap().count().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Work));
}
