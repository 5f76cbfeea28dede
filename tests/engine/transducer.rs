//! The transducer against Jim and Mandelbaum's conditions (their sections 2.3 and 4.2).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use earley_compiler::ast::{Case, Expr, ExprKind};
use earley_compiler::resolved::Resolved;
use earley_compiler::{Options, Sources, backend, resolve};
use earley_tables::{Class, KindId, Role, RuleId, State, StateId, Tables};
use earley_test_support::bridge;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::Features;

/// Right sides are compared on their words of up to this many symbols.
const LENGTH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Terminal(Class),
    Rule(RuleId),
}

type Words = BTreeSet<Vec<Symbol>>;

fn compile(abnf: &str) -> Result<Tables, Vec<backend::BuildError>> {
    let mut sources = Sources::new();
    sources.add_text("test", abnf, None);
    backend::build(&resolve(&sources, &Options::default()).grammar)
}

fn edges(tables: &Tables, state: &State) -> Vec<(Symbol, StateId)> {
    let classes = (0..tables.alphabet.classes).map(Class);
    let scans = classes.filter_map(|class| {
        let holds = |edge: &&(_, _)| tables.alphabet.contains(edge.0, class);
        Some((Symbol::Terminal(class), state.scans.iter().find(holds)?.1))
    });
    let gotos = state.gotos.iter();
    scans
        .chain(gotos.map(|&(rule, next)| (Symbol::Rule(rule), next)))
        .collect()
}

fn dump(tables: &Tables) -> String {
    let name = |rule: RuleId| &tables.names[tables.program.rule(rule).name.index()];
    let mut text = String::new();
    for (index, state) in tables.transducer.states.iter().enumerate() {
        let start = tables.starts[0].state.index() == index;
        write!(text, "{}{index}:", if start { ">" } else { " " }).unwrap();
        for (symbol, next) in edges(tables, state) {
            let label = match symbol {
                Symbol::Rule(rule) => name(rule).to_string(),
                Symbol::Terminal(class) => {
                    let first = tables.alphabet.ranges(|other| other == class)[0].0;
                    format!("{:?}", char::from_u32(first).unwrap())
                }
            };
            write!(text, " {label} -> {},", next.0).unwrap();
        }
        if let Some(callee) = state.call {
            write!(text, " call {},", callee.0).unwrap();
        }
        for &rule in &state.outputs {
            write!(text, " outputs {},", name(rule)).unwrap();
        }
        text.pop();
        text.push('\n');
    }
    text
}

#[test]
fn figure_1() {
    let grammar = "S = A / *%s\"x\" %s\"y\"\nA = \"\" / B A C\nB = %s\"x\"\nC = %s\"y\"\n";
    insta::assert_snapshot!(dump(&compile(grammar).unwrap()));
}

/// The paper's 𝓛_A(q), for each A.
fn languages(tables: &Tables, from: StateId) -> BTreeMap<RuleId, Words> {
    let mut found = BTreeMap::<_, Words>::new();
    let mut pending = vec![(from, Vec::new())];
    while let Some((id, word)) = pending.pop() {
        let state = tables.transducer.state(id);
        for &rule in &state.outputs {
            found.entry(rule).or_default().insert(word.clone());
        }
        if word.len() < LENGTH {
            let longer = |(symbol, next)| (next, [&word[..], &[symbol]].concat());
            pending.extend(edges(tables, state).into_iter().map(longer));
        }
    }
    found
}

fn concatenate(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    let short = pairs.filter(|(a, b)| a.len() + b.len() <= LENGTH);
    short.map(|(a, b)| [&a[..], b].concat()).collect()
}

/// The words of a right side as written. Rules that derive nothing are not compiled.
fn words(tables: &Tables, productive: &[bool], expr: &Expr<KindId>) -> Words {
    let empty = Words::from([Vec::new()]);
    let terminals = |ranges: &[(u32, u32)]| -> Words {
        let meets = |&class: &Class| {
            let own = tables.alphabet.ranges(|other| other == class);
            own.iter()
                .any(|a| ranges.iter().any(|b| a.0 <= b.1 && b.0 <= a.1))
        };
        let classes = (0..tables.alphabet.classes).map(Class).filter(meets);
        classes.map(|class| vec![Symbol::Terminal(class)]).collect()
    };
    let inner = |expr| words(tables, productive, expr);
    match &expr.kind {
        ExprKind::Alt(parts) => parts.iter().flat_map(inner).collect(),
        ExprKind::Seq(parts) => parts
            .iter()
            .fold(empty, |all, part| concatenate(&all, &inner(part))),
        ExprKind::Repeat { min, max, body } => {
            let (body, mut rounds, mut all) = (inner(body), empty, Words::new());
            for count in 0..=max.unwrap_or(u32::MAX).min(min + LENGTH as u32) {
                if count >= *min {
                    all.extend(rounds.clone());
                }
                rounds = concatenate(&rounds, &body);
            }
            all
        }
        ExprKind::Literal { text, case } => {
            let values: Vec<u32> = match tables.alphabet.wide.is_empty() {
                true => text.bytes().map(u32::from).collect(),
                false => text.chars().map(u32::from).collect(),
            };
            values.into_iter().fold(empty, |all, value| {
                let letter = u8::try_from(value).is_ok_and(|byte| byte.is_ascii_alphabetic());
                let other = if letter && *case == Case::Insensitive {
                    value ^ 0x20
                } else {
                    value
                };
                concatenate(&all, &terminals(&[(value, value), (other, other)]))
            })
        }
        &ExprKind::Range(first, last) => terminals(&[(first, last)]),
        &ExprKind::Rule(kind) => (0..tables.program.rules.len())
            .map(RuleId::new)
            .filter(|&rule| {
                productive[kind.index()] && tables.program.rule(rule).role == Role::Node(kind)
            })
            .map(|rule| vec![Symbol::Rule(rule)])
            .collect(),
        other => panic!("not generated here: {other:?}"),
    }
}

