//! Forests of random grammars against brute force.

use std::cell::Cell;
use std::collections::BTreeSet;

use earley::forest::SavedForest;
use earley::{Error, ErrorKind, Forest, Limits};
use earley_compiler::resolved::Resolved;
use earley_core::forest::assemble;
use earley_core::parser::{Derivations, Engines, RawParser};
use earley_tables::StartId;
use earley_test_support::bridge;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{
    Derivation, Dice, Expr, Features, Grammar, Reference, Rule, TreeSet, Visibility,
};

use earley_test_support::share::{Share, only_a_warm_cache};

use crate::{count, trees};

const START: StartId = StartId(0);
/// The most trees that are listed for one input.
const MOST: usize = 200;

/// A grammar as users run it, and with the cached engine's shortcut turned off.
pub struct Subject([RawParser; 2]);

impl Subject {
    pub fn new(grammar: &Grammar) -> Result<Self, String> {
        Self::of(&bridge::resolved(grammar, &[0]))
    }

    pub fn of(grammar: &Resolved) -> Result<Self, String> {
        let general = bridge::parser(grammar)?.only(Engines::General);
        Ok(Self([bridge::parser(grammar)?, general]))
    }

    pub fn forests<'a>(&'a self, input: &'a [u8]) -> [Result<Forest<'a, [u8]>, Error>; 2] {
        self.0.each_ref().map(|parser| {
            let raw = parser.forest(START, input, &Limits::new())?;
            Ok(assemble(input, &parser.tables().kinds, raw))
        })
    }

    pub fn derivations(&self, forest: &Forest<'_, [u8]>, most: usize) -> Vec<Derivation> {
        let derivations = Derivations::new(forest, &self.0[0], START, forest.input());
        (derivations
            .take(most)
            .map(|found| bridge::derivation(found.unwrap())))
        .collect()
    }

    /// Checks that a forest agrees with itself, and with the other ways to parse.
    fn check_consistency(&self, forest: &Forest<'_, [u8]>) {
        let (parser, input) = (&self.0[0], forest.input());
        let first = parser.derive(START, input, &Limits::new()).unwrap();
        let derivations = self.derivations(forest, 4);
        assert_eq!(derivations[0], bridge::derivation(first.clone()));
        let shown = |derivation: &Derivation| format!("{:?}", derivation.tree);
        assert_eq!(trees(forest, 4), derivations.iter().map(shown).collect());
        assert_eq!(forest.is_ambiguous(), derivations.len() > 1);
        assert_eq!(forest.is_ambiguous(), forest.ambiguities().len() > 0);
        for node in forest.nodes() {
            assert_eq!(node.is_ambiguous(), node.readings().nth(1).is_some());
        }
        match parser.derive_strict(START, input, &Limits::new()) {
            Ok(only) => assert!(only == first && !forest.is_ambiguous()),
            Err(error) => assert_eq!(
                error.ambiguity(),
                Some(&forest.ambiguities().next().unwrap())
            ),
        }
        let saved = SavedForest::from_json(&forest.to_json()).unwrap();
        let loaded = saved.byte_forest();
        assert_eq!(count(&loaded), count(forest));
        assert!(
            loaded.trees().take(6).eq(forest.trees().take(6))
                || forest.count().unwrap().is_infinite()
        );
        assert_eq!(loaded.trees().next(), forest.trees().next());
    }
}

fn inputs(reference: &Reference, dice: &mut Dice<'_>) -> BTreeSet<Vec<u8>> {
    let sentences = [2, 3, 4, 5, 6, 8, 12].map(|length| reference.sentence(dice, length));
    let inputs = reference.short_inputs(12).into_iter().chain(sentences);
    inputs.filter(|input| input.len() <= 16).collect()
}

#[derive(Default)]
struct Tally {
    /// How many forests had one tree, several, and infinitely many.
    forests: [Cell<u32>; 3],
    /// Of the inputs with one tree, those that the cached engine could not show to have no other.
    gave_up: Share,
    /// Of the inputs with finitely many trees, those with too many to compare.
    too_many: Share,
}

fn compare(grammar: &Grammar, dice: &mut Dice<'_>, tally: &Tally) -> Result<(), String> {
    let (subject, reference) = (Subject::new(grammar)?, Reference::new(grammar, 0));
    for input in inputs(&reference, dice) {
        let (wanted, on) = (reference.trees(&input, MOST), input.escape_ascii());
        for forest in subject.forests(&input) {
            let Ok(forest) =
                forest.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Rejected))
            else {
                assert_eq!(wanted, TreeSet::Finite([].into()), "on {on}");
                continue;
            };
            let chosen = forest.choose(|node| node.readings().take(1 + dice.below(3)).last());
            if let TreeSet::Finite(all) = &wanted {
                let all: BTreeSet<_> = all.iter().map(|tree| format!("{tree:?}")).collect();
                assert_eq!(trees(&forest, all.len() + 1), all, "on {on}");
                assert_eq!(count(&forest), all.len().to_string(), "on {on}");
                assert!(all.contains(&format!("{chosen:?}")), "{chosen:?} on {on}");
            } else {
                assert_eq!(
                    count(&forest) == "infinite",
                    wanted == TreeSet::Infinite,
                    "on {on}"
                );
                for Derivation { tree, .. } in subject.derivations(&forest, 6) {
                    assert!(reference.is_valid(&input, &tree), "{tree:?} on {on}");
                }
            }
            subject.check_consistency(&forest);
            let class = &tally.forests
                [usize::from(forest.is_ambiguous()) + usize::from(wanted == TreeSet::Infinite)];
            class.set(class.get() + 1);
        }
        match &wanted {
            TreeSet::Finite(all) if all.is_empty() => {}
            TreeSet::Finite(all) => {
                tally.too_many.count(false);
                if all.len() == 1 {
                    let cheaply = subject.0[0].forest(START, &input, &only_a_warm_cache(&input));
                    tally.gave_up.count(cheaply.is_err());
                }
            }
            TreeSet::TooMany => tally.too_many.count(true),
            TreeSet::Infinite => {}
        }
    }
    Ok(())
}

