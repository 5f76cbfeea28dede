//! Verdicts, trees, forests and comments of whole inputs.

use std::collections::BTreeSet;

use earley_core::derivation::Derivation;
use earley_core::error::{Error, ErrorKind};
use earley_core::forest::{Forest, SavedForest, assemble};
use earley_core::limits::{Limit, Limits};
use earley_core::parser::{Derivations, RawParser};
use earley_test_support::bridge;
use earley_test_support::reference::language::Parse;

use super::subject::{START, Subject, Verdict, same};

/// The most trees that are listed for one input.
const MOST_TREES: usize = 60;

/// The work that one engine is allowed for one input.
const MOST_WORK: u64 = 150_000;

/// Forests are built for inputs of up to this many tokens.
const SHORT: usize = 10;

/// An answer or the offset of a rejection, or nothing if the engine gave up or ran out of work.
fn outcome<T>(result: Result<T, Error>) -> Option<Result<T, usize>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit(Limit::Work) => None,
        Err(error) if error.kind() != ErrorKind::Rejected => panic!("no answer: {error}"),
        other => Some(other.map_err(|error| error.offset())),
    }
}

impl Subject<'_> {
    /// Compares all that can be asked of a whole input, and says whether that was affordable.
    pub fn compare_whole(&self, input: &str, model: &Parse<'_>) -> Result<bool, String> {
        let (bytes, tally) = (input.as_bytes(), self.tally);
        let limits = Limits::new().work(MOST_WORK);
        let general = outcome(self.general.derive(START, bytes, &limits));
        tally.costly.count(general.is_none());
        let Some(general) = general else {
            return Ok(false);
        };
        let verdict = general.as_ref().map(drop).map_err(|&offset| offset);
        same("the verdict", verdict, model.verdict)?;
        tally.rejected.count(verdict.is_err());

        let cached = outcome(self.cached.derive(START, bytes, &limits));
        if let Some(cached) = &cached {
            same("the cached engine", cached, &general)?;
        }
        // Giving up is slow on a long input, and would only show the general engine again.
        if cached.is_some() || model.tokens() <= SHORT {
            let tiny = Limits::new().cache([0, 2_000, 10_000][bytes.len() % 3]);
            let found = outcome(self.cramped.derive(START, bytes, &tiny));
            same("a tiny cache", found.as_ref(), Some(&general))?;
            let found = outcome(self.cramped.recognize(START, bytes, &tiny));
            same("recognize with a tiny cache", found, Some(verdict))?;
        }
        let found = outcome(self.both.recognize(START, bytes, &Limits::new()));
        same("recognize", found, Some(verdict))?;
        let Ok(derivation) = general else {
            return Ok(true);
        };
        tally.given_up.count(cached.is_none());
        tally.not_long.count(model.tokens() < 20);
        if model.tokens() >= 20 {
            tally.long_given_up.count(cached.is_none());
        }

        let comments = self.both.comments(START, bytes, &Limits::new()).unwrap();
        same("the comments", &comments[..], model.comments())?;
        tally.no_comment.count(comments.is_empty());
        self.compare_tree(&derivation, model)?;
        if model.tokens() <= SHORT {
            self.compare_forests(bytes, &derivation, model)?;
        }
        Ok(true)
    }

    fn compare_tree(&self, derivation: &Derivation, model: &Parse<'_>) -> Verdict {
        let wanted = model.longest();
        self.tally.no_tree.count(wanted.is_none());
        let Some(wanted) = wanted else {
            return Ok(());
        };
        same("the tree", bridge::tree(&derivation.nodes), wanted.tree)?;
        // Where text is skipped around the start rule, the tape starts and ends with its span.
        let around = usize::from(self.both.tables().starts[0].skips);
        let tape = &derivation.tape[around..derivation.tape.len() - around];
        same("the tape", tape, &wanted.tape)
    }

    fn compare_forests(&self, input: &[u8], first: &Derivation, model: &Parse<'_>) -> Verdict {
        let wanted = model.trees(MOST_TREES);
        self.tally.no_forest.count(wanted.is_none());
        let wanted = wanted.map(|all| Vec::from_iter(all.iter().map(|tree| format!("{tree:?}"))));
        if let Some(wanted) = &wanted {
            self.tally.unambiguous.count(wanted.len() == 1);
        }
        // With several trees, `both` would come to the general engine too.
        let is_ambiguous = wanted.as_ref().is_none_or(|wanted| wanted.len() > 1);
        for parser in
            &[&self.general, &self.both][..2 - usize::from(is_ambiguous && input.len() > 6)]
        {
            let raw = parser.forest(START, input, &Limits::new()).unwrap();
            let forest = assemble(input, &parser.tables().kinds, raw);
            let saved = SavedForest::from_json(&forest.to_json());
            let saved = saved.map_err(|error| format!("loading the forest: {error}"))?;
            let loaded = saved.byte_forest();
            same("the loaded forest", trees(&loaded, 1), trees(&forest, 1))?;
            compare_derivations(parser, &forest, first)?;
            if let Some(wanted) = &wanted {
                for (what, forest) in [("the forest", &forest), ("the loaded forest", &loaded)] {
                    let mut found = trees(forest, 4 * MOST_TREES);
                    // Two alternatives that differ only in their level can give one tree twice.
                    if !self.language.operators.is_empty() {
                        let listed = found.len();
                        found = Vec::from_iter(BTreeSet::from_iter(found));
                        self.tally.repeated.count(found.len() < listed);
                    }
                    same(
                        what,
                        BTreeSet::from_iter(&found),
                        BTreeSet::from_iter(wanted),
                    )?;
                    same("the number of trees", found.len(), wanted.len())?;
                }
            }
        }
        Ok(())
    }
}

fn trees(forest: &Forest<'_, [u8]>, most: usize) -> Vec<String> {
    (forest.trees().take(most).map(|tree| format!("{tree:?}"))).collect()
}

/// What typed trees are built from must be the forest's trees, and start with that of `parse`.
fn compare_derivations(
    parser: &RawParser,
    forest: &Forest<'_, [u8]>,
    first: &Derivation,
) -> Verdict {
    let derivations = Derivations::new(forest, parser, START, forest.input());
    let derivations: Vec<_> = derivations.take(3).map(Result::unwrap).collect();
    same("the forest's first derivation", &derivations[0], first)?;
    let shown = |derivation: &Derivation| format!("{:?}", bridge::tree(&derivation.nodes));
    let shown = derivations.iter().map(shown).collect();
    same("the forest's derivations", shown, trees(forest, 3))
}
