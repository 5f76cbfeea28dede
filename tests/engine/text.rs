//! From ABNF text to trees, through `Grammar`.

use std::collections::BTreeSet;

use earley::{Error, Grammar, GrammarBuilder, GrammarError};
use earley_test_support::agree;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{
    self, Dice, Expr, Features, Reference, Texts, TreeSet, Visibility,
};
use earley_test_support::share::Share;
use serde_json::Value;

/// The most trees that are compared for one input.
const MOST_TREES: usize = 100;

/// A grammar that was compiled from text.
enum Compiled {
    Text(Grammar),
    Bytes(Grammar<[u8]>),
}

impl Compiled {
    fn new(grammar: &reference::Grammar, texts: &Texts) -> Result<Self, GrammarError> {
        let rules = |wanted| {
            let all = grammar.rules.iter().zip(&texts.names);
            all.filter(move |(rule, _)| rule.visibility == wanted)
                .map(|(_, name)| name)
        };
        let mut builder: GrammarBuilder = Grammar::builder().abnf(&texts.main);
        for (name, text) in &texts.imports {
            builder = builder.import_abnf(name, text);
        }
        builder = builder
            .text(rules(Visibility::Text))
            .hide(rules(Visibility::Hidden));
        if let Some(skip) = grammar.skip {
            builder = builder.skip(&texts.names[skip]);
        }
        Ok(match grammar.bytes {
            true => Self::Bytes(builder.bytes().build()?),
            false => Self::Text(builder.build()?),
        })
    }

    /// The chosen tree, printed.
    fn tree(&self, input: &[u8]) -> Result<String, Error> {
        Ok(match self {
            Self::Text(grammar) => format!("{:?}", grammar.tree(earley::from_utf8(input)?)?),
            Self::Bytes(grammar) => format!("{:?}", grammar.tree(input)?),
        })
    }

    /// The trees of the forest, printed.
    fn trees(&self, input: &[u8]) -> Result<BTreeSet<String>, Error> {
        fn printed<I: ?Sized>(forest: earley::Forest<'_, I>) -> BTreeSet<String> {
            let trees = forest.trees().take(MOST_TREES + 1);
            trees.map(|tree| format!("{tree:?}")).collect()
        }
        Ok(match self {
            Self::Text(grammar) => printed(grammar.forest(earley::from_utf8(input)?)?),
            Self::Bytes(grammar) => printed(grammar.forest(input)?),
        })
    }
}

/// A tree of the reference, with the names that its rules have in their own texts.
fn printed(tree: &reference::Tree, texts: &Texts) -> String {
    let mut tree = tree.clone();
    for node in &mut tree.0 {
        let (_, number) = texts.names[node.rule].rsplit_once('r').unwrap();
        node.rule = number.parse().unwrap();
    }
    format!("{tree:?}")
}

/// The grammar, less what ABNF and the builder cannot say.
fn as_abnf_has_it(grammar: &reference::Grammar) -> reference::Grammar {
    let mut grammar = grammar.clone();
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        rule.body.split_as_in_abnf();
        if index == 0 || rule.visibility == Visibility::Dropped {
            rule.visibility = Visibility::Node;
        }
    }
    grammar
}

#[track_caller]
fn agrees(count: u32, lists: bool, write: impl Fn(&reference::Grammar, &mut Dice<'_>) -> Texts) {
    let features = |dice: &mut Dice<'_>| Features {
        visibility: dice.one_in(2),
        skip: dice.one_in(3),
        overlap: dice.one_in(3),
        lists,
        ..Features::default()
    };
    let (rejected, uncompared) = (Share::default(), Share::default());
    for_grammars(count, features, |grammar, dice| {
        let grammar = as_abnf_has_it(grammar);
        let (reference, texts) = (Reference::new(&grammar, 0), write(&grammar, dice));
        let compiled = Compiled::new(&grammar, &texts).map_err(|error| error.to_string());
        if reference.is_barren() {
            assert!(
                compiled.is_err(),
                "a start rule that matches nothing is refused"
            );
            return Ok(());
        }
        let compiled = compiled?;
        // RFC 9110 says which trees a list has, but not in what order.
        let is_ordered = !grammar.has(|expr| matches!(expr, Expr::List(..)));
        let inputs = agree::inputs(&reference, dice);
        for input in inputs.iter().filter(|input| input.len() <= 10) {
            let (parse, on) = (reference.parse(input), input.escape_ascii());
            let found = compiled.tree(input).map_err(|error| error.offset());
            rejected.count(!parse.accepted());
            if !parse.accepted() {
                assert_eq!(
                    found,
                    Err(parse.viable_prefix()),
                    "on \"{on}\" with {texts:?}"
                );
                continue;
            }
            let found = found.map_err(|at| format!("\"{on}\" is rejected at {at} by {texts:?}"))?;
            if let Some(first) = parse.first().filter(|_| is_ordered) {
                assert_eq!(
                    found,
                    printed(&first.tree, &texts),
                    "on \"{on}\" with {texts:?}"
                );
                uncompared.count(false);
            } else if let TreeSet::Finite(all) = reference.trees(input, MOST_TREES) {
                let all: BTreeSet<_> = all.iter().map(|tree| printed(tree, &texts)).collect();
                assert!(all.contains(&found), "{found} on \"{on}\" with {texts:?}");
                assert_eq!(compiled.trees(input), Ok(all), "on \"{on}\" with {texts:?}");
                uncompared.count(false);
            } else {
                uncompared.count(true);
            }
        }
        Ok(())
    });
    rejected.assert_at_most(85, "rejected inputs");
    uncompared.assert_at_most(20, "accepted inputs with too many trees to compare");
}

#[test]
fn random_abnf_agrees_with_the_reference() {
    agrees(100, false, |grammar, _| grammar.in_one_text());
}

#[test]
fn random_lists_agree_with_their_definition() {
    agrees(100, true, |grammar, _| grammar.in_one_text());
}

#[test]
fn a_grammar_means_the_same_when_it_is_spread_over_imports() {
    agrees(100, false, reference::Grammar::in_several_texts);
}

#[test]
fn skipped_text_may_stand_for_an_empty_element_of_a_list() {
    let abnf = "list = 2#2item\nitem = ALPHA\nblank = SP / \"(\" *ALPHA \")\"";
    let plain = Grammar::builder().abnf(abnf).text(["item"]).skip("blank");
    for builder in [plain.clone(), plain.language()] {
        let grammar = builder.build().unwrap();
        let tree = grammar.tree("a, (b), c").unwrap();
        assert_eq!(format!("{tree:?}"), "(list 0..9 (item 0..1) (item 8..9))");
        assert!(grammar.recognize("(a),(b),c,d,(e),").is_ok());
        assert_eq!(grammar.recognize("a, (b),").unwrap_err().offset(), 7);
    }
}

#[test]
fn pitfalls_get_their_labels() {
    for line in include_str!("../data/pitfalls.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [kind, abnf, rule, input] =
            ["kind", "grammar", "rule", "input"].map(|field| case[field].as_str().unwrap());
        let grammar = Grammar::builder().abnf(abnf).start([rule]).build();
        let grammar = grammar.unwrap_or_else(|error| panic!("{kind}: {error}"));
        assert_eq!(case["accept"], grammar.recognize(input).is_ok(), "{kind}");
        assert_eq!(case["accept"], grammar.tree(input).is_ok(), "{kind}");
    }
}
