//! The texts and tokens that make up one grammar.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::OnceLock;

use earley_tables::order::Order;

use super::abnf::core_rules::CORE_RULES;
use super::abnf::line::lines;
use super::abnf::{self, Findings};
use super::ast::{Location, SourceId};
use super::decode::{decode, normalize};
use super::definition::{Definition, DefinitionId, Name};
use super::diagnostic::Diagnostic;
use super::loans::Loans;
use super::markup::{self, Markup};
use super::rfc;
use super::rfc::evidence::{Evidence, Lead};
use super::unicode;

/// The longest text, which keeps offsets within 32 bits.
const MAX_TEXT: usize = 1 << 30;

impl SourceId {
    /// The macro's tokens. Options from a builder or a command line count as written here too.
    pub const TOKENS: SourceId = SourceId(0);
    /// The implied core rules.
    pub const CORE: SourceId = SourceId(1);
}

/// One source, read.
#[derive(Clone, Debug, Default)]
pub(super) struct Source {
    /// What messages call it.
    pub name: String,
    /// Normalised, and without any markup. Tokens have none.
    pub text: String,
    pub markup: Option<Markup>,
    /// The offset of each line.
    pub line_starts: Vec<u32>,
    /// The name that it is imported under.
    pub namespace: Option<String>,
    /// Whether it is a whole document, from which the rules were extracted.
    pub is_document: bool,
    pub reading: Findings,
    /// The RFC that it is, if it came from the library and not from the user.
    pub library_number: Option<u32>,
    /// Read only when a name is lacking.
    evidence: OnceLock<Evidence>,
}

/// The sources of a grammar. Texts combine in the order they are added, and tokens come last.
#[derive(Clone, Debug)]
pub struct Sources {
    /// By [`SourceId`].
    list: Vec<Source>,
    pub(super) loans: Loans,
    /// The Rust file that the tokens were read from, if a tool did that, and where each stands in it.
    rust_file: Option<(Source, Vec<Range<usize>>)>,
}

impl Default for Sources {
    fn default() -> Self {
        Self::new()
    }
}

impl Sources {
    /// The core rules, and nothing else yet.
    pub fn new() -> Self {
        let mut sources = Self {
            list: Vec::from([Source::default()]),
            loans: Loans::default(),
            rust_file: None,
        };
        sources.add_text("<core rules>", CORE_RULES, None);
        let core = &mut sources.list[SourceId::CORE.index()].reading.definitions;
        core.extend(unicode::definitions(core[0].location));
        sources
    }

    /// Adds definitions that were read elsewhere, to [`SourceId::TOKENS`].
    pub fn add_definitions(&mut self, definitions: Vec<Definition>) {
        self.list[SourceId::TOKENS.index()]
            .reading
            .definitions
            .extend(definitions);
    }

    /// Says which file the tokens come from, and at which bytes each stands, for messages to show.
    pub fn set_rust_file(&mut self, name: &str, text: String, tokens: Vec<Range<usize>>) {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let source = Source {
            name: name.into(),
            line_starts: [0].into_iter().chain(breaks).collect(),
            text,
            ..Source::default()
        };
        self.rust_file = Some((source, tokens));
    }

    /// The text that holds a place, and the place in bytes. The macro's tokens have no text.
    pub(super) fn in_text(&self, location: Location) -> Option<(&Source, Location)> {
        if location.source != SourceId::TOKENS {
            return Some((self.get(location.source), location));
        }
        let (source, tokens) = self.rust_file.as_ref()?;
        let tokens = tokens.get(location.start as usize..location.end as usize)?;
        let start = tokens.first()?.start as u32;
        let end = start.max(tokens.last()?.end as u32);
        Some((
            source,
            Location {
                start,
                end,
                ..location
            },
        ))
    }

