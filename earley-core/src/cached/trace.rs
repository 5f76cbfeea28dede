//! Writes down the derivation that a path stands for.
//!
//! A path runs backwards, so a node's end is met before its start, and the nodes are filled in from
//! the last to the first. That suits climbed rules too: by the time the start of the innermost part is
//! met, all the nodes that start there are known.

use alloc::{vec, vec::Vec};

use earley_tables::{CornerId, KindId, Program};

use super::intern::vec_bytes;
use super::path::{Entry, Path};
use super::threads::{Climbing, Links, MAX_CLOSES, Stroke};
use crate::derivation::{Derivation, RawNode};
use crate::error::{ErrorKind, Stop};
use crate::job::Job;
use crate::limits::{Limit, Meter};

/// The most bytes of stacks that are kept for the next parse.
const KEPT_BYTES: usize = 64 << 10;

/// The chosen derivation.
pub(crate) struct Chosen {
    pub(crate) derivation: Derivation,
    /// Whether the input surely has no other tree.
    pub(crate) unique: bool,
}

/// A node whose end has been seen but not its start. The low half is that end, and the high half
/// the index of the first node that is not under it. As one word, it is copied in one step.
#[derive(Clone, Copy, Default)]
struct Unopened(u64);

impl Unopened {
    #[inline(always)]
    fn new(end: u32, after: u32) -> Self {
        Self(u64::from(end) | u64::from(after) << 32)
    }

    /// The finished node, given the index after its own.
    #[inline(always)]
    fn opened(self, kind: KindId, start: u32, next: usize) -> RawNode {
        RawNode {
            kind,
            start,
            end: self.0 as u32,
            descendants: (self.0 >> 32) as u32 - next as u32,
        }
    }
}

/// Stacks that are worth keeping between small parses, each of which leaves them empty.
#[derive(Default)]
pub(super) struct Scratch {
    /// The room for the stack of unopened nodes.
    unopened: Vec<Unopened>,
    /// The corners that were climbed, whose nodes are opened as soon as their first child is. Each
    /// comes with the value of [`Writer::climbed`] before it.
    corners: Vec<(CornerId, KindId, usize)>,
}

/// How far the writing has come. It is passed by value, so that it stays in registers.
#[derive(Clone, Copy)]
struct Cursor {
    /// How many nodes are still to be written.
    nodes: usize,
    /// How many are unopened.
    height: usize,
}

/// Writes a derivation from its end to its start.
struct Writer<'a> {
    program: &'a Program,
    unopened: Vec<Unopened>,
    corners: &'a mut Vec<(CornerId, KindId, usize)>,
    /// The height at which the node of the latest climbed corner is the topmost unopened one, or
    /// `usize::MAX` if there is none.
    climbed: usize,
    nodes: &'a mut [RawNode],
    /// The part of the tape that is still to be written.
    tape: &'a mut [u32],
}

