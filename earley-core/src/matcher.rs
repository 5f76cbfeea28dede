//! Terminals that a Rust function matches.

/// What a matcher function says of the input from its place onwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scan {
    /// It matches this many bytes, which is at least one. More than it was shown counts as
    /// [`Scan::Incomplete`].
    Match(usize),
    /// It does not match, whatever follows.
    NoMatch,
    /// It cannot tell without more input. At the end of the input this is no match.
    Incomplete,
}

/// A matcher function. It is shown the rest of the input, and must always say the same of it.
pub type Matcher = fn(&[u8]) -> Scan;
