//! The repaired input is in the language, and the tree is its tree.

use std::cell::Cell;

use earley::__private::Start;
use earley::{Error, ErrorKind, Limits};
use earley_core::parser::Engines;
use earley_test_support::bridge;
use earley_test_support::property::{for_dice, for_grammars};
use earley_test_support::recovery::{check, in_order};
use earley_test_support::reference::{Features, Reference};

use crate::indentation::blocks;
use crate::lua::Chunk;

#[test]
fn on_random_grammars() {
    let (rejected, repaired, compared) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let add = |count: &Cell<usize>| count.set(count.get() + 1);
    let limits = Limits::new().work(2_000_000);
    for_grammars(120, Features::random, |grammar, dice| {
        let (resolved, reference) = (bridge::resolved(grammar, &[0]), Reference::new(grammar, 0));
        let (parser, plain) = (
            bridge::parser(&resolved)?,
            bridge::parser(&resolved)?.only(Engines::General),
        );
        for _ in (0..4).filter(|_| !reference.is_barren()) {
            let input = [
                reference.near_sentence(dice, 6),
                reference.near_sentence(dice, 3),
            ]
            .concat();
            if reference.parse(&input).accepted() {
                continue;
            }
            add(&rejected);
            if let Some(text) = check(&parser, &input, &limits, None) {
                assert!(
                    reference.parse(&text).accepted(),
                    "{input:?} became {text:?}"
                );
                add(&repaired);
            }
            let [ours, theirs] =
                [&parser, &plain].map(|parser| in_order(parser, &input, &limits).1);
            if ours
                .iter()
                .chain(&theirs)
                .all(|error| error.kind() == ErrorKind::Rejected)
            {
                assert!(
                    ours.iter()
                        .map(Error::repair)
                        .eq(theirs.iter().map(Error::repair)),
                    "{ours:#?} {theirs:#?}"
                );
                add(&compared);
            }
        }
        Ok(())
    });
    // Some grammars have no sentence without a matcher, or none that their guards let pass.
    let [rejected, repaired, compared] = [rejected, repaired, compared].map(Cell::into_inner);
    assert!(
        rejected > 150 && 10 * repaired.min(compared) > 9 * rejected,
        "{rejected} {repaired} {compared}"
    );
}

/// Drops, repeats and swaps the parts of `text`, which end at spaces and line ends.
fn scrambled(text: &str, mut pick: impl FnMut(usize) -> usize) -> String {
    let mut parts = Vec::from_iter(text.split_inclusive([' ', '\n']));
    for _ in 0..=pick(4) {
        let (at, other) = (pick(parts.len()), pick(parts.len()));
        match pick(3) {
            0 => _ = parts.remove(at),
            1 => parts.insert(at, parts[other]),
            _ => parts.swap(at, other),
        }
    }
    parts.concat()
}

#[test]
fn on_lua() {
    let spell = |name: &str| match name {
        "numeral" => "0",
        "literalstring" => "''",
        _ => "x",
    };
    for_dice(150, |dice| {
        let input = scrambled(include_str!("../../examples/data/stack.lua"), |count| {
            dice.below(count)
        });
        let text = check(
            Chunk::engine(),
            input.as_bytes(),
            &Limits::new(),
            Some(spell),
        );
        text.map(drop).ok_or(format!("no tree for {input}"))
    });
}

#[test]
fn under_indent() {
    let grammar = blocks();
    for_dice(200, |dice| {
        let input = scrambled(
            "a\nif b :\n  c\n  if ( d\n e ) :\n    f\n  g\nh\n",
            |count| dice.below(count),
        );
        let (tree, _) = in_order(grammar.__parser(), input.as_bytes(), &Limits::new());
        tree.map(drop).ok_or(format!("no tree for {input}"))
    });
}
