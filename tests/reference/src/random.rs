//! Random grammars.

use crate::grammar::{Expr, Grammar, Matcher, Rule, Spacing, Visibility};

/// A source of choices: a fuzzer's bytes while they last, then a seeded generator.
pub struct Dice<'a> {
    script: std::slice::Iter<'a, u8>,
    rng: fastrand::Rng,
}

impl<'a> Dice<'a> {
    /// The same seed gives the same choices.
    pub fn seeded(seed: u64) -> Self {
        Self {
            script: [].iter(),
            rng: fastrand::Rng::with_seed(seed),
        }
    }

    /// Each byte makes one choice.
    pub fn scripted(script: &'a [u8]) -> Self {
        Self {
            script: script.iter(),
            ..Self::seeded(0)
        }
    }

    /// A number less than `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        match self.script.next() {
            Some(&byte) => usize::from(byte) % bound,
            None => self.rng.u32(..bound as u32) as usize,
        }
    }

    /// True about once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of `options`.
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// An index of `weights`, unless there is none.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let mut roll = self.below(weights.iter().sum::<usize>().max(1));
        weights.iter().position(|&weight| {
            let hit = roll < weight;
            roll = roll.saturating_sub(weight);
            hit
        })
    }
}

/// What a random grammar may use beyond ABNF.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// No groups, options or repetitions: alternatives of sequences of rules and letters.
    pub only_bnf: bool,
    /// Text, hidden and dropped rules.
    pub visibility: bool,
    /// A skip rule. Without `overlap`, it begins with terminals that no other rule matches.
    pub skip: bool,
    /// Other rules match spaces too, and the skip rule may match letters.
    pub overlap: bool,
    /// `List`, and commas that other rules match too.
    pub lists: bool,
    /// Tight and spaced rules.
    pub spacing: bool,
    /// `Except`.
    pub except: bool,
    /// Many rules that can match nothing, by any of their alternatives.
    pub empties: bool,
    /// `NotBefore`.
    pub boundaries: bool,
    /// `Matcher`.
    pub matchers: bool,
    /// `Token` in place of every other terminal.
    pub tokens: bool,
    /// `Tag` and `Capture`.
    pub tape: bool,
}

impl Features {
    /// Each feature by chance, except `spacing`, and `overlap` and `lists`, which make most inputs
    /// ambiguous.
    pub fn random(dice: &mut Dice<'_>) -> Self {
        Self {
            only_bnf: dice.one_in(8),
            visibility: dice.one_in(2),
            skip: dice.one_in(4),
            except: dice.one_in(4),
            boundaries: dice.one_in(4),
            matchers: dice.one_in(4),
            tokens: dice.one_in(8),
            tape: dice.one_in(2),
            empties: dice.one_in(8),
            ..Self::default()
        }
    }
}

impl Grammar {
    /// A grammar of up to six rules and a skip rule. Not every rule need be used or derive
    /// anything.
    pub fn random(dice: &mut Dice<'_>, features: Features) -> Self {
        let bytes = features.tokens || dice.one_in(4);
        let mut maker = Maker {
            // Few letters make ambiguity likely; many make long parses deterministic.
            letters: dice.pick(&[1, 2, 2, 3, 3, 6, 6, 9]),
            count: 1 + dice.below(6),
            wide: !features.only_bnf && dice.one_in(4),
            regular: Vec::new(),
            rule: 0,
            bytes,
            features,
            dice,
        };
        // Last first, so that `Except` knows which of the later rules are not recursive.
        let mut rules: Vec<_> = (0..maker.count).rev().map(|at| maker.rule(at)).collect();
        rules.reverse();
        let skip = features.skip.then(|| {
            rules.push(maker.skip_rule());
            rules.len() - 1
        });
        Self { bytes, rules, skip }
    }
}

struct Maker<'d, 'a> {
    dice: &'d mut Dice<'a>,
    features: Features,
    bytes: bool,
    letters: usize,
    /// Whether to use terminals beyond ASCII.
    wide: bool,
    count: usize,
    rule: usize,
    /// Rules that may stand in an `Except`.
    regular: Vec<usize>,
}

fn repeat(min: u32, max: Option<u32>, body: Expr) -> Expr {
    Expr::Repeat(min, max, Box::new(body))
}

