//! Decides which rules make nodes, from `text`, `hide`, `skip` and `keep`, and in which rules text
//! is skipped, from `tight` and `spaced`.

use core::mem::replace;

use earley_tables::KindId;

use super::analysis::for_each_call;
use crate::analysis::only_skipped;
use crate::ast::Location;
use crate::diagnostic::Diagnostic;
use crate::resolved::{Resolved, Spacing, Visibility};

/// The marks on one rule. Each is the place where the user wrote it, if they did.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub text: Option<Location>,
    pub hide: Option<Location>,
    pub keep: Option<Location>,
    pub tight: Option<Location>,
    pub spaced: Option<Location>,
}

/// Sets the visibility and spacing of the rules, which come as `Node` or `Core`.
pub(super) fn assign(
    grammar: &mut Resolved,
    marks: &[Marks],
    has_keep: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (index, (rule, marks)) in grammar.rules.iter_mut().zip(marks).enumerate() {
        let is_skip = grammar.skip == Some(KindId::new(index));
        let conflict = match (marks.hide, marks.text, marks.keep) {
            (Some(_), Some(text), _) => Some((text, "both `text` and hidden")),
            (Some(_), _, Some(keep)) => Some((keep, "both kept and hidden")),
            (_, _, Some(keep)) if is_skip => Some((keep, "both kept and skipped")),
            _ if marks.tight.is_some() => marks.spaced.map(|at| (at, "both `tight` and `spaced`")),
            _ => None,
        };
        if let Some((location, conflict)) = conflict {
            let message = format!("rule `{}` is {conflict}", rule.name);
            diagnostics.push(Diagnostic::error(
                location,
                message,
                "remove one of the two",
            ));
        }
        if is_skip || marks.hide.is_some() {
            rule.visibility = Visibility::Hidden;
        } else if marks.text.is_some()
            || marks.keep.is_some() && rule.visibility == Visibility::Core
        {
            rule.visibility = Visibility::Text;
        }
        if marks.tight.is_some() {
            rule.spacing = Spacing::Tight;
        } else if marks.spaced.is_some() {
            rule.spacing = Spacing::Spaced;
        }
    }
    check_kept(grammar, marks, diagnostics);
    check_spaced(grammar, marks, diagnostics);
    if has_keep {
        drop_unkept(grammar, marks);
    }
}

/// Reports each rule in `keep` that can make no node, since it is only ever skipped.
fn check_kept(grammar: &Resolved, marks: &[Marks], diagnostics: &mut Vec<Diagnostic>) {
    for id in only_skipped(grammar) {
        let rule = grammar.rule(id);
        // The macro keeps every rule that has a value, and has its own words for those.
        let keep = marks[id.index()].keep.filter(|&keep| keep != rule.location);
        if let Some(location) = keep.filter(|_| rule.visibility != Visibility::Hidden) {
            diagnostics.push(Diagnostic::error(
                location,
                format!(
                    "rule `{}` is kept, but it is only skipped, and skipped text makes no nodes",
                    rule.name
                ),
                "remove it from `keep`, or name it in the rules where its node is wanted",
            ));
        }
    }
}

/// Reports each `spaced` that can have no effect, since the rule is only ever part of a leaf.
fn check_spaced(grammar: &Resolved, marks: &[Marks], diagnostics: &mut Vec<Diagnostic>) {
    if marks.iter().all(|marks| marks.spaced.is_none()) {
        return;
    }
    let mut can_skip = vec![false; marks.len()];
    let mut pending = grammar.starts.clone();
    while let Some(id) = pending.pop() {
        let rule = grammar.rule(id);
        if rule.visibility == Visibility::Node && !replace(&mut can_skip[id.index()], true) {
            for_each_call(&rule.body, &mut |called| pending.push(called));
        }
    }
    for ((rule, marks), can_skip) in grammar.rules.iter().zip(marks).zip(can_skip) {
        if let (Some(location), false) = (marks.spaced, can_skip) {
            diagnostics.push(Diagnostic::error(
                location,
                format!("rule `{}` is `spaced`, but nothing can be skipped in it", rule.name),
                "nothing is skipped in a text or hidden rule, at any depth: make that rule `tight` instead",
            ));
        }
    }
}

/// Takes the node from every rule that is not named in `keep`, is no start rule, and cannot hold
/// the node of a named rule.
fn drop_unkept(grammar: &mut Resolved, marks: &[Marks]) {
    let mut holders = vec![Vec::new(); marks.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        if rule.visibility == Visibility::Node {
            for_each_call(&rule.body, &mut |called| {
                holders[called.index()].push(index)
            });
        }
    }
    let mut kept = vec![false; marks.len()];
    let mut pending: Vec<_> = (0..marks.len())
        .filter(|&index| marks[index].keep.is_some())
        .collect();
    while let Some(index) = pending.pop() {
        kept[index] = true;
        pending.append(&mut holders[index]);
    }
    for start in &grammar.starts {
        kept[start.index()] = true;
    }
    for (rule, kept) in grammar.rules.iter_mut().zip(kept) {
        rule.visibility = match rule.visibility {
            Visibility::Node if !kept => Visibility::Dropped,
            Visibility::Text if !kept => Visibility::DroppedText,
            other => other,
        };
    }
}
