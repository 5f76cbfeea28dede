//! The code in the manual runs as doctests.

#[doc = include_str!("../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../docs/actions.md")]
mod actions {}

#[doc = include_str!("../docs/ambiguity.md")]
mod ambiguity {}

#[doc = include_str!("../docs/counted-data.md")]
mod counted_data {}

#[doc = include_str!("../docs/exclusion.md")]
mod exclusion {}

#[doc = include_str!("../docs/grammar.md")]
mod grammar {}

#[doc = include_str!("../docs/language.md")]
mod language {}

#[doc = include_str!("../docs/lexers.md")]
mod lexers {}

#[doc = include_str!("../docs/markup.md")]
mod markup {}

#[doc = include_str!("../docs/migrating.md")]
mod migrating {}

#[doc = include_str!("../docs/precedence.md")]
mod precedence {}

#[doc = include_str!("../docs/types.md")]
mod types {}

#[doc = include_str!("../docs/values.md")]
mod values {}

#[doc = include_str!("../docs/limits.md")]
mod limits {}

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("../docs/errors.md")]
mod errors {}

#[doc = include_str!("../docs/recovery.md")]
mod recovery {}

#[cfg(feature = "compile")]
#[doc = include_str!("../docs/extensible.md")]
mod extensible {}

#[doc = include_str!("../docs/streaming.md")]
mod streaming {}

#[cfg(all(feature = "compile", feature = "serde"))]
#[doc = include_str!("../docs/forests.md")]
mod forests {}

#[cfg(feature = "compile")]
#[doc = include_str!("../docs/rfcs.md")]
mod rfcs {}

#[cfg(feature = "compile")]
#[doc = include_str!("../docs/runtime-grammars.md")]
mod runtime_grammars {}

#[cfg(all(feature = "compile", feature = "serde"))]
#[path = "../tests/released/manual.rs"]
mod released;