#[track_caller]
fn agrees(grammars: u32, features: impl Fn(&mut Dice<'_>) -> Features) {
    let tally = Tally::default();
    for_grammars(grammars, features, |grammar, dice| {
        compare(grammar, dice, &tally)
    });
    let forests = &tally.forests;
    assert!(
        forests.iter().all(|class| class.get() > grammars / 10),
        "{forests:?}"
    );
    tally
        .gave_up
        .assert_at_most(60, "give-ups on inputs with one tree");
    tally
        .too_many
        .assert_at_most(8, "forests too large to compare");
}

#[test]
fn regular_right_sides() {
    agrees(400, |_| Features::default());
}

#[test]
fn hidden_rules() {
    agrees(200, |_| Features {
        visibility: true,
        ..Features::default()
    });
}

#[test]
fn skipping() {
    agrees(200, |_| Features {
        skip: true,
        ..Features::default()
    });
}

#[test]
fn skipping_around_empty_rules() {
    agrees(200, |_| Features {
        skip: true,
        visibility: true,
        empties: true,
        ..Features::default()
    });
}

#[test]
fn skipping_what_rules_match_too() {
    agrees(150, |dice| Features {
        skip: true,
        overlap: true,
        visibility: true,
        empties: dice.one_in(2),
        ..Features::default()
    });
}

#[test]
fn tight_and_spaced_rules() {
    agrees(100, |dice| Features {
        skip: true,
        spacing: true,
        overlap: dice.one_in(2),
        empties: dice.one_in(2),
        ..Features::default()
    });
}

#[test]
fn guards_and_matchers() {
    agrees(200, |_| Features {
        boundaries: true,
        matchers: true,
        ..Features::default()
    });
}

#[test]
fn features_together() {
    agrees(400, Features::random);
}

/// Turns each tag into an empty node and each capture into a leaf, so that brute force over trees
/// finds the tapes too. `tags` gets, for each new rule, its tag or `None`.
fn reveal_tape(expr: &mut Expr, first: usize, added: &mut Vec<(Rule, Option<u32>)>) {
    let mut add = |body, tag| {
        let visibility = Visibility::Text;
        added.push((Rule::new(body, visibility), tag));
        Expr::Rule(first + added.len() - 1)
    };
    match expr {
        Expr::Capture(body) => *expr = add((**body).clone(), None),
        Expr::Tag(value, body) => {
            let (marker, mut body) = (add(Expr::Seq(vec![]), Some(*value)), (**body).clone());
            reveal_tape(&mut body, first, added);
            *expr = Expr::Seq(vec![marker, body]);
        }
        Expr::Alt(parts) | Expr::Seq(parts) => {
            parts
                .iter_mut()
                .for_each(|part| reveal_tape(part, first, added));
        }
        Expr::Repeat(_, _, body) => reveal_tape(body, first, added),
        _ => {}
    }
}

#[test]
fn every_tree_has_a_true_tape() {
    let later_trees = Cell::new(0);
    let features = |dice: &mut Dice<'_>| Features {
        tape: true,
        visibility: dice.one_in(2),
        ..Features::default()
    };
    for_grammars(400, features, |grammar, dice| {
        let (mut revealed, first, mut added) = (grammar.clone(), grammar.rules.len(), Vec::new());
        for rule in &mut revealed.rules {
            reveal_tape(&mut rule.body, first, &mut added);
        }
        revealed
            .rules
            .extend(added.iter().map(|(rule, _)| rule.clone()));
        let (subject, reference) = (Subject::new(grammar)?, Reference::new(&revealed, 0));
        let split = |tree: &earley_test_support::reference::Tree| Derivation {
            tree: tree.pruned(|rule| rule < first, |_| false),
            tape: (tree.0.iter().filter(|node| node.rule >= first))
                .flat_map(|node| match added[node.rule - first].1 {
                    Some(tag) => vec![tag],
                    None => vec![node.start as u32, node.end as u32],
                })
                .collect(),
        };
        for input in inputs(&reference, dice) {
            let ([Ok(forest), _], TreeSet::Finite(all)) =
                (subject.forests(&input), reference.trees(&input, MOST))
            else {
                continue;
            };
            let wanted: Vec<_> = all.iter().map(split).collect();
            let found = subject.derivations(&forest, 20);
            for derivation in &found {
                assert!(
                    wanted.contains(derivation),
                    "{derivation:?} on {}",
                    input.escape_ascii()
                );
            }
            later_trees
                .set(later_trees.get() + found[1..].iter().filter(|d| !d.tape.is_empty()).count());
        }
        Ok(())
    });
    assert!(later_trees.get() > 200, "{later_trees:?}");
}
