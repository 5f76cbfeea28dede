//! Each feature on its own, then all together.

use std::cell::Cell;

use earley_test_support::agree::{self, Coverage};
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Dice, Features};

#[track_caller]
fn agrees(count: u32, features: impl Fn(&mut Dice<'_>) -> Features) {
    let total = Cell::new(Coverage::default());
    for_grammars(count, features, |grammar, dice| {
        let mut sum = total.get();
        sum += agree::grammar(grammar, dice)?;
        total.set(sum);
        Ok(())
    });
    let (total, count) = (total.get(), count as usize);
    println!("{total:?}");
    assert!(
        total.accepted > 2 * count && total.rejected > 2 * count,
        "{total:?}"
    );
    assert!(total.costly < total.accepted / 4, "{total:?}");
    assert!(total.long > 0, "{total:?}");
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
    exclusion: 60 [except],
    boundaries: 60 [boundaries],
    matchers: 60 [matchers],
    tokens: 50 [tokens],
}

#[test]
fn features_together() {
    agrees(200, Features::random);
}