    /// Adds ABNF, or a whole RFC to take the ABNF from. With a `namespace` it is an import.
    pub fn add_text(&mut self, name: &str, text: &str, namespace: Option<&str>) -> SourceId {
        let id = SourceId::new(self.list.len());
        let fits = text.len() <= MAX_TEXT;
        let (text, markup) = markup::strip(name, normalize(if fits { text } else { "" }));
        let lines = lines(&text, id);
        let marked_up = markup.as_ref().and_then(|markup| markup.read(&lines));
        let is_document = marked_up.is_some() || rfc::is_document(name, &lines);
        let mut reading = if let Some(reading) = marked_up {
            reading
        } else if is_document {
            rfc::extract(&lines)
        } else {
            abnf::read(&lines)
        };
        if is_document {
            advise_restating(&mut reading, namespace);
        }
        if !fits {
            reading.problems.push(Diagnostic::error(
                lines[0].location,
                format!("`{name}` is larger than 1 GiB"),
                "check that it is the grammar, not the input",
            ));
        }
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        self.list.push(Source {
            name: name.into(),
            line_starts: [0].into_iter().chain(breaks).collect(),
            text,
            markup,
            namespace: namespace.map(String::from),
            is_document,
            reading,
            ..Source::default()
        });
        id
    }

    /// As [`Self::add_text`], for the contents of a file in any common encoding.
    pub fn add_file(&mut self, name: &str, bytes: &[u8], namespace: Option<&str>) -> SourceId {
        self.add_text(name, &decode(bytes), namespace)
    }

    /// The names of the templates, as a rule that is not imported would write them.
    pub fn templates(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for source in self.ids() {
            let definitions = self.definitions(source).map(|id| self.definition(id));
            for Definition { name, .. } in definitions.filter(|found| !found.parameters.is_empty())
            {
                let namespace = name
                    .namespace
                    .as_ref()
                    .or(self.get(source).namespace.as_ref());
                names.push(Name {
                    namespace: namespace.cloned(),
                    rule: name.rule.clone(),
                });
            }
        }
        names
    }

    /// Adds the file of an RFC, as an import called `rfcNNNN`.
    pub(super) fn add_from_library(&mut self, rfc: u32, name: &str, bytes: &[u8]) -> SourceId {
        let id = self.add_file(name, bytes, Some(&format!("rfc{rfc}")));
        self.list[id.index()].library_number = Some(rfc);
        self.loans.documents.insert(rfc, id);
        id
    }

    /// The definition with this ID.
    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.get(id.source).reading.definitions[id.index]
    }

    /// The definitions of one source, in order.
    pub fn definitions(&self, source: SourceId) -> impl Iterator<Item = DefinitionId> + use<> {
        let count = self.get(source).reading.definitions.len();
        (0..count).map(move |index| DefinitionId { source, index })
    }

    /// What is wrong with a source outside any of its definitions.
    pub fn problems(&self, source: SourceId) -> &[Diagnostic] {
        &self.get(source).reading.problems
    }

    /// A definition as it was written, with its comments, shifted left so that its name starts a
    /// line. Tokens have no text.
    pub fn abnf(&self, id: DefinitionId) -> Option<String> {
        let (source, definition) = (self.get(id.source), self.definition(id));
        definition.lines.first()?;
        let indent = |at: Location| source.line(source.line_of(at.start)).0.abs_diff(at.start);
        let margin = indent(definition.location);
        let show = |&line: &Location| {
            let least = u32::from(line.start > definition.location.start);
            let width = indent(line).saturating_sub(margin).max(least) as usize;
            " ".repeat(width) + &source.text[line.start as usize..line.end as usize]
        };
        Some(
            definition
                .lines
                .iter()
                .map(show)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }

    /// The name of the source, and the line and column from 1, of a place in a text.
    pub fn position(&self, location: Location) -> Option<(&str, usize, usize)> {
        let (source, location) = self.in_text(location)?;
        let line = source.line_of(location.start);
        let before = &source.text[source.line(line).0 as usize..location.start as usize];
        Some((
            &source.name,
            source.line_number(line),
            before.chars().count() + 1,
        ))
    }

    /// The name, text and namespace of each source that was added as a text or a file.
    pub fn texts(&self) -> impl Iterator<Item = (&str, &str, Option<&str>)> {
        let added = &self.list[SourceId::CORE.index() + 1..];
        let own = added
            .iter()
            .filter(|source| source.library_number.is_none());
        own.map(|source| (&*source.name, source.written(), source.namespace.as_deref()))
    }

    /// The number, name and text of each RFC that was read from the library, if there is one.
    pub fn library_texts(&self) -> Option<impl Iterator<Item = (u32, &str, &str)>> {
        let texts = (self.list.iter())
            .filter_map(|source| Some((source.library_number?, &*source.name, source.written())));
        self.loans.has_library.then_some(texts)
    }

    /// Whether a source was read from the library.
    pub(super) fn is_from_library(&self, source: SourceId) -> bool {
        self.get(source).library_number.is_some()
    }

    /// What a source says of where its undefined names come from.
    pub(super) fn evidence(&self, id: SourceId) -> &Evidence {
        let source = self.get(id);
        (source.evidence).get_or_init(|| Evidence::read(&lines(&source.text, id), &source.reading))
    }

    /// The RFCs in which `witnesses` suggest to look for `name`: each once, and the likeliest first.
    pub(super) fn leads(&self, witnesses: &[SourceId], name: &str) -> Vec<Lead> {
        let mut leads: Vec<_> = witnesses
            .iter()
            .flat_map(|&id| self.evidence(id).leads(name))
            .collect();
        leads.order_by_key(|lead| lead.basis);
        let mut seen = HashSet::new();
        leads.retain(|lead| seen.insert(lead.rfc));
        leads
    }

    pub(super) fn definition_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.list[id.source.index()].reading.definitions[id.index]
    }

    /// Takes out what was read of a source, and leaves its text.
    pub(super) fn take_reading(&mut self, source: SourceId) -> Findings {
        core::mem::take(&mut self.list[source.index()].reading)
    }

    pub(super) fn get(&self, id: SourceId) -> &Source {
        &self.list[id.index()]
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = SourceId> + Clone + use<> {
        (0..self.list.len()).map(SourceId::new)
    }
}

