//! Reading a saved forest. Nothing in it is trusted.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::{borrow::Cow, boxed::Box, format, vec::Vec};
use core::fmt;

use serde::de::{Deserialize, Deserializer, Error as _};

use earley_tables::KindId;
use earley_tables::order::Order;

use super::graph::{Family, Graph, NONE, Vertex, VertexId};
use super::handle::Forest;
use super::locate::locate;
use super::raw::RawForest;
use super::save::{FORMAT, FirstNode, NodeEntry, VERSION};
use crate::derivation::{Derivation, RawNode};
use crate::display::Excerpt;
use crate::limits::{Limit, Limits, Meter};

/// A forest that was saved, with its input. It needs no grammar.
#[derive(Clone)]
pub struct SavedForest {
    input: Vec<u8>,
    kinds: Vec<Box<str>>,
    raw: RawForest,
}

impl SavedForest {
    /// Reads what [`Forest::to_json`] wrote.
    pub fn from_json(json: &str) -> Result<Self, LoadError> {
        let json = json.strip_prefix('\u{feff}').unwrap_or(json);
        File::from_json(json).map_err(|fault| LoadError(fault.0))
    }

    /// The forest over text, or `None` if its input is not UTF-8 or a span splits a character.
    /// That can only be if it was parsed as bytes.
    pub fn forest(&self) -> Option<Forest<'_>> {
        let text = core::str::from_utf8(&self.input).ok()?;
        let mut spans =
            (self.raw.graph.vertices.iter()).map(|at| at.start as usize..at.end as usize);
        (spans.all(|span| text.get(span).is_some())).then(|| self.over(text))
    }

    /// The forest over bytes.
    pub fn byte_forest(&self) -> Forest<'_, [u8]> {
        self.over(&self.input)
    }

    fn over<'a, I: ?Sized>(&'a self, input: &'a I) -> Forest<'a, I> {
        Forest {
            input,
            kinds: &self.kinds,
            raw: Cow::Borrowed(&self.raw),
        }
    }
}

impl fmt::Debug for SavedForest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SavedForest")
            .field(&self.byte_forest())
            .finish()
    }
}

impl<'de> Deserialize<'de> for SavedForest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let loaded = File::deserialize(deserializer)?.load();
        loaded.map_err(|fault| D::Error::custom(LoadError(fault.0)))
    }
}

/// Why a saved forest could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError(String);

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot load the forest: {}", self.0)
    }
}

impl core::error::Error for LoadError {}

/// What is wrong with a file. Its conversions stay out of the public API.
struct Fault(String);

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        // It can quote the file.
        let printable = |c: char| {
            if c.is_control() {
                char::REPLACEMENT_CHARACTER
            } else {
                c
            }
        };
        Self(error.to_string().chars().map(printable).collect())
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self(format!("it passes the limit on {limit}"))
    }
}

/// Returns a [`Fault`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(Fault(format!($($message)+)));
        }
    };
}

#[derive(serde::Deserialize)]
#[serde(expecting = "a saved forest")]
struct Header {
    format: String,
    version: u64,
}

impl Header {
    fn check(&self) -> Result<(), Fault> {
        let (format, version) = (Excerpt(self.format.as_bytes()), self.version);
        require!(
            self.format == FORMAT,
            "its format is {format}, not \"{FORMAT}\""
        );
        require!(
            version == VERSION,
            "it has version {version}, and this release reads version {VERSION}"
        );
        Ok(())
    }
}

type SavedEntry = NodeEntry<Box<str>, Vec<Vec<u32>>>;

#[derive(serde::Deserialize)]
#[serde(rename = "Forest", expecting = "a saved forest", deny_unknown_fields)]
struct File {
    format: String,
    version: u64,
    input: Option<String>,
    input_hex: Option<String>,
    root: u32,
    nodes: Vec<SavedEntry>,
    first: Vec<FirstNode<Box<str>>>,
}

impl File {
    fn from_json(json: &str) -> Result<SavedForest, Fault> {
        // A later version may be laid out in any way, and still deserves the right message.
        serde_json::from_str::<Header>(json)?.check()?;
        serde_json::from_str::<Self>(json)?.load()
    }

    fn load(self) -> Result<SavedForest, Fault> {
        let Self {
            format, version, ..
        } = self;
        Header { format, version }.check()?;
        let input = match (self.input, self.input_hex) {
            (Some(text), None) => text.into_bytes(),
            (None, Some(hex)) => decode_hex(&hex)?,
            _ => return Err(Fault("it must have either `input` or `input_hex`".into())),
        };
        let mut names = BTreeMap::new();
        for rule in self.nodes.iter().filter_map(|entry| entry.rule.as_deref()) {
            let next = KindId::new(names.len());
            names.entry(rule).or_insert(next);
        }
        let meter = &mut Meter::for_input(&Limits::new(), input.len());
        let limits = meter.limits;
        let graph = read_graph(&self.nodes, self.root, &names, input.len(), meter)?;
        let nodes = read_tree(&self.first, &names)?;
        require!(
            locate(&graph, &nodes, meter)?.is_some(),
            "`first` is not one of its trees"
        );
        let mut kinds = alloc::vec![Box::default(); names.len()];
        for (name, kind) in names {
            kinds[kind.index()] = name.into();
        }
        let first = Derivation {
            nodes,
            tape: Vec::new(),
        };
        let raw = RawForest {
            over_tokens: None,
            graph,
            first,
            limits,
        };
        Ok(SavedForest { input, kinds, raw })
    }
}

