//! `compact`: which nodes it leaves, and that it changes nothing else.

use std::cell::Cell;
use std::ops::Range;

use earley::{Grammar, GrammarBuilder, Limits, Node};
use earley_compiler::ast::{Expr, ExprKind};
use earley_compiler::resolved::{Resolved, Visibility};
use earley_tables::{KindId, StartId};
use earley_test_support::property::for_dice;
use earley_test_support::reference::Dice;
use earley_test_support::{bridge, corpus};

use crate::{builder, tree};

const SETTING: &str = r#"
    setting = name equals (number / off) [ws unit]
    name    = 1*letter
    letter  = ALPHA / "_"
    equals  = ws "=" ws
    number  = [minus] whole
    whole   = 1*DIGIT
    minus   = "-"
    off     = "off"
    unit    = "s" / "m"
    ws      = *SP
"#;

#[test]
fn only_values_make_nodes() {
    let compact = || builder(SETTING).compact();
    assert_eq!(
        tree(compact(), "a_b = -12 s"),
        "(setting 0..11 (name 0..3) (number 6..9) (unit 10..11))"
    );
    assert_eq!(
        tree(compact(), "a=off"),
        "(setting 0..5 (name 0..1) (off 2..5))"
    );
    assert_eq!(
        tree(compact().keep(["minus"]).hide(["name"]), "a=-1"),
        "(setting 0..4 (number 2..4 (minus 2..3) (whole 3..4)))"
    );
    assert_eq!(tree(compact().text(["setting"]), "a=1"), "(setting 0..3)");
}

#[test]
fn a_start_rule_makes_no_node_inside_another() {
    let grammar = builder(SETTING).compact().start_anywhere().build().unwrap();
    let tree = |rule, input| format!("{:?}", grammar.start(rule).unwrap().tree(input).unwrap());
    assert_eq!(
        tree("setting", "a =1"),
        "(setting 0..4 (name 0..1) (number 3..4))"
    );
    assert_eq!(tree("ws", " "), "(ws 0..1)");
}

#[test]
fn long_chains_of_rules_take_neither_stack_nor_memory() {
    // The first hundred rules each double the next.
    let rule = |at: usize| {
        format!(
            "r{at} ={}\n",
            format!(" r{}", at + 1).repeat(1 + usize::from(at < 100))
        )
    };
    let chain: String = (0..1_000).map(rule).collect();
    let grammar = builder(&format!("s = \"a\" / r0\n{chain}r1000 = \"1\"")).compact();
    assert_eq!(tree(grammar, "a"), "(s 0..1)");
}

/// The terminals that `compact` tells apart, which the reference's random grammars do not have.
const TERMINALS: &[&str] = &[
    "DIGIT", "1*DIGIT", "ALPHA", "%x31-39", "SP", "*SP", "DQUOTE", r#""-""#, r#""+""#, r#"".""#,
    r#"",""#, r#""\""#, r#""(""#, r#""e""#, r#""0""#, r#""on""#, r#""off""#, r#""""#,
];
const RULES: [&str; 7] = ["r0", "r1", "r2", "r3", "r4", "comment", "r6"];

/// An expression for the rule at `index`. It seldom refers to an earlier rule, and so is seldom recursive.
fn expression(dice: &mut Dice<'_>, index: usize, depth: usize) -> String {
    let parts = |dice: &mut Dice<'_>, between| {
        let count = 2 + dice.below(2);
        let parts: Vec<_> = (0..count)
            .map(|_| expression(dice, index, depth - 1))
            .collect();
        format!("({})", parts.join(between))
    };
    match dice.below(if depth == 0 { 3 } else { 9 }) {
        0 if dice.one_in(12) => dice.pick(&RULES).into(),
        0 | 1 if index + 1 < RULES.len() => dice.pick(&RULES[index + 1..]).into(),
        0..=2 => dice.pick(TERMINALS).into(),
        3..=5 => parts(dice, " "),
        6 => parts(dice, " / "),
        7 => format!("[{}]", expression(dice, index, depth - 1)),
        _ => format!(
            "{}({})",
            dice.pick(&["*", "1*", "2"]),
            expression(dice, index, depth - 1)
        ),
    }
}

/// A random grammar with a random option, and how to show it.
fn random_grammar(dice: &mut Dice<'_>) -> (GrammarBuilder, String) {
    let mut text = String::from("blank = SP\n");
    for (index, name) in RULES.iter().enumerate() {
        let depth = if index == 0 { 2 } else { dice.below(3) };
        text += &format!("{name} = {}\n", expression(dice, index, depth));
    }
    let mut grammar = builder(&text).start(["r0"]);
    let (option, rule) = (dice.below(8), dice.pick(&RULES[1..]));
    grammar = match option {
        0 => grammar.text([rule]),
        1 => grammar.hide([rule]),
        2 => grammar.skip("blank"),
        3 => grammar.skip("blank").tight([rule]),
        4 => grammar.skip("blank").language().text([rule]),
        _ => grammar,
    };
    (grammar, format!("{text}with option {option} on {rule}"))
}

