//! Decides which rules make nodes, from `text`, `hide`, `skip` and `keep`.

use earley_tables::KindId;

use super::analysis::for_each_call;
use crate::ast::Location;
use crate::diagnostic::Diagnostic;
use crate::resolved::{Resolved, Visibility};

/// Where the user said each thing of one rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub text: Option<Location>,
    pub hide: Option<Location>,
    pub keep: Option<Location>,
}

/// Sets the visibility of rules that come as `Node` or `Core`.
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
    }
    if has_keep {
        drop_unkept(grammar, marks);
    }
}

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
