//! The examples in the manual of the first release, which run as doctests. They never change.

#[doc = include_str!("manual/readme.md")]
mod readme {}

#[doc = include_str!("manual/macro.md")]
mod macro_page {}

#[doc = include_str!("manual/actions.md")]
mod actions {}

#[doc = include_str!("manual/counted-data.md")]
mod counted_data {}

#[doc = include_str!("manual/errors.md")]
mod errors {}

#[doc = include_str!("manual/exclusion.md")]
mod exclusion {}

#[doc = include_str!("manual/extensible.md")]
mod extensible {}

#[doc = include_str!("manual/forests.md")]
mod forests {}

#[doc = include_str!("manual/grammar.md")]
mod grammar {}

#[doc = include_str!("manual/lexers.md")]
mod lexers {}

#[doc = include_str!("manual/limits.md")]
mod limits {}

#[doc = include_str!("manual/migrating.md")]
mod migrating {}

#[doc = include_str!("manual/precedence.md")]
mod precedence {}

#[doc = include_str!("manual/rfcs.md")]
mod rfcs {}

#[doc = include_str!("manual/runtime-grammars.md")]
mod runtime_grammars {}

#[doc = include_str!("manual/streaming.md")]
mod streaming {}

#[doc = include_str!("manual/types.md")]
mod types {}

#[doc = include_str!("manual/rustdoc.md")]
mod rustdoc {}