impl Maker<'_, '_> {
    fn rule(&mut self, rule: usize) -> Rule {
        use Visibility::*;
        self.rule = rule;
        let body = if self.features.only_bnf {
            Expr::Alt(self.several(1, 3, |m| Expr::Seq(m.several(0, 3, Self::bnf_symbol))))
        } else if rule > 0 && self.dice.one_in(5) {
            let body = self.regular(2);
            self.regular.push(rule);
            body
        } else if self.features.empties && self.dice.one_in(2) {
            self.sometimes_empty()
        } else if self.dice.one_in(2) {
            self.idiom()
        } else {
            self.expr(3)
        };
        let visibility = match self.features.visibility {
            true if rule > 0 || self.dice.one_in(4) => {
                self.dice.pick(&[Node, Node, Node, Text, Hidden, Dropped])
            }
            _ => Node,
        };
        let mut made = Rule::new(body, visibility);
        if self.features.spacing {
            made.spacing = self
                .dice
                .pick(&[Spacing::Inherited, Spacing::Tight, Spacing::Spaced]);
        }
        made
    }

    fn sometimes_empty(&mut self) -> Expr {
        let mut alternatives = self.several(1, 3, |m| m.expr(1));
        let empty = match self.features.boundaries && self.dice.one_in(2) {
            true => self.boundary(),
            false => Expr::Seq(Vec::new()),
        };
        alternatives.insert(self.dice.below(alternatives.len() + 1), empty);
        let alternatives = self.annotated(Expr::Alt(alternatives));
        match self.dice.one_in(3) {
            true => Expr::Seq(vec![alternatives, self.reference()]),
            false => alternatives,
        }
    }

    fn skip_rule(&mut self) -> Rule {
        let text = |text: &str| Expr::Exact(text.into());
        let body = match self.dice.below(if self.features.overlap { 8 } else { 4 }) {
            4 => Expr::Alt(vec![text(" "), self.terminal()]),
            // A comment that opens like a token, and one that may stop anywhere.
            5 => Expr::Seq(vec![
                self.letter(),
                repeat(0, None, self.terminal()),
                text(" "),
            ]),
            6 => Expr::Seq(vec![text(" "), repeat(0, None, self.terminal())]),
            7 => Expr::Alt(self.several(2, 3, Self::terminal)),
            0 => text(" "),
            1 => repeat(0, None, text(" ")),
            2 => repeat(1, None, text(" ")),
            _ => {
                let comment = vec![text("#"), repeat(0, None, text(" ")), text("!")];
                Expr::Alt(vec![text(" "), Expr::Seq(comment)])
            }
        };
        let visibility = Visibility::Hidden;
        Rule::new(body, visibility)
    }

    fn several(&mut self, min: usize, max: usize, make: impl Fn(&mut Self) -> Expr) -> Vec<Expr> {
        let count = min + self.dice.below(max - min + 1);
        (0..count).map(|_| make(self)).collect()
    }

    fn bnf_symbol(&mut self) -> Expr {
        if self.dice.one_in(2) {
            self.reference()
        } else {
            self.letter()
        }
    }

    /// The shapes of recursion that engines treat apart, which chance alone would seldom make.
    fn idiom(&mut self) -> Expr {
        let this = match self.dice.one_in(4) {
            true => Expr::Rule(self.dice.below(self.rule + 1)),
            false => Expr::Rule(self.rule),
        };
        let mut alternatives = self.several(1, 2, |m| {
            let (this, a, b) = (this.clone(), m.terminal(), m.terminal());
            let parts = match m.dice.below(10) {
                0 | 1 => vec![this, a, m.expr(1)],
                2 => vec![m.expr(1), a, this],
                3 | 4 => vec![a, this, b],
                5 => vec![a, repeat(0, None, this), b],
                6 => vec![this.clone(), a, this],
                7 => vec![repeat(0, Some(1), a), this, b],
                8 => vec![a, this, repeat(0, Some(1), b)],
                _ => vec![this, m.expr(1)],
            };
            m.annotated(Expr::Seq(parts))
        });
        let at = self.dice.below(alternatives.len() + 1);
        alternatives.insert(at, self.expr(1));
        Expr::Alt(alternatives)
    }

    fn expr(&mut self, depth: usize) -> Expr {
        let inner = |maker: &mut Self| maker.expr(depth - 1);
        let expr = match self.dice.below(if depth == 0 { 4 } else { 11 }) {
            0 | 1 => self.reference(),
            2 => self.terminal(),
            3 => self.special(),
            4..=6 => Expr::Seq(self.several(2, 3, inner)),
            7 | 8 => Expr::Alt(self.several(2, 3, inner)),
            _ if self.features.lists && !self.dice.one_in(4) => self.list(depth.min(2) - 1),
            _ => self.repetition(inner),
        };
        self.annotated(expr)
    }

