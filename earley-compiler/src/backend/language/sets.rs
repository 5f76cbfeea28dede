//! Lists every set of tokens that the lexer can hand to an engine.

use std::collections::BTreeSet;

use earley_tables::lexer::{Brackets, Detour, TokenId, TokenRole, TokenSet, TokenSetId};

use super::automaton::{Automaton, Spelling};
use super::vocabulary::Vocabulary;
use crate::hash::Set;

/// The most sets that there may be. Each is a column in the engines' tables.
const MAX_SETS: usize = 8192;

/// The sets, sorted.
pub(super) struct Sets(Vec<Vec<TokenId>>);

impl Sets {
    /// Fails, naming a token, if too many tokens that the automaton leaves to a detour can tie.
    pub(super) fn new(
        automaton: &Automaton,
        spelling: Spelling<'_>,
        vocabulary: &Vocabulary,
    ) -> Result<Self, TokenId> {
        let verdicts = automaton.states.iter().flat_map(|state| &state.verdicts);
        let mut sets: BTreeSet<_> = verdicts.map(|verdict| verdict.ended.clone()).collect();
        // What a detour finds may be as long as what the table finds, and then both go on.
        for found in after_detours(automaton) {
            let unions =
                (sets.iter().filter(|other| can_tie(spelling, &found, other))).map(|other| {
                    Vec::from_iter(BTreeSet::from_iter(found.iter().chain(other).copied()))
                });
            sets.extend(unions.collect::<Vec<_>>());
            if sets.len() > MAX_SETS {
                return Err(found[0]);
            }
        }
        sets.extend(Vec::from_iter(
            sets.iter().map(|set| inside_word(vocabulary, set)),
        ));
        sets.extend(vocabulary.ids().map(|token| vec![token]));
        Ok(Self(sets.into_iter().collect()))
    }

    pub(super) fn id(&self, tokens: &[TokenId]) -> TokenSetId {
        TokenSetId::new(self.0.partition_point(|set| set.as_slice() < tokens))
    }

    /// The sets as the tables hold them.
    pub(super) fn describe(&self, vocabulary: &Vocabulary, counts_brackets: bool) -> Vec<TokenSet> {
        let describe = |tokens: &Vec<TokenId>| {
            let roles = || tokens.iter().map(|&token| vocabulary.term(token).role);
            TokenSet {
                tokens: tokens.as_slice().into(),
                is_parsed: roles().any(TokenRole::is_parsed),
                is_skipped: roles().any(TokenRole::is_skipped),
                is_comment: roles().any(|role| role == TokenRole::Comment),
                is_word: roles().any(|role| role == TokenRole::WholeWord),
                inside_word: match tokens.len() {
                    1 if roles().any(TokenRole::is_word) => TokenSetId::default(),
                    _ => self.id(&inside_word(vocabulary, tokens)),
                },
                opens: roles().find_map(|role| match role {
                    TokenRole::Opener(comment) => Some(comment),
                    _ => None,
                }),
                brackets: (tokens.iter().filter(|_| counts_brackets))
                    .find_map(|&token| brackets(vocabulary, token)),
            }
        };
        self.0.iter().map(describe).collect()
    }
}

fn inside_word(vocabulary: &Vocabulary, tokens: &[TokenId]) -> Vec<TokenId> {
    let is_whole = |role: TokenRole| role.is_word() || role == TokenRole::WholeWord;
    let kept = |token: &TokenId| !is_whole(vocabulary.term(*token).role);
    tokens.iter().copied().filter(kept).collect()
}

fn brackets(vocabulary: &Vocabulary, token: TokenId) -> Option<Brackets> {
    let text = vocabulary.term(token).string.as_ref()?;
    let count = |brackets: [char; 3]| text.matches(brackets).count() as u32;
    let (opened, closed) = (count(['(', '[', '{']), count([')', ']', '}']));
    (opened != closed).then_some(Brackets {
        token,
        opened,
        closed,
    })
}

/// The sets that can end after a matcher function, or after deep recursion.
fn after_detours(automaton: &Automaton) -> BTreeSet<Vec<TokenId>> {
    let verdicts = automaton.states.iter().flat_map(|state| &state.verdicts);
    let resumption = |detour: &Detour| match *detour {
        Detour::Match { resume, .. } => Some(resume),
        Detour::Nested { .. } => None,
    };
    let detours = verdicts.flat_map(|verdict| &verdict.detours);
    let (mut pending, mut seen) = (
        Vec::from_iter(detours.filter_map(resumption)),
        Set::default(),
    );
    let mut found = BTreeSet::from_iter(automaton.nested.iter().map(|&token| vec![token]));
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let state = &automaton.states[id.index()];
            pending.extend(&state.moves);
            found.extend(state.verdicts.iter().map(|verdict| verdict.ended.clone()));
        }
    }
    found.remove(&Vec::new());
    found
}

/// Whether all these tokens can start with the same character.
fn can_tie(spelling: Spelling<'_>, one: &[TokenId], other: &[TokenId]) -> bool {
    let words = spelling.alphabet.set_words();
    let first = |token: &TokenId| spelling.program.rule(spelling.rules[token.index()]).first;
    (0..words).any(|word| {
        let firsts = one.iter().chain(other).map(first);
        let firsts = firsts.map(|set| spelling.alphabet.sets[set.index() * words + word]);
        firsts.fold(u64::MAX, |shared, bits| shared & bits) != 0
    })
}
