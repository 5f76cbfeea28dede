//! Looks for short sentences that have two trees.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::prelude::rust_2024::*;

use super::routes::Routes;
use super::sealed::Sentence;
use super::walker::Walker;
use crate::forest::Ambiguity;
use crate::{Grammar, StartRule};

/// How many bytes longer than the shortest sentence a route through the grammar may be.
const DETOUR: usize = 200;
/// No sentence is tried whose route alone is longer than this.
const LONGEST_ROUTE: usize = 10_000;
/// How many bytes the random part of a sentence may add.
const SPARE: [usize; 6] = [0, 1, 2, 4, 8, 16];
/// The longest piece that is cut out of a witness in one go.
const LONGEST_CUT: usize = 4;

/// What [`StartRule::find_ambiguities`] found, and how far it looked.
pub struct AmbiguitySearch<I: ?Sized + ToOwned = str> {
    witnesses: Vec<(I::Owned, Ambiguity)>,
    sentences: usize,
    longest: usize,
}

impl<I: ?Sized + ToOwned> AmbiguitySearch<I> {
    /// For each rule that was found to be ambiguous, a small sentence that shows it, and two
    /// readings. The shortest comes first.
    pub fn witnesses(&self) -> &[(I::Owned, Ambiguity)] {
        &self.witnesses
    }

    /// How many different sentences were parsed.
    pub fn sentences(&self) -> usize {
        self.sentences
    }

    /// How many bytes the longest of them had.
    pub fn longest(&self) -> usize {
        self.longest
    }
}

impl<I: ?Sized + ToOwned<Owned: fmt::Debug>> fmt::Debug for AmbiguitySearch<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AmbiguitySearch")
            .field("witnesses", &self.witnesses)
            .field("sentences", &self.sentences)
            .field("longest", &self.longest)
            .finish()
    }
}

impl<I: ?Sized + Sentence> Grammar<I> {
    /// Searches the first start rule. See [`StartRule::find_ambiguities`].
    pub fn find_ambiguities(&self, attempts: usize) -> AmbiguitySearch<I> {
        self.first_start().find_ambiguities(attempts)
    }
}

impl<I: ?Sized + Sentence> StartRule<'_, I> {
    /// Makes `attempts` short sentences, spread over all the rules that this one reaches, and
    /// looks for those with more than one tree. It always gives the same answer.
    ///
    /// To find none is no proof: whether a grammar is ambiguous cannot be decided in general.
    ///
    /// ```
    /// let grammar = earley::Grammar::from_abnf(r#"e = e "-" e / "1""#)?;
    /// let search = grammar.find_ambiguities(1_000);
    /// let (sentence, ambiguity) = &search.witnesses()[0];
    /// assert_eq!((sentence.as_str(), ambiguity.rule()), ("1-1-1", "e"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_ambiguities(&self, attempts: usize) -> AmbiguitySearch<I> {
        let mut walker = Walker::new(self.parser().tables(), 0, false);
        let longest_route = walker.shortest.from(self.entry()).saturating_add(DETOUR);
        let routes = Routes::new(&walker, self.entry(), longest_route.min(LONGEST_ROUTE));
        let mut search = AmbiguitySearch {
            witnesses: Vec::new(),
            sentences: 0,
            longest: 0,
        };
        let mut seen = HashSet::new();
        let mut best: BTreeMap<String, (Vec<u8>, Ambiguity)> = BTreeMap::new();
        for ops in routes.targets.iter().cycle().take(attempts) {
            let target = ops[walker.random.below(ops.len())];
            let spare = SPARE[walker.random.below(SPARE.len())];
            let sentence = routes.sentence(&mut walker, target, spare);
            let Some(found) = seen
                .insert(sentence.clone())
                .then(|| self.ambiguities(&sentence))
                .flatten()
            else {
                continue;
            };
            search.sentences += 1;
            search.longest = search.longest.max(sentence.len());
            for ambiguity in found {
                if best
                    .get(ambiguity.rule())
                    .is_none_or(|known| awkwardness(&sentence) < awkwardness(&known.0))
                {
                    best.insert(ambiguity.rule().into(), (sentence.clone(), ambiguity));
                }
            }
        }
        let mut witnesses: Vec<_> = best
            .into_values()
            .map(|witness| self.shrink(witness))
            .collect();
        witnesses.sort_by_key(|witness| witness.0.len());
        let owned =
            |(bytes, ambiguity): (Vec<u8>, _)| Some((I::from_bytes(&bytes)?.to_owned(), ambiguity));
        search
            .witnesses
            .extend(witnesses.into_iter().filter_map(owned));
        search
    }

    /// The innermost ambiguities of a text, if it is a sentence.
    fn ambiguities(&self, bytes: &[u8]) -> Option<Vec<Ambiguity>> {
        Some(
            self.forest(I::from_bytes(bytes)?)
                .ok()?
                .ambiguities()
                .collect(),
        )
    }

    /// Cuts pieces out of a sentence for as long as the same rule stays ambiguous in it.
    fn shrink(&self, (mut sentence, mut ambiguity): (Vec<u8>, Ambiguity)) -> (Vec<u8>, Ambiguity) {
        let mut at = 0;
        while at < sentence.len().min(DETOUR) {
            let cut = |end| {
                let shorter = [&sentence[..at], sentence.get(end..)?].concat();
                let mut found = self.ambiguities(&shorter)?.into_iter();
                Some((
                    shorter,
                    found.find(|other| other.rule() == ambiguity.rule())?,
                ))
            };
            match (at + 1..=at + LONGEST_CUT).find_map(cut) {
                Some(smaller) => (sentence, ambiguity) = smaller,
                None => at += 1,
            }
        }
        (sentence, ambiguity)
    }
}

/// Orders witnesses: short ones first, and of those the most readable.
fn awkwardness(sentence: &[u8]) -> impl Ord {
    let count =
        |is_awkward: fn(&u8) -> bool| sentence.iter().filter(|byte| is_awkward(byte)).count();
    (
        sentence.len(),
        count(|byte| !matches!(byte, b' '..=b'~')),
        count(u8::is_ascii_punctuation),
    )
}
