//! Earley's algorithm, with no shortcuts: which spans each nonterminal derives.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::bnf::{Bnf, Condition, Nonterminal, Symbol};
use crate::grammar::Answer;
use crate::tree::Event;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Letter {
    Terminal(u32),
    /// Where a node opens or closes, in a word that spells out a tree.
    Bracket(Event),
}

/// An input as letters. Positions are indices of letters, except in a grammar with a skip rule.
/// There each letter has two positions before it, of which the second is [sealed](Symbol::Seal).
pub(crate) struct Word<'a> {
    bnf: &'a Bnf,
    input: &'a [u8],
    letters: Vec<(Letter, usize)>,
    bracketed: bool,
    /// The offsets where an excluded part ends, by that part and the offset where it starts.
    exclusions: RefCell<HashMap<(Nonterminal, usize), Vec<usize>>>,
}

impl<'a> Word<'a> {
    pub(crate) fn new(bnf: &'a Bnf, input: &'a [u8]) -> Self {
        let letters = if bnf.bytes {
            let letter = |(at, &byte): (usize, &u8)| (Letter::Terminal(byte.into()), at);
            input.iter().enumerate().map(letter).collect()
        } else {
            let text = str::from_utf8(input).expect("a grammar over scalars is given UTF-8");
            let letter = |(at, c): (usize, char)| (Letter::Terminal(c.into()), at);
            text.char_indices().map(letter).collect()
        };
        Self {
            bnf,
            input,
            letters,
            bracketed: false,
            exclusions: RefCell::default(),
        }
    }

    /// Adds brackets, each before the terminal at its offset. Events must then match them.
    pub(crate) fn with_brackets(mut self, brackets: &[(Event, usize)]) -> Self {
        let brackets = brackets.iter().map(|&(e, at)| (Letter::Bracket(e), at));
        self.letters.splice(..0, brackets);
        self.letters.sort_by_key(|letter| letter.1);
        self.bracketed = true;
        self
    }

    /// How many positions there are before each letter.
    fn stride(&self) -> usize {
        1 + usize::from(self.bnf.gap.is_some())
    }

    /// The last position.
    pub(crate) fn len(&self) -> usize {
        (self.letters.len() + 1) * self.stride() - 1
    }

    pub(crate) fn offset(&self, at: usize) -> usize {
        let letter = self.letters.get(at / self.stride());
        letter.map_or(self.input.len(), |l| l.1)
    }

    /// The letter with this index, if it is a terminal.
    fn terminal(&self, index: usize) -> Option<u32> {
        match self.letters.get(index)?.0 {
            Letter::Terminal(terminal) => Some(terminal),
            Letter::Bracket(_) => None,
        }
    }

    /// Where a symbol other than a call ends, if it matches at `at`.
    fn step(&self, symbol: &Symbol, at: usize) -> Option<usize> {
        let stride = self.stride();
        let (index, is_sealed) = (at / stride, at % stride == 1);
        match *symbol {
            Symbol::Terminal(ref ranges) => {
                let next = self.terminal(index)?;
                let matches = ranges.iter().any(|r| (r.0..=r.1).contains(&next));
                matches.then_some((index + 1) * stride)
            }
            Symbol::NotBefore(low, high) => {
                let next = (index..self.letters.len()).find_map(|index| self.terminal(index));
                (!next.is_some_and(|next| (low..=high).contains(&next))).then_some(at)
            }
            Symbol::Matcher(matcher) => match matcher.scan(&self.input[self.offset(at)..]) {
                Answer::Match(length) => {
                    let unbroken = (index..index + length).all(|at| self.terminal(at).is_some());
                    unbroken.then_some((index + length) * stride)
                }
                Answer::NoMatch | Answer::Incomplete => None,
            },
            Symbol::Event(event @ (Event::Open(_) | Event::Close)) if self.bracketed => {
                (self.letters.get(index)?.0 == Letter::Bracket(event)).then_some(at + stride)
            }
            Symbol::Event(_) => Some(at),
            Symbol::Seal => Some(index * stride + 1),
            Symbol::IsSealed(wanted) => (is_sealed == wanted).then_some(at),
            Symbol::Call(_) => unreachable!("calls are looked up in the chart"),
        }
    }

    fn excludes(&self, part: Nonterminal, start: usize, end: usize) -> bool {
        let (start, end) = (self.offset(start), self.offset(end));
        let mut known = self.exclusions.borrow_mut();
        let lengths = known.entry((part, start)).or_insert_with(|| {
            let rest = Word::new(self.bnf, &self.input[start..]);
            let chart = Chart::new(rest, part, Rounds::MayBeEmpty);
            let ends = chart.ends(&Symbol::Call(part), 0);
            ends.into_iter().map(|at| chart.word.offset(at)).collect()
        });
        lengths.contains(&(end - start))
    }
}

/// Whether an optional round of an unbounded repetition may match nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounds {
    MayBeEmpty,
    NeverEmpty,
}

