//! The rules that are no tokens, as ordered BNF over tokens.

use super::grammar::{Language, Precedence};
use super::tokens::Token;
use crate::grammar::{Expr, Spacing, Visibility};
use crate::operators::Grouping;
use crate::tree::Event;

#[derive(Clone, Debug)]
pub(super) enum Symbol {
    /// An index into [`Phrases::tokens`].
    Token(usize),
    /// An index into [`Phrases::all`].
    Call(usize),
    /// Holds unless the next token starts with a character in this inclusive range.
    Guard(u32, u32),
    Event(Event),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A rule that was written, and so one part of its caller. It may have a node.
    Rule { node: Option<usize> },
    /// A choice inside a rule. Its parts are the rule's.
    Group,
    /// An optional round of an unbounded repetition, which is a group that may not be empty.
    Round,
}

pub(super) struct Phrase {
    pub(super) role: Role,
    pub(super) is_tight: bool,
    /// In written order.
    pub(super) productions: Vec<Vec<Symbol>>,
}

/// One way in which a rule is used. An operand knows the operators on each side of it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Use {
    rule: usize,
    is_tight: bool,
    left: Option<Precedence>,
    right: Option<Precedence>,
}

pub(super) struct Phrases<'a> {
    pub(super) language: &'a Language,
    /// The first is the start rule.
    pub(super) all: Vec<Phrase>,
    pub(super) tokens: Vec<Token>,
    uses: Vec<(Use, usize)>,
    /// The rules that are spaced in some use. Their strings can be keywords in every use.
    spaced: Vec<usize>,
    /// The rule that is being rewritten.
    owner: usize,
}

impl<'a> Phrases<'a> {
    pub(super) fn new(language: &'a Language) -> Self {
        let uses = Self::with_spaced(language, Vec::new()).uses;
        let spaced = uses.iter().filter(|(used, _)| !used.is_tight);
        Self::with_spaced(language, spaced.map(|(used, _)| used.rule).collect())
    }

    fn with_spaced(language: &'a Language, spaced: Vec<usize>) -> Self {
        let mut phrases = Self {
            language,
            all: Vec::new(),
            tokens: Vec::new(),
            uses: Vec::new(),
            spaced,
            owner: 0,
        };
        phrases.symbols(&Expr::Rule(0), false);
        phrases
    }

    /// Whether text is skipped before and after the start rule.
    pub(super) fn skips_around(&self) -> bool {
        !self.all[0].is_tight
    }

    fn add(&mut self, role: Role, is_tight: bool, productions: Vec<Vec<Symbol>>) -> usize {
        self.all.push(Phrase {
            role,
            is_tight,
            productions,
        });
        self.all.len() - 1
    }

    fn symbols(&mut self, expr: &Expr, is_tight: bool) -> Vec<Symbol> {
        match expr {
            Expr::Alt(parts) => {
                let productions = parts.iter().map(|p| self.symbols(p, is_tight)).collect();
                vec![Symbol::Call(self.add(Role::Group, is_tight, productions))]
            }
            Expr::Seq(parts) => self.sequence(parts, is_tight),
            Expr::Repeat(min, max, body) => self.repetition(*min, *max, body, is_tight),
            Expr::Rule(rule) if !self.language.is_token(*rule) => {
                vec![self.call(*rule, is_tight, None, None)]
            }
            Expr::NotBefore(low, high) => vec![Symbol::Guard(*low, *high)],
            Expr::Tag(value, body) => {
                let tag = Symbol::Event(Event::Tag(*value));
                [vec![tag], self.symbols(body, is_tight)].concat()
            }
            Expr::Capture(body) => {
                let [open, close] = [Event::Capture, Event::Release].map(Symbol::Event);
                [vec![open], self.symbols(body, is_tight), vec![close]].concat()
            }
            _ => vec![self.token(expr, &[])],
        }
    }

