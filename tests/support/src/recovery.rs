//! What must hold of recovery on any input.

use earley_core::error::{Error, ErrorKind, Expected};
use earley_core::limits::Limits;
use earley_core::parser::RawParser;
use earley_core::recovery::recover_tree;
use earley_core::tree::{Node, Tree, assemble};
use earley_tables::StartId;

/// The input with its repairs made. `spell` gives the text of a token that is inserted by its name.
/// Under `#![language]`, spaces keep tokens apart.
pub fn repaired(
    input: &[u8],
    errors: &[Error],
    spell: Option<fn(&str) -> &'static str>,
) -> Vec<u8> {
    let (mut text, mut from, gap) = (Vec::new(), 0, spell.map_or("", |_| " "));
    for repair in errors.iter().filter_map(Error::repair) {
        text.extend(&input[from..repair.offset()]);
        text.extend(gap.bytes());
        for item in repair.inserted() {
            match (item, spell) {
                (Expected::Text(string), _) => text.extend(string.bytes()),
                (Expected::Range(byte), None) => text.push(*byte.start() as u8),
                (Expected::Name(name), Some(spell)) => text.extend(spell(name).bytes()),
                _ => panic!("{item:?} cannot be written"),
            }
            text.extend(gap.bytes());
        }
        from = repair.left_out().end;
    }
    text.extend(&input[from..]);
    text
}

fn shape(tree: &Tree<'_, [u8]>) -> Vec<(String, usize)> {
    let shape = |node: Node<'_, '_, [u8]>| (node.rule().into(), node.descendants().len());
    tree.nodes().map(shape).collect()
}

/// Checks that the first error is that of a parse, that errors and spans are in order and within
/// the input, and that a second run gives the same. Returns the tree, if any, and the errors.
pub fn in_order<'a>(
    parser: &'a RawParser,
    input: &'a [u8],
    limits: &Limits,
) -> (Option<Tree<'a, [u8]>>, Vec<Error>) {
    let (tree, errors) = recover_tree(parser, StartId(0), input, limits).into_parts();
    let is_limit = |error: &Error| matches!(error.kind(), ErrorKind::Limit(_));
    assert!(errors.is_sorted_by_key(Error::offset), "{errors:?}");
    for error in &errors {
        assert!(error.span().end <= input.len(), "{error}");
        assert!(error.render(input).to_string().starts_with("error: "));
    }
    for node in tree.iter().flat_map(Tree::nodes) {
        let mut at = node.span().start;
        for child in node.children() {
            assert!(at <= child.span().start, "{tree:?}");
            at = child.span().end;
        }
        assert!(
            at <= node.span().end && node.span().end <= input.len(),
            "{tree:?}"
        );
        assert!(!node.is_invented() || node.span().is_empty(), "{tree:?}");
    }
    // How much work is left depends on how warm the cache is.
    if !errors.iter().any(is_limit) {
        match parser.derive(StartId(0), input, limits) {
            Ok(parsed) => {
                let parsed = assemble(input, &parser.tables().kinds, parsed.nodes);
                assert_eq!((tree.as_ref(), &errors[..]), (Some(&parsed), &[][..]));
            }
            Err(error) => assert_eq!(errors.first(), Some(&error)),
        }
        let again = recover_tree(parser, StartId(0), input, limits);
        assert_eq!(
            (again.value(), again.errors()),
            (tree.as_ref(), &errors[..])
        );
        assert!(again.repairs().eq(errors.iter().filter_map(Error::repair)));
    }
    (tree, errors)
}

/// The same, and that the tree is that of the repaired input, which it returns if there is a tree.
pub fn check(
    parser: &RawParser,
    input: &[u8],
    limits: &Limits,
    spell: Option<fn(&str) -> &'static str>,
) -> Option<Vec<u8>> {
    let (tree, errors) = in_order(parser, input, limits);
    let (tree, text) = (tree?, repaired(input, &errors, spell));
    let shown = [input, &text].map(String::from_utf8_lossy);
    let parsed = match parser.derive(StartId(0), &text, &Limits::new()) {
        Ok(parsed) => assemble(&text[..], &parser.tables().kinds, parsed.nodes),
        Err(error) => panic!("{shown:?}: {error}, after {errors:#?}"),
    };
    assert_eq!(shape(&tree), shape(&parsed), "{shown:?}");
    // A leaf that no repair touches has the same text in both.
    for (ours, theirs) in tree
        .nodes()
        .zip(parsed.nodes())
        .filter(|pair| pair.0.descendants().len() == 0)
    {
        let mut changes = errors
            .iter()
            .filter_map(Error::repair)
            .map(|repair| repair.left_out());
        if !changes.any(|change| change.start <= ours.span().end && ours.span().start <= change.end)
        {
            assert_eq!(ours.as_bytes(), theirs.as_bytes(), "{shown:?}");
        }
    }
    Some(text)
}
