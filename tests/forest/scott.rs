//! A second opinion: Scott's integrated algorithm (her section 5) over a grammar flow graph, as
//! Wheeler and Xia present it. It shares nothing with the engine.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use earley::Forest;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Dice, Expr, Features, Grammar, Reference};

use crate::random::Subject;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Letter(u8),
    Rule(usize),
}

/// A node of the flow graph: a production with a dot in it. What follows the dot makes it a scan
/// node or a call node, and the next node is its successor or return node.
struct Place {
    rule: usize,
    dot: usize,
    next: Option<Symbol>,
}

fn flow_graph(grammar: &Grammar) -> Vec<Place> {
    fn symbols(expr: &Expr) -> Vec<Symbol> {
        match expr {
            Expr::Seq(parts) => parts.iter().flat_map(symbols).collect(),
            Expr::Exact(text) | Expr::AnyCase(text) => text.bytes().map(Symbol::Letter).collect(),
            Expr::Rule(rule) => vec![Symbol::Rule(*rule)],
            other => panic!("{other:?} is not plain BNF"),
        }
    }
    let mut places = Vec::new();
    for (rule, definition) in grammar.rules.iter().enumerate() {
        let productions = match &definition.body {
            Expr::Alt(productions) => productions,
            only => std::slice::from_ref(only),
        };
        for production in productions {
            let nexts = symbols(production).into_iter().map(Some).chain([None]);
            places.extend(
                nexts
                    .enumerate()
                    .map(|(dot, next)| Place { rule, dot, next }),
            );
        }
    }
    places
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Symbol(Symbol),
    Intermediate(usize),
}

type SppfNode = (Label, usize, usize);
/// Each node's families of children.
type Sppf = BTreeMap<SppfNode, BTreeSet<Vec<SppfNode>>>;
/// A place, the position where its rule began, and the forest of what lies between.
type Item = (usize, usize, Option<SppfNode>);

/// Moves the dot of `item` over `child`: Scott's `MAKE_NODE`.
fn advance(graph: &[Place], sppf: &mut Sppf, item: Item, child: SppfNode) -> Item {
    let (place, origin, before) = (item.0 + 1, item.1, item.2);
    let label = match graph[place] {
        Place {
            rule, next: None, ..
        } => Label::Symbol(Symbol::Rule(rule)),
        Place { dot: 1, .. } => return (place, origin, Some(child)),
        _ => Label::Intermediate(place),
    };
    let node = (label, origin, child.2);
    sppf.entry(node)
        .or_default()
        .insert(before.into_iter().chain([child]).collect());
    (place, origin, Some(node))
}

fn parse(graph: &[Place], input: &[u8]) -> Sppf {
    let entries = |rule: usize, at: usize| {
        let places = (0..graph.len()).filter(move |&n| graph[n].rule == rule && graph[n].dot == 0);
        places.map(move |place| (place, at, None))
    };
    let mut sppf = Sppf::new();
    let mut sets: Vec<BTreeSet<Item>> = vec![BTreeSet::new(); input.len() + 1];
    let mut scanned: Vec<Item> = entries(0, 0).collect();
    for at in 0..=input.len() {
        // Scott's R, and her H: the rules that have matched nothing here.
        let mut pending = std::mem::take(&mut scanned);
        let mut empty = BTreeMap::new();
        while let Some(item @ (place, origin, before)) = pending.pop() {
            if !sets[at].insert(item) {
                continue;
            }
            match graph[place].next {
                Some(letter @ Symbol::Letter(byte)) if input.get(at) == Some(&byte) => {
                    let leaf = (Label::Symbol(letter), at, at + 1);
                    scanned.push(advance(graph, &mut sppf, item, leaf));
                }
                Some(Symbol::Letter(_)) => {}
                Some(Symbol::Rule(callee)) => {
                    pending.extend(entries(callee, at));
                    let done = empty.get(&callee);
                    pending.extend(done.map(|&node| advance(graph, &mut sppf, item, node)));
                }
                None => {
                    let rule = Symbol::Rule(graph[place].rule);
                    let node = (Label::Symbol(rule), origin, at);
                    if before.is_none() {
                        sppf.entry(node).or_default().insert(Vec::new());
                    }
                    if origin == at {
                        empty.insert(graph[place].rule, node);
                    }
                    let callers = sets[origin]
                        .iter()
                        .filter(|c| graph[c.0].next == Some(rule));
                    pending.extend(callers.map(|&caller| advance(graph, &mut sppf, caller, node)));
                }
            }
        }
    }
    sppf
}

