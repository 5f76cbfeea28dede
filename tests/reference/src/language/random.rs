//! Random languages. Their tokens are made of few characters, so that they overlap.

use super::grammar::{DEDENT, INDENT, Language, NEWLINE, Precedence};
use super::model::Model;
use super::tokens::Class;
use crate::grammar::{Expr, Matcher, Rule, Spacing, Visibility};
use crate::operators::Grouping;
use crate::random::Dice;

const STRINGS: [&str; 18] = [
    "a", "b", "ab", "aa", "ba", "abc", "a-", "-", "--", "<", "<-", "<<", ">", "->", ">>", "é", ";",
    "1",
];

const RANGES: [(char, char); 8] = [
    ('a', 'a'),
    ('a', 'b'),
    ('a', 'c'),
    ('b', 'c'),
    ('-', '-'),
    ('<', '>'),
    (' ', ' '),
    ('b', 'é'),
];

impl Language {
    /// A language in which every rule derives something. Few are cyclic.
    pub fn random(dice: &mut Dice<'_>) -> Self {
        loop {
            let mut language = Maker::new(dice).language();
            let Some(model) = Model::new(&language) else {
                continue;
            };
            if model.is_cyclic() && !dice.one_in(8) {
                continue;
            }
            let mut soft = Vec::new();
            for token in &model.phrases.tokens {
                if let Class::Keyword(Expr::Exact(text) | Expr::AnyCase(text)) = &token.class
                    && dice.one_in(4)
                {
                    soft.push(text.clone());
                }
            }
            language.soft = soft;
            return language;
        }
    }
}

struct Maker<'d, 's> {
    dice: &'d mut Dice<'s>,
    language: Language,
    /// The rules before this index are phrases.
    phrases: usize,
    /// The tokens that phrases draw on. With few of them, ambiguity is likely.
    tokens: Vec<Expr>,
    /// Whether there may be a `!`, a matcher, and tags and captures.
    looks: bool,
    matchers: bool,
    tape: bool,
}

fn string(text: &str) -> Expr {
    Expr::Exact(text.into())
}

fn range(low: char, high: char) -> Expr {
    Expr::Range(low.into(), high.into())
}

fn seq<const N: usize>(parts: [Expr; N]) -> Expr {
    Expr::Seq(parts.into())
}

fn alt<const N: usize>(parts: [Expr; N]) -> Expr {
    Expr::Alt(parts.into())
}

fn many(min: u32, body: Expr) -> Expr {
    Expr::Repeat(min, None, Box::new(body))
}

fn option(body: Expr) -> Expr {
    Expr::Repeat(0, Some(1), Box::new(body))
}

fn except(kept: Expr, excluded: Expr) -> Expr {
    Expr::Except(Box::new(kept), Box::new(excluded))
}

impl<'d, 's> Maker<'d, 's> {
    fn new(dice: &'d mut Dice<'s>) -> Self {
        let language = Language {
            any_case: dice.one_in(8),
            indent: dice.one_in(5),
            ..Language::of(Vec::new())
        };
        Self {
            phrases: 1 + dice.below(4) + 2 * usize::from(language.indent),
            tokens: Vec::new(),
            looks: dice.one_in(3),
            matchers: dice.one_in(5),
            tape: dice.one_in(2),
            language,
            dice,
        }
    }

    fn language(mut self) -> Language {
        for _ in 0..self.phrases {
            self.add(seq([]), Visibility::Node);
        }
        if self.dice.one_in(2) {
            self.word();
        }
        for _ in 0..self.dice.pick(&[1, 2, 3, 4, 6, 8]) {
            let token = self.new_token();
            self.tokens.push(token);
        }
        if !self.dice.one_in(10) {
            self.skip();
        }
        let (is_marked, is_pruned) = (self.dice.one_in(3), self.dice.one_in(4));
        for rule in 0..self.phrases {
            let is_layout = rule < self.first_callee();
            self.language.grammar.rules[rule].body = match self.dice.below(6) {
                _ if is_layout => self.layout(rule),
                0 => self.operators(rule),
                1 | 2 => self.contest(rule),
                _ => self.alternatives(rule),
            };
            if is_marked && !is_layout && self.dice.below(8) < if rule == 0 { 1 } else { 6 } {
                let mark = (self.dice).pick(&[Spacing::Tight, Spacing::Tight, Spacing::Spaced]);
                self.language.grammar.rules[rule].spacing = mark;
            }
            if is_pruned && rule > 0 && self.dice.one_in(2) {
                self.language.grammar.rules[rule].visibility = Visibility::Dropped;
            }
        }
        self.language
    }

