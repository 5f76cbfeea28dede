//! The cached engine: a pushdown automaton that is built as inputs need it.
//!
//! A state is everything the parse may be in the middle of, with no input positions in it, so
//! states repeat and a step is one table lookup. Only on a miss does a `Semantics` work the step
//! out: `Sets` by Earley's algorithm, to recognise, and `Threads` by ordered simulation, to
//! choose a tree. When a state nests deeply, the part that all its possibilities share is moved,
//! as a *page*, to a real stack, so deep and ever-changing nesting needs few states.
//!
//! Where states grow instead of repeating, the engine gives up and the general one takes over.

mod byte_set;
mod cache;
mod caches;
mod explain;
mod intern;
mod log;
mod paging;
mod path;
mod pool;
mod record;
mod run;
mod scan;
mod semantics;
mod sets;
mod suspended;
mod table;
mod threads;
mod trace;

pub(crate) use caches::Caches;
pub(crate) use pool::Pool;
pub(crate) use trace::Chosen;
