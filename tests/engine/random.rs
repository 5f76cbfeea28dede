//! Each feature on its own, then all together.

use earley::Limits;
use earley_tables::StartId;
use earley_test_support::agree::{self, Coverage};
use earley_test_support::bridge;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Dice, Expr, Features, Grammar, Reference, Rule, Visibility};

#[track_caller]
fn agrees(count: u32, features: impl Fn(&mut Dice<'_>) -> Features) {
    let total = Coverage::default();
    for_grammars(count, features, |grammar, dice| {
        agree::grammar(grammar, dice, &total)
    });
    let least = 2 * count as usize;
    assert!(
        total.accepted.get() > least && total.rejected.get() > least,
        "{total:?}"
    );
    assert!(total.long.get() > 0, "{total:?}");
    // The bounds leave room for other seeds. Random grammars are far more often cyclic or
    // ambiguously left-recursive than real ones, so `derive` gives up on about a quarter of inputs.
    total
        .costly
        .assert_at_most(5, "inputs too costly to compare");
    total.dropped.assert_at_most(1, "dropped comparisons");
    total.cyclic.assert_at_most(15, "inputs with no first tree");
    total
        .recognize_gave_up
        .assert_at_most(10, "give-ups in recognize");
    total
        .derive_gave_up
        .assert_at_most(60, "give-ups in derive");
    (total.direct_gave_up).assert_at_most(75, "give-ups of the direct engine");
}

macro_rules! agree_with {
    ($($name:ident: $count:literal [$($feature:ident),*],)*) => {$(
        #[test]
        fn $name() {
            agrees($count, |_| Features { $($feature: true,)* ..Features::default() });
        }
    )*};
}

agree_with! {
    plain_bnf: 150 [only_bnf],
    regular_right_sides: 200 [],
    hidden_rules: 100 [visibility],
    tapes: 80 [tape, visibility],
    skipping: 80 [skip, visibility],
    skipping_around_empty_rules: 120 [skip, visibility, empties, except, tape],
    skipping_around_guards: 80 [skip, visibility, empties, boundaries],
    skipping_what_rules_match_too: 80 [skip, overlap, visibility],
    overlapping_skips_around_empty_rules: 80 [skip, overlap, visibility, empties, boundaries, except, tape],
    tight_and_spaced_rules: 120 [skip, spacing, visibility, tape],
    tight_rules_that_match_spaces: 80 [skip, spacing, overlap, empties, boundaries],
    exclusion: 60 [except],
    boundaries: 60 [boundaries],
    matchers: 60 [matchers],
    tokens: 50 [tokens],
}

#[test]
fn features_together() {
    agrees(200, Features::random);
}

/// In `r1 = " a" / "" / "a"`, the first alternative needs a space that greedy skipping would take.
/// The rule's own order wins, which chance seldom puts to the test.
#[test]
fn a_rule_keeps_a_space_that_it_prefers_to_being_empty() {
    let text = |text: &str| Expr::Exact(text.into());
    let rules = [
        (Expr::Seq(vec![text("x"), Expr::Rule(1)]), Visibility::Node),
        (
            Expr::Alt([" a", "", "a"].map(text).into()),
            Visibility::Text,
        ),
        (text(" "), Visibility::Hidden),
    ];
    let grammar = Grammar {
        bytes: false,
        rules: rules
            .map(|(body, visibility)| Rule::new(body, visibility))
            .into(),
        skip: Some(2),
    };
    let first = Reference::new(&grammar, 0).parse(b"x  a").first().unwrap();
    assert_eq!(format!("{:?}", first.tree), "(r0 0..4 (r1 2..4))");
    let parser = bridge::parser(&bridge::resolved(&grammar, &[0])).unwrap();
    let found = parser.derive(StartId(0), b"x  a", &Limits::new()).unwrap();
    assert_eq!(bridge::derivation(found), first);
}
