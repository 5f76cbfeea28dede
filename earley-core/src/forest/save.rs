//! Writing a forest through serde. `docs/forests.md` describes the format.

use alloc::{string::String, vec::Vec};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::graph::{Family, VertexId};
use super::handle::Forest;
use crate::display::display;

pub(super) const FORMAT: &str = "earley-forest";
pub(super) const VERSION: u64 = 1;

/// A node of the first tree.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FirstNode<Rule> {
    pub(super) rule: Rule,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) descendants: u32,
}

/// A node or group.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NodeEntry<Rule, Readings> {
    pub(super) rule: Option<Rule>,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) readings: Readings,
}

/// A sequence that is written as it is made.
struct Lazy<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Lazy<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

impl Serialize for Family {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let parts: Vec<u32> = self.parts().map(|part: VertexId| part.0).collect();
        parts.serialize(serializer)
    }
}

/// [`SavedForest`](super::SavedForest) reads it back.
impl<I: ?Sized + AsRef<[u8]>> Serialize for Forest<'_, I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (graph, input) = (self.graph(), self.input.as_ref());
        let entries = graph.vertices.iter().map(|vertex| NodeEntry {
            rule: vertex.kind.map(|kind| &*self.kinds[kind.index()]),
            start: vertex.start,
            end: vertex.end,
            readings: &graph.families[vertex.family_range()],
        });
        let first = self.raw.first.nodes.iter().map(|node| FirstNode {
            rule: &*self.kinds[node.kind.index()],
            start: node.start,
            end: node.end,
            descendants: node.descendants,
        });
        let text = core::str::from_utf8(input).ok();
        let hex = display(|f| input.iter().try_for_each(|byte| write!(f, "{byte:02x}")));
        let hex = text.is_none().then(|| alloc::format!("{hex}"));
        let mut file = serializer.serialize_struct("Forest", 7)?;
        file.serialize_field("format", FORMAT)?;
        file.serialize_field("version", &VERSION)?;
        file.serialize_field("input", &text)?;
        file.serialize_field("input_hex", &hex)?;
        file.serialize_field("root", &graph.root.0)?;
        file.serialize_field("nodes", &Lazy(entries))?;
        file.serialize_field("first", &Lazy(first))?;
        file.end()
    }
}

impl<I: ?Sized + AsRef<[u8]>> Forest<'_, I> {
    /// The forest and its input as one line of JSON, which
    /// [`SavedForest::from_json`](super::SavedForest::from_json) reads in this and every later
    /// release.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("JSON can hold all of a forest")
    }
}
