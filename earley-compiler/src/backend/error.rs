//! What the passes report.

use crate::ast::Location;

/// Why a grammar that resolved has no tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError {
    /// What is wrong, naming the rule.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// Where.
    pub location: Location,
}

impl BuildError {
    pub(super) fn in_rule(rule: &str, problem: &str, help: &str, location: Location) -> Self {
        Self {
            message: format!("in rule `{rule}`, {problem}"),
            help: help.into(),
            location,
        }
    }
}
