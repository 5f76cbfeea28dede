//! Grammars from text, and trees as short strings.

use earley::{Grammar, GrammarBuilder, Node, Tree};
use earley_core::parser::{Engines, RawParser};
use earley_tables::StartId;

/// What most of the grammars here share.
const LEXICAL: &str = r#"
blank = SP / LF / line / block
line = "//" *(%x20-10FFFF)
block = "/*" *(%x00-29 / %x2B-10FFFF / 1*"*" (%x00-29 / %x2B-2E / %x30-10FFFF)) 1*"*" "/"
name = ALPHA *(ALPHA / DIGIT)
number = 1*DIGIT ["." *DIGIT]
"#;

/// A language with these rules, C's comments, names and numbers.
pub fn builder(rules: &str) -> GrammarBuilder {
    let builder = Grammar::builder().abnf(rules).abnf(LEXICAL);
    builder.skip("blank").word("name").text(["number"])
}

pub fn language(rules: &str) -> Grammar {
    builder(rules).build().unwrap()
}

/// The tree, which both engines must give and which must be the first of the forest.
#[track_caller]
pub fn shape(grammar: &Grammar, input: &str) -> String {
    let tree = grammar.tree(input).unwrap();
    let engine = grammar.__parser();
    let [cached, general] = [Engines::Cached, Engines::General].map(|engines| {
        let alone = RawParser::new(engine.tables().clone(), engine.matchers().into()).only(engines);
        alone.derive(StartId(0), input.as_bytes(), &earley::Limits::new())
    });
    assert_eq!(cached, general, "{input}");
    grammar.recognize(input).unwrap();
    let forest = grammar.forest(input).unwrap();
    assert_eq!(bracketed(&forest.trees().next().unwrap()), bracketed(&tree));
    let saved = earley::forest::SavedForest::from_json(&forest.to_json()).unwrap();
    assert_eq!(saved.forest().unwrap().to_string(), forest.to_string());
    bracketed(&tree)
}

/// The text, with each node below the root that has more than one word in square brackets.
pub fn bracketed(tree: &Tree<'_>) -> String {
    let mut text = String::new();
    write(tree.root(), &mut text);
    text
}

fn write(node: Node<'_, '_>, out: &mut String) {
    let (text, start) = (node.as_str(), node.span().start);
    let mut at = 0;
    for child in node.children() {
        out.push_str(&text[at..child.span().start - start]);
        let is_bracketed = child.as_str().contains(' ') && child.span() != node.span();
        out.extend(is_bracketed.then_some('['));
        write(child, out);
        out.extend(is_bracketed.then_some(']'));
        at = child.span().end - start;
    }
    out.push_str(&text[at..]);
}

/// The rule and text of each child of the root.
#[track_caller]
pub fn children(grammar: &Grammar, input: &str) -> Vec<String> {
    shape(grammar, input);
    let tree = grammar.tree(input).unwrap();
    let describe = |node: Node<'_, '_>| format!("{} {}", node.rule(), node.as_str());
    tree.root().children().map(describe).collect()
}

#[track_caller]
pub fn error(grammar: &Grammar, input: &str) -> String {
    let error = grammar.tree(input).unwrap_err();
    assert_eq!(grammar.recognize(input).unwrap_err(), error);
    error.to_string()
}