    fn list(&mut self, depth: usize) -> Expr {
        let min = self.dice.pick(&[0, 0, 1, 1, 2]);
        let max = self.dice.pick(&[None, None, Some(min), Some(min + 2)]);
        Expr::List(min, max, Box::new(self.expr(depth)))
    }

    fn annotated(&mut self, expr: Expr) -> Expr {
        match self.dice.below(12) {
            0..=3 if self.features.tape => {
                Expr::Tag(1000 + self.dice.below(9) as u32, Box::new(expr))
            }
            4 if self.features.tape => Expr::Capture(Box::new(expr)),
            _ => expr,
        }
    }

    fn regular(&mut self, depth: usize) -> Expr {
        let inner = |maker: &mut Self| maker.regular(depth - 1);
        match self.dice.below(if depth == 0 { 3 } else { 7 }) {
            0 if !self.regular.is_empty() => Expr::Rule(self.dice.pick(&self.regular)),
            0..=2 => self.terminal(),
            3 => Expr::Seq(self.several(2, 2, inner)),
            4 => Expr::Alt(self.several(2, 3, inner)),
            _ => self.repetition(inner),
        }
    }

    fn repetition(&mut self, body: impl Fn(&mut Self) -> Expr) -> Expr {
        let (min, max) = match self.dice.below(16) {
            0..=4 => (0, None),
            5..=7 => (1, None),
            8..=11 => (0, Some(1)),
            12 => self.dice.pick(&[(2, None), (0, Some(0)), (2, Some(2))]),
            13 | 14 => self.dice.pick(&[(0, Some(2)), (1, Some(3)), (2, Some(4))]),
            _ => {
                let counts = [(0, Some(20)), (3, Some(70)), (17, None), (18, Some(18))];
                let (min, max) = self.dice.pick(&counts);
                return repeat(min, max, self.terminal());
            }
        };
        repeat(min, max, body(self))
    }

    /// Mostly a later rule, so that most grammars derive something.
    fn reference(&mut self) -> Expr {
        let later = self.count - self.rule - 1;
        match self.dice.below(4) {
            0 => Expr::Rule(self.dice.below(self.count)),
            _ if later > 0 => Expr::Rule(self.rule + 1 + self.dice.below(later)),
            _ => self.letter(),
        }
    }

    fn special(&mut self) -> Expr {
        match self.dice.below(7) {
            0 | 1 if self.features.except => {
                Expr::Except(Box::new(self.regular(2)), Box::new(self.regular(1)))
            }
            2 | 3 if self.features.boundaries => self.boundary(),
            4 | 5 if self.features.matchers => Expr::Matcher(self.dice.pick(&Matcher::ALL)),
            6 => Expr::Seq(Vec::new()),
            _ => self.terminal(),
        }
    }

    fn boundary(&mut self) -> Expr {
        let low = u32::from(self.byte());
        Expr::NotBefore(low, low + self.dice.below(2) as u32)
    }

    fn byte(&mut self) -> u8 {
        b'a' + self.dice.below(self.letters) as u8
    }

    fn letter(&mut self) -> Expr {
        match self.byte() {
            byte if self.features.tokens => Expr::Token(byte),
            byte => Expr::Exact(char::from(byte).into()),
        }
    }

    fn terminal(&mut self) -> Expr {
        let (a, b) = (self.byte(), self.byte());
        match self.dice.below(12) {
            _ if self.features.tokens => self.letter(),
            8 | 9 if self.features.overlap => {
                Expr::Exact(self.dice.pick(&[" ", " ", " a", "a "]).into())
            }
            10 if self.features.lists => Expr::Exact(",".into()),
            0 => Expr::AnyCase(char::from(a).into()),
            1 => Expr::AnyCase([a.to_ascii_uppercase(), b].map(char::from).iter().collect()),
            2 => Expr::Exact([a, b].map(char::from).iter().collect()),
            3 => Expr::Range(a.min(b).into(), a.max(b).into()),
            4 | 5 if self.wide => Expr::AnyCase(self.dice.pick(&["é", "€", "😀", "aé"]).into()),
            6 | 7 if self.wide && self.bytes => Expr::Range(self.dice.pick(&[0x62, 0xC3]), 0xFF),
            6 | 7 if self.wide => {
                let low = self.dice.pick(&[0x61, 0x7F, 0x80, 0xE9]);
                Expr::Range(low, self.dice.pick(&[0xE9, 0x7FF, 0x20AC, 0x10_FFFF]))
            }
            _ => self.letter(),
        }
    }
}
