//! A grammar and the actions of its rules and alternatives.

use std::collections::HashMap;
use std::format;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use earley_compiler::resolved::Visibility;
use earley_compiler::{Diagnostic, Name, Options, Selection, Selector, Sources, tag_alternatives};
use earley_tables::KindId;

use super::call::{Action, Failure};
use crate::grammar::edit::{Reuse, Step, refusal};
use crate::grammar::{Compiled, Edit, Grammar, GrammarError};

/// An action, and which of a node's operands it is given.
pub(super) struct Binding<V, S: ?Sized, I: ?Sized> {
    pub(super) action: Action<V, S, I>,
    /// `None` for all of them, as they come.
    order: Option<Vec<usize>>,
}

impl<V: Clone, S: ?Sized, I: ?Sized> Binding<V, S, I> {
    pub(super) fn arrange(&self, operands: Vec<V>) -> Result<Vec<V>, Failure> {
        match &self.order {
            Some(order) => Ok(picked(&operands, order)?),
            None => Ok(operands),
        }
    }
}

fn picked<T: Clone>(operands: &[T], order: &[usize]) -> Result<Vec<T>, String> {
    let count = operands.len();
    let missing =
        |index| format!("the reused action wants operand {index}, counting from 0, of {count}");
    let pick = |&index: &usize| operands.get(index).cloned().ok_or_else(|| missing(index));
    order.iter().map(pick).collect()
}

/// How a derivation's kinds and tags are named.
struct Numbering {
    /// By [`KindId`], with whether its nodes have a tag.
    rules: Vec<(Selector, bool)>,
    /// By tag, less one.
    alternatives: Vec<Selector>,
}

pub(super) struct Language<V, S: ?Sized, I: ?Sized> {
    pub(super) grammar: Grammar<I>,
    numbering: Arc<Numbering>,
    /// Those of removed alternatives stay, to be reused.
    bindings: HashMap<Selector, Arc<Binding<V, S, I>>>,
}

impl<V, S: ?Sized, I: ?Sized> Language<V, S, I> {
    pub(super) fn new(grammar: &Grammar<I>) -> Result<Self, GrammarError> {
        let (sources, options) = grammar.recipe();
        Self::compile(grammar, sources, options)
    }

    /// Compiles with tags, which change no tree, under the matchers and limits of `like`.
    fn compile(
        like: &Grammar<I>,
        sources: Sources,
        options: Options,
    ) -> Result<Self, GrammarError> {
        let (mut numbered, mut is_tagged) = (sources.clone(), Vec::new());
        let alternatives = numbered.number_alternatives();
        let matchers = like.compiled.parser.matchers();
        let mut compiled = Compiled::with(numbered, options, matchers, |rules| {
            is_tagged = tag_alternatives(rules);
        })?;
        compiled.sources = Arc::new(sources);

        let resolution = &compiled.resolution;
        let names =
            (resolution.grammar.rules.iter().zip(&resolution.origins)).map(|(rule, origin)| {
                let (namespace, rule) = (origin.namespace.clone(), rule.name.clone());
                Selector::rule(&Name { namespace, rule })
            });
        let rules = names.zip(is_tagged).collect();
        Ok(Self {
            numbering: Arc::new(Numbering {
                rules,
                alternatives,
            }),
            grammar: Grammar {
                compiled: Arc::new(compiled),
                ..*like
            },
            bindings: HashMap::new(),
        })
    }

    pub(super) fn edited(&self, edit: &Edit) -> Result<Self, GrammarError> {
        let (mut sources, mut options) = self.grammar.recipe();
        edit.make(&mut sources, &mut options)?;
        let mut edited = Self::compile(&self.grammar, sources, options)?;
        edited
            .grammar
            .compiled
            .check_starts(&self.grammar.compiled)?;
        edited.bindings = self.bindings.clone();
        for step in &edit.steps {
            if let Step::Reuse(reuse) = step {
                edited.bind(&reuse.target, |this, sources| this.reused(reuse, sources))?;
            }
        }
        Ok(edited)
    }

    pub(super) fn attach(
        &mut self,
        text: &str,
        action: Action<V, S, I>,
    ) -> Result<(), GrammarError> {
        self.bind(text, |_, _| {
            Ok(Binding {
                action,
                order: None,
            })
        })
    }