type Nodes = Vec<(String, Range<usize>)>;

/// Those of the nodes from `node` down that would stay under the visibility of `rules`.
fn staying(node: Node<'_, '_>, rules: &Resolved, is_root: bool, found: &mut Nodes) {
    let rule = rules.rules.iter().find(|rule| rule.name == node.rule());
    let visibility = rule.unwrap().visibility;
    if is_root || matches!(visibility, Visibility::Node | Visibility::Text) {
        found.push((node.rule().into(), node.span()));
    }
    if visibility == Visibility::Node {
        (node.children()).for_each(|child| staying(child, rules, false, found));
    }
}

fn nodes(grammar: &Grammar, input: &str) -> Option<Nodes> {
    let tree = grammar.tree(input).ok()?;
    Some((tree.nodes().map(|node| (node.rule().into(), node.span()))).collect())
}

/// The rules with the marks that the macro would derive fields from.
fn with_marks(compact: &Grammar) -> Resolved {
    let resolution = compact.__resolution();
    let mut rules = resolution.grammar.clone();
    for rule in (rules.rules.iter_mut()).filter(|rule| rule.visibility == Visibility::Node) {
        rule.body = resolution.compaction.as_ref().unwrap().mark(&rule.body);
        release_nodes(&mut rule.body, &resolution.grammar);
    }
    rules
}

/// Takes off the captures that would hide a node.
fn release_nodes(expr: &mut Expr<KindId>, rules: &Resolved) {
    let is_node = |&rule| {
        matches!(
            rules.rule(rule).visibility,
            Visibility::Node | Visibility::Text
        )
    };
    match &expr.kind {
        ExprKind::Capture(inner) if inner.descendants().filter_map(Expr::rule).any(is_node) => {
            *expr = (**inner).clone();
        }
        _ => expr
            .children_mut()
            .for_each(|part| release_nodes(part, rules)),
    }
}

#[test]
fn it_changes_neither_the_language_nor_the_nodes_that_stay() {
    let [accepted, rejected, thinned, captured] = [(); 4].map(|()| Cell::new(0));
    let count = |cell: &Cell<usize>, is_so: bool| cell.set(cell.get() + usize::from(is_so));
    for_dice(250, |dice| {
        let (grammar, text) = random_grammar(dice);
        let (plain, compact) = (grammar.clone().build(), grammar.compact().build());
        assert_eq!(plain.is_ok(), compact.is_ok(), "{text}");
        let (Ok(plain), Ok(compact)) = (plain, compact) else {
            return Ok(());
        };
        let rules = &compact.__resolution().grammar;
        let marked = bridge::parser(&with_marks(&compact))?;
        for mut input in plain
            .generate(dice.below(1000) as u64)
            .max_length(16)
            .take(12)
        {
            if dice.one_in(3) {
                input.insert(
                    dice.below(input.len() + 1),
                    dice.pick(&[' ', '1', '-', 'e']),
                );
            }
            let expected = plain.tree(&input).ok().map(|tree| {
                let mut found = Vec::new();
                staying(tree.root(), rules, true, &mut found);
                count(
                    &thinned,
                    found.len() < tree.nodes().len() && found.len() > 1,
                );
                found
            });
            count(&accepted, expected.is_some());
            count(&rejected, expected.is_none());
            assert_eq!(nodes(&compact, &input), expected, "{text} on {input:?}");

            let derivation = marked
                .derive(StartId(0), input.as_bytes(), &Limits::new())
                .ok();
            count(
                &captured,
                derivation
                    .as_ref()
                    .is_some_and(|found| found.tape.len() > 2),
            );
            let typed = derivation.map(|found| {
                let nodes = bridge::tree(&found.nodes).0.into_iter();
                (nodes.map(|node| (rules.rules[node.rule].name.clone(), node.start..node.end)))
                    .collect()
            });
            assert_eq!(typed, expected, "with marks: {text} on {input:?}");
        }
        Ok(())
    });
    let counts = [accepted, rejected, thinned, captured].map(Cell::into_inner);
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn published_grammars_accept_what_they_did() {
    let mut grammars = std::collections::BTreeMap::new();
    for case in corpus::files("cases").iter().flat_map(corpus::cases) {
        let (Ok(input), false) = (str::from_utf8(&case.input), case.bytes) else {
            continue;
        };
        let key = (case.grammars.clone(), case.rule.clone());
        let grammar = grammars.entry(key).or_insert_with(|| {
            let files =
                (case.grammars.iter()).map(|file| corpus::path(&format!("grammars/{file}")));
            let builder = files.fold(Grammar::builder(), GrammarBuilder::include);
            builder
                .start([&case.rule])
                .lenient()
                .compact()
                .build()
                .unwrap()
        });
        assert_eq!(
            grammar.recognize(input).is_ok(),
            case.accept,
            "{}",
            case.name
        );
    }
}
