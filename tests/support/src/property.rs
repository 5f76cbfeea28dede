//! Seeded random grammars for proptest, which cuts a failing one down.
//!
//! `EARLEY_TEST_SCALE` multiplies the number of grammars, and `EARLEY_TEST_SEED` picks others.

use std::env;

use earley_reference::{Dice, Features, Grammar};
use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

/// Runs `test` on `count` grammars, each with dice for drawing inputs. If it panics or returns an
/// error, this panics with the simplest grammar on which it still does.
#[track_caller]
pub fn for_grammars(
    count: u32,
    features: impl Fn(&mut Dice<'_>) -> Features,
    test: impl Fn(&Grammar, &mut Dice<'_>) -> Result<(), String>,
) {
    let grammars = Grammars(&|seed| {
        let mut dice = Dice::seeded(seed);
        let features = features(&mut dice);
        Grammar::random(&mut dice, features)
    });
    check(
        count,
        (grammars, any::<u64>().no_shrink()),
        |(grammar, seed)| test(&grammar, &mut Dice::seeded(seed)),
    );
}

/// Runs `test` with `count` different dice.
#[track_caller]
pub fn for_dice(count: u32, test: impl Fn(&mut Dice<'_>) -> Result<(), String>) {
    check(count, any::<u64>().no_shrink(), |seed| {
        test(&mut Dice::seeded(seed))
    });
}

#[track_caller]
fn check<S: Strategy>(count: u32, values: S, test: impl Fn(S::Value) -> Result<(), String>) {
    let cases = count * setting("EARLEY_TEST_SCALE");
    let config = Config {
        cases,
        max_global_rejects: cases / 500,
        rng_seed: RngSeed::Fixed(setting("EARLEY_TEST_SEED").into()),
        failure_persistence: None,
        max_shrink_iters: 3000,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    // A count that overlaps the loop around it is rightly refused, and chance makes a few.
    let verdict = |fault: String| match fault.ends_with("needs too large an automaton") {
        true => TestCaseError::reject(fault),
        false => TestCaseError::fail(fault),
    };
    let test = |value| test(value).map_err(verdict);
    if let Err(failure) = TestRunner::new(config).run(&values, test) {
        panic!("{failure}");
    }
}

/// How many times the usual work one input may take: a longer run also tries costlier inputs.
pub(crate) fn effort() -> u64 {
    setting("EARLEY_TEST_SCALE").min(50).into()
}

fn setting(name: &str) -> u32 {
    let number = |text: String| {
        text.parse()
            .unwrap_or_else(|e| panic!("{name}={text}: {e}"))
    };
    env::var(name).map_or(1, number)
}

struct Grammars<'a>(&'a dyn Fn(u64) -> Grammar);

impl std::fmt::Debug for Grammars<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Grammars")
    }
}

impl Strategy for Grammars<'_> {
    type Tree = Shrinker;
    type Value = Grammar;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let current = self.0(any::<u64>().new_tree(runner)?.current());
        Ok(Shrinker {
            failing: current.clone(),
            current,
            untried: Vec::new().into_iter(),
        })
    }
}

struct Shrinker {
    current: Grammar,
    /// The simplest grammar known to fail.
    failing: Grammar,
    /// Simpler forms of that one.
    untried: std::vec::IntoIter<Grammar>,
}

impl ValueTree for Shrinker {
    type Value = Grammar;

    fn current(&self) -> Grammar {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current.clone();
        self.untried = self.failing.simpler().into_iter();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        let next = self.untried.next();
        let changed = next.is_some();
        self.current = next.unwrap_or_else(|| self.failing.clone());
        changed
    }
}
