//! The tokens that were chosen under `#![language]`, and the way from them back to the text.
//!
//! The engines count positions in codes. One such position is two places in the text, since
//! skipped text may lie there: the end of one token and the start of the next. These are *edges*.
//! Position `p` has the edges `2p` and `2p + 1`, so for ` a + b`:
//!
//! ```text
//! position   0      1      2      3
//! edge       0  1   2  3   4  5   6  7
//! offset     0  1   2  3   4  5   6  6
//! ```
//!
//! A node from position 0 to 3 runs from edge 1 to edge 6. An empty node stands at the end of the
//! token before it, unless its parent starts there: then it stands where the parent does.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::{SpanMark, Start, wide_scalar};

use crate::derivation::{Derivation, RawNode};

#[derive(Clone, Debug)]
pub(crate) struct Tokens {
    /// The engines' input. Each code is written as a character, so it may take several positions.
    pub(crate) codes: Vec<u8>,
    /// The offset of each edge. The last is added by [`Self::close`].
    offsets: Vec<u32>,
}

impl Default for Tokens {
    fn default() -> Self {
        let (codes, offsets) = (Vec::new(), alloc::vec![0]);
        Self { codes, offsets }
    }
}

impl Tokens {
    /// Adds a token, and returns how many positions it takes.
    #[inline(always)]
    pub(crate) fn push(&mut self, code: u32, span: Range<usize>) -> usize {
        if code >= 0x80 {
            return self.push_wide(code, span);
        }
        self.codes.push(code as u8);
        (self.offsets).extend_from_slice(&[span.start as u32, span.end as u32]);
        1
    }

    fn push_wide(&mut self, code: u32, span: Range<usize>) -> usize {
        let code = char::from_u32(code).expect("the compiler keeps codes below the surrogates");
        self.push_bytes(code.encode_utf8(&mut [0; 4]).as_bytes(), span);
        code.len_utf8()
    }

    /// The code at `position`, and how many positions it takes.
    #[inline]
    pub(crate) fn code(&self, position: usize) -> (u32, usize) {
        match self.codes[position] {
            code @ ..0x80 => (code.into(), 1),
            _ => wide_scalar(&self.codes[position..]),
        }
    }

    /// Adds a terminal of a grammar without a lexer, as the bytes that it is written with.
    #[inline]
    pub(crate) fn push_bytes(&mut self, bytes: &[u8], span: Range<usize>) {
        for &byte in bytes {
            self.codes.push(byte);
            self.offsets
                .extend_from_slice(&[span.start as u32, span.end as u32]);
        }
    }

    /// The same without these ranges of positions, which are in order. It is not closed yet.
    #[inline]
    pub(crate) fn without(&self, removed: &[Range<usize>]) -> Self {
        let (mut kept, mut from, end) = (Self::default(), 0, self.codes.len());
        for range in removed.iter().chain([&(end..end)]) {
            kept.codes.extend_from_slice(&self.codes[from..range.start]);
            kept.offsets
                .extend_from_slice(&self.offsets[2 * from + 1..2 * range.start + 1]);
            from = range.end;
        }
        kept
    }

    pub(crate) fn truncate(&mut self, positions: usize) {
        self.codes.truncate(positions);
        self.offsets.truncate(2 * positions + 1);
    }

    /// The offset where the last token ends.
    pub(crate) fn end(&self) -> usize {
        self.offsets[2 * self.codes.len()] as usize
    }

    /// Says how long the text is, once all tokens are there.
    pub(crate) fn close(&mut self, length: usize) {
        self.offsets.push(length as u32);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.codes.capacity() + size_of::<u32>() * self.offsets.capacity()
    }

    /// The offset of each edge.
    pub(crate) fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    /// The offset where the token at `position` starts.
    pub(crate) fn start(&self, position: usize) -> usize {
        self.offsets[(2 * position + 1).min(self.offsets.len() - 1)] as usize
    }

    /// The text of the token at `position`.
    #[inline]
    pub(crate) fn span(&self, position: usize) -> Range<usize> {
        self.offsets[2 * position + 1] as usize..self.offsets[2 * position + 2] as usize
    }

    /// The edges of the root, which takes in what is skipped around the start rule.
    pub(crate) fn root_edges(&self) -> (u32, u32) {
        (0, 2 * self.codes.len() as u32 + 1)
    }

    /// The edges of these nodes, in place of their positions.
    pub(crate) fn to_edges(&self, nodes: &mut [RawNode]) {
        self.place_nodes(nodes, |edge| edge);
    }

    /// The derivation over the text for one over these tokens.
    pub(crate) fn to_text(&self, mut derivation: Derivation, start: Start) -> Derivation {
        let offset = |edge: u32| self.offsets[edge as usize];
        let (mut nodes, positions) = (derivation.nodes.iter(), self.codes.len() as u32);
        let mut tape = Vec::with_capacity(derivation.tape.len() + 2);
        tape.extend(start.skips.then(|| offset(1)));
        let mut words = derivation.tape.iter().copied();
        // Where the latest node with tokens in it starts, of those that are known to have begun.
        let mut latest_start = 0;
        while let Some(word) = words.next() {
            match SpanMark::from_tag(word) {
                None => tape.push(word),
                Some(SpanMark::Node(kind)) => {
                    for node in nodes.by_ref() {
                        if node.start < node.end {
                            latest_start = node.start;
                        }
                        if node.kind == kind {
                            break;
                        }
                    }
                }
                Some(SpanMark::Span) => {
                    let mut position = || words.next().expect("two marks follow a span's tag");
                    let (from, to) = (position(), position());
                    let (from, to) = edges(from, to, from == latest_start);
                    tape.extend([offset(from), offset(to)]);
                }
            }
        }
        tape.extend(start.skips.then(|| offset(edges(0, positions, true).1)));
        self.place_nodes(&mut derivation.nodes, offset);
        Derivation { tape, ..derivation }
    }

    #[inline]
    pub(crate) fn place_nodes(&self, nodes: &mut [RawNode], place: impl Fn(u32) -> u32) {
        // A node that starts where the latest one with tokens in it does is under that one.
        let mut latest_start = 0;
        for node in nodes.iter_mut() {
            if node.start < node.end {
                latest_start = node.start;
            }
            let (start, end) = edges(node.start, node.end, node.start == latest_start);
            (node.start, node.end) = (place(start), place(end));
        }
        let (start, end) = self.root_edges();
        (nodes[0].start, nodes[0].end) = (place(start), place(end));
    }
}

/// The edges of what lies between two positions. `leads` says that its parent starts with it.
#[inline]
pub(crate) fn edges(start: u32, end: u32, leads: bool) -> (u32, u32) {
    match start < end {
        true => (2 * start + 1, 2 * end),
        false => (2 * start + u32::from(leads), 2 * start + u32::from(leads)),
    }
}