    fn add(&mut self, body: Expr, visibility: Visibility) -> Expr {
        self.language
            .grammar
            .rules
            .push(Rule::new(body, visibility));
        Expr::Rule(self.language.grammar.rules.len() - 1)
    }

    fn string(&mut self) -> Expr {
        let text = self.dice.pick(&STRINGS).into();
        match self.dice.one_in(8) {
            true => Expr::AnyCase(text),
            false => Expr::Exact(text),
        }
    }

    fn range(&mut self) -> Expr {
        let (low, high) = self.dice.pick(&RANGES);
        range(low, high)
    }

    fn look(&mut self) -> Expr {
        let (low, high) = self.dice.pick(&RANGES);
        Expr::NotBefore(low.into(), high.into())
    }

    fn matcher(&mut self) -> Expr {
        Expr::Matcher(self.dice.pick(&Matcher::ALL))
    }

    fn word(&mut self) {
        let letters = || many(1, range('a', 'c'));
        let body = match self.dice.below(6) {
            0 => seq([letters(), option(seq([string("-"), letters()]))]),
            1 => seq([
                range('a', 'b'),
                many(0, alt([range('a', 'c'), string("1"), string("é")])),
            ]),
            2 => many(1, alt([range('a', 'c'), range('A', 'C')])),
            _ => letters(),
        };
        self.language.word = Some(self.language.grammar.rules.len());
        let word = self.add(body, Visibility::Text);
        let narrower = except(word.clone(), self.string());
        let other = match self.dice.below(6) {
            0 => self.add(word.clone(), Visibility::Text),
            1 => self.add(narrower, Visibility::Text),
            2 => narrower,
            _ => string(self.dice.pick(&STRINGS[..6])),
        };
        self.tokens.extend([word, other]);
    }

    fn new_token(&mut self) -> Expr {
        let itself = Expr::Rule(self.language.grammar.rules.len());
        let body = match self.dice.below(20) {
            0..=7 => return self.string(),
            8 | 9 => return self.range(),
            10 => many(0, self.range()),
            11 => seq([
                string("<"),
                many(0, alt([itself, self.range()])),
                string(">"),
            ]),
            12 => alt([seq([itself, self.string()]), self.range()]),
            // The model takes every token to match something, which `"a" except "a"` does not. None
            // of `STRINGS` is `c1c`, so that is always left.
            13 => except(alt([self.pattern(2), string("c1c")]), self.string()),
            14 | 15 if self.looks => seq([self.pattern(1), self.look()]),
            16 | 17 if self.matchers => seq([self.string(), self.matcher()]),
            18 if self.matchers => self.matcher(),
            _ => self.pattern(2),
        };
        let visibility = self
            .dice
            .pick(&[Visibility::Text, Visibility::Text, Visibility::Hidden]);
        self.add(body, visibility)
    }

    fn pattern(&mut self, depth: usize) -> Expr {
        match self.dice.below(if depth == 0 { 2 } else { 9 }) {
            0 => self.string(),
            1 => self.range(),
            2 | 3 => alt([self.pattern(depth - 1), self.pattern(depth - 1)]),
            4 | 5 => seq([self.pattern(depth - 1), self.pattern(depth - 1)]),
            6 => option(self.pattern(depth - 1)),
            _ => many(self.dice.pick(&[0, 1, 1, 1]), self.pattern(depth - 1)),
        }
    }

