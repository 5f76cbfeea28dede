//! Templates: rules with parameters, such as `list<x> = x *("," x)`.
//!
//! Most uses are written out in place, so `list<name>` gives the very tree and types that
//! `name *("," name)` gives. A template that needs a node or a name, because it is recursive or has
//! an attribute or a value, gets an *instance* for each list of arguments instead: an ordinary rule,
//! called `list<name>`.
//!
//! This module finds out what each template is. Lowering expands them.

mod recursion;
mod survey;
mod uses;

pub(super) use survey::{Expansion, Templates};
pub(super) use uses::{MAX_EXPANDED_DEPTH, too_deep};
