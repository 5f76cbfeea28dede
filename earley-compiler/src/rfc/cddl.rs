//! Keeps CDDL (RFC 8610) out of the grammar.
//!
//! CDDL describes CBOR and JSON data in rules such as `label = int / tstr`, many of which are valid
//! ABNF too. In a document that names CDDL, a candidate therefore needs a sign of being ABNF.

use std::collections::{HashMap, HashSet};

use super::candidates::Candidate;
use super::select::names_in;
use crate::abnf::core_rules::is_core_rule;
use crate::abnf::line::Line;
use crate::ast::{Expr, ExprKind, Location};
use crate::definition::Name;

/// Takes the CDDL out of `candidates`, and returns what to say of each piece.
pub(super) fn remove(
    candidates: &mut Vec<Candidate>,
    lines: &[Line<'_>],
) -> Vec<(Location, String)> {
    if candidates.is_empty() || !lines.iter().any(|line| line.text.contains("CDDL")) {
        return Vec::new();
    }
    let mut in_block: HashMap<_, Vec<_>> = HashMap::new();
    for found in candidates.iter() {
        in_block.entry(found.block).or_default().push(found);
    }
    let mut is_abnf = HashSet::new();
    let mut pending = Vec::new();
    for block in in_block.values() {
        let has_cddl = block.iter().any(|found| found.definition.broken);
        let has_abnf = block.iter().any(|found| is_only_abnf(found));
        pending.extend((block.iter()).filter(|found| is_only_abnf(found) || has_abnf && !has_cddl));
    }
    let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
    for found in candidates.iter().filter(|found| !found.definition.broken) {
        by_name.entry(found.key.as_str()).or_default().push(found);
    }
    // A name that such a rule defines needs no other definition, which CDDL may have.
    for found in &pending {
        let found: &&Candidate = found;
        by_name.remove(found.key.as_str());
    }
    while let Some(found) = pending.pop() {
        is_abnf.insert(found.definition.location);
        for name in names_in(&found.definition.body) {
            pending.extend(by_name.remove(name.as_str()).into_iter().flatten());
        }
    }
    let foreign = candidates.extract_if(.., |found| !is_abnf.contains(&found.definition.location));
    let report = |Candidate { definition, .. }| {
        let message = format!("`{}` was left out: it reads as CDDL", definition.name);
        (definition.location, message)
    };
    foreign.map(report).collect()
}

/// Whether a candidate has what CDDL has not: a `%x` value, a core rule, a repetition outside any
/// brackets, or a string that is part of a sequence. CDDL's sequences have commas.
fn is_only_abnf(found: &Candidate) -> bool {
    let is_string = |part: &Expr<Name>| matches!(part.kind, ExprKind::Literal { .. });
    let is_sign = |expr: &Expr<Name>| match &expr.kind {
        ExprKind::Series(_) | ExprKind::Range(..) => true,
        ExprKind::Rule(name) => is_core_rule(&name.rule) && !name.rule.contains(char::is_lowercase),
        ExprKind::Seq(parts) => parts.iter().any(is_string),
        _ => false,
    };
    let body = &found.definition.body;
    let is_repetition = matches!(body.kind, ExprKind::Repeat { max: None, .. });
    !found.definition.broken && (is_repetition || body.descendants().any(is_sign))
}
