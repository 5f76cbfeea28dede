//! Actions that are attached at run time, and may change the grammar.

mod call;
mod language;

use std::fmt;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use earley_core::derivation::Derivation;
use earley_tables::StartId;

pub use self::call::Call;
use self::call::{Change, Failure};
use self::language::Language;
use super::{Edit, Grammar, GrammarError};
use crate::{ActionError, Input};

/// A [`Grammar`] with actions that make values of type `V`, lent a state `S`.
///
/// The actions of the chosen tree run once each, bottom-up and from left to right. An action's
/// operands are the values of its node's children. A node without an action hands those on as they
/// are, so punctuation gives no operand and `expr = term` needs no action.
///
/// ```
/// let grammar = earley::Grammar::from_abnf("sum = sum \"+\" number / number\nnumber = 1*DIGIT")?;
/// let mut adder = earley::Evaluator::<u64>::new(&grammar)?;
/// adder.on("number", |call| Ok(call.as_str().parse()?))?;
/// adder.on(r#"sum = sum "+" number"#, |call| Ok(call[0] + call[1]))?;
/// assert_eq!(adder.evaluate("1+2+39", &mut ())?, [42]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Evaluator<V, S: ?Sized = (), I: ?Sized = str> {
    language: Language<V, S, I>,
}

/// A node whose children are being evaluated.
struct Open {
    index: usize,
    tag: u32,
    /// Where its operands start among the values.
    base: usize,
}

impl<V: Clone, S: ?Sized, I: ?Sized + Input> Evaluator<V, S, I> {
    /// An evaluator of the grammar's first start rule, without actions. It compiles the rules again,
    /// so as to tell which alternatives match.
    pub fn new(grammar: &Grammar<I>) -> Result<Self, GrammarError> {
        let language = Language::new(grammar)?;
        Ok(Self { language })
    }

    /// The grammar as it now is.
    pub fn grammar(&self) -> &Grammar<I> {
        &self.language.grammar
    }

    /// Attaches an action to alternatives, written as in an [`Edit`], or to a rule by its name. That
    /// of an alternative goes before that of its rule, and a later one replaces an earlier.
    pub fn on(
        &mut self,
        alternatives: &str,
        action: impl Fn(&mut Call<'_, V, S, I>) -> Result<V, Failure> + Send + Sync + 'static,
    ) -> Result<(), GrammarError> {
        self.language.attach(alternatives, Arc::new(action))
    }

    /// Changes the grammar and its actions. After an error both are as they were.
    pub fn apply(&mut self, edit: &Edit) -> Result<(), GrammarError> {
        self.language = self.language.edited(edit)?;
        Ok(())
    }

    /// Parses all of `input` and runs its actions. It gives the root's value or, if the root has no
    /// action, the values of its children. Changes that the actions ask for hold for later calls.
    pub fn evaluate(&mut self, input: &I, state: &mut S) -> Result<Vec<V>, ActionError<Failure>> {
        let Grammar {
            compiled, limits, ..
        } = self.grammar();
        let derivation = compiled.parser.derive(StartId(0), input.as_ref(), limits)?;
        self.perform(derivation, (input, 0), state)
    }

    /// Takes `input` as a series of statements, each the longest prefix of the rest that the start
    /// rule derives, and evaluates one after another. Changes that a statement's actions ask for hold
    /// from the next statement on. It gives the values of all, and stops at the first error.
    pub fn run(&mut self, input: &I, state: &mut S) -> Result<Vec<V>, ActionError<Failure>> {
        let (mut values, mut at) = (Vec::new(), 0);
        while let Some(found) = self
            .grammar()
            .first_start()
            .stream_entry()
            .part_at(input, at)?
        {
            let (derivation, start) = (found.derivation()?, at);
            at += found.as_bytes().len();
            values.append(&mut self.perform(derivation, (input, start), state)?);
        }
        Ok(values)
    }

    /// Runs the actions of a derivation that starts at `offset`, then makes their changes.
    fn perform(
        &mut self,
        mut derivation: Derivation,
        (input, offset): (&I, usize),
        state: &mut S,
    ) -> Result<Vec<V>, ActionError<Failure>> {
        let (mut values, mut changes, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let start = self.grammar().compiled.parser.tables().starts[0];
        let (nodes, tape) = derivation.parts(start, true);
        let mut tape = tape.iter().copied();
        for (index, node) in nodes.iter().enumerate() {
            let tag = self.language.is_tagged(node.kind).then(|| tape.next());
            let (tag, base) = (tag.flatten().unwrap_or(0), values.len());
            open.push(Open { index, tag, base });
            let is_done =
                |open: &mut Open| open.index + nodes[open.index].descendants as usize == index;
            while let Some(Open { index, tag, base }) = open.pop_if(is_done) {
                let node = nodes[index];
                let Some(binding) = self.language.binding(node.kind, tag) else {
                    continue;
                };
                let span = offset + node.start as usize..offset + node.end as usize;
                let value = binding
                    .arrange(values.split_off(base))
                    .and_then(|operands| {
                        let mut call =
                            Call::new((input, span.clone()), operands, state, &mut changes);
                        (binding.action)(&mut call)
                    });
                values.push(value.map_err(|error| ActionError::Action { error, span })?);
            }
        }
        if !changes.is_empty() {
            let mut language = self.language.clone();
            for (span, change) in changes {
                let outcome = match change {
                    Change::Edit(edit) => language.edited(&edit).map(|edited| language = edited),
                    Change::Attach(alternatives, action) => language.attach(&alternatives, action),
                };
                outcome.map_err(|error| ActionError::Action {
                    error: error.into(),
                    span,
                })?;
            }
            self.language = language;
        }
        Ok(values)
    }
}

impl<V, S: ?Sized, I: ?Sized> Clone for Evaluator<V, S, I> {
    fn clone(&self) -> Self {
        let language = self.language.clone();
        Self { language }
    }
}

impl<V, S: ?Sized, I: ?Sized> fmt::Debug for Evaluator<V, S, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("grammar", &self.language.grammar)
            .finish_non_exhaustive()
    }
}
