//! Changes to a grammar that is already compiled.

use std::format;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use earley_compiler::ast::{Associativity, Location, Precedence};
use earley_compiler::{Options, Property, Sources};

use super::builder::mention;
use super::{Compiled, Grammar, GrammarError};

/// Changes to a grammar that are made together or not at all. [`Grammar::apply`] makes them, in
/// the order they were given.
///
/// Alternatives are written in ABNF, as `rule = alternative`, or several at once with `/`. One that
/// exists is named by what it says: spacing, letter case and the spelling of terminals are free.
///
/// ```
/// use earley::{Edit, Grammar};
///
/// let mut grammar = Grammar::from_abnf(r#"answer = "yes" / "no""#)?;
/// grammar.apply(&Edit::new().remove(r#"answer = "no""#).add(r#"answer = "maybe""#))?;
/// assert!(grammar.recognize("maybe").is_ok() && grammar.recognize("no").is_err());
/// # Ok::<(), earley::GrammarError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Edit {
    pub(super) steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Add(String, Option<Precedence>),
    Remove(String),
    Text(String),
    Hide(String),
    Reuse(Reuse),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Reuse {
    pub(super) target: String,
    pub(super) source: String,
    pub(super) operands: Vec<usize>,
}

impl Edit {
    /// No changes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds alternatives after those that their rule has. A rule that does not exist is made.
    #[allow(clippy::should_implement_trait, reason = "it is no arithmetic")]
    pub fn add(self, alternatives: &str) -> Self {
        self.then(Step::Add(alternatives.into(), None))
    }

    /// Adds alternatives that are operators: each starts or ends with its own rule. Higher levels
    /// bind tighter. A prefix operator is [`Associativity::Right`], and a postfix one `Left`.
    pub fn add_operator(
        self,
        alternatives: &str,
        level: u32,
        associativity: Associativity,
    ) -> Self {
        let precedence = Precedence {
            level,
            associativity,
        };
        self.then(Step::Add(alternatives.into(), Some(precedence)))
    }

    /// Removes alternatives or, given only the name of a rule, all of its own.
    pub fn remove(self, alternatives: &str) -> Self {
        self.then(Step::Remove(alternatives.into()))
    }

    /// Makes a rule a leaf, in which nothing is skipped.
    pub fn text(self, rule: &str) -> Self {
        self.then(Step::Text(rule.into()))
    }

    /// Makes no node for a rule, or for anything under it.
    pub fn hide(self, rule: &str) -> Self {
        self.then(Step::Hide(rule.into()))
    }

    /// Gives `target` the action that `source` has, or had when it was removed. The action's
    /// operands are those of `target` at these indices, so `[1, 0]` swaps two. Only an
    /// [`Evaluator`](super::Evaluator) has actions.
    pub fn reuse(
        self,
        target: &str,
        source: &str,
        operands: impl IntoIterator<Item = usize>,
    ) -> Self {
        self.then(Step::Reuse(Reuse {
            target: target.into(),
            source: source.into(),
            operands: operands.into_iter().collect(),
        }))
    }

    fn then(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    /// Makes all changes but those to actions.
    pub(super) fn make(
        &self,
        sources: &mut Sources,
        options: &mut Options,
    ) -> Result<(), GrammarError> {
        let outcome = self.steps.iter().try_for_each(|step| {
            match step {
                Step::Add(text, level) => sources.add_alternatives(text, *level)?,
                Step::Remove(text) => {
                    for selection in sources.select(text)? {
                        sources.remove_alternatives(&selection)?;
                    }
                }
                Step::Text(rule) => options.text.push(mention(rule)),
                Step::Hide(rule) => options.hide.push(mention(rule)),
                Step::Reuse(_) => {}
            }
            Ok(())
        });
        outcome.map_err(|found| refusal(sources, found))
    }
}

pub(super) fn refusal(sources: &Sources, found: Vec<earley_compiler::Diagnostic>) -> GrammarError {
    GrammarError::new(&Arc::new(sources.clone()), found)
}

impl Compiled {
    /// Refuses an edit that leaves a start rule with nothing to match. Resolution takes a rule
    /// without alternatives for a gap in a lenient grammar, and lets it pass.
    pub(super) fn check_starts(&self, before: &Self) -> Result<(), GrammarError> {
        let [old, new] = [before, self].map(|compiled| &compiled.resolution.grammar);
        let [was_alive, is_alive] = [old, new].map(|rules| Property::Productive.of_rules(rules));
        let chosen = if self.options.every_rule {
            self.options.start.len()
        } else {
            usize::MAX
        };
        let mut starts = old.starts.iter().zip(&new.starts).take(chosen);
        let Some((_, &dead)) =
            starts.find(|(old, new)| was_alive[old.index()] && !is_alive[new.index()])
        else {
            return Ok(());
        };
        let rule = new.rule(dead);
        let message = format!("start rule `{}` would match nothing", rule.name);
        let help = "add an alternative in the same edit";
        let error = earley_compiler::Diagnostic::error(rule.location, message, help);
        Err(GrammarError::new(&self.sources, [error].into()))
    }
}

impl<I: ?Sized> Grammar<I> {
    /// Changes the grammar, which compiles it again. After an error it is as it was. Clones that
    /// were made before keep the old rules.
    pub fn apply(&mut self, edit: &Edit) -> Result<(), GrammarError> {
        let (mut sources, mut options) = self.recipe();
        if edit.steps.iter().any(|step| matches!(step, Step::Reuse(_))) {
            let (message, help) = (
                "a `Grammar` has no actions to reuse",
                "apply the edit to an `Evaluator`",
            );
            let error = earley_compiler::Diagnostic::error(Location::default(), message, help);
            return Err(refusal(&sources, [error].into()));
        }
        edit.make(&mut sources, &mut options)?;
        let matchers = self.compiled.parser.matchers();
        let edited = Compiled::with(sources, options, matchers, |_| {})?;
        edited.check_starts(&self.compiled)?;
        self.compiled = Arc::new(edited);
        Ok(())
    }

    pub(super) fn recipe(&self) -> (Sources, Options) {
        (
            (*self.compiled.sources).clone(),
            self.compiled.options.clone(),
        )
    }
}
