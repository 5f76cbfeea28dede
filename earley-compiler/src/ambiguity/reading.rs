//! One reading of a node, and what is at stake between two.

use std::ops::Range;

use earley_tables::KindId;

/// A node that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// Its rule.
    pub kind: KindId,
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
}

/// A node and all those under it, each after its children. Empty nodes are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading(pub(super) Vec<Node>);

/// What differs between two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stake {
    /// A list has more items of this rule in one reading than in the other: so many in each.
    Items(KindId, [usize; 2]),
    /// The rule nests in itself in two ways, as operators and a dangling `else` do.
    Nesting,
    /// Some text belongs to one child or to another.
    Boundary,
}

impl Stake {
    /// Orders stakes, the worst first.
    pub(super) fn rank(self) -> u8 {
        match self {
            Self::Items(..) => 0,
            Self::Nesting => 1,
            Self::Boundary => 2,
        }
    }
}

impl Node {
    /// Its span.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    fn overlaps(&self, other: &Node) -> bool {
        self.start < other.end && other.start < self.end
    }

    fn holds(&self, other: &Node) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

impl Reading {
    /// The node at `index` of a whole tree, in which each node stands after its children.
    pub(super) fn within(tree: &[Node], index: usize) -> Self {
        let outside = tree[..index].iter().rposition(|at| !tree[index].holds(at));
        Self(tree[outside.map_or(0, |at| at + 1)..=index].to_vec())
    }

    /// The node that is read.
    pub fn node(&self) -> Node {
        self.0[self.0.len() - 1]
    }

    /// Its children, from left to right.
    pub fn children(&self) -> Vec<Node> {
        self.child_indices()
            .into_iter()
            .map(|at| self.0[at])
            .collect()
    }

    /// The readings of its children.
    pub(super) fn parts(&self) -> Vec<Reading> {
        let indices = self.child_indices().into_iter();
        indices.map(|at| Self::within(&self.0, at)).collect()
    }

    fn child_indices(&self) -> Vec<usize> {
        let (mut children, mut edge) = (Vec::new(), usize::MAX);
        for index in (0..self.0.len() - 1).rev() {
            if self.0[index].end <= edge {
                edge = self.0[index].start;
                children.push(index);
            }
        }
        children.reverse();
        children
    }

    /// The first and outermost node that two readings of one node give different children.
    pub(super) fn first_difference(&self, other: &Self) -> Option<[Self; 2]> {
        let mut pair = [self.clone(), other.clone()];
        while pair[0].children() == pair[1].children() {
            let mut parts = pair[0].parts().into_iter().zip(pair[1].parts());
            pair = parts.find(|(a, b)| a != b)?.into();
        }
        Some(pair)
    }

    /// The nodes of its own rule under it.
    fn nested(&self) -> Vec<Node> {
        let (node, below) = (self.node(), self.0[..self.0.len() - 1].iter());
        below.filter(|at| at.kind == node.kind).copied().collect()
    }
}

/// What is at stake between two readings of one node, if anything is.
///
/// `is_blank` says of each terminal whether it is white space, which counts for nothing at the edge
/// of a node. `are_alternatives` says that the two differ only in taking different alternatives over
/// the same text. Then written order is the intent, unless they cut the same thing in two places.
pub(super) fn stake(
    readings: [&Reading; 2],
    is_blank: &[bool],
    are_alternatives: bool,
) -> Option<Stake> {
    let children = readings.map(Reading::children);
    if children[0] == children[1] {
        return None;
    }
    let [ones, others] = children.map(|nodes| trimmed(nodes, is_blank));
    let nested = readings.map(|reading| trimmed(reading.nested(), is_blank));
    let nests_differently = ones != others
        && nested.iter().all(|nodes| !nodes.is_empty())
        && !same_spans(&nested[0], &nested[1]);
    let clash = |a: &Node, b: &Node| {
        a.overlaps(b) && a.span() != b.span() && (a.kind == b.kind || !a.holds(b) && !b.holds(a))
    };
    let is_divided = match are_alternatives {
        true => ones.iter().any(|a| others.iter().any(|b| clash(a, b))),
        false => !same_spans(&ones, &others),
    };
    match is_divided.then(|| lost_items(readings, is_blank)) {
        Some(Some(items)) => Some(items),
        _ if nests_differently => Some(Stake::Nesting),
        Some(None) => Some(Stake::Boundary),
        None => None,
    }
}

/// The list that differs in length, among the children of the node or those of one of its children.
fn lost_items(readings: [&Reading; 2], is_blank: &[bool]) -> Option<Stake> {
    let own = readings[0].node().kind;
    let compare = |lists: [&Reading; 2], shortest: usize| {
        let lists = lists.map(|list| trimmed(list.children(), is_blank));
        let items = lists.iter().flatten();
        let items = items.filter(|item| item.kind != own && item.span().len() >= shortest);
        let counted = items.map(|item| {
            let count = |list: &Vec<Node>| list.iter().filter(|at| at.kind == item.kind).count();
            (lists.each_ref().map(count), item)
        });
        // A separator is counted too, but the items are longer.
        let differing = counted.filter(|([a, b], _)| a != b && a.max(b) > &1);
        let best = differing.max_by_key(|([a, b], item)| (a.min(b) > &0, item.span().len()));
        best.map(|(counts, item)| (item.kind, counts))
    };
    let found = compare(readings, 1).or_else(|| {
        let [ones, others] = readings.map(Reading::parts);
        let alike = ones.iter().filter_map(|a| {
            let is_rival =
                |b: &&Reading| b.node().kind == a.node().kind && b.node().overlaps(&a.node());
            Some((a, others.iter().find(is_rival)?))
        });
        // One level down, a list of single characters is a word that has lost some letters.
        let lists = alike.filter_map(|(a, b)| compare([a, b], 2));
        lists.max_by_key(|(_, [a, b])| a.min(b) > &0)
    });
    found.map(|(kind, counts)| Stake::Items(kind, counts))
}

fn same_spans(ones: &[Node], others: &[Node]) -> bool {
    ones.iter()
        .map(Node::span)
        .eq(others.iter().map(Node::span))
}

/// The nodes without the white space at their edges, and without those that are nothing else.
fn trimmed(mut nodes: Vec<Node>, is_blank: &[bool]) -> Vec<Node> {
    nodes.retain_mut(|node| {
        while node.start < node.end && is_blank[node.start] {
            node.start += 1;
        }
        while node.start < node.end && is_blank[node.end - 1] {
            node.end -= 1;
        }
        node.start < node.end
    });
    nodes
}
