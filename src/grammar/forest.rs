//! Forests and strict parses, for grammars compiled at run time.

use earley_core::{forest, tree};

use super::{Grammar, StartRule};
use crate::{Error, Forest, Tree};

impl<I: ?Sized + AsRef<[u8]>> Grammar<I> {
    /// Every tree of `input` under the first start rule.
    ///
    /// ```
    /// let grammar = earley::Grammar::from_abnf(r#"e = e "-" e / DIGIT"#)?;
    /// assert_eq!(grammar.forest("9-7-5-3")?.count()?.to_u64(), Some(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn forest<'a>(&'a self, input: &'a I) -> Result<Forest<'a, I>, Error> {
        self.first_start().forest(input)
    }

    /// As [`Self::tree`], but it is an error if `input` has more than one.
    pub fn tree_strict<'a>(&'a self, input: &'a I) -> Result<Tree<'a, I>, Error> {
        self.first_start().tree_strict(input)
    }
}

impl<'g, I: ?Sized + AsRef<[u8]>> StartRule<'g, I> {
    /// Every tree of `input`.
    pub fn forest<'a>(&self, input: &'a I) -> Result<Forest<'a, I>, Error>
    where
        'g: 'a,
    {
        let parser = self.parser();
        let raw = parser.forest(self.id, input.as_ref(), &self.grammar.limits)?;
        Ok(forest::assemble(input, &parser.tables().kinds, raw))
    }

    /// As [`Self::tree`], but more than one tree is an error, of the kind
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous).
    pub fn tree_strict<'a>(&self, input: &'a I) -> Result<Tree<'a, I>, Error>
    where
        'g: 'a,
    {
        let parser = self.parser();
        let only = parser.derive_strict(self.id, input.as_ref(), &self.grammar.limits)?;
        Ok(tree::assemble(input, &parser.tables().kinds, only.nodes))
    }

    /// Not part of the API: the Earley sets of `input`, for `earley parse --trace`.
    #[doc(hidden)]
    pub fn __trace<'a>(&self, input: &'a I) -> impl std::fmt::Display + use<'a, 'g, I>
    where
        'g: 'a,
    {
        (self.parser()).trace(self.id, input.as_ref(), self.grammar.limits)
    }
}