    fn bind(
        &mut self,
        text: &str,
        make: impl FnOnce(&Self, &mut Sources) -> Result<Binding<V, S, I>, Vec<Diagnostic>>,
    ) -> Result<(), GrammarError> {
        // The texts that are read here are for messages alone.
        let (mut sources, _) = self.grammar.recipe();
        let found = sources.select(text).and_then(|selections| {
            for selection in &selections {
                sources.check(selection)?;
                self.check_runs(selection)?;
            }
            Ok((selections, Arc::new(make(self, &mut sources)?)))
        });
        let (selections, binding) = found.map_err(|found| refusal(&sources, found))?;
        let bound = |selection: Selection| (selection.selector, Arc::clone(&binding));
        self.bindings.extend(selections.into_iter().map(bound));
        Ok(())
    }

    fn reused(
        &self,
        reuse: &Reuse,
        sources: &mut Sources,
    ) -> Result<Binding<V, S, I>, Vec<Diagnostic>> {
        let selections = sources.select(&reuse.source)?;
        let location = selections
            .last()
            .map(|last| last.location)
            .unwrap_or_default();
        let fail = |message, help| Vec::from([Diagnostic::error(location, message, help)]);
        let [Selection { selector, .. }] = &selections[..] else {
            return Err(fail(
                "only one action can be reused".into(),
                "name one alternative",
            ));
        };
        let Some(binding) = self.bound(Some(selector), &selector.whole_rule()) else {
            let message = format!("`{}` has no action to reuse", reuse.source.escape_debug());
            return Err(fail(message, "attach one with `Evaluator::on` first"));
        };
        let order = match &binding.order {
            Some(order) => picked(&reuse.operands, order)
                .map_err(|message| fail(message, "list more operands"))?,
            None => reuse.operands.clone(),
        };
        Ok(Binding {
            action: Arc::clone(&binding.action),
            order: Some(order),
        })
    }

    /// Refuses an action that would silently never run. A rule that is not reached yet may be later.
    fn check_runs(&self, selection: &Selection) -> Result<(), Vec<Diagnostic>> {
        let Selection {
            selector,
            name,
            location,
        } = selection;
        let (grammar, rule) = (
            &self.grammar.compiled.resolution.grammar,
            selector.whole_rule(),
        );
        let makes_node = |&kind: &KindId| {
            grammar.starts.contains(&kind)
                || matches!(
                    grammar.rule(kind).visibility,
                    Visibility::Node | Visibility::Text
                )
        };
        // A core rule may have the name of one of the user's.
        let kinds = (0..grammar.rules.len()).map(KindId::new);
        let kinds = kinds.filter(|kind| self.numbering.rules[kind.index()].0 == rule);
        let (message, help) = match kinds.max_by_key(makes_node) {
            Some(kind) if !makes_node(&kind) => (
                format!("`{name}` makes no node, so its action would never run"),
                "keep the rule, or attach the action to one that holds it",
            ),
            Some(kind) if selector.is_alternative() && !self.is_tagged(kind) => (
                format!("`{name}` is a leaf, whose alternatives are not told apart"),
                "attach the action to the rule, by its name alone",
            ),
            _ => return Ok(()),
        };
        Err([Diagnostic::error(*location, message, help)].into())
    }

    pub(super) fn is_tagged(&self, kind: KindId) -> bool {
        self.numbering.rules[kind.index()].1
    }

    pub(super) fn binding(&self, kind: KindId, tag: u32) -> Option<&Binding<V, S, I>> {
        let Numbering {
            rules,
            alternatives,
        } = &*self.numbering;
        let alternative = tag.checked_sub(1).map(|note| &alternatives[note as usize]);
        self.bound(alternative, &rules[kind.index()].0)
    }

    fn bound(&self, alternative: Option<&Selector>, rule: &Selector) -> Option<&Binding<V, S, I>> {
        let mut selectors = alternative.into_iter().chain([rule]);
        Some(selectors.find_map(|selector| self.bindings.get(selector))?)
    }
}

impl<V, S: ?Sized, I: ?Sized> Clone for Language<V, S, I> {
    fn clone(&self) -> Self {
        Self {
            grammar: self.grammar.clone(),
            numbering: Arc::clone(&self.numbering),
            bindings: self.bindings.clone(),
        }
    }
}
