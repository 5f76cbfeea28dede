//! A grammar rewritten as BNF with ordered productions, in which every choice is a production.

use std::collections::{HashMap, HashSet};

use crate::grammar::{Expr, Grammar, Matcher, Spacing, Visibility};
use crate::tree::Event;

/// An index into [`Bnf::productions`].
pub(crate) type Nonterminal = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// A terminal in one of these inclusive ranges.
    Terminal(Vec<(u32, u32)>),
    NotBefore(u32, u32),
    Matcher(Matcher),
    Call(Nonterminal),
    Event(Event),
    /// Ends a gap. Until the next terminal, the position is *sealed*, and no other gap can take any
    /// text there. So of the gaps before nested parts, only the outermost skips anything.
    Seal,
    /// Nothing, if the position is sealed or not as stated.
    IsSealed(bool),
}

/// What must hold of the span of a whole production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Always,
    /// An optional round of an unbounded repetition: empty in the forest, but never by choice.
    Round,
    NotEmpty,
    Empty,
    Unless(Nonterminal),
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) condition: Condition,
}

pub(crate) struct Bnf {
    pub(crate) bytes: bool,
    /// The productions that derive something, the preferred one first.
    pub(crate) productions: Vec<Vec<Production>>,
    /// The height of each nonterminal's lowest derivation, if it has any.
    heights: Vec<Option<usize>>,
    pub(crate) start: Nonterminal,
    /// The nonterminals that choose between something, after a gap, and nothing.
    pub(crate) units: HashSet<Nonterminal>,
    /// What derives the skipped text of a gap.
    pub(crate) gap: Option<Symbol>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mode {
    /// Nodes and tags show.
    shows: bool,
    /// The skip rule may stand before each lexeme.
    skips: bool,
    /// A spaced rule would skip.
    may_skip: bool,
}

const LEXICAL: Mode = Mode {
    shows: false,
    skips: false,
    may_skip: false,
};

impl Bnf {
    pub(crate) fn new(grammar: &Grammar, start: usize) -> Self {
        let mut writer = Writer {
            grammar,
            productions: Vec::new(),
            bodies: HashMap::new(),
            skip: Vec::new(),
            units: HashSet::new(),
        };
        if let Some(skip) = grammar.skip {
            let round = writer.body(skip, LEXICAL);
            let skipped = vec![
                Symbol::IsSealed(false),
                writer.star(vec![round]),
                Symbol::Seal,
            ];
            writer.skip =
                writer.choice(vec![always(skipped), always(vec![Symbol::IsSealed(true)])]);
        }
        let start = writer.root(start);
        let mut bnf = Self {
            bytes: grammar.bytes,
            heights: vec![None; writer.productions.len()],
            productions: writer.productions,
            start,
            units: writer.units,
            gap: writer.skip.into_iter().next(),
        };
        bnf.drop_useless_productions();
        bnf
    }

    /// Whether its productions stand for a choice that the grammar's author wrote.
    pub(crate) fn is_choice(&self, owner: Nonterminal) -> bool {
        self.productions[owner].len() > 1 && !self.units.contains(&owner)
    }

    pub(crate) fn height(&self, production: &Production) -> Option<usize> {
        production.symbols.iter().try_fold(1, |most, symbol| {
            Some(match symbol {
                Symbol::Call(callee) => most.max(self.heights[*callee]? + 1),
                _ => most,
            })
        })
    }

    /// Without them, every Earley item can be completed, which makes rejection offsets exact.
    fn drop_useless_productions(&mut self) {
        loop {
            let lowest = |all: &Vec<Production>| all.iter().filter_map(|p| self.height(p)).min();
            let heights: Vec<_> = self.productions.iter().map(lowest).collect();
            if heights == self.heights {
                break;
            }
            self.heights = heights;
        }
        let mut productions = std::mem::take(&mut self.productions);
        for all in &mut productions {
            all.retain(|production| self.height(production).is_some());
        }
        self.productions = productions;
    }
}

struct Writer<'g> {
    grammar: &'g Grammar,
    productions: Vec<Vec<Production>>,
    bodies: HashMap<(usize, Mode), Nonterminal>,
    /// A gap, or nothing in a grammar without a skip rule.
    skip: Vec<Symbol>,
    units: HashSet<Nonterminal>,
}

