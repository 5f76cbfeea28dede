//! Groups the terminals that no set tells apart. A grammar that uses only `ALPHA` and `"x"` has
//! three classes: `x` and `X`, the other letters, and all the rest.

use earley_tables::order::Order;
use earley_tables::{Alphabet, Class, Op, SetId, Unit};

use super::draft::Draft;
use super::terminals::{SURROGATES, Terminals, last_terminal};
use crate::hash::Map;

/// Interned bit sets of classes.
pub(super) struct ClassSets {
    pub(super) words: usize,
    bits: Vec<u64>,
    ids: Map<Vec<u64>, SetId>,
}

impl ClassSets {
    pub(super) fn intern(&mut self, set: &[u64]) -> SetId {
        if let Some(&id) = self.ids.get(set) {
            return id;
        }
        let id = SetId::new(self.ids.len());
        self.ids.insert(set.to_vec(), id);
        self.bits.extend_from_slice(set);
        id
    }

    pub(super) fn get(&self, id: SetId) -> &[u64] {
        &self.bits[id.index() * self.words..][..self.words]
    }

    /// Combines two sets word by word.
    pub(super) fn combine(&mut self, a: SetId, b: SetId, how: fn(u64, u64) -> u64) -> SetId {
        let set: Vec<_> = self
            .get(a)
            .iter()
            .zip(self.get(b))
            .map(|(&a, &b)| how(a, b))
            .collect();
        self.intern(&set)
    }

    pub(super) fn overlap(&self, a: SetId, b: SetId) -> bool {
        self.get(a).iter().zip(self.get(b)).any(|(a, b)| a & b != 0)
    }

    pub(super) fn into_words(self) -> Vec<u64> {
        self.bits
    }
}

pub(super) fn insert(set: &mut [u64], class: Class) {
    set[class.index() / 64] |= 1 << (class.0 % 64);
}

/// Makes the alphabet, and changes the sets in the program's ops from terminals to classes. Later
/// passes add more sets, so the sets are returned apart from the alphabet.
pub(super) fn classify(draft: &mut Draft, unit: Unit) -> (Alphabet, ClassSets) {
    let mut used: Vec<SetId> = draft
        .program
        .ops
        .iter_mut()
        .filter_map(set_of)
        .map(|s| *s)
        .collect();
    used.order();
    used.dedup();
    let sets: Vec<&Terminals> = used.iter().map(|set| &draft.sets[set.index()]).collect();

    let narrow = if unit == Unit::Scalar { 0x80 } else { 0x100 };
    let cuts = cuts(&sets, unit, narrow);
    let pieces: Vec<_> = sets.iter().map(|set| pieces(set, &cuts)).collect();
    let classes = refine(cuts.len(), &pieces);

    let mut wide: Vec<_> = cuts.iter().copied().zip(classes.iter().copied()).collect();
    let narrow = wide.drain(..narrow as usize).map(|run| run.1).collect();
    wide.dedup_by_key(|run| run.1);
    let count = classes.iter().map(|class| class.0 + 1).max().unwrap_or(1);
    let alphabet = Alphabet {
        unit,
        classes: count,
        narrow,
        wide,
        sets: Vec::new(),
    };

    let words = alphabet.set_words();
    let mut class_sets = ClassSets {
        words,
        bits: Vec::new(),
        ids: Map::default(),
    };
    let mut renamed = vec![SetId(0); draft.sets.len()];
    for (old, pieces) in used.iter().zip(&pieces) {
        let mut bits = vec![0; words];
        for &piece in pieces {
            insert(&mut bits, classes[piece]);
        }
        renamed[old.index()] = class_sets.intern(&bits);
    }
    for set in draft.program.ops.iter_mut().filter_map(set_of) {
        *set = renamed[set.index()];
    }
    (alphabet, class_sets)
}

fn set_of(op: &mut Op) -> Option<&mut SetId> {
    match op {
        Op::Scan { set, .. } | Op::Guard { set, .. } => Some(set),
        _ => None,
    }
}

/// The first values of the pieces that the sets' ranges cut the terminals into. Surrogates never
/// occur, so they go with the piece before them and cost no class.
fn cuts(sets: &[&Terminals], unit: Unit, narrow: u32) -> Vec<u32> {
    let ends = sets
        .iter()
        .flat_map(|set| set.ranges())
        .flat_map(|range| [range.0, range.1 + 1]);
    let mut cuts: Vec<u32> = (0..=narrow).chain(ends).collect();
    for cut in cuts.iter_mut().filter(|cut| **cut == SURROGATES.0) {
        *cut = SURROGATES.1 + 1;
    }
    cuts.retain(|&cut| cut <= last_terminal(unit));
    cuts.order();
    cuts.dedup();
    cuts
}

/// The pieces that make up `set`, as indices into `cuts`.
fn pieces(set: &Terminals, cuts: &[u32]) -> Vec<usize> {
    let (mut pieces, mut at) = (Vec::new(), 0);
    for &(first, last) in set.ranges() {
        // Only the first range is searched for. In a large class the next is seldom far away.
        if pieces.is_empty() {
            at = cuts.partition_point(|&cut| cut < first);
        }
        while at < cuts.len() && cuts[at] <= last {
            if cuts[at] >= first {
                pieces.push(at);
            }
            at += 1;
        }
    }
    pieces
}

/// The coarsest partition of `0..len` in which each of `sets` is a union of classes.
fn refine(len: usize, sets: &[Vec<usize>]) -> Vec<Class> {
    let mut blocks = vec![0; len];
    // For each block, the block that the pieces of the latest set to cut it have moved to.
    let mut moved_to = vec![0];
    for set in sets {
        let first_new = moved_to.len();
        for &piece in set {
            let block = blocks[piece];
            if moved_to[block] < first_new {
                moved_to[block] = moved_to.len();
                moved_to.push(0);
            }
            blocks[piece] = moved_to[block];
        }
    }
    let mut classes = Map::default();
    let class_of = |block| {
        let next = Class::new(classes.len());
        *classes.entry(block).or_insert(next)
    };
    blocks.into_iter().map(class_of).collect()
}
