//! Earley's algorithm over tokens, which says what may come next.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::phrases::{Phrases, Symbol};
use super::text::Text;

/// A stretch of the text that was read as one token, or as several of the same length.
#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub(super) tokens: BTreeSet<usize>,
    pub(super) span: Range<usize>,
    pub(super) next: Next,
}

/// What is known of the next token before it is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Next {
    /// Its first character, if it has one and that is known. Otherwise every `!` holds.
    pub(super) first: Option<char>,
    pub(super) follows_skip: bool,
}

impl Next {
    pub(super) fn passes(self, low: u32, high: u32) -> bool {
        (self.first).is_none_or(|first| !(low..=high).contains(&first.into()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Item {
    phrase: usize,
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

/// A phrase, and the numbers of the lexemes before its start and its end.
pub(super) type Span = (usize, usize, usize);

#[derive(Clone)]
pub(super) struct Chart<'a> {
    pub(super) phrases: &'a Phrases<'a>,
    pub(super) text: Rc<Text<'a>>,
    pub(super) lexemes: Vec<Lexeme>,
    /// For each lexeme, the set before it.
    sets: Vec<Rc<Set>>,
    /// The items that took the last lexeme.
    kernel: Vec<Item>,
    /// The sets that have been made of those.
    made: RefCell<BTreeMap<Next, Rc<Set>>>,
}

#[derive(Default)]
struct Set {
    /// The items that may take the next token, by the token that they wait for.
    scanners: BTreeMap<usize, Vec<Item>>,
    /// The items that may take a call that starts with it, by the phrase that they wait for.
    callers: BTreeMap<usize, Vec<Item>>,
    complete: BTreeSet<Span>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(phrases: &'a Phrases<'a>, text: &'a str) -> Self {
        let mut chart = Self {
            phrases,
            text: Rc::new(Text::new(&phrases.language.grammar, text)),
            lexemes: Vec::new(),
            sets: Vec::new(),
            kernel: Vec::new(),
            made: RefCell::default(),
        };
        chart.kernel = chart.predictions(0);
        chart
    }

    /// The tokens that may come next.
    pub(super) fn allowed(&self, next: Next) -> BTreeSet<usize> {
        self.set(next).scanners.keys().copied().collect()
    }

    pub(super) fn push(&mut self, lexeme: Lexeme) {
        let set = self.set(lexeme.next);
        let takers = lexeme
            .tokens
            .iter()
            .filter_map(|token| set.scanners.get(token));
        self.kernel = takers.flatten().map(|item| item.advanced()).collect();
        self.made.take();
        self.sets.push(set);
        self.lexemes.push(lexeme);
    }

    /// Whether the input may end here.
    pub(super) fn accepts(&self) -> bool {
        (self.set(END).complete).contains(&(0, 0, self.lexemes.len()))
    }

    /// All that was derived, if the input ends here.
    pub(super) fn spans(&self) -> BTreeSet<Span> {
        let last = self.set(END);
        let sets = self.sets.iter().chain([&last]);
        sets.flat_map(|set| &set.complete).copied().collect()
    }

    fn predictions(&self, phrase: usize) -> Vec<Item> {
        let item = |production| Item {
            phrase,
            production,
            dot: 0,
            origin: self.lexemes.len(),
        };
        ((0..self.phrases.all[phrase].productions.len()).map(item)).collect()
    }

    fn set(&self, next: Next) -> Rc<Set> {
        let make = || {
            let mut set = self.closure(next);
            if next.follows_skip {
                self.keep_those_after_skip(&mut set);
            }
            Rc::new(set)
        };
        self.made
            .borrow_mut()
            .entry(next)
            .or_insert_with(make)
            .clone()
    }

    fn closure(&self, next: Next) -> Set {
        let (here, mut set) = (self.lexemes.len(), Set::default());
        let (mut todo, mut seen) = (self.kernel.clone(), HashSet::new());
        while let Some(item) = todo.pop() {
            if !seen.insert(item) {
                continue;
            }
            match self.phrases.all[item.phrase].productions[item.production].get(item.dot) {
                Some(&Symbol::Token(token)) => set.scanners.entry(token).or_default().push(item),
                Some(&Symbol::Call(callee)) => {
                    if !set.callers.contains_key(&callee) {
                        todo.extend(self.predictions(callee));
                    }
                    set.callers.entry(callee).or_default().push(item);
                    todo.extend(
                        (set.complete.contains(&(callee, here, here))).then(|| item.advanced()),
                    );
                }
                Some(&Symbol::Guard(low, high)) if !next.passes(low, high) => {}
                Some(_) => todo.push(item.advanced()),
                None => {
                    set.complete.insert((item.phrase, item.origin, here));
                    let origin = self.sets.get(item.origin).map_or(&set, |set| set);
                    let callers = origin.callers.get(&item.phrase).into_iter().flatten();
                    todo.extend(callers.map(|caller| caller.advanced()));
                }
            }
        }
        set
    }

    /// Skipped text can stand only inside a rule that is not tight, and that it does not start.
    fn keep_those_after_skip(&self, set: &mut Set) {
        let here = self.lexemes.len();
        // The phrases that may start after the skipped text.
        let mut starting =
            BTreeSet::from_iter((here == 0 && self.phrases.skips_around()).then_some(0));
        let is_able = |item: &Item, starting: &BTreeSet<usize>| match item.origin == here {
            true => starting.contains(&item.phrase),
            false => !self.phrases.all[item.phrase].is_tight,
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (&callee, callers) in &set.callers {
                has_grown |=
                    callers.iter().any(|item| is_able(item, &starting)) && starting.insert(callee);
            }
        }
        for items in [&mut set.scanners, &mut set.callers] {
            items.retain(|_, items| {
                items.retain(|item| is_able(item, &starting));
                !items.is_empty()
            });
        }
    }
}

pub(super) const END: Next = Next {
    first: None,
    follows_skip: false,
};
