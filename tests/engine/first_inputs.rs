//! When it is the direct engine's turn. What it derives is compared in the random tests.

use earley::{ErrorKind, Limit, Limits};
use earley_core::parser::{Engines, RawParser};

use crate::shapes::{START, parser};

const LIST: &str = "list = item *(\",\" item)\nitem = 1*DIGIT\n";

fn fresh(abnf: &str) -> RawParser {
    parser(abnf, Engines::Both).starting_directly()
}

fn is_direct(parser: &RawParser, input: &str) -> bool {
    parser.derive_directly(START, input.as_bytes()).is_some()
}

#[test]
fn its_turn_ends_after_a_few_kilobytes() {
    for input in ["", "12,34"] {
        let parser = fresh("text = *VCHAR\n");
        let turns = (0..10_000)
            .take_while(|_| is_direct(&parser, input))
            .count();
        assert_eq!(turns, 4096 / (input.len() + 1));
    }
}

#[test]
fn its_turn_ends_with_a_long_or_a_wrong_input() {
    for input in [&"1".repeat(5_000), "1,,2"] {
        let parser = fresh(LIST);
        assert!(is_direct(&parser, "1,2"));
        assert!(!is_direct(&parser, input));
        assert!(!is_direct(&parser, "1,2"));
    }
}

#[test]
fn it_gives_up_on_left_recursion_and_on_exponential_searches() {
    let doubling = format!("{}x{}", "(".repeat(60), "]".repeat(60));
    for (abnf, input) in [
        ("list = list \",\" DIGIT / DIGIT\n", "1,2"),
        ("s = \"(\" s \")\" / \"(\" s \"]\" / \"x\"\n", &doubling),
    ] {
        assert!(!is_direct(&fresh(abnf), input));
        (fresh(abnf).derive(START, input.as_bytes(), &Limits::new())).unwrap();
    }
}

#[test]
fn limits_hold_from_the_first_input() {
    let outcome = fresh(LIST).derive(START, b"1,2", &Limits::new().nesting(1));
    assert_eq!(
        outcome.unwrap_err().kind(),
        ErrorKind::Limit(Limit::Nesting)
    );
}
