//! The reference against known answers, and against a parser that really backtracks.

use std::cell::Cell;

use earley_reference::{
    Dice, Expr, Features, Grammar, Node, Reference, Rule, Tree, TreeSet, Visibility,
};

fn grammar(bodies: impl IntoIterator<Item = Expr>) -> Grammar {
    let visibility = Visibility::Node;
    let rules = bodies.into_iter().map(|body| Rule::new(body, visibility));
    Grammar {
        bytes: false,
        rules: rules.collect(),
        skip: None,
    }
}

/// Alternatives of letters and rule numbers: `00|b` is `r0 r0 / "b"`.
fn bnf(text: &str) -> Expr {
    let symbol = |c: char| match c.to_digit(10) {
        Some(rule) => Expr::Rule(rule as usize),
        None => Expr::Exact(c.into()),
    };
    let sequence = |part: &str| Expr::Seq(part.chars().map(symbol).collect());
    Expr::Alt(text.split('|').map(sequence).collect())
}

fn star(body: Expr) -> Expr {
    Expr::Repeat(0, None, Box::new(body))
}

fn first(grammar: &Grammar, input: &str) -> Option<String> {
    let first = Reference::new(grammar, 0).parse(input.as_bytes()).first()?;
    Some(format!("{:?}", first.tree))
}

fn count(grammar: &Grammar, input: &str) -> Option<usize> {
    match Reference::new(grammar, 0).trees(input.as_bytes(), 1000) {
        TreeSet::Finite(trees) => Some(trees.len()),
        TreeSet::Infinite => None,
        TreeSet::TooMany => panic!("too many trees"),
    }
}

#[test]
fn counts_trees_not_derivations() {
    let catalan = grammar([bnf("00|b")]);
    let counts = [0, 1, 2, 3, 4, 5, 6].map(|n| count(&catalan, &"b".repeat(n)).unwrap());
    assert_eq!(counts, [0, 1, 1, 2, 5, 14, 42]);
    assert_eq!(count(&grammar([star(bnf("d|d|"))]), "dd"), Some(1));
    assert_eq!(count(&grammar([star(bnf("1")), bnf("d|")]), "d"), None);
    assert_eq!(count(&grammar([bnf("0|a")]), "a"), None);
    assert_eq!(count(&grammar([bnf("1b|a"), bnf("1|a")]), "a"), Some(1));
}

#[test]
fn chooses_the_first_tree_if_there_is_one() {
    let nested_left = "(r0 0..3 (r0 0..2 (r0 0..1) (r0 1..2)) (r0 2..3))";
    assert_eq!(first(&grammar([bnf("00|b")]), "bbb").unwrap(), nested_left);
    assert_eq!(first(&grammar([bnf("a|0")]), "a").unwrap(), "(r0 0..1)");
    assert_eq!(first(&grammar([bnf("0|a")]), "a"), None);
    let holes = grammar([star(bnf("1")), bnf("|d")]);
    assert_eq!(first(&holes, "d").unwrap(), "(r0 0..1 (r1 0..1))");
}

#[test]
fn keeps_skipped_text_out_of_spans() {
    let mut spaced = grammar([bnf("a12"), bnf("2b2"), bnf(""), bnf(" ")]);
    spaced.skip = Some(3);
    let tree = "(r0 0..6 (r1 4..5 (r2 4..4) (r2 5..5)) (r2 5..5))";
    assert_eq!(first(&spaced, " a  b ").unwrap(), tree);
}

#[test]
fn a_rule_that_derives_nothing_extends_no_prefix() {
    let reference = Reference::new(&grammar([bnf("ab1|ac"), bnf("c1")]), 0);
    assert_eq!(reference.parse(b"abc").viable_prefix(), 1);
}

/// Tries every derivation in order, until it runs out of steps.
struct Backtracker<'a> {
    grammar: &'a Grammar,
    input: &'a [u8],
    steps_left: Cell<usize>,
}

type Then<'a> = &'a dyn Fn(usize, Vec<Node>) -> Option<Vec<Node>>;

impl Backtracker<'_> {
    fn run(&self, expr: &Expr, at: usize, nodes: Vec<Node>, then: Then<'_>) -> Option<Vec<Node>> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        let ahead = |length: usize| self.input.get(at..at + length);
        match expr {
            Expr::Alt(parts) => parts
                .iter()
                .find_map(|p| self.run(p, at, nodes.clone(), then)),
            Expr::Seq(parts) => match parts.split_first() {
                None => then(at, nodes),
                Some((head, rest)) => self.run(head, at, nodes, &|at, nodes| {
                    self.run(&Expr::Seq(rest.to_vec()), at, nodes, then)
                }),
            },
            Expr::Repeat(_, Some(0), _) => then(at, nodes),
            Expr::Repeat(min, max, body) => {
                let rest = Expr::Repeat(min.saturating_sub(1), max.map(|n| n - 1), body.clone());
                let again = self.run(body, at, nodes.clone(), &|end, nodes| {
                    let idle = end == at && *min == 0 && max.is_none();
                    (!idle).then(|| self.run(&rest, end, nodes, then))?
                });
                again.or_else(|| (*min == 0).then(|| then(at, nodes))?)
            }
            Expr::Exact(text) if ahead(text.len())? == text.as_bytes() => {
                then(at + text.len(), nodes)
            }
            Expr::AnyCase(text) if ahead(text.len())?.eq_ignore_ascii_case(text.as_bytes()) => {
                then(at + text.len(), nodes)
            }
            Expr::Range(low, high) if (*low..=*high).contains(&ahead(1)?[0].into()) => {
                then(at + 1, nodes)
            }
            &Expr::Rule(rule) => {
                let body = &self.grammar.rules[rule].body;
                self.run(body, at, Vec::new(), &|end, below| {
                    let node = Node {
                        rule,
                        start: at,
                        end,
                        descendants: below.len(),
                    };
                    then(end, [&nodes[..], &[node], &below].concat())
                })
            }
            _ => None,
        }
    }
}

#[test]
fn agrees_with_backtracking_and_with_itself() {
    let mut compared = 0;
    for seed in 0..400 {
        let mut grammar = Grammar::random(&mut Dice::seeded(seed), Features::default());
        grammar.bytes = true;
        let reference = Reference::new(&grammar, 0);
        for input in reference.short_inputs(8) {
            let parse = reference.parse(&input);
            let first = parse.first().map(|derivation| derivation.tree);
            let backtracker = Backtracker {
                grammar: &grammar,
                input: &input,
                steps_left: Cell::new(300),
            };
            let finish = |end, nodes| (end == input.len()).then_some(nodes);
            let found = backtracker.run(&Expr::Rule(0), 0, Vec::new(), &finish);
            if backtracker.steps_left.get() > 0 {
                assert_eq!(parse.accepted(), found.is_some(), "{grammar:?}{input:?}");
                assert_eq!(first, found.map(Tree), "{grammar:?}{input:?}");
                compared += usize::from(first.is_some());
            }
            if let TreeSet::Finite(trees) = reference.trees(&input, 50) {
                assert_eq!(parse.accepted(), !trees.is_empty(), "{grammar:?}{input:?}");
                assert!(first.is_none_or(|tree| trees.contains(&tree)));
                for tree in &trees {
                    let mut other = tree.clone();
                    other.0.last_mut().unwrap().rule = 0;
                    assert!(reference.is_valid(&input, tree));
                    assert_eq!(reference.is_valid(&input, &other), trees.contains(&other));
                }
            }
        }
    }
    assert!(compared > 200, "only {compared} trees were compared");
}