fn always(symbols: Vec<Symbol>) -> Production {
    provided(Condition::Always, symbols)
}

fn provided(condition: Condition, symbols: Vec<Symbol>) -> Production {
    Production { symbols, condition }
}

fn bracket(open: Event, inside: Vec<Symbol>) -> Vec<Symbol> {
    let close = match open {
        Event::Capture => Event::Release,
        _ => Event::Close,
    };
    let [open, close] = [open, close].map(|event| vec![Symbol::Event(event)]);
    [open, inside, close].concat()
}

impl Writer<'_> {
    fn add(&mut self, productions: Vec<Production>) -> Nonterminal {
        self.productions.push(productions);
        self.productions.len() - 1
    }

    fn choice(&mut self, productions: Vec<Production>) -> Vec<Symbol> {
        vec![Symbol::Call(self.add(productions))]
    }

    fn root(&mut self, rule: usize) -> Nonterminal {
        let mode = Mode {
            shows: true,
            skips: self.grammar.skip.is_some(),
            may_skip: self.grammar.skip.is_some(),
        };
        let inner = self.inside(rule, mode);
        let mut inside = vec![self.body(rule, inner)];
        if inner.skips {
            inside = [
                self.skip.clone(),
                bracket(Event::Capture, inside),
                self.skip.clone(),
            ]
            .concat();
        }
        // The last position of a word is a sealed one.
        inside.extend(self.grammar.skip.map(|_| Symbol::Seal));
        self.add(vec![always(bracket(Event::Open(rule), inside))])
    }

    fn body(&mut self, rule: usize, mode: Mode) -> Symbol {
        if let Some(&known) = self.bodies.get(&(rule, mode)) {
            return Symbol::Call(known);
        }
        let body = self.add(Vec::new());
        self.bodies.insert((rule, mode), body);
        let symbols = self.expr(&self.grammar.rules[rule].body, mode);
        self.productions[body] = vec![always(symbols)];
        Symbol::Call(body)
    }

    fn inside(&self, rule: usize, mut caller: Mode) -> Mode {
        match self.grammar.rules[rule].spacing {
            Spacing::Inherited => {}
            Spacing::Tight => caller.skips = false,
            Spacing::Spaced => caller.skips = caller.may_skip,
        }
        match self.grammar.rules[rule].visibility {
            Visibility::Node => caller,
            Visibility::Dropped => Mode {
                shows: false,
                ..caller
            },
            Visibility::Text | Visibility::Hidden => LEXICAL,
        }
    }

    /// The event that opens the node of `expr`, if it is a rule that makes one.
    fn node(&self, expr: &Expr, mode: Mode) -> Option<Event> {
        let &Expr::Rule(rule) = expr else { return None };
        let visibility = self.grammar.rules[rule].visibility;
        let shown = matches!(visibility, Visibility::Node | Visibility::Text);
        (mode.shows && shown).then_some(Event::Open(rule))
    }

    fn is_leaf(&self, expr: &Expr, mode: Mode) -> bool {
        let &Expr::Rule(rule) = expr else {
            return false;
        };
        let parts = self.grammar.rules[rule].body.walk();
        let mode = self.inside(rule, mode);
        parts.iter().all(|part| self.node(part, mode).is_none())
    }

    /// Under skip, only something has a gap before it.
    fn unit(&mut self, open: Option<Event>, body: Vec<Symbol>, mode: Mode) -> Vec<Symbol> {
        self.unit_of(open, [body.clone(), body], mode)
    }

    /// The same, with one body for the matches that consume and another for the empty ones.
    fn unit_of(
        &mut self,
        open: Option<Event>,
        bodies: [Vec<Symbol>; 2],
        mode: Mode,
    ) -> Vec<Symbol> {
        let [body, empty] = bodies.map(|body| match open {
            Some(open) => bracket(open, body),
            None => body,
        });
        if self.grammar.skip.is_none() {
            return body;
        }
        let mut something = self.choice(vec![provided(Condition::NotEmpty, body)]);
        // A tight rule has no gap here, and a spaced rule that it calls may not begin with one.
        if mode.may_skip && !mode.skips {
            something.insert(0, Symbol::Seal);
        }
        let something = always(self.lexeme(something, mode));
        let unit = self.add(vec![something, provided(Condition::Empty, empty)]);
        self.units.insert(unit);
        vec![Symbol::Call(unit)]
    }

    fn lexeme(&self, symbols: Vec<Symbol>, mode: Mode) -> Vec<Symbol> {
        if !mode.skips || symbols.is_empty() {
            return symbols;
        }
        [self.skip.clone(), symbols].concat()
    }

    fn star(&mut self, body: Vec<Symbol>) -> Symbol {
        let round = self.add(vec![provided(Condition::Round, body)]);
        let star = self.add(Vec::new());
        let again = vec![Symbol::Call(round), Symbol::Call(star)];
        self.productions[star] = vec![always(again), always(Vec::new())];
        Symbol::Call(star)
    }

    fn repeat(&mut self, min: u32, max: Option<u32>, body: Vec<Symbol>) -> Vec<Symbol> {
        let mut rest = match max {
            None => vec![self.star(body.clone())],
            Some(max) => (min..max).fold(Vec::new(), |rest, _| {
                let again = [body.clone(), rest].concat();
                self.choice(vec![always(again), always(Vec::new())])
            }),
        };
        for _ in 0..min {
            rest = self.choice(vec![always([body.clone(), rest].concat())]);
        }
        rest
    }

    fn text(&self, text: &str, any_case: bool, mode: Mode) -> Vec<Symbol> {
        let terminals = self.grammar.terminals(text).into_iter().map(|terminal| {
            let mut ranges = vec![(terminal, terminal)];
            if any_case && u8::try_from(terminal).is_ok_and(|byte| byte.is_ascii_alphabetic()) {
                ranges.push((terminal ^ 0x20, terminal ^ 0x20));
            }
            Symbol::Terminal(ranges)
        });
        self.lexeme(terminals.collect(), mode)
    }

    fn expr(&mut self, expr: &Expr, mode: Mode) -> Vec<Symbol> {
        match expr {
            Expr::Alt(parts) => {
                let parts = parts.iter().map(|p| always(self.expr(p, mode))).collect();
                self.choice(parts)
            }
            Expr::Seq(parts) => parts.iter().flat_map(|p| self.expr(p, mode)).collect(),
            Expr::Repeat(min, max, body) => {
                let body = self.expr(body, mode);
                self.repeat(*min, *max, body)
            }
            Expr::List(min, max, element) => {
                self.expr(&Expr::spelled_list(*min, *max, element), mode)
            }
            Expr::AnyCase(text) => self.text(text, true, mode),
            Expr::Exact(text) => self.text(text, false, mode),
            &Expr::Range(low, high) => self.lexeme(vec![Symbol::Terminal(vec![(low, high)])], mode),
            &Expr::Token(code) => self.expr(&Expr::Range(code.into(), code.into()), mode),
            &Expr::NotBefore(low, high) => vec![Symbol::NotBefore(low, high)],
            &Expr::Matcher(matcher) => self.lexeme(vec![Symbol::Matcher(matcher)], mode),
            &Expr::Rule(rule) => {
                // An empty match must not seal its place. Under a tight rule it has no gaps instead,
                // or its items would go on over skipped text, and make a prefix look viable.
                let for_empty = Mode {
                    may_skip: mode.skips,
                    ..mode
                };
                let bodies =
                    [mode, for_empty].map(|mode| vec![self.body(rule, self.inside(rule, mode))]);
                self.unit_of(self.node(expr, mode), bodies, mode)
            }
            Expr::Except(kept, excluded) => {
                let excluded = always(self.expr(excluded, LEXICAL));
                let unless = Condition::Unless(self.add(vec![excluded]));
                let body = self.expr(kept, LEXICAL);
                let body = self.choice(vec![provided(unless, body)]);
                let leaf = self.node(kept, mode).filter(|_| self.is_leaf(kept, mode));
                self.unit(leaf, body, mode)
            }
            Expr::Tag(_, body) | Expr::Capture(body) if !mode.shows => self.expr(body, mode),
            Expr::Tag(value, body) => {
                let tag = vec![Symbol::Event(Event::Tag(*value))];
                [tag, self.expr(body, mode)].concat()
            }
            Expr::Capture(body) => {
                let inner = Mode {
                    shows: false,
                    ..mode
                };
                let body = self.expr(body, inner);
                self.unit(Some(Event::Capture), body, mode)
            }
        }
    }
}
