//! The bytes choose a grammar and its inputs, on which engine and reference must agree.
#![no_main]

use earley_test_support::agree;
use earley_test_support::reference::{Dice, Features, Grammar};

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let Some((&seed, script)) = script.split_first() else {
        return;
    };
    let mut dice = Dice::scripted(script);
    let features = Features::random(&mut dice);
    let mut grammar = Grammar::random(&mut dice, features);
    let coverage = agree::Coverage::default();
    let check =
        |grammar: &Grammar| agree::grammar(grammar, &mut Dice::seeded(seed.into()), &coverage);
    if check(&grammar).is_err() {
        while let Some(simpler) = grammar.simpler().into_iter().find(|g| check(g).is_err()) {
            grammar = simpler;
        }
        panic!("{grammar:?}{}", check(&grammar).unwrap_err());
    }
});
