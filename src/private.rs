//! What generated code calls. Nothing here is stable.

pub use alloc::{sync::Arc, vec::Vec};
pub use core::fmt::{Debug, Formatter, Result as FmtResult};
pub use core::option::Option::{self, None, Some};

pub use earley_core::parser::{RawParser as Engine, StaticParser};
#[cfg(feature = "serde")]
pub use earley_core::typed::serialize;
pub use earley_core::typed::{
    Build, BuildStep, EnteredNode, FieldStack, Lexed, NodeReader, Objection, Pile, Recursive,
    Start, TextStart, TokenStart, ValueSlot, add_to_vec, blank_box, blank_span, boxed, debug,
    fill_box, fill_option, guard, overwrite, with_values,
};

pub use crate::__require_compile as require_compile;
pub use crate::__require_serde as require_serde;
#[cfg(feature = "compile")]
pub use crate::grammar::editable;

/// Stands in a branch that is never taken, without telling the compiler so.
pub fn never<T>() -> T {
    unreachable!()
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_serde {
    () => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_serde {
    () => {
        ::core::compile_error!("deriving `Serialize` needs the `serde` feature of earley-grammar");
    };
}

#[cfg(feature = "compile")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_compile {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "compile"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_compile {
    ($($items:tt)*) => {
        ::core::compile_error!("`#![editable]` needs the `compile` feature of earley-grammar");
    };
}
