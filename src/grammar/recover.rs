//! Recovery for grammars compiled at run time.

use super::{Grammar, StartRule};
use crate::{Recovered, Tree};

impl<I: ?Sized + AsRef<[u8]>> Grammar<I> {
    /// As [`Self::tree`], but it repairs each error and goes on.
    pub fn recover_tree<'a>(&'a self, input: &'a I) -> Recovered<Tree<'a, I>> {
        self.first_start().recover_tree(input)
    }
}

impl<'g, I: ?Sized + AsRef<[u8]>> StartRule<'g, I> {
    /// As [`Self::tree`], but it repairs each error and goes on.
    pub fn recover_tree<'a>(&self, input: &'a I) -> Recovered<Tree<'a, I>>
    where
        'g: 'a,
    {
        earley_core::recovery::recover_tree(self.parser(), self.id, input, &self.grammar.limits)
    }
}