/// Each node that the root reaches, with its sequences of children. Two forests hold the same
/// trees, even infinitely many, just when these are equal.
type Readings = BTreeMap<Span, BTreeSet<Vec<Span>>>;
type Span = (usize, usize, usize);

fn scott_readings(sppf: &Sppf, length: usize) -> Readings {
    fn spell(sppf: &Sppf, node: SppfNode) -> BTreeSet<Vec<Span>> {
        let part = |&part: &SppfNode| match part {
            (Label::Symbol(Symbol::Letter(_)), ..) => BTreeSet::from([vec![]]),
            (Label::Symbol(Symbol::Rule(rule)), start, end) => [vec![(rule, start, end)]].into(),
            (Label::Intermediate(_), ..) => spell(sppf, part),
        };
        let join = |lefts: BTreeSet<Vec<Span>>, rights: BTreeSet<Vec<Span>>| {
            let joined = |left: &Vec<Span>| {
                rights
                    .iter()
                    .map(|r| [&left[..], r].concat())
                    .collect::<Vec<_>>()
            };
            lefts.iter().flat_map(joined).collect()
        };
        let family = |parts: &Vec<SppfNode>| parts.iter().map(part).fold([vec![]].into(), join);
        sppf[&node].iter().flat_map(family).collect()
    }
    let mut readings = Readings::new();
    let mut pending = vec![(0, 0, length)];
    while let Some(span @ (rule, start, end)) = pending.pop() {
        let node = (Label::Symbol(Symbol::Rule(rule)), start, end);
        if sppf.contains_key(&node) && !readings.contains_key(&span) {
            let spelled = spell(sppf, node);
            pending.extend(spelled.iter().flatten());
            readings.insert(span, spelled);
        }
    }
    readings
}

fn our_readings(forest: &Forest<'_, [u8]>) -> Readings {
    let span = |node: &earley::forest::ForestNode<'_, '_, [u8]>| {
        (
            node.rule()[1..].parse().unwrap(),
            node.span().start,
            node.span().end,
        )
    };
    let mut readings = Readings::new();
    for node in forest.nodes() {
        let spelled = node
            .readings()
            .map(|one| one.children().iter().map(span).collect());
        let spelled: BTreeSet<_> = spelled.collect();
        assert_eq!(spelled.len(), node.readings().count(), "a reading repeats");
        assert!(
            readings.insert(span(&node), spelled).is_none(),
            "a node repeats"
        );
    }
    readings
}

#[test]
fn both_forests_hold_the_same_trees() {
    let ambiguous = Cell::new(0);
    let only_bnf = |_: &mut Dice<'_>| Features {
        only_bnf: true,
        ..Features::default()
    };
    for_grammars(400, only_bnf, |grammar, dice| {
        let (graph, reference) = (flow_graph(grammar), Reference::new(grammar, 0));
        let subject = Subject::new(grammar)?;
        let mut inputs = reference.short_inputs(10);
        inputs.extend([3, 4, 5, 6, 8, 12].map(|length| reference.sentence(dice, length)));
        for input in inputs.iter().filter(|input| input.len() <= 14) {
            let wanted = scott_readings(&parse(&graph, input), input.len());
            for forest in subject.forests(input) {
                let found = forest.as_ref().map(our_readings).unwrap_or_default();
                assert_eq!(found, wanted, "on {}", input.escape_ascii());
            }
            ambiguous.set(ambiguous.get() + usize::from(wanted.values().any(|all| all.len() > 1)));
        }
        Ok(())
    });
    assert!(ambiguous.get() > 500, "{ambiguous:?}");
}