fn decode_hex(hex: &str) -> Result<Vec<u8>, Fault> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    let bytes: Option<Vec<u8>> = hex.as_bytes().chunks(2).map(byte).collect();
    bytes.ok_or_else(|| Fault("`input_hex` is not pairs of hexadecimal digits".into()))
}

fn read_graph(
    entries: &[SavedEntry],
    root: u32,
    names: &BTreeMap<&str, KindId>,
    length: usize,
    meter: &mut Meter,
) -> Result<Graph, Fault> {
    let mut graph = Graph::default();
    for (index, entry) in entries.iter().enumerate() {
        let NodeEntry { start, end, .. } = *entry;
        require!(
            start <= end && end as usize <= length,
            "node {index} spans {start}..{end} of an input of {length} bytes"
        );
        require!(!entry.readings.is_empty(), "node {index} has no readings");
        let kind = entry.rule.as_deref().map(|rule| names[rule]);
        let (id, first) = (
            graph.add(Vertex::new(kind, start, end))?,
            graph.families.len(),
        );
        for parts in &entry.readings {
            graph.families.push(read_family(entries, index, parts)?);
        }
        require!(
            are_distinct(&graph.families[first..]),
            "node {index} has the same reading twice"
        );
        graph.adopt(id, first)?;
    }
    let whole = |at: &Vertex| at.kind.is_some() && at.start == 0 && at.end as usize == length;
    require!(
        graph.vertices.get(root as usize).is_some_and(whole),
        "its root, {root}, is not a rule's node over the whole input"
    );
    graph.root = VertexId(root);
    require!(
        graph.finish(meter)?,
        "some of its nodes are part of no finite tree"
    );
    // Groups that stand for one node, or for none, are gone now.
    require!(
        graph.ids().all(|id| are_distinct(graph.families(id))),
        "some node has the same reading twice, once by way of a group"
    );
    Ok(graph)
}

fn are_distinct(families: &[Family]) -> bool {
    let mut sorted = families.to_vec();
    sorted.order();
    sorted.is_sorted_by(|a, b| a < b)
}

fn read_family(entries: &[SavedEntry], index: usize, parts: &[u32]) -> Result<Family, Fault> {
    require!(
        parts.len() <= 2,
        "node {index} has a reading of more than two parts"
    );
    let mut family = Family::EMPTY;
    let mut position = entries[index].start;
    for (place, &number) in parts.iter().enumerate() {
        let Some(part) = entries.get(number as usize) else {
            return Err(Fault(format!(
                "node {index} refers to node {number}, which does not exist"
            )));
        };
        require!(
            position <= part.start && part.end <= entries[index].end,
            "node {number} does not fit its place in node {index}"
        );
        position = part.end;
        if part.rule.is_some() && place + 1 == parts.len() {
            family.right = VertexId(number);
        } else {
            require!(
                family.left == NONE,
                "node {index} has a reading whose second part is a group"
            );
            family.left = VertexId(number);
        }
    }
    Ok(family)
}

fn read_tree(
    first: &[FirstNode<Box<str>>],
    names: &BTreeMap<&str, KindId>,
) -> Result<Vec<RawNode>, Fault> {
    let whole = first
        .first()
        .is_some_and(|root| root.descendants as usize == first.len() - 1);
    require!(
        whole,
        "`first` does not start with a node that has all others under it"
    );
    let mut nodes = Vec::with_capacity(first.len());
    // The last descendant of each ancestor.
    let mut open = Vec::new();
    for (index, node) in first.iter().enumerate() {
        let FirstNode {
            start,
            end,
            descendants,
            ..
        } = *node;
        let last = index.saturating_add(descendants as usize);
        while open.pop_if(|last| *last < index).is_some() {}
        require!(
            open.last().is_none_or(|&outer| last <= outer),
            "entry {index} of `first` has too many descendants"
        );
        open.push(last);
        let kind = names.get(&*node.rule).copied();
        let kind = kind.ok_or_else(|| {
            Fault(format!(
                "entry {index} of `first` has a rule that no node has"
            ))
        })?;
        nodes.push(RawNode {
            kind,
            start,
            end,
            descendants,
        });
    }
    Ok(nodes)
}
