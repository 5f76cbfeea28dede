//! Picks tokens from the sets that a language's tables mention.

use std::prelude::rust_2024::*;

use earley_tables::lexer::{TokenId, TokenRole};
use earley_tables::{Codes, SetId};

use super::characters::{NEVER, Random};
use super::draft::{Draft, INDENTATION};
use super::speller::Speller;

#[derive(Clone)]
pub(super) struct Tokens<'g> {
    pub codes: Codes<'g>,
    speller: Speller,
    /// What is written between two tokens, so that they do not run together.
    separator: Vec<u8>,
    /// By [`SetId`]: the tokens that can be written, each with its width, the narrowest first.
    sets: Vec<Vec<(usize, TokenId)>>,
}

impl<'g> Tokens<'g> {
    /// `sets` is how many the tables have.
    pub fn new(codes: Codes<'g>, sets: usize, single_line: bool) -> Self {
        let speller = Speller::new(codes.lexer, single_line);
        let separator = separator(codes, &speller);
        // A token is charged for a separator even where it will need none. The tokens of `indent`
        // cost something too, or a walk with nothing left to write would stop short of them.
        let width = |token| match codes.lexer.layout {
            Some(layout) if token == layout.indent && single_line => NEVER,
            Some(layout) if token == layout.indent => INDENTATION.len(),
            Some(layout) if token == layout.newline || token == layout.dedent => 1,
            _ => speller.shortest(token).saturating_add(separator.len()),
        };
        let members = |set| {
            let tokens = codes.tokens(SetId::new(set)).map(|at| (width(at), at));
            let mut tokens: Vec<_> = tokens.filter(|token| token.0 != NEVER).collect();
            tokens.sort_unstable();
            tokens
        };
        let sets = (0..sets).map(members).collect();
        Self {
            codes,
            speller,
            separator,
            sets,
        }
    }

    /// The fewest bytes that a token of `set` is charged.
    pub fn narrowest(&self, set: SetId) -> usize {
        self.sets[set.index()]
            .first()
            .map_or(NEVER, |token| token.0)
    }

    /// Appends a token of `set`, at most `spare` bytes wider than the narrowest, and returns by
    /// how many it is wider.
    pub fn write(&self, set: SetId, spare: usize, random: &mut Random, out: &mut Draft) -> usize {
        let (tokens, least) = (&self.sets[set.index()], self.narrowest(set));
        let fitting = tokens.partition_point(|token| token.0 - least <= spare);
        let (width, token) = tokens[random.below(fitting)];
        let mut extra = width - least;
        match self.codes.lexer.layout {
            Some(layout) if token == layout.newline => out.end_line(),
            Some(layout) if token == layout.indent => out.indent(),
            Some(layout) if token == layout.dedent => out.dedent(),
            _ => {
                out.begin_token(&self.separator);
                extra += (self.speller).write(token, spare - extra, random, &mut out.bytes);
            }
        }
        extra
    }
}

/// A space if that is skipped, or else the shortest text that is. White space goes before comments.
fn separator(Codes { lexer, .. }: Codes<'_>, speller: &Speller) -> Vec<u8> {
    let alphabet = &lexer.alphabet;
    let after_space = lexer.next(lexer.spaced_start, alphabet.class_of(b' '.into()));
    let outcome = lexer.outcome(lexer.outcome_id(after_space, alphabet.end()));
    if lexer.set(outcome.set).is_skipped {
        return b" ".into();
    }
    let skipped = (0..lexer.tokens.len()).map(TokenId::new);
    let skipped = skipped.filter(|&id| lexer.token(id).role.is_skipped());
    let best = skipped
        .filter(|&id| speller.shortest(id) != NEVER)
        .min_by_key(|&id| {
            (
                lexer.token(id).role != TokenRole::Blank,
                speller.shortest(id),
            )
        });
    let mut text = Vec::new();
    if let Some(token) = best {
        speller.write(token, 0, &mut Random(0), &mut text);
    }
    text
}
