//! Reads back what `Debug` prints of trees, typed and untyped.

use std::collections::BTreeSet;
use std::ops::Range;

/// A node. Children are sorted, since fields need not be in the order of the input.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    span: (usize, usize),
    name: String,
    children: Vec<Node>,
}

/// A printed value: the outermost nodes in it, and its span if it is a span or a node.
#[derive(Default)]
struct Value {
    nodes: Vec<Node>,
    span: Option<(usize, usize)>,
}

mod typed {
    use super::{BTreeSet, Value, join, node};

    earley::grammar! {
        #![state(rules: BTreeSet<String>)]

        printed -> Value
            = name:name " { " fields:printed *(", " fields:printed) " }" => { node(&name, join(fields), rules) }
            / name:name "(" inner:printed ")" => { node(&name, inner, rules) }
            / "[" [items:printed *(", " items:printed)] "]" => { Value { span: None, ..join(items) } }
            / "span: " at:range => { Value { nodes: vec![], span: Some(at) } }
            / (word except "span") ": " inner:printed => { Value { span: None, ..inner } }
            / ["b"] string " @ " at:range => { Value { nodes: vec![], span: Some(at) } }
            / name => { Value::default() };

        range -> (usize, usize) = start:1*DIGIT ".." end:1*DIGIT
            => { (start.parse().unwrap(), end.parse().unwrap()) };

        #[hide] name   = word ["::" word];
        #[hide] word   = 1*(ALPHA / DIGIT / "_" / 0xC0..=0xFE);
        #[hide] string = DQUOTE *(' '..=0x10FFFF except ('"' / '\\') / '\\' VCHAR) DQUOTE;
    }
}

fn join(values: Vec<Value>) -> Value {
    let span = values.iter().find_map(|value| value.span);
    let nodes = values.into_iter().flat_map(|value| value.nodes).collect();
    Value { nodes, span }
}

/// What is printed as `name` around `inner`: a rule's node, or else an option or a helper.
fn node(name: &str, inner: Value, rules: &BTreeSet<String>) -> Value {
    let name = plain(name.split("::").next().unwrap());
    let (true, Some(span)) = (rules.contains(&name), inner.span) else {
        return Value {
            span: None,
            ..inner
        };
    };
    let mut children = inner.nodes;
    children.sort();
    Value {
        nodes: vec![Node {
            span,
            name,
            children,
        }],
        span: Some(span),
    }
}

/// What a rule's name and its type's have in common.
fn plain(name: &str) -> String {
    name.replace(['-', '_'], "").to_lowercase()
}

/// Folds `(rule 0..3 (child 0..1))` from its leaves up.
fn fold<T>(untyped: &str, mut make: impl FnMut(&str, Range<usize>, Vec<T>) -> T) -> T {
    let mut open = vec![("", 0..0, Vec::new())];
    for item in untyped.split('(').skip(1) {
        let (name, span) = item.trim_end_matches([')', ' ']).split_once(' ').unwrap();
        let (start, end) = span.split_once("..").unwrap();
        open.push((
            name,
            start.parse().unwrap()..end.parse().unwrap(),
            Vec::new(),
        ));
        for _ in item.matches(')') {
            let (name, span, children) = open.pop().unwrap();
            open.last_mut().unwrap().2.push(make(name, span, children));
        }
    }
    open.remove(0).2.remove(0)
}

/// The nodes, each after its children.
pub fn postorder(untyped: &str) -> String {
    fold(untyped, |name, span, mut children| {
        children.push(format!("{name} {span:?}"));
        children.join(" ")
    })
}

pub fn assert_same_nodes(typed: &str, untyped: &str, context: &str) {
    let mut rules = BTreeSet::new();
    let mut expected = fold(untyped, |name, span, mut children| {
        rules.insert(plain(name));
        children.sort();
        Node {
            span: (span.start, span.end),
            name: plain(name),
            children,
        }
    });
    let found = typed::Printed::parse_with(typed, &mut rules);
    let found = found
        .unwrap_or_else(|error| panic!("{error} in {typed}"))
        .nodes;
    // A root that only wraps its child has the child's span, without what was skipped around it.
    if let ([root], [child]) = (&found[..], &expected.children[..])
        && root.span == child.span
        && context.contains("#![skip")
    {
        expected.span = child.span;
    }
    assert_eq!(found, [expected], "{context}\n{typed}");
}
