//! Published grammars on labelled cases and on real inputs.

use std::collections::BTreeMap;

use earley::{Error, ErrorKind, Grammar, GrammarBuilder};
use earley_test_support::corpus::{self, Case};

fn builder(files: &[impl AsRef<str>]) -> GrammarBuilder {
    let paths = files
        .iter()
        .map(|file| corpus::path("grammars").join(file.as_ref()));
    paths.fold(Grammar::builder().lenient(), GrammarBuilder::include)
}

fn accepted<T>(result: Result<T, Error>, name: &str) -> bool {
    match result {
        Ok(_) => true,
        Err(error) if error.kind() == ErrorKind::Rejected => false,
        Err(error) => panic!("{name}: {error}"),
    }
}

/// The names of the cases that `recognize` or `tree` gets wrong.
fn mislabelled<'a, I: ?Sized + 'a>(
    cases: &'a [Case],
    decode: impl Fn(&'a [u8]) -> Option<&'a I>,
    answers: impl Fn(&Case, &'a I) -> [bool; 2],
) -> Vec<String> {
    let wrong = |case: &&'a Case| {
        let found = decode(&case.input).map_or([false; 2], |input| answers(case, input));
        found != [case.accept; 2]
    };
    cases
        .iter()
        .filter(wrong)
        .map(|case| case.name.clone())
        .collect()
}

fn check(files: &[String], cases: &[Case]) -> Vec<String> {
    let builder = builder(files).start(cases.iter().map(|case| &case.rule));
    macro_rules! run {
        ($grammar:expr, $decode:expr) => {{
            let grammar = $grammar.unwrap_or_else(|error| panic!("{error}"));
            mislabelled(cases, $decode, |case, input| {
                let rule = grammar.start(&case.rule).unwrap();
                let whole = |tree: earley::Tree<'_, _>| {
                    assert_eq!(tree.root().span(), 0..case.input.len(), "{}", case.name);
                };
                [
                    accepted(rule.recognize(input), &case.name),
                    accepted(rule.tree(input).map(whole), &case.name),
                ]
            })
        }};
    }
    match cases[0].bytes {
        true => run!(builder.bytes().build(), Some),
        false => run!(builder.build(), |input| str::from_utf8(input).ok()),
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn every_case_gets_its_label() {
    let mut groups = BTreeMap::<_, Vec<Case>>::new();
    for case in corpus::files("cases").iter().flat_map(corpus::cases) {
        groups.entry(case.grammars.clone()).or_default().push(case);
    }
    let count: usize = groups.values().map(Vec::len).sum();
    assert!(count > 2400, "only {count} cases");
    let wrong: Vec<_> = groups
        .iter()
        .flat_map(|(files, cases)| check(files, cases))
        .collect();
    assert!(wrong.is_empty(), "{} of {count}: {wrong:#?}", wrong.len());
}

/// How many values there are, at any depth.
fn tally(value: &serde_json::Value) -> usize {
    match value {
        serde_json::Value::Array(items) => 1 + items.iter().map(tally).sum::<usize>(),
        serde_json::Value::Object(members) => 1 + members.values().map(tally).sum::<usize>(),
        _ => 1,
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn json_files_have_the_values_that_serde_json_finds() {
    let grammar = builder(&["rfc8259.abnf"]).keep(["value"]).build().unwrap();
    for text in corpus::files("inputs/json").iter().map(corpus::text) {
        grammar.recognize(&text).unwrap();
        let tree = grammar.tree(&text).unwrap();
        let values = tree.nodes().filter(|node| node.rule() == "value").count();
        assert_eq!(values, tally(&serde_json::from_str(&text).unwrap()));
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn toml_files_parse() {
    let grammar = builder(&["toml.abnf"]).build().unwrap();
    for text in corpus::files("inputs/toml").iter().map(corpus::text) {
        grammar.recognize(&text).unwrap();
        assert_eq!(grammar.tree(&text).unwrap().root().as_str(), text);
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn urls_split_at_their_delimiters() {
    let grammar = builder(&["rfc3986.abnf"]).keep(["scheme", "query", "fragment"]);
    let grammar = grammar.build().unwrap();
    for url in corpus::text("inputs/urls.txt").lines() {
        grammar.recognize(url).unwrap();
        let tree = grammar.tree(url).unwrap();
        let part = |rule| Some(tree.nodes().find(|node| node.rule() == rule)?.as_str());
        let before_fragment = url.split('#').next().unwrap();
        assert_eq!(part("scheme"), url.split(':').next());
        assert_eq!(
            part("query"),
            before_fragment.split_once('?').map(|cut| cut.1)
        );
        assert_eq!(part("fragment"), url.split_once('#').map(|cut| cut.1));
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn imap_traces_parse() {
    let grammar = builder(&["rfc3501.abnf", "supplements/rfc3501-prose.abnf"]);
    let grammar = grammar.abnf("trace = 1*response").start(["trace"]);
    let grammar = grammar.keep(["response"]).bytes().build().unwrap();
    let responses = |name: &str| {
        let trace = corpus::read(format!("inputs/imap/{name}.imap"));
        grammar.recognize(&trace).unwrap();
        grammar.tree(&trace).unwrap().root().children().count()
    };
    assert_eq!(responses("small"), 1);
    assert_eq!(responses("large"), 323);
    assert!(responses("literals") > 0);
}
