//! Facts about a resolved grammar on which the checks, the backend and the macro must agree.
//!
//! Each is decided here and nowhere else. If the macro took a rule for a leaf and the backend did
//! not, for example, a generated builder would look for a node that the engine never made.

mod calls;
mod leaves;
mod nullability;
mod skipping;

pub(crate) use calls::callers;
pub use calls::only_skipped;
pub use leaves::Leaves;
pub use nullability::{Emptiness, Nullability};
pub(crate) use skipping::Skipping;
