//! What the passes report.

use crate::ast::Location;

/// Why a grammar that resolved has no tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError {
    /// What is wrong, naming the rule.
    pub message: String,
    /// What to do about it.
    pub help: &'static str,
    /// Where.
    pub location: Location,
}
