//! Forests and trees in Graphviz's DOT language.

use alloc::vec::Vec;
use core::fmt::{self, Display, Write};

use super::text::Listing;
use crate::display::{Excerpt, display};
use crate::tree::Tree;

const STYLE: &str = "  ordering=out;
  node [shape=box, style=rounded, fontname=\"Helvetica\", fontsize=11];
  edge [arrowsize=0.6];";

/// `text` as it must stand between DOT's quotes.
fn escaped(text: impl Display) -> impl Display {
    struct Escaper<'w, 'f>(&'w mut fmt::Formatter<'f>);
    impl Write for Escaper<'_, '_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|character| match character {
                '"' | '\\' => write!(self.0, "\\{character}"),
                '&' => self.0.write_str("&amp;"),
                _ => self.0.write_char(character),
            })
        }
    }
    display(move |f| write!(Escaper(f), "{text}"))
}

fn write_vertex(
    f: &mut fmt::Formatter<'_>,
    number: usize,
    name: impl Display,
    text: Option<Excerpt<'_>>,
    style: &str,
) -> fmt::Result {
    write!(f, "  n{number} [label=\"{}", escaped(name))?;
    if let Some(text) = text {
        write!(f, "\\n{}", escaped(text))?;
    }
    writeln!(f, "\"{style}];")
}

impl Listing<'_> {
    pub(super) fn write_dot(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph forest {{\n{STYLE}")?;
        for &id in &self.order {
            let (number, readings) = (id.index(), self.readings(id));
            let style = match (self.graph.is_group(id), self.graph.vertex(id).ambiguous) {
                (true, _) => ", style=\"rounded,dotted\"",
                (false, true) => ", style=\"rounded,filled\", fillcolor=\"#ffe9b3\"",
                (false, false) => "",
            };
            let text = self.is_leaf(id).then(|| self.text(id));
            write_vertex(f, number, self.name(id), text, style)?;
            for (index, parts) in readings.iter().enumerate() {
                let source = display(|f| match readings.len() {
                    1 => write!(f, "n{number}"),
                    _ => write!(f, "n{number}_{index}"),
                });
                if readings.len() > 1 {
                    writeln!(f, "  {source} [shape=point, width=0.1];")?;
                    writeln!(f, "  n{number} -> {source} [style=dashed, arrowhead=none];")?;
                }
                for &part in parts {
                    let cyclic = self.is_cyclic(id, part);
                    let style = if cyclic { " [color=\"#c0392b\"]" } else { "" };
                    writeln!(f, "  {source} -> n{}{style};", part.index())?;
                }
            }
        }
        writeln!(f, "}}")
    }
}

impl<I: ?Sized + AsRef<[u8]>> Tree<'_, I> {
    /// Displays the tree in Graphviz's DOT language.
    pub fn dot(&self) -> impl Display {
        display(|f| {
            writeln!(f, "digraph tree {{\n{STYLE}")?;
            // The ancestors of the next node, each with its last descendant.
            let mut open: Vec<(usize, usize)> = Vec::new();
            for (number, node) in self.nodes().enumerate() {
                let name =
                    display(|f| write!(f, "{} {:?}", node.rule().escape_debug(), node.span()));
                let below = node.descendants().len();
                let text = (below == 0).then(|| Excerpt(node.as_bytes()));
                write_vertex(f, number, name, text, "")?;
                while open.pop_if(|ancestor| ancestor.1 < number).is_some() {}
                if let Some((parent, _)) = open.last() {
                    writeln!(f, "  n{parent} -> n{number};")?;
                }
                open.push((number, number + below));
            }
            writeln!(f, "}}")
        })
    }
}
