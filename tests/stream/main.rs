//! Parse errors, completion, prefixes, streams, and grammars that change.
#![cfg(feature = "compile")]

mod editing;
mod errors;
mod random;
mod streams;

use std::io::{self, Read};

/// A reader that gives these chunks, one for each call, and then the end.
struct Chunks<'a>(std::collections::VecDeque<&'a [u8]>);

impl Read for Chunks<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.retain(|chunk| !chunk.is_empty());
        self.0.front_mut().map_or(Ok(0), |chunk| chunk.read(room))
    }
}
