//! Decides which rules make nodes, by how they are used, from the start rules down.

use earley_tables::KindId;

use super::rules::{Verdicts, Worth};
use super::spelling::{Expr, Sort};
use crate::ast::ExprKind;
use crate::resolved::{Resolved, Visibility};

/// How the rules that make nodes use one rule.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// It is a part of its own somewhere.
    is_part: bool,
    /// It is a whole alternative, or a whole option.
    is_chosen: bool,
    /// It is in a run, along with other text or with more of itself.
    is_in_run: bool,
}

/// Sets the visibility of the rules. What is skipped, and what is a token, stay as they were.
pub(super) fn assign(grammar: &mut Resolved, verdicts: &Verdicts) {
    let mut survey = Survey {
        grammar,
        verdicts,
        uses: vec![Uses::default(); grammar.rules.len()],
        makes_node: vec![false; grammar.rules.len()],
        pending: Vec::new(),
    };
    grammar.starts.iter().for_each(|&start| survey.part(start));
    survey.finish_pending();
    // These call only each other, so each is decided after all its callers.
    for &index in verdicts.order.iter().rev() {
        let uses = survey.uses[index];
        let is_start = || grammar.starts.contains(&KindId::new(index));
        let is_worth_it = match verdicts.worth[index] {
            Worth::IfChosen => uses.is_chosen || uses.is_part && is_start(),
            Worth::IfAlone => uses.is_part,
            Worth::Never | Worth::Always => false,
        };
        if is_worth_it && !uses.is_in_run {
            survey.add_node(index);
            survey.finish_pending();
        }
    }

    let makes_node = survey.makes_node;
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        // Under `skip`, `Text` would stop the skipping. A leaf there has no nodes in it anyway.
        let is_text = verdicts.is_leaf[index] && !verdicts.speller.is_spaced;
        rule.visibility = match rule.visibility {
            Visibility::Node if !makes_node[index] => Visibility::Dropped,
            Visibility::Text if !makes_node[index] => Visibility::DroppedText,
            Visibility::Node if is_text => Visibility::Text,
            other => other,
        };
    }
}

struct Survey<'g> {
    grammar: &'g Resolved,
    verdicts: &'g Verdicts,
    uses: Vec<Uses>,
    makes_node: Vec<bool>,
    /// The rules that make nodes, and whose bodies have not been looked at.
    pending: Vec<usize>,
}

impl Survey<'_> {
    fn part(&mut self, rule: KindId) {
        self.uses[rule.index()].is_part = true;
        if self.verdicts.worth[rule.index()] == Worth::Always {
            self.add_node(rule.index());
        }
    }

    fn add_node(&mut self, index: usize) {
        if !core::mem::replace(&mut self.makes_node[index], true) {
            self.pending.push(index);
        }
    }

    fn finish_pending(&mut self) {
        let Verdicts {
            speller,
            bodies,
            is_leaf,
            ..
        } = self.verdicts;
        while let Some(index) = self.pending.pop() {
            if !is_leaf[index] {
                self.visit(&speller.mark(&bodies[index]), false);
            } else if speller.is_spaced && self.grammar.rules[index].visibility == Visibility::Node
            {
                self.run(&bodies[index]);
            }
        }
    }

    /// Looks at a marked expression, which is a whole alternative or option if `is_chosen`.
    fn visit(&mut self, expr: &Expr, is_chosen: bool) {
        match &expr.kind {
            &ExprKind::Rule(rule) => {
                self.uses[rule.index()].is_chosen |= is_chosen;
                self.part(rule);
            }
            ExprKind::Capture(inner) => match &inner.kind {
                ExprKind::Rule(_) => self.visit(inner, is_chosen),
                ExprKind::Except(kept, _) if self.survives_exclusion(kept) => {
                    self.visit(kept, false)
                }
                _ => self.run(inner),
            },
            // In `*(plain / hole)`, the characters between the holes are a run.
            ExprKind::Repeat { max, body, .. }
                if *max != Some(1) && matches!(body.kind, ExprKind::Alt(_)) =>
            {
                for part in body.children() {
                    match &part.kind {
                        ExprKind::Capture(text)
                            if self.verdicts.speller.spell(text).sort == Sort::Text =>
                        {
                            self.run(text)
                        }
                        _ => self.visit(part, true),
                    }
                }
            }
            ExprKind::Tag(_, inner) => self.visit(inner, is_chosen),
            ExprKind::Except(..) | ExprKind::NotBefore(_) => {}
            kind => {
                let is_choice = matches!(kind, ExprKind::Alt(_) | ExprKind::Repeat { min: 0, .. });
                expr.children().for_each(|part| self.visit(part, is_choice));
            }
        }
    }

    /// Whether the left side of an `except` is a rule with no nodes in it, which can make its own.
    fn survives_exclusion(&self, kept: &Expr) -> bool {
        let Verdicts {
            speller,
            bodies,
            is_leaf,
            ..
        } = self.verdicts;
        kept.rule().is_some_and(|rule| {
            is_leaf[rule.index()] || speller.spell(&bodies[rule.index()]).sort != Sort::Parts
        })
    }

    fn run(&mut self, expr: &Expr) {
        for rule in expr.descendants().filter_map(Expr::rule) {
            self.uses[rule.index()].is_in_run = true;
        }
    }
}
