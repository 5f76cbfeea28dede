//! From ABNF text to trees, through `Grammar`.

use earley::{Error, Grammar, GrammarBuilder};
use earley_test_support::agree;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{self, Features, Reference, Visibility};
use serde_json::Value;

/// The printed tree, or the error.
type Parser = Box<dyn Fn(&[u8]) -> Result<String, Error>>;

fn compile(grammar: &reference::Grammar) -> Result<Parser, earley::GrammarError> {
    let rules = |wanted| {
        let all = grammar.rules.iter().enumerate();
        all.filter(move |(_, rule)| rule.visibility == wanted)
            .map(|(at, _)| format!("r{at}"))
    };
    let mut builder: GrammarBuilder = Grammar::builder().abnf(&grammar.to_abnf());
    builder = builder
        .text(rules(Visibility::Text))
        .hide(rules(Visibility::Hidden));
    if let Some(skip) = grammar.skip {
        builder = builder.skip(&format!("r{skip}"));
    }
    if grammar.bytes {
        let compiled = builder.bytes().build()?;
        return Ok(Box::new(move |input| {
            Ok(format!("{:?}", compiled.tree(input)?))
        }));
    }
    let compiled = builder.build()?;
    Ok(Box::new(move |input| {
        let text = str::from_utf8(input).unwrap();
        Ok(format!("{:?}", compiled.tree(text)?))
    }))
}

#[test]
fn random_abnf_agrees_with_the_reference() {
    let features = |dice: &mut reference::Dice<'_>| Features {
        visibility: dice.one_in(2),
        skip: dice.one_in(4),
        ..Features::default()
    };
    for_grammars(100, features, |grammar, dice| {
        let mut grammar = grammar.clone();
        for (index, rule) in grammar.rules.iter_mut().enumerate() {
            rule.body.split_as_in_abnf();
            if index == 0 || rule.visibility == Visibility::Dropped {
                rule.visibility = Visibility::Node;
            }
        }
        let reference = Reference::new(&grammar, 0);
        let parser = compile(&grammar).map_err(|error| error.to_string());
        if reference.is_barren() {
            assert!(
                parser.is_err(),
                "a start rule that matches nothing is refused"
            );
            return Ok(());
        }
        let parser = parser?;
        for input in agree::inputs(&reference, dice)
            .iter()
            .filter(|i| i.len() <= 10)
        {
            let parse = reference.parse(input);
            let wanted = match parse.first() {
                Some(first) => Ok(format!("{:?}", first.tree)),
                None if parse.accepted() => continue,
                None => Err(parse.viable_prefix()),
            };
            let found = parser(input).map_err(|error| error.offset());
            assert_eq!(found, wanted, "on {}", input.escape_ascii());
        }
        Ok(())
    });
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
