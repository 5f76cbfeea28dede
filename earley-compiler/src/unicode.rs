//! The Unicode classes, such as `XID_START` and `unicode::alphabetic`.
//!
//! Each is an implied rule, as `ALPHA` is. Its definition is only a stand-in, and gets its hundreds
//! of ranges when a grammar reaches it, so that other grammars pay nothing.

use crate::ast::{Expr, ExprKind, Location};
use crate::definition::{Definition, Effect, Name};

/// The name and the sorted inclusive ranges of each class. `build.rs` writes them.
static CLASSES: &[(&str, &[(u32, u32)])] = include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    CLASSES.iter().map(|class| class.0)
}

pub(crate) fn is_class(name: &str) -> bool {
    names().any(|class| class.eq_ignore_ascii_case(name))
}

/// A stand-in for each class, said to be written at `location`. Its body is its name, as prose.
pub(crate) fn definitions(location: Location) -> impl Iterator<Item = Definition> {
    names().map(move |class| {
        let name = Name {
            namespace: None,
            rule: class.into(),
        };
        let body = Expr::new(ExprKind::Prose(class.into()), location);
        Definition::new(name, location, Effect::Define, body)
    })
}

/// The class of this name as alternatives of ranges, which the backend makes one set of.
pub(crate) fn alternatives<R>(name: &str, location: Location) -> Option<ExprKind<R>> {
    let (_, ranges) = CLASSES.iter().find(|class| class.0 == name)?;
    let range = |&(first, last): &(u32, u32)| Expr::new(ExprKind::Range(first, last), location);
    Some(ExprKind::Alt(ranges.iter().map(range).collect()))
}