#[derive(Clone, Copy)]
struct Item {
    owner: Nonterminal,
    production: usize,
    dot: usize,
    origin: usize,
}

impl Item {
    fn advanced(self) -> Self {
        let dot = self.dot + 1;
        Self { dot, ..self }
    }
}

pub(crate) struct Chart<'a> {
    pub(crate) bnf: &'a Bnf,
    pub(crate) word: Word<'a>,
    rounds: Rounds,
    /// By start and nonterminal, the ends in rising order.
    ends: Vec<Vec<Vec<usize>>>,
    /// The last position that any item reached.
    pub(crate) reached: usize,
    /// How many items were offered to a set.
    pub(crate) work: usize,
}

impl<'a> Chart<'a> {
    pub(crate) fn new(word: Word<'a>, start: Nonterminal, rounds: Rounds) -> Self {
        Self::within(word, start, rounds, usize::MAX)
    }

    /// Stops, unfinished, once it has done more than `most` work.
    pub(crate) fn within(word: Word<'a>, start: Nonterminal, rounds: Rounds, most: usize) -> Self {
        let mut chart = Self {
            bnf: word.bnf,
            word,
            rounds,
            ends: Vec::new(),
            reached: 0,
            work: 0,
        };
        chart.fill(start, most);
        chart
    }

    fn predictions(&self, owner: Nonterminal, origin: usize) -> impl Iterator<Item = Item> + use<> {
        (0..self.bnf.productions[owner].len()).map(move |production| Item {
            owner,
            production,
            dot: 0,
            origin,
        })
    }

    fn fill(&mut self, start: Nonterminal, most: usize) {
        let (bnf, length) = (self.bnf, self.word.len());
        let (first_slot, slots) = number_slots(bnf);
        // The last set that held each dotted production with each origin.
        let mut held = Vec::new();
        let mut sets = vec![Vec::new(); length + 1];
        let mut waiting: Vec<Vec<Vec<Item>>> = Vec::new();
        sets[0].extend(self.predictions(start, 0));
        for at in 0..=length {
            if self.work > most || sets[at..].iter().all(Vec::is_empty) {
                break;
            }
            self.reached = at;
            held.resize(slots * (at + 1), usize::MAX);
            self.ends.push(vec![Vec::new(); bnf.productions.len()]);
            waiting.push(vec![Vec::new(); bnf.productions.len()]);
            while let Some(item) = sets[at].pop() {
                self.work += 1;
                let slot = first_slot[item.owner][item.production] + item.dot;
                if std::mem::replace(&mut held[item.origin * slots + slot], at) == at {
                    continue;
                }
                let production = &bnf.productions[item.owner][item.production];
                match production.symbols.get(item.dot) {
                    None if self.holds(production.condition, item.origin, at) => {
                        let ends = &mut self.ends[item.origin][item.owner];
                        if ends.last() != Some(&at) {
                            ends.push(at);
                            let callers = &waiting[item.origin][item.owner];
                            sets[at].extend(callers.iter().map(|caller| caller.advanced()));
                        }
                    }
                    None => {}
                    Some(&Symbol::Call(callee)) => {
                        if waiting[at][callee].is_empty() {
                            sets[at].extend(self.predictions(callee, at));
                        }
                        waiting[at][callee].push(item);
                        if !self.ends[at][callee].is_empty() {
                            sets[at].push(item.advanced());
                        }
                    }
                    Some(symbol) => {
                        if let Some(end) = self.word.step(symbol, at) {
                            sets[end].push(item.advanced());
                        }
                    }
                }
            }
        }
    }

    pub(crate) fn holds(&self, condition: Condition, start: usize, end: usize) -> bool {
        let empty = self.word.offset(start) == self.word.offset(end);
        match condition {
            Condition::Always => true,
            Condition::Round => self.rounds == Rounds::MayBeEmpty || !empty,
            Condition::NotEmpty => !empty,
            Condition::Empty => empty,
            Condition::Unless(part) => !self.word.excludes(part, start, end),
        }
    }

    /// Where `symbol` can end if it starts at `at`, where the parse must have expected it.
    pub(crate) fn ends(&self, symbol: &Symbol, at: usize) -> Vec<usize> {
        match symbol {
            Symbol::Call(callee) => self.ends.get(at).map_or(Vec::new(), |e| e[*callee].clone()),
            _ => self.word.step(symbol, at).into_iter().collect(),
        }
    }

    pub(crate) fn accepts(&self) -> bool {
        let ends = self.ends(&Symbol::Call(self.bnf.start), 0);
        ends.contains(&self.word.len())
    }
}

/// The number of each production's first dotted form, and how many dotted forms there are.
fn number_slots(bnf: &Bnf) -> (Vec<Vec<usize>>, usize) {
    let mut slots = 0;
    let mut number = |length: usize| {
        slots += length + 1;
        slots - length - 1
    };
    let first = (bnf.productions.iter())
        .map(|all| all.iter().map(|p| number(p.symbols.len())).collect())
        .collect();
    (first, slots)
}
