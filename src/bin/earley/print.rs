//! Trees and forests as text, JSON and DOT. Nothing here recurses, so any depth will do.

use std::io::{self, Write};

use earley::{Forest, Node, Tree};

use crate::Out;
use crate::args::Format;
use crate::escape::{Json, Quoted};

/// Below this depth lines give their depth as a number, which keeps the output linear in size.
const DEEPEST_INDENT: usize = 64;

pub fn tree<I: ?Sized + AsRef<[u8]>>(
    tree: &Tree<'_, I>,
    format: Format,
    out: &mut Out,
) -> io::Result<()> {
    match format {
        Format::Tree => text(tree, out),
        Format::Json => json(tree, out),
        Format::Dot => write!(out, "{}", tree.dot()),
    }
}

pub fn forest<I: ?Sized + AsRef<[u8]>>(
    forest: &Forest<'_, I>,
    format: Format,
    out: &mut Out,
) -> io::Result<()> {
    match format {
        Format::Tree => write!(out, "{forest}"),
        Format::Json => serde_json::to_writer(&mut *out, forest)
            .map_err(io::Error::from)
            .and_then(|()| writeln!(out)),
        Format::Dot => write!(out, "{}", forest.dot()),
    }
}

pub fn ambiguities<I: ?Sized + AsRef<[u8]>>(
    forest: &Forest<'_, I>,
    out: &mut Out,
) -> io::Result<()> {
    if !forest.is_ambiguous() {
        return writeln!(out, "the input has one tree");
    }
    forest
        .ambiguities()
        .try_for_each(|ambiguity| writeln!(out, "{}\n", ambiguity.with_input(forest.input())))
}

/// A node and its place in the tree.
struct Visit<'t, 'a, I: ?Sized> {
    node: Node<'t, 'a, I>,
    depth: usize,
    /// How many nodes end with this one: none, unless it is a leaf.
    closes: usize,
}

fn visits<'t, 'a, I: ?Sized>(tree: &'t Tree<'a, I>) -> impl Iterator<Item = Visit<'t, 'a, I>> {
    // For each open node, the index of the last node under it.
    let mut open = Vec::new();
    tree.nodes().enumerate().map(move |(index, node)| {
        let depth = open.len();
        open.push(index + node.descendants().len());
        while open.pop_if(|last| *last == index).is_some() {}
        Visit {
            node,
            depth,
            closes: depth + 1 - open.len(),
        }
    })
}

fn text<I: ?Sized + AsRef<[u8]>>(tree: &Tree<'_, I>, out: &mut Out) -> io::Result<()> {
    for Visit {
        node,
        depth,
        closes,
        ..
    } in visits(tree)
    {
        out.write_all(&[b' '; 2 * DEEPEST_INDENT][..2 * depth.min(DEEPEST_INDENT)])?;
        if depth > DEEPEST_INDENT {
            write!(out, "[{depth}] ")?;
        }
        write!(out, "{} {:?}", node.rule(), node.span())?;
        if node.is_invented() {
            write!(out, " (invented)")?;
        } else if closes > 0 {
            write!(out, " {}", Quoted(node.as_bytes()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn json<I: ?Sized>(tree: &Tree<'_, I>, out: &mut Out) -> io::Result<()> {
    let mut comma = "";
    for Visit { node, closes, .. } in visits(tree) {
        let (rule, span) = (Json(node.rule()), node.span());
        write!(
            out,
            r#"{comma}{{"rule":{rule},"start":{},"end":{},{}"children":["#,
            span.start,
            span.end,
            if node.is_invented() {
                r#""invented":true,"#
            } else {
                ""
            }
        )?;
        (0..closes).try_for_each(|_| out.write_all(b"]}"))?;
        comma = if closes > 0 { "," } else { "" };
    }
    writeln!(out)
}