    /// A `!` right after a token becomes part of it.
    fn sequence(&mut self, parts: &[Expr], is_tight: bool) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for run in parts.chunk_by(|_, next| matches!(next, Expr::NotBefore(..))) {
            if run.len() > 1 && self.is_token(&run[0]) {
                symbols.push(self.token(&run[0], &run[1..]));
            } else {
                symbols.extend(run.iter().flat_map(|part| self.symbols(part, is_tight)));
            }
        }
        symbols
    }

    fn is_token(&self, expr: &Expr) -> bool {
        use Expr::*;
        match expr {
            Rule(rule) => self.language.is_token(*rule),
            _ => matches!(
                expr,
                Exact(_) | AnyCase(_) | Range(..) | Except(..) | Matcher(_)
            ),
        }
    }

    fn repetition(&mut self, min: u32, max: Option<u32>, body: &Expr, tight: bool) -> Vec<Symbol> {
        let body = self.symbols(body, tight);
        let mut optional = Vec::new();
        if let Some(max) = max {
            for _ in min..max {
                let productions = vec![[&body[..], &optional].concat(), Vec::new()];
                optional = vec![Symbol::Call(self.add(Role::Group, tight, productions))];
            }
        } else {
            let round = self.add(Role::Round, tight, vec![body.clone()]);
            let again = vec![Symbol::Call(round), Symbol::Call(round + 1)];
            let rounds = self.add(Role::Group, tight, vec![again, Vec::new()]);
            optional.push(Symbol::Call(rounds));
        }
        [vec![body; min as usize].concat(), optional].concat()
    }

    /// Every token stands in a call, which is empty where the token's pattern is.
    fn token(&mut self, expr: &Expr, looks: &[Expr]) -> Symbol {
        let (language, is_tight) = (self.language, !self.spaced.contains(&self.owner));
        let expr = match expr {
            Expr::Exact(text) if language.any_case && !is_tight => Expr::AnyCase(text.clone()),
            _ => expr.clone(),
        };
        let is_leaf = |rule: usize| language.grammar.rules[rule].visibility == Visibility::Text;
        let mut named = &expr;
        while let Expr::Except(kept, _) = named {
            named = kept;
        }
        let node = match named {
            Expr::Rule(rule) if is_leaf(*rule) => Some(*rule),
            _ => None,
        };
        let class = language.class(&expr, is_tight);
        let pattern = match looks {
            [] => expr,
            _ => Expr::Seq([&[expr], looks].concat()),
        };
        let empty = language.is_nullable(&pattern).then(Vec::new);
        let token = Token { pattern, class };
        let known = self.tokens.iter().position(|known| *known == token);
        let index = known.unwrap_or(self.tokens.len());
        self.tokens.extend(known.is_none().then_some(token));
        let productions = [vec![Symbol::Token(index)]].into_iter().chain(empty);
        Symbol::Call(self.add(Role::Rule { node }, true, productions.collect()))
    }

    fn call(
        &mut self,
        rule: usize,
        in_tight: bool,
        left: Option<Precedence>,
        right: Option<Precedence>,
    ) -> Symbol {
        let language = self.language;
        let is_tight = match language.grammar.rules[rule].spacing {
            Spacing::Inherited => in_tight,
            marked => marked == Spacing::Tight,
        };
        let used = Use {
            rule,
            is_tight,
            left,
            right,
        };
        if let Some(&(_, index)) = self.uses.iter().find(|(known, _)| *known == used) {
            return Symbol::Call(index);
        }
        let node = (language.grammar.rules[rule].visibility == Visibility::Node).then_some(rule);
        let index = self.add(Role::Rule { node }, is_tight, Vec::new());
        self.uses.push((used, index));
        let caller = std::mem::replace(&mut self.owner, rule);
        let alternatives = match language.body(rule) {
            Expr::Alt(alternatives) => &alternatives[..],
            only => std::slice::from_ref(only),
        };
        for (place, alternative) in alternatives.iter().enumerate() {
            let production = match (language.operators.get(&(rule, place)), alternative) {
                (Some(&own), Expr::Seq(parts)) => self.operator(used, own, parts),
                _ => Some(self.symbols(alternative, is_tight)),
            };
            self.all[index].productions.extend(production);
        }
        self.owner = caller;
        Symbol::Call(index)
    }

    /// An operator can stand between two others only if it wins its outer operands from them.
    fn operator(&mut self, used: Use, own: Precedence, parts: &[Expr]) -> Option<Vec<Symbol>> {
        let beats = |other: Precedence, grouping: Grouping| {
            own.level > other.level || own.level == other.level && own.grouping == grouping
        };
        let operand = [Expr::Rule(used.rule)];
        let (mut middle, mut first, mut last) = (parts, None, None);
        if let Some(rest) = middle.strip_prefix(&operand) {
            (used.left.is_none_or(|left| beats(left, Grouping::Right))).then_some(())?;
            first = Some(self.call(used.rule, used.is_tight, used.left, Some(own)));
            middle = rest;
        }
        if let Some(rest) = middle.strip_suffix(&operand) {
            (used.right.is_none_or(|right| beats(right, Grouping::Left))).then_some(())?;
            last = Some(self.call(used.rule, used.is_tight, Some(own), used.right));
            middle = rest;
        }
        let middle = self.sequence(middle, used.is_tight);
        Some(first.into_iter().chain(middle).chain(last).collect())
    }

    /// For each phrase, the height of its lowest derivation from the tokens that pass `test`.
    pub(super) fn heights(&self, test: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let mut heights = vec![None; self.all.len()];
        loop {
            let height = |symbols: &Vec<Symbol>| height(symbols, &heights, &test);
            let lowest = |phrase: &Phrase| phrase.productions.iter().filter_map(height).min();
            let next: Vec<_> = self.all.iter().map(lowest).collect();
            if next == heights {
                return heights;
            }
            heights = next;
        }
    }

    /// Whether some rule can derive just itself.
    pub(super) fn is_cyclic(&self) -> bool {
        let empty = self.heights(|_| false);
        let is_empty = |symbols: &[Symbol]| height(symbols, &empty, |_| false).is_some();
        let is_on_cycle = |start: usize| {
            let (mut todo, mut seen) = (vec![start], vec![false; self.all.len()]);
            while let Some(phrase) = todo.pop() {
                for symbols in &self.all[phrase].productions {
                    for (at, symbol) in symbols.iter().enumerate() {
                        if let Symbol::Call(callee) = *symbol
                            && is_empty(&symbols[..at])
                            && is_empty(&symbols[at + 1..])
                            && !std::mem::replace(&mut seen[callee], true)
                        {
                            todo.push(callee);
                        }
                    }
                }
            }
            seen[start]
        };
        self.uses.iter().any(|&(_, index)| is_on_cycle(index))
    }
}

pub(super) fn height(
    symbols: &[Symbol],
    heights: &[Option<usize>],
    test: impl Fn(usize) -> bool,
) -> Option<usize> {
    symbols.iter().try_fold(1, |most, symbol| match *symbol {
        Symbol::Call(callee) => Some(most.max(heights[callee]? + 1)),
        Symbol::Token(token) => test(token).then_some(most),
        Symbol::Guard(..) | Symbol::Event(_) => Some(most),
    })
}