impl Source {
    /// The number of the RFC that it is.
    pub fn rfc_number(&self) -> Option<u32> {
        rfc::references::own_number(&self.name, &self.text)
    }

    /// The number of the RFC that `[label]` stands for in its list of references.
    pub fn cited_number(&self, label: &str) -> Option<u32> {
        rfc::references::cited_number(&self.text, label).filter(|_| self.is_document)
    }

    /// The text with its markup.
    fn written(&self) -> &str {
        self.markup
            .as_ref()
            .map_or(&self.text, |markup| &markup.written)
    }

    /// The number that messages give to the line with this index.
    pub fn line_number(&self, index: usize) -> usize {
        self.markup
            .as_ref()
            .map_or(index + 1, |markup| markup.line_number(index))
    }

    /// The warnings about the pieces called `name` that were left out of it.
    pub fn left_out(&self, name: &str) -> impl Iterator<Item = &Diagnostic> {
        let problems = self.reading.problems.iter().filter(|_| self.is_document);
        problems.filter(move |problem| {
            let Location { start, end, .. } = problem.location;
            self.text[start as usize..end as usize].eq_ignore_ascii_case(name)
        })
    }

    /// Whether such a piece may be meant as the rule. One without spaces, `name=value`, is not.
    pub fn may_define(&self, name: &str) -> bool {
        self.left_out(name)
            .any(|piece| self.text[piece.location.end as usize..].starts_with([' ', '\t', '>']))
    }

    /// The line, from 0, that holds an offset.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The offset and text of a line.
    pub fn line(&self, index: usize) -> (u32, &str) {
        let start = self.line_starts[index];
        let next = self.line_starts.get(index + 1);
        let end = next.map_or(self.text.len(), |&next| next as usize - 1);
        (start, &self.text[start as usize..end])
    }
}

/// A published document is not the user's to edit, so its errors also say how to get round them.
fn advise_restating(findings: &mut Findings, namespace: Option<&str>) {
    for definition in &mut findings.definitions {
        let name = Name {
            namespace: namespace.map(String::from),
            rule: definition.name.rule.clone(),
        };
        for error in definition
            .problems
            .iter_mut()
            .filter(|problem| problem.is_error())
        {
            error.help += &format!("; to mend the rule, write `{name} = …` in a later source");
        }
    }
}
