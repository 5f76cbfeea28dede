//! Trees, and how they are read from the events of a derivation.

use std::fmt;

/// What a derivation does besides consuming terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    Open(usize),
    Close,
    Capture,
    /// Ends a capture.
    Release,
    Tag(u32),
}

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    /// The index of its rule.
    pub rule: usize,
    /// The byte offset where it starts.
    pub start: usize,
    /// The byte offset where it ends.
    pub end: usize,
    /// How many of the nodes after it lie under it.
    pub descendants: usize,
}

/// Nodes, each before its children. `Debug` writes `(r0 0..3 (r1 0..1))`, as the engine does.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree(pub Vec<Node>);

/// A tree, with what its tags and captures wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// The tree.
    pub tree: Tree,
    /// Tags, and the start and end of each capture, in leftmost order.
    pub tape: Vec<u32>,
}

impl Derivation {
    pub(crate) fn read(events: &[(Event, usize)]) -> Self {
        let (mut nodes, mut tape) = (Vec::<Node>::new(), Vec::new());
        let mut open = Vec::new();
        for &(event, at) in events {
            match event {
                Event::Open(rule) => {
                    open.push(nodes.len());
                    nodes.push(Node {
                        rule,
                        start: at,
                        end: at,
                        descendants: 0,
                    });
                }
                Event::Close => {
                    let index = open.pop().expect("events are balanced");
                    nodes[index].end = at;
                    nodes[index].descendants = nodes.len() - index - 1;
                }
                Event::Capture | Event::Release => tape.push(at as u32),
                Event::Tag(value) => tape.push(value),
            }
        }
        let tree = Tree(nodes);
        Self { tree, tape }
    }
}

impl Tree {
    /// Where each node opens and closes.
    pub(crate) fn brackets(&self) -> Vec<(Event, usize)> {
        let (mut brackets, mut open) = (Vec::new(), Vec::new());
        for (index, node) in self.0.iter().enumerate() {
            brackets.push((Event::Open(node.rule), node.start));
            open.push((index + node.descendants, node.end));
            while let Some((_, end)) = open.pop_if(|(last, _)| *last == index) {
                brackets.push((Event::Close, end));
            }
        }
        brackets
    }

    /// This tree as it looks when only some rules make nodes, and only some nodes have children.
    /// The root stays.
    pub fn pruned(&self, shown: impl Fn(usize) -> bool, leaf: impl Fn(usize) -> bool) -> Self {
        let (mut events, mut hidden_depth) = (Vec::new(), 0);
        // For each open node: whether it shows, and whether it hides what is under it.
        let mut open = Vec::new();
        for (event, at) in self.brackets() {
            let shows = if let Event::Open(rule) = event {
                let shows = open.is_empty() || hidden_depth == 0 && shown(rule);
                let hides = !shown(rule) || leaf(rule);
                hidden_depth += usize::from(hides);
                open.push((shows, hides));
                shows
            } else {
                let (shows, hides) = open.pop().expect("brackets are balanced");
                hidden_depth -= usize::from(hides);
                shows
            };
            if shows {
                events.push((event, at));
            }
        }
        Derivation::read(&events).tree
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut nodes = self.0.iter();
        for (index, (event, _)) in self.brackets().into_iter().enumerate() {
            if event == Event::Close {
                f.write_str(")")?;
            } else if let Some(node) = nodes.next() {
                let gap = if index == 0 { "" } else { " " };
                write!(f, "{gap}(r{} {}..{}", node.rule, node.start, node.end)?;
            }
        }
        Ok(())
    }
}
