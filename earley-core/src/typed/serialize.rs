//! What `#![derive(serde::Serialize)]` needs.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::boxed::Boxed;
use super::guard::guard;
use super::owned::OwnedSpan;
use super::span::Span;

/// A struct of `text`, `start` and `end`.
impl<I: ?Sized + Serialize> Serialize for Span<'_, I>
where
    Self: core::ops::Deref<Target = I>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut span = serializer.serialize_struct("Span", 3)?;
        span.serialize_field("text", &**self)?;
        span.serialize_field("start", &self.range().start)?;
        span.serialize_field("end", &self.range().end)?;
        span.end()
    }
}

/// The same as for a [`Span`].
impl<I: ?Sized + AsRef<[u8]>> Serialize for OwnedSpan<I>
where
    for<'a> Span<'a, I>: Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_span().serialize(serializer)
    }
}

impl<T: Serialize> Serialize for Boxed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        guard(|| T::serialize(self, serializer))
    }
}

/// Writes the offsets alone: the text of every inner node would make the output quadratic.
pub fn range<I: ?Sized, S: Serializer>(span: &Span<'_, I>, to: S) -> Result<S::Ok, S::Error> {
    span.range().serialize(to)
}

/// The same as [`range`].
pub fn owned_range<I: ?Sized, S: Serializer>(
    span: &OwnedSpan<I>,
    to: S,
) -> Result<S::Ok, S::Error> {
    span.range().serialize(to)
}

/// Writes a field through which a type holds itself without a [`Boxed`].
pub fn guarded<T: Serialize, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    guard(|| value.serialize(to))
}
