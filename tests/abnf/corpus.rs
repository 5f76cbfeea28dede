//! Published RFCs and grammars.

use std::path::Path;

use earley::{Grammar, GrammarBuilder, Lint};
use earley_compiler::Sources;
use earley_test_support::corpus;

/// Each definition without its comments and white space.
fn definitions(path: &Path) -> Vec<String> {
    let mut sources = Sources::new();
    let source = sources.add_file("", &std::fs::read(path).unwrap(), None);
    let bare = |text: String| {
        let mut is_quoted = false;
        let mut code = |line: &str| {
            let before_comment = line.chars().take_while(|&c| {
                is_quoted ^= c == '"';
                is_quoted || c != ';'
            });
            before_comment
                .filter(|c| !c.is_whitespace())
                .collect::<String>()
        };
        text.lines().map(&mut code).collect()
    };
    sources
        .definitions(source)
        .filter_map(|id| sources.abnf(id))
        .map(bare)
        .collect()
}

fn include(name: &str) -> GrammarBuilder {
    Grammar::builder().include(corpus::path(name))
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn each_rfc_gives_the_tables_of_its_grammar() {
    let rfcs = corpus::files("rfc");
    assert!(!rfcs.is_empty());
    for rfc in rfcs {
        let grammar =
            corpus::path("grammars").join(rfc.with_extension("abnf").file_name().unwrap());
        assert_eq!(definitions(&rfc), definitions(&grammar), "{rfc:?}");
        let [extracted, cut] = [&rfc, &grammar].map(|path| {
            Grammar::builder()
                .include(path)
                .lenient()
                .start_anywhere()
                .build()
                .unwrap()
        });
        assert!(
            extracted.__parser().tables() == cut.__parser().tables(),
            "{rfc:?}"
        );
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn each_grammar_loads_and_only_the_invalid_ones_are_repaired() {
    let mut repaired = Vec::new();
    for path in corpus::files("grammars")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "abnf"))
    {
        let grammar = Grammar::builder()
            .include(&path)
            .lenient()
            .start_anywhere()
            .build()
            .unwrap();
        let slips = grammar
            .warnings()
            .filter(|warning| warning.lint() == Some(Lint::InvalidAbnf));
        repaired.extend(slips.map(|_| path.file_stem().unwrap().display().to_string()));
    }
    repaired.sort();
    assert_eq!(
        repaired,
        ["rfc2812", "rfc3261", "rfc3339-iso8601", "rfc3966"]
    );
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn http_needs_no_glue_whatever_its_imports_are_called() {
    let grammar = include("rfc/rfc9112.txt")
        .import("first", corpus::path("rfc/rfc9110.txt"))
        .import("second", corpus::path("rfc/rfc3986.txt"))
        .start(["HTTP-message"])
        .keep(["method", "second::host", "field-name"])
        .bytes()
        .build()
        .unwrap();
    let tree = grammar
        .tree(b"CONNECT example.org:443 HTTP/1.1\r\nHost: example.org\r\n\r\n")
        .unwrap();
    let leaves = tree.nodes().filter(|node| node.children().next().is_none());
    let leaves: Vec<_> = leaves.map(|node| (node.rule(), node.span())).collect();
    assert_eq!(leaves[0], ("method", 0..7));
    assert_eq!(leaves.last(), Some(&("field-name", 34..38)));
    let tree = grammar
        .tree(b"GET http://example.org/ HTTP/1.1\r\n\r\n")
        .unwrap();
    assert!(
        tree.nodes()
            .any(|node| node.rule() == "host" && node.span() == (11..22))
    );
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn imap_needs_no_supplement_and_takes_its_extension() {
    let imap = || include("rfc/rfc3501.txt").start(["response"]).bytes();
    let (base, extended) = (
        imap().build().unwrap(),
        imap()
            .include(corpus::path("rfc/rfc4466.txt"))
            .build()
            .unwrap(),
    );
    assert_eq!(
        base.recognize(&corpus::read("inputs/imap/small.imap")),
        Ok(())
    );
    let search = b"* ESEARCH (TAG \"a\") COUNT 3\r\na OK done\r\n";
    assert!(base.recognize(search).is_err());
    assert_eq!(extended.recognize(search), Ok(()));
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn the_known_ambiguities_are_found() {
    let json = include("grammars/rfc8259.abnf")
        .build()
        .unwrap()
        .find_ambiguities(2_000);
    assert!(
        json.witnesses()
            .iter()
            .any(|(sentence, found)| found.rule() == "array" && sentence.len() == 3)
    );
    let uri = include("grammars/rfc3986.abnf")
        .build()
        .unwrap()
        .find_ambiguities(2_000);
    let found: Vec<_> = uri
        .witnesses()
        .iter()
        .map(|(sentence, found)| (found.rule(), sentence.len()))
        .collect();
    assert_eq!(found, [("host", "a://1.2.3.4".len())]);
}