/// Which rules derive some string, or with `empty` the empty one.
fn deriving(grammar: &Resolved, empty: bool) -> Vec<bool> {
    fn derives(expr: &Expr<KindId>, known: &[bool], empty: bool) -> bool {
        match &expr.kind {
            ExprKind::Alt(parts) => parts.iter().any(|part| derives(part, known, empty)),
            ExprKind::Repeat { min: 0, .. } => true,
            ExprKind::Literal { text, .. } => !empty || text.is_empty(),
            &ExprKind::Range(first, last) => !empty && (first < 0xD800 || last > 0xDFFF),
            ExprKind::Rule(rule) => known[rule.index()],
            _ => expr.children().all(|part| derives(part, known, empty)),
        }
    }
    let none = vec![false; grammar.rules.len()];
    grammar.rules.iter().fold(none, |known, _| {
        grammar
            .rules
            .iter()
            .map(|rule| derives(&rule.body, &known, empty))
            .collect()
    })
}

fn check_conditions(grammar: &Resolved, tables: &Tables) {
    let (productive, nullable) = (deriving(grammar, false), deriving(grammar, true));
    let kind = |rule| match tables.program.rule(rule).role {
        Role::Node(kind) => kind,
        role => panic!("every rule makes a node, not {role:?}"),
    };
    // As the paper does for P1, a nullable rule's right side gains the empty word.
    let right_sides: Vec<Words> = (0..tables.program.rules.len())
        .map(|rule| kind(RuleId::new(rule)))
        .map(|kind| {
            let mut words = words(tables, &productive, &grammar.rule(kind).body);
            words.extend(nullable[kind.index()].then(Vec::new));
            words
        })
        .collect();
    let states = &tables.transducer.states;
    let start = tables.starts[0];
    let callees: BTreeMap<_, _> = (states.iter().filter_map(|state| state.call))
        .chain([start.state])
        .map(|callee| (callee, languages(tables, callee)))
        .collect();
    let starts = |condition: &str, callee: StateId, rule: RuleId| {
        let language = callees[&callee].get(&rule).cloned().unwrap_or_default();
        assert_eq!(language, right_sides[rule.index()], "{condition}");
        let outputs = tables.transducer.state(callee).outputs.contains(&rule);
        assert_eq!(outputs, nullable[kind(rule).index()], "P1");
    };

    starts("T0", start.state, start.rule);
    for (&callee, languages) in &callees {
        for &(rule, _) in &tables.transducer.state(callee).gotos {
            starts("T1", callee, rule);
        }
        for (rule, language) in languages {
            assert!(language.is_subset(&right_sides[rule.index()]), "T3");
        }
    }
    for (_, target) in states.iter().flat_map(|state| edges(tables, state)) {
        let state = tables.transducer.state(target);
        for &(rule, _) in &state.gotos {
            starts("T2", state.call.expect("T2"), rule);
        }
    }
}

/// Moore's algorithm, which is too slow for the compiler, finds nothing left to merge.
fn check_minimal(tables: &Tables) {
    let states = &tables.transducer.states;
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let mut numbers = BTreeMap::new();
        let signature = |state: &State| {
            let edges = edges(tables, state).into_iter();
            let edges: Vec<_> = edges
                .map(|(symbol, next)| (symbol, blocks[next.index()]))
                .collect();
            let call = state.call.map(|callee| blocks[callee.index()]);
            let fresh = numbers.len();
            *numbers
                .entry((state.outputs.clone(), edges, call))
                .or_insert(fresh)
        };
        blocks = states.iter().map(signature).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return assert_eq!(count, states.len(), "some states are equivalent");
        }
    }
}

#[test]
fn random_transducers_meet_the_conditions_and_are_minimal() {
    for_grammars(
        400,
        |_| Features::default(),
        |grammar, _| {
            let grammar = bridge::resolved(grammar, &[0]);
            let tables = backend::build(&grammar).map_err(|errors| errors[0].message.clone())?;
            check_conditions(&grammar, &tables);
            check_minimal(&tables);
            Ok(())
        },
    );
}

#[test]
fn an_exploding_automaton_is_avoided_or_refused_by_name() {
    let far = |counted| {
        compile(&format!(
            "top = \"<\" far\nfar = *(\"a\" / \"b\") \"a\" 40({counted})\n"
        ))
    };
    assert!(far(r#""a" / "b""#).unwrap().transducer.states.len() < 100);
    let errors = far(r#""a" / "b" / "cc""#).unwrap_err();
    assert_eq!(errors[0].message, "rule `far` needs too large an automaton");
}

#[test]
fn large_counts_of_characters_take_few_states() {
    for count in ["*4000", "65535", "2000*4000000000"] {
        let tables = compile(&format!("top = {count}ALPHA \".\"\n")).unwrap();
        assert!(tables.transducer.states.len() < 500, "{count}");
    }
}
