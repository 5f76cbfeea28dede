//! Why a candidate may be no rule.
//!
//! Legends, settings and pseudocode are often valid ABNF. So a candidate with nothing that only
//! ABNF has must be vouched for, by one that has, or by the text around it.

use std::collections::HashSet;

use super::candidates::Candidate;
use super::sections::Purpose;
use super::vocabulary::Style;
use crate::ast::ExprKind;

/// What a message about text that was left out advises.
pub(super) const RESTORE: &str = "if it belongs to the grammar, write it in a later source";

/// The doubt about each candidate. `uses` has the names that each refers to.
pub(super) fn doubts(
    candidates: &[Candidate],
    uses: &[Vec<String>],
    names_bnf: bool,
) -> Vec<Option<&'static str>> {
    let (mut blocks, mut defined, mut used) = (HashSet::new(), HashSet::new(), HashSet::new());
    for (found, names) in candidates.iter().zip(uses) {
        if is_sure(found) {
            blocks.insert(found.block);
            used.extend(names);
        }
        if is_sure(found) || is_string(found) && !found.is_tight {
            defined.insert(&found.key);
        }
    }
    let doubt = |(found, names): (&Candidate, &Vec<String>)| {
        let name = &found.definition.name.rule;
        let is_among_rules =
            found.section.purpose >= Purpose::Formal || blocks.contains(&found.block);
        let is_setting = found.is_embedded
            || !found.is_distinctive
            || name.len() == 1
            || found.style != Style::Abnf && !is_among_rules;
        let is_named_as_rule = name.len() > 1
            && !name.contains('_')
            && (name.contains('-') || is_string(found) && name.contains(char::is_uppercase));
        let is_tied = found.is_announced
            || used.contains(&found.key)
            || names.iter().any(|name| defined.contains(name))
            || (names_bnf || !blocks.is_empty()) && (found.is_distinctive || is_named_as_rule);
        Some(match found.style {
            _ if found.definition.broken => "it is not valid ABNF",
            _ if found.is_example => "it is given as an example",
            _ if found.is_tight && is_setting => "it reads as a setting in an example",
            _ if found.is_embedded && !found.is_distinctive => "it stands inside other text",
            Style::Sentence if !(is_among_rules && used.contains(&found.key)) => {
                "it reads as a sentence"
            }
            Style::Formula if !is_among_rules => "it reads as a formula or a value",
            Style::Neutral if !is_among_rules && !is_tied => "nothing ties it to the grammar",
            _ => return None,
        })
    };
    candidates.iter().zip(uses).map(doubt).collect()
}

/// Whether a candidate can hardly be anything but ABNF.
pub(super) fn is_sure(found: &Candidate) -> bool {
    found.style == Style::Abnf && !found.definition.broken && !found.is_tight
}

pub(super) fn is_string(found: &Candidate) -> bool {
    matches!(found.definition.body.kind, ExprKind::Literal { .. })
}

/// Whether a candidate is a setting that is not even valid ABNF, and has no sign of being meant so.
pub(super) fn is_data(found: &Candidate) -> bool {
    found.definition.broken
        && found.is_tight
        && found.section.purpose < Purpose::Formal
        && (found.style != Style::Abnf || found.key.len() == 1)
}