pub(super) fn trace(
    job: Job<'_>,
    links: &Links,
    path: &Path,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Chosen, Stop> {
    let over = |limit: Limit, offset| Stop {
        kind: ErrorKind::Limit(limit),
        offset,
    };
    let (nodes, words, held) = (path.nodes, path.words, path.bytes());
    let bytes = nodes * size_of::<RawNode>() as u64 + words * size_of::<u32>() as u64 + held as u64;
    let bytes = usize::try_from(bytes)
        .ok()
        .filter(|_| nodes < u32::MAX.into());
    let fits = bytes
        .ok_or(Limit::Memory)
        .and_then(|bytes| meter.hold(bytes));
    fits.map_err(|limit| over(limit, job.input.len()))?;

    let mut cursor = Cursor {
        nodes: nodes as usize,
        height: 0,
    };
    let blank = RawNode {
        kind: KindId(0),
        start: 0,
        end: 0,
        descendants: 0,
    };
    let (mut nodes, mut tape) = (vec![blank; cursor.nodes], vec![0; words as usize]);
    let mut writer = Writer {
        program: &job.tables.program,
        unopened: core::mem::take(&mut scratch.unopened),
        corners: &mut scratch.corners,
        climbed: usize::MAX,
        nodes: &mut nodes,
        tape: &mut tape,
    };
    for stretch in path.backwards() {
        cursor = writer.write(links.strokes(), stretch, cursor);
    }
    scratch.unopened = writer.unopened;
    if vec_bytes(&scratch.unopened) + vec_bytes(&scratch.corners) > KEPT_BYTES {
        *scratch = Scratch::default();
    }
    if let Some(node) = too_deep(&nodes, meter.limits.nesting) {
        return Err(over(Limit::Nesting, node.start as usize));
    }
    Ok(Chosen {
        derivation: Derivation { nodes, tape },
        unique: !path.merged,
    })
}

/// The first node that lies more than `limit` deep.
fn too_deep(nodes: &[RawNode], limit: usize) -> Option<&RawNode> {
    if nodes.len() <= limit {
        return None;
    }
    let mut open = Vec::new();
    nodes.iter().enumerate().find_map(|(index, node)| {
        while open.pop_if(|last| *last < index).is_some() {}
        open.push(index + node.descendants as usize);
        (open.len() > limit).then_some(node)
    })
}

impl Writer<'_> {
    /// Takes in one stretch.
    #[inline(never)]
    fn write(&mut self, strokes: &[Stroke], stretch: &[Entry], mut cursor: Cursor) -> Cursor {
        for &(first, at) in stretch {
            let mut next = first.index();
            loop {
                let stroke = &strokes[next - 1];
                if stroke.has_word {
                    self.write_word(if stroke.is_mark { at } else { stroke.tag });
                }
                if stroke.opens > 0 {
                    cursor = self.open_as(stroke, 0, at, cursor);
                    if stroke.opens > 1 {
                        cursor = self.open_as(stroke, 1, at, cursor);
                    }
                }
                if stroke.closes > 0 {
                    if self.unopened.len() < cursor.height + MAX_CLOSES {
                        self.grow();
                    }
                    // Writing them all takes no longer, and those too many are not counted.
                    let closed = Unopened::new(at, cursor.nodes as u32);
                    self.unopened[cursor.height..cursor.height + MAX_CLOSES].fill(closed);
                    cursor.height += usize::from(stroke.closes);
                }
                match stroke.climbing {
                    None => {}
                    Some(Climbing::By(corner, kind)) => {
                        self.corners.push((corner, kind, self.climbed));
                        self.climbed = cursor.height;
                    }
                    Some(Climbing::Enter) => cursor = self.open_climbed(at, cursor),
                }
                if stroke.is_last {
                    break;
                }
                next += 1;
            }
        }
        cursor
    }

    #[cold]
    fn grow(&mut self) {
        let length = 2 * self.unopened.len() + 8 * MAX_CLOSES;
        self.unopened.resize(length, Unopened::default());
    }

    #[inline(always)]
    fn write_word(&mut self, word: u32) {
        *self
            .tape
            .split_off_last_mut()
            .expect("the words were counted") = word;
    }

    /// Writes one of the nodes that a stroke opens.
    #[inline(always)]
    fn open_as(&mut self, stroke: &Stroke, index: usize, at: u32, mut cursor: Cursor) -> Cursor {
        cursor = self.open(stroke.kinds[index], at, cursor);
        cursor.height -= usize::from(stroke.has_close[index]);
        if cursor.height == self.climbed && stroke.has_close[index] {
            cursor = self.open_climbed(at, cursor);
        }
        cursor
    }

    /// Writes the topmost unopened node.
    #[inline(always)]
    fn open(&mut self, kind: KindId, start: u32, mut cursor: Cursor) -> Cursor {
        let node = self.unopened[cursor.height - 1].opened(kind, start, cursor.nodes);
        cursor.nodes -= 1;
        self.nodes[cursor.nodes] = node;
        cursor
    }

    /// Opens the topmost nodes for as long as they are those of climbed corners.
    #[inline(never)]
    fn open_climbed(&mut self, start: u32, mut cursor: Cursor) -> Cursor {
        while cursor.height == self.climbed
            && let Some((corner, kind, outer)) = self.corners.pop()
        {
            let corner = &self.program.corners[corner.index()];
            for &tag in corner.tags.iter().rev() {
                self.write_word(tag);
            }
            cursor = self.open(kind, start, cursor);
            (cursor.height, self.climbed) = (cursor.height - 1, outer);
        }
        cursor
    }
}
