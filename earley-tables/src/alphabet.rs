//! Terminals that the grammar never tells apart share a class, which keeps table rows short.

use alloc::vec::Vec;

id! {
    /// A class of terminals. [`Alphabet::end`] is the class after the last real one.
    pub Class
}
id! {
    /// A set of classes.
    pub SetId
}

/// What one terminal is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// A Unicode scalar value. The engine is only ever given valid UTF-8.
    #[default]
    Scalar,
    /// A byte. A lexer's tokens are parsed as one byte each.
    Octet,
}

/// The classes, and the sets of them that the tables mention.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    /// What one terminal is.
    pub unit: Unit,
    /// How many real classes there are.
    pub classes: u32,
    /// The class of each one-byte terminal: 128 entries for scalars, 256 for octets.
    pub narrow: Vec<Class>,
    /// The other scalars, as sorted (first value, class) runs starting at 0x80.
    pub wide: Vec<(u32, Class)>,
    /// Bit sets of [`Self::set_words`] words each, by [`SetId`].
    pub sets: Vec<u64>,
}

impl Alphabet {
    /// The class that stands for the end of the input. Only follow sets hold it.
    #[inline]
    pub fn end(&self) -> Class {
        Class(self.classes)
    }

    /// The length of one set in [`Self::sets`].
    #[inline]
    pub fn set_words(&self) -> usize {
        self.classes as usize / 64 + 1
    }

    /// Whether `class` is in `set`.
    #[inline]
    pub fn contains(&self, set: SetId, class: Class) -> bool {
        self.sets[set.index() * self.set_words() + class.index() / 64] >> (class.0 % 64) & 1 != 0
    }

    /// The class of a terminal.
    #[inline]
    pub fn class_of(&self, terminal: u32) -> Class {
        match self.narrow.get(terminal as usize) {
            Some(&class) => class,
            None => self.wide[self.wide.partition_point(|run| run.0 <= terminal) - 1].1,
        }
    }

    /// The class and byte length of the terminal at `at`; past the last, the end class and 0.
    #[inline]
    pub fn read(&self, input: &[u8], at: usize) -> (Class, usize) {
        let Some(&lead) = input.get(at) else {
            return (self.end(), 0);
        };
        if let Some(&class) = self.narrow.get(usize::from(lead)) {
            return (class, 1);
        }
        self.read_wide(&input[at..])
    }

    #[inline(never)]
    fn read_wide(&self, rest: &[u8]) -> (Class, usize) {
        let (scalar, width) = wide_scalar(rest);
        (self.class_of(scalar), width)
    }

    /// The terminals whose class passes `wanted`, as sorted inclusive ranges.
    pub fn ranges(&self, wanted: impl Fn(Class) -> bool) -> Vec<(u32, u32)> {
        let narrow = (0..).zip(&self.narrow).map(|(at, &class)| (at, at, class));
        let wide = self
            .wide
            .iter()
            .enumerate()
            .map(|(index, &(first, class))| {
                let last = self.wide.get(index + 1).map_or(0x10_FFFF, |run| run.0 - 1);
                (first, last, class)
            });
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        for (first, last, _) in narrow.chain(wide).filter(|run| wanted(run.2)) {
            match ranges.last_mut() {
                Some(previous) if previous.1 + 1 == first => previous.1 = last,
                _ => ranges.push((first, last)),
            }
        }
        ranges
    }
}

/// The value and length of the character of several bytes that this valid UTF-8 starts with.
#[inline]
pub fn wide_scalar(text: &[u8]) -> (u32, usize) {
    let width = text[0].leading_ones() as usize;
    let lead = u32::from(text[0]) & (0x7F >> width);
    let add = |bits: u32, &byte: &u8| bits << 6 | u32::from(byte & 0x3F);
    (text[1..width].iter().fold(lead, add), width)
}
