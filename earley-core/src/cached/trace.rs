//! Writes down the derivation that a path stands for.
//!
//! A path runs backwards, so a node's end is met before its start, and the nodes are filled in from
//! the last to the first. That suits climbed rules too: by the time their `Enter` is met, all the
//! nodes that start there are known.

use alloc::{vec, vec::Vec};

use earley_tables::{CornerId, KindId, Program, Role};

use super::intern::vec_bytes;
use super::path::Path;
use super::threads::{Event, Links};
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

/// A node whose end has been seen but not its start.
#[derive(Clone, Copy)]
struct Unopened {
    end: u32,
    /// The index of the first node that is not under it.
    after: u32,
}

/// Stacks that are worth keeping between small parses, each of which leaves them empty.
#[derive(Default)]
pub(super) struct Scratch {
    unopened: Vec<Unopened>,
    /// The corners that were climbed, whose nodes are opened once the start of their climb is
    /// reached. A `None` separates one climb from the one around it.
    climbed: Vec<Option<CornerId>>,
}

/// Writes a derivation from its end to its start.
struct Writer<'a> {
    program: &'a Program,
    unopened: &'a mut Vec<Unopened>,
    climbed: &'a mut Vec<Option<CornerId>>,
    nodes: &'a mut [RawNode],
    tape: &'a mut [u32],
    /// How many nodes, and words of the tape, are still to be written.
    nodes_left: usize,
    words_left: usize,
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
    let Scratch { unopened, climbed } = scratch;
    let (nodes, words, held) = (path.nodes, path.words, path.bytes());
    let bytes = nodes * size_of::<RawNode>() as u64 + words * size_of::<u32>() as u64 + held as u64;
    let bytes = usize::try_from(bytes)
        .ok()
        .filter(|_| nodes < u32::MAX.into());
    let fits = bytes
        .ok_or(Limit::Memory)
        .and_then(|bytes| meter.hold(bytes));
    fits.map_err(|limit| over(limit, job.input.len()))?;

    let (nodes_left, words_left) = (nodes as usize, words as usize);
    let blank = RawNode {
        kind: KindId(0),
        start: 0,
        end: 0,
        descendants: 0,
    };
    let (mut nodes, mut tape) = (vec![blank; nodes_left], vec![0; words_left]);
    let mut writer = Writer {
        program: &job.tables.program,
        unopened,
        climbed,
        nodes: &mut nodes,
        tape: &mut tape,
        nodes_left,
        words_left,
    };
    for stretch in path.backwards() {
        for &(link, at) in stretch {
            writer.undo(links.events(link), at);
        }
    }
    if vec_bytes(unopened) + vec_bytes(climbed) > KEPT_BYTES {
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
    /// Takes in what happened at one position, which is given last event first.
    #[inline(always)]
    fn undo(&mut self, events: &[Event], at: u32) {
        for &event in events {
            match event {
                Event::Close => self.unopened.push(Unopened {
                    end: at,
                    after: self.nodes_left as u32,
                }),
                Event::Open(kind) => {
                    self.open(kind, at);
                    self.unopened.pop();
                }
                Event::OpenLast(kind) => self.open(kind, at),
                Event::Tag(value) => self.write(value),
                Event::Mark => self.write(at),
                Event::Leave(_) => self.climbed.push(None),
                Event::Climb(corner) => self.climbed.push(Some(corner)),
                Event::Enter(_) => self.open_climbed(at),
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, word: u32) {
        self.words_left -= 1;
        self.tape[self.words_left] = word;
    }

    #[inline(always)]
    fn open(&mut self, kind: KindId, start: u32) {
        let Unopened { end, after } = self.unopened[self.unopened.len() - 1];
        let descendants = after - self.nodes_left as u32;
        self.nodes_left -= 1;
        self.nodes[self.nodes_left] = RawNode {
            kind,
            start,
            end,
            descendants,
        };
    }

    #[inline(always)]
    fn open_climbed(&mut self, start: u32) {
        while let Some(Some(corner)) = self.climbed.pop() {
            let corner = &self.program.corners[corner.index()];
            corner.tags.iter().rev().for_each(|&tag| self.write(tag));
            if let Role::Node(kind) = self.program.rule(corner.owner).role {
                self.open(kind, start);
                self.unopened.pop();
            }
        }
    }
}
