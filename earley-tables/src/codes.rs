//! What a set of a language's terminals means, for the tools that show or spell it.

use super::lexer::{Lexer, Setting, TokenId, TokenSet, TokenSetId};
use super::{Alphabet, SetId, Tables};

/// The terminals of a `#![language]` grammar, which are its lexer's codes.
#[derive(Clone, Copy)]
pub struct Codes<'t> {
    /// What makes them.
    pub lexer: &'t Lexer,
    alphabet: &'t Alphabet,
}

impl Tables {
    /// Its codes, if it has a lexer.
    pub fn codes(&self) -> Option<Codes<'_>> {
        let (lexer, alphabet) = (self.lexer.as_deref()?, &self.alphabet);
        Some(Codes { lexer, alphabet })
    }
}

impl<'t> Codes<'t> {
    /// The tokens that a scan of `set` takes. The probes are left out, since no input has them.
    pub fn tokens(self, set: SetId) -> impl Iterator<Item = TokenId> + 't {
        let probes = self.lexer.probes;
        let ids = (0..self.lexer.tokens.len()).map(TokenId::new);
        ids.filter(move |&id| id != probes.any && Some(id) != probes.tight)
            .filter(move |&id| self.holds(set, self.lexer.token(id).alone, Setting::default()))
    }

    /// The sets of several tokens that a scan of `set` takes, though it takes none of them alone.
    /// The transducer has such a scan where a soft keyword and a name may both stand.
    pub fn ties(self, set: SetId) -> impl Iterator<Item = &'t TokenSet> {
        let holds = move |id| self.holds(set, id, Setting::default());
        let is_tie = move |&id: &TokenSetId| {
            let tokens = &self.lexer.set(id).tokens;
            holds(id) && !tokens.iter().any(|&at| holds(self.lexer.token(at).alone))
        };
        let ids = (0..self.lexer.sets.len()).map(TokenSetId::new);
        ids.filter(is_tie).map(move |id| self.lexer.set(id))
    }

    /// Whether a guard of `set` is the one between the parts of a tight rule, and not a user's `!`.
    pub fn forbids_gap(self, set: SetId) -> bool {
        let after_gap = Setting {
            after_gap: true,
            initial: 0,
        };
        self.lexer.probes.tight.is_some() && self.holds(set, TokenSetId::default(), after_gap)
    }

    /// Whether a guard of `set` forbids the tokens that start with this entry of
    /// [`Lexer::initials`].
    pub fn forbids_initial(self, set: SetId, initial: u32) -> bool {
        let after_gap = false;
        self.holds(set, TokenSetId::default(), Setting { after_gap, initial })
    }

    fn holds(self, set: SetId, tokens: TokenSetId, setting: Setting) -> bool {
        let class = self.alphabet.class_of(self.lexer.code(tokens, setting));
        self.alphabet.contains(set, class)
    }
}
