//! Picks characters, or bytes, from the sets of an alphabet.

use std::prelude::rust_2024::*;
use std::vec;

use earley_tables::{Alphabet, Class, SetId, Unit};

/// The length of what cannot be derived.
pub(super) const NEVER: usize = usize::MAX;

/// SplitMix64, so that a seed gives the same sentences on every platform.
#[derive(Clone)]
pub(super) struct Random(pub u64);

impl Random {
    /// A number below `bound`, which is not 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((bits ^ bits >> 31) % bound as u64) as usize
    }
}

type Range = (u32, u32);

const PRINTABLE: Range = (0x20, 0x7E);
/// One terminal in so many is picked from its whole set, printable or not.
const ODD_ONE_IN: usize = 8;

#[derive(Clone)]
pub(super) struct Characters {
    unit: Unit,
    /// By [`SetId`]: sorted ranges, each within one class, and printable all through or nowhere.
    sets: Vec<Vec<Range>>,
}

impl Characters {
    /// `single_line` leaves CR and LF out of every set.
    pub fn new(alphabet: &Alphabet, single_line: bool) -> Self {
        let mut zones = if single_line {
            vec![(0, 0x09), (0x0B, 0x0C), (0x0E, 0x1F)]
        } else {
            vec![(0, 0x1F)]
        };
        zones.extend([PRINTABLE, (0x7F, 0xD7FF), (0xE000, 0x10_FFFF)]);
        let mut pieces = Vec::new();
        for class in (0..alphabet.classes).map(Class) {
            for (first, last) in alphabet.ranges(|other| other == class) {
                let cut = zones
                    .iter()
                    .map(|zone| (first.max(zone.0), last.min(zone.1)));
                pieces.extend(
                    cut.filter(|piece| piece.0 <= piece.1)
                        .map(|piece| (piece, class)),
                );
            }
        }
        pieces.sort_unstable();
        let members = |set| {
            let inside = pieces
                .iter()
                .filter(|piece| alphabet.contains(SetId::new(set), piece.1));
            inside.map(|piece| piece.0).collect()
        };
        let sets = (0..alphabet.sets.len() / alphabet.set_words())
            .map(members)
            .collect();
        Self {
            unit: alphabet.unit,
            sets,
        }
    }

    fn width(&self, terminal: u32) -> usize {
        match self.unit {
            Unit::Octet => 1,
            Unit::Scalar => char::from_u32(terminal).map_or(NEVER, char::len_utf8),
        }
    }

    /// The fewest bytes that a terminal of `set` takes.
    pub fn narrowest(&self, set: SetId) -> usize {
        self.sets[set.index()]
            .first()
            .map_or(NEVER, |range| self.width(range.0))
    }

    /// Appends a terminal of `set`, at most `spare` bytes wider than the narrowest, and returns by
    /// how many it is wider.
    pub fn write(&self, set: SetId, spare: usize, random: &mut Random, out: &mut Vec<u8>) -> usize {
        let all = &self.sets[set.index()][..];
        let printable = &all[all.partition_point(|range| range.0 < PRINTABLE.0)
            ..all.partition_point(|range| range.0 <= PRINTABLE.1)];
        let ranges = if printable.is_empty() || random.below(ODD_ONE_IN) == 0 {
            all
        } else {
            printable
        };
        let (first, last) = ranges[random.below(ranges.len())];
        let mut terminal = first + random.below((last - first + 1) as usize) as u32;
        if self.width(terminal) - self.narrowest(set) > spare {
            terminal = all[0].0;
        }
        match (self.unit, char::from_u32(terminal)) {
            (Unit::Scalar, Some(c)) => out.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => out.push(terminal as u8),
        }
        self.width(terminal) - self.narrowest(set)
    }
}