    fn skip(&mut self) {
        let mut pieces = vec![string(" ")];
        pieces.extend((!self.dice.one_in(4)).then(|| range('\n', '\n')));
        for _ in 0..self.dice.below(3) {
            let itself = Expr::Rule(self.language.grammar.rules.len());
            let inside = alt([range('a', 'c'), string(" "), range('\n', '\n')]);
            let opener = string(self.dice.pick(&["--", "--", "-", "<-", "<", "ab", "#"]));
            let body = match self.dice.below(8) {
                0 => self.string(),
                1 | 2 => seq([opener, many(0, inside), string("->")]),
                3 => seq([opener, many(0, alt([itself, inside])), string(">")]),
                4 if self.matchers => seq([opener, self.matcher()]),
                5 if self.looks => seq([opener, many(0, range('a', 'b')), self.look()]),
                6 => seq([opener, many(0, range(' ', 'é')), string("\n")]),
                _ => seq([opener, many(0, range(' ', 'é'))]),
            };
            pieces.push(self.add(body, Visibility::Hidden));
        }
        let body = match self.dice.below(5) {
            0 => many(self.dice.pick(&[0, 1]), Expr::Alt(pieces)),
            1 => Expr::Seq(pieces.into_iter().map(|piece| many(0, piece)).collect()),
            _ => Expr::Alt(pieces),
        };
        self.language.grammar.skip = Some(self.language.grammar.rules.len());
        self.add(body, Visibility::Hidden);
    }

    /// Under `indent` the first two rules are lines and blocks, which the others never call.
    fn first_callee(&self) -> usize {
        2 * usize::from(self.language.indent)
    }

    fn token(&mut self) -> Expr {
        let token = self.tokens[self.dice.below(self.tokens.len())].clone();
        match self.looks && self.dice.one_in(10) {
            true => seq([token, self.look()]),
            false => token,
        }
    }

    /// A token, or more often than not a call of a later rule, so that most rules are reached.
    fn atom(&mut self, rule: usize) -> Expr {
        let first = self.first_callee();
        match self.dice.below(10) {
            0..=3 if rule + 1 < self.phrases => {
                let next = first.max(rule + 1);
                let later = next + self.dice.below(self.phrases - next);
                Expr::Rule(self.dice.pick(&[next, later]))
            }
            4 | 5 => Expr::Rule(first + self.dice.below(self.phrases - first)),
            _ => self.token(),
        }
    }

    fn phrase(&mut self, rule: usize, depth: usize) -> Expr {
        let inner = |maker: &mut Self| maker.phrase(rule, depth - 1);
        match self.dice.below(if depth == 0 { 1 } else { 18 }) {
            0..=6 => self.atom(rule),
            7 | 8 => alt([inner(self), inner(self)]),
            9 => option(inner(self)),
            17 if self.language.indent => seq([string("("), inner(self), inner(self), string(")")]),
            10 | 11 => many(self.dice.pick(&[0, 0, 1]), inner(self)),
            12 => Expr::Repeat(self.dice.pick(&[0, 1, 2]), Some(2), Box::new(inner(self))),
            13 if self.looks => seq([self.look(), inner(self)]),
            14 if self.tape => Expr::Capture(Box::new(inner(self))),
            15 if self.tape => Expr::Tag(self.dice.below(4) as u32, Box::new(inner(self))),
            16 => seq([string("("), inner(self), string(")")]),
            _ => seq([inner(self), inner(self)]),
        }
    }

