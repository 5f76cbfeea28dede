//! The cached engine: a pushdown automaton that is built as inputs need it.
//!
//! A *state* holds everything that the parse may be in the middle of, but no input positions.
//! States therefore repeat, and a step that has been taken before is one lookup in a table. A step
//! that has not is a *miss*, and a `Semantics` works it out. There are two: `Sets` uses Earley's
//! algorithm and only recognises, and `Threads` simulates the program in order of preference, so
//! that it can choose a tree.
//!
//! Nesting would make new states at every level. So a state that nests is *split*: its bottom part
//! goes on a real stack as a *page*, and is *joined* to the state again when the parse returns to
//! it.
//!
//! Where states keep growing instead of repeating, the engine gives up and the general one takes
//! over.
//!
//! A good order to read the files in is `semantics` (what a miss asks), `table` and `scan` (the
//! inner loop), `cache` (how a miss fills the table), `run` (one pass over an input), and then
//! `sets` or `threads`. A tree comes from what a run of the threads has recorded, by way of `log`,
//! `path` and `trace`.

mod byte_set;
mod cache;
mod caches;
mod contests;
mod explain;
mod fed;
mod intern;
mod log;
mod loops;
mod paging;
mod path;
mod phrases;
mod pool;
mod record;
mod run;
mod scan;
mod semantics;
mod sets;
mod stepper;
mod suspended;
mod table;
mod threads;
mod trace;

pub(crate) use caches::Caches;
pub(crate) use pool::Pool;
pub(crate) use trace::Chosen;
