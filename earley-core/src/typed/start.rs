//! The traits by which generated code offers its start rules to the entry points.

use super::reader::NodeReader;
use super::source::Source;
use crate::derivation::Derivation;
use crate::error::Error;
use crate::limits::Limits;
use crate::parser::RawParser;

/// The type of a start rule. `grammar!` implements it.
pub trait Start {
    #[doc(hidden)]
    const ID: u32;

    #[doc(hidden)]
    const HAS_ACTIONS: bool;

    /// By kind of node, the bits of `rule_use`. It is empty if the grammar has no actions.
    #[doc(hidden)]
    const USES: &'static [u8] = &[];

    /// The codes of a lexer's tokens that carry a value.
    #[doc(hidden)]
    const VALUED: &'static [u8] = &[];

    #[doc(hidden)]
    fn engine() -> &'static RawParser;
}

/// The type of a start rule over text or bytes. `grammar!` implements it.
pub trait TextStart: Start {
    /// `str`, or `[u8]` under `#![bytes]`.
    type Input: ?Sized + AsRef<[u8]> + 'static;
}

/// The type of a start rule over tokens of type `K`. `grammar!` implements it.
pub trait TokenStart<K>: Start {
    /// What messages call each token of the table.
    #[doc(hidden)]
    const NAMES: &'static [&'static str];

    /// The token's place in the table, or a place past its end.
    #[doc(hidden)]
    fn code(token: &K) -> u8;
}

/// Says that a start rule makes a `T` of the input `I`, with the state `S`, or fails with an `E`.
/// `grammar!` implements it.
// As associated types these would have to be as public as the rule's type, and a user's need not be.
pub trait Build<I, T, S: ?Sized, E>: Start {
    #[doc(hidden)]
    fn build(reader: NodeReader<'_, I, E>, state: &mut S) -> Result<T, E>;
}

/// Builds the value of the start rule `R` from a derivation of `source`.
#[inline]
pub(super) fn build<R: Build<I, T, S, E>, I: Source, T, S: ?Sized, E: From<Error>>(
    source: I,
    mut derivation: Derivation,
    limits: &Limits,
    state: &mut S,
) -> Result<T, E> {
    let tables = R::engine().tables();
    let parts = derivation.parts(tables.starts[R::ID as usize], R::HAS_ACTIONS);
    let reader = NodeReader::new(source, tables.unit(), parts, limits);
    R::build(reader, state)
}