    fn alternatives(&mut self, rule: usize) -> Expr {
        let alternatives = (0..1 + self.dice.below(3)).map(|_| {
            let (length, depth) = (
                self.dice.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3]),
                self.dice.below(3),
            );
            let mut parts: Vec<_> = (0..length).map(|_| self.phrase(rule, depth)).collect();
            if length > 0 && self.dice.one_in(6) {
                parts.insert(0, Expr::Rule(rule));
            }
            Expr::Seq(parts)
        });
        let alternatives = alternatives.collect();
        self.shuffled(alternatives)
    }

    /// A rule with the well-known kinds of ambiguity.
    fn contest(&mut self, rule: usize) -> Expr {
        let itself = || Expr::Rule(rule);
        let mut alternatives = vec![self.atom(rule)];
        for _ in 0..1 + self.dice.below(2) {
            let (a, b, x) = (self.token(), self.token(), self.atom(rule));
            alternatives.extend(match self.dice.below(9) {
                0 => vec![seq([a.clone(), itself()]), seq([a, itself(), b, itself()])],
                1 => vec![seq([a, itself(), option(seq([b, itself()]))])],
                2 => vec![seq([itself(), a, itself()])],
                3 => vec![seq([itself(), itself()])],
                4 => vec![seq([a, itself()]), seq([itself(), x])],
                5 => vec![seq([a, many(0, itself())])],
                6 => vec![seq([many(0, x.clone()), option(a), many(1, x)])],
                7 => vec![seq([string("("), many(0, itself()), string(")")])],
                _ => vec![many(1, x)],
            });
        }
        self.shuffled(alternatives)
    }

    fn shuffled(&mut self, mut alternatives: Vec<Expr>) -> Expr {
        for index in 1..alternatives.len() {
            alternatives.swap(index, self.dice.below(index + 1));
        }
        if self.tape {
            let tag = |(index, body)| Expr::Tag(index, Box::new(body));
            alternatives = (0..).zip(alternatives).map(tag).collect();
        }
        match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Expr::Alt(alternatives),
        }
    }

    fn operators(&mut self, rule: usize) -> Expr {
        use Grouping::*;
        let itself = || Expr::Rule(rule);
        let groupings = [(); 3].map(|()| self.dice.pick(&[Left, Left, Right, Neither]));
        let mut alternatives = vec![(self.token(), None)];
        if self.dice.one_in(2) {
            alternatives.push((seq([self.token(), self.phrase(rule, 1)]), None));
        }
        for _ in 0..1 + self.dice.below(4) {
            // Beside an empty operator, infix beats prefix, which the model does not know.
            let sign = Some(self.token()).filter(|token| !self.language.is_nullable(token));
            let sign = sign.unwrap_or_else(|| self.string());
            let operator = match self.dice.below(7) {
                0 | 1 => seq([sign, itself()]),
                2 => seq([itself(), sign]),
                3 => seq([itself(), sign, self.atom(rule), self.token(), itself()]),
                _ => seq([itself(), sign, itself()]),
            };
            let level = self.dice.below(groupings.len());
            let precedence = Precedence {
                level: level as u32,
                grouping: groupings[level],
            };
            let place = self.dice.below(alternatives.len() + 1);
            alternatives.insert(place, (operator, Some(precedence)));
        }
        for (place, (_, precedence)) in alternatives.iter().enumerate() {
            (self.language.operators).extend(precedence.map(|own| ((rule, place), own)));
        }
        Expr::Alt(alternatives.into_iter().map(|(body, _)| body).collect())
    }

    fn layout(&mut self, rule: usize) -> Expr {
        let [newline, indent, dedent] = [NEWLINE, INDENT, DEDENT].map(Expr::Token);
        let line = || Expr::Rule(1);
        if rule == 0 {
            return match self.dice.below(8) {
                0 => line(),
                1 => seq([many(0, line()), Expr::Rule(2)]),
                _ => many(0, line()),
            };
        }
        let block = seq([indent, many(1, line()), dedent]);
        let simple = seq([self.atom(rule), option(Expr::Rule(2)), newline.clone()]);
        let head = seq([self.token(), option(self.atom(rule)), newline]);
        let compound = match self.dice.below(4) {
            0 => seq([head, option(block)]),
            1 => seq([head.clone(), block.clone(), option(seq([head, block]))]),
            2 => block,
            _ => seq([head, block]),
        };
        self.shuffled(vec![simple, compound])
    }
}
