//! The grammars of the examples, which are measured and proved as they stand.

#[cfg(feature = "lua")]
#[path = "../../examples/grammars/lua.rs"]
pub mod lua;
#[cfg(feature = "python")]
#[path = "../../examples/grammars/python.rs"]
pub mod python;
