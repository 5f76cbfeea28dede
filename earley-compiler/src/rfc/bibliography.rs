//! The RFCs that a document names in its header and in its list of references.

use std::collections::HashMap;

use super::pages::{Content, Gap};
use super::references::{HEADER_LINES, rfc_numbers};
use crate::abnf::line::Line;
use crate::ast::Location;

/// The most lines that one entry has.
const LONGEST_ENTRY: usize = 20;

/// Parts of the titles of documents about notation, as [`letters`] spells them.
const CONVENTIONS: [&str; 4] = [
    "bnfforsyntax",
    "supportinabnf",
    "keywordsforuse",
    "lowercaseinrfc",
];

/// One RFC in the list of references.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub rfc: u32,
    /// Where its label stands.
    pub location: Location,
    /// Its label and title, in lower case and with nothing but letters and digits.
    pub words: String,
    /// Older documents have one list, all of which counts as normative.
    pub is_normative: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bibliography {
    pub references: Vec<Reference>,
    /// The RFCs of each label, in lower case. A book or a draft has none.
    labels: HashMap<String, Vec<u32>>,
    /// The RFCs that say how to read the document: ABNF itself, and words such as MUST.
    conventions: Vec<u32>,
    /// The `Updates:` header, each number with its line.
    pub updates: Vec<(u32, Location)>,
    pub obsoletes: Vec<(u32, Location)>,
    /// For each line of the content, whether it is part of an entry.
    pub is_entry: Vec<bool>,
}

impl Bibliography {
    pub fn read(Content { lines, gaps }: &Content<'_>) -> Self {
        let mut found = Self {
            updates: header_list(lines, "updates:"),
            obsoletes: header_list(lines, "obsoletes:"),
            is_entry: vec![false; lines.len()],
            ..Self::default()
        };
        // Whether the list that the line stands in is normative, if it stands in one.
        let mut list = None;
        for (at, line) in lines.iter().enumerate() {
            if let Some(is_normative) = list_heading(line).filter(|_| gaps[at] != Gap::None) {
                list = Some(is_normative);
            } else if let Some(label) = label(line)
                && !found.is_entry[at]
                && let Some(is_normative) = list
                && (gaps[at] != Gap::None || at > 0 && is_in_list(&found, lines, at - 1))
            {
                let goes_on = |&next: &usize| match gaps[next] {
                    Gap::None => {
                        lines[next].indent > line.indent || self::label(&lines[next]).is_none()
                    }
                    _ => {
                        lines[next].indent > line.indent + 1 && self::label(&lines[next]).is_none()
                    }
                };
                let more = (at + 1..lines.len())
                    .take(LONGEST_ENTRY)
                    .take_while(goes_on);
                let entry = at..at + 1 + more.count();
                if found.add(label, &lines[entry.clone()], is_normative) {
                    found.is_entry[entry].fill(true);
                }
            }
        }
        found
    }

    /// Adds an entry, unless it is only a paragraph that starts with a citation.
    fn add(&mut self, label: &str, lines: &[Line<'_>], is_normative: bool) -> bool {
        let parts: Vec<_> = lines.iter().map(|line| line.text).collect();
        let text = parts.join(" ");
        let text = &text[label.len() + 2..];
        let key = label.to_ascii_lowercase();
        if self.labels.contains_key(&key)
            || text.trim_start().starts_with(char::is_lowercase) && !text.contains('"')
        {
            return false;
        }
        // A title may name other RFCs than the one that it belongs to.
        let outside: Vec<_> = text.split('"').step_by(2).collect();
        let mut rfcs = rfc_numbers(&outside.join(" "));
        let title = text.split('"').nth(1).unwrap_or(text);
        let of_label = rfc_numbers(label);
        if rfcs.is_empty() || of_label.first().is_some_and(|own| rfcs.contains(own)) {
            rfcs = of_label;
        }
        let words = letters(&format!("{label}{title}"));
        let is_convention = CONVENTIONS
            .iter()
            .any(|phrase| letters(title).contains(phrase));
        for &rfc in &rfcs {
            if is_convention {
                self.conventions.push(rfc);
            } else {
                self.references.push(Reference {
                    rfc,
                    location: lines[0].at(0, label.len() + 2),
                    words: words.clone(),
                    is_normative,
                });
            }
        }
        self.labels.insert(key, rfcs);
        true
    }

    /// The RFCs that `[label]` stands for, if it is a citation.
    pub fn cited(&self, label: &str) -> Option<Vec<u32>> {
        let listed = self.labels.get(&label.to_ascii_lowercase()).cloned();
        listed.or_else(|| Some(rfc_numbers(label)).filter(|rfcs| !rfcs.is_empty()))
    }

    /// Whether an RFC is cited for its notation. Its rules, such as ABNF's own `element` and
    /// `option`, are then not what the document means by those names.
    pub fn is_convention(&self, rfc: u32) -> bool {
        self.conventions.contains(&rfc)
    }
}

/// The letters and digits of a text, in lower case: `UTF-8` and `utf8` give the same.
pub(super) fn letters(text: &str) -> String {
    let kept = text.chars().filter(char::is_ascii_alphanumeric);
    kept.map(|c| c.to_ascii_lowercase()).collect()
}

fn is_in_list(found: &Bibliography, lines: &[Line<'_>], at: usize) -> bool {
    found.is_entry[at] || list_heading(&lines[at]).is_some()
}

fn label<'a>(line: &Line<'a>) -> Option<&'a str> {
    let (label, _) = line.text.strip_prefix('[')?.split_once(']')?;
    (!label.is_empty()).then_some(label)
}

/// If a line heads a list of references, whether they are normative.
fn list_heading(line: &Line<'_>) -> Option<bool> {
    const LONGEST: usize = 48;
    if line.text.len() > LONGEST || line.text.starts_with(['[', ';']) {
        return None;
    }
    let text = line.text.to_ascii_lowercase();
    let text = text.trim_end_matches([':', '.', ')']);
    let is_informative = ["informati", "non-normative", "non normative"]
        .iter()
        .any(|word| text.contains(word));
    let ends = [
        "references",
        "reference",
        "bibliography",
        "normative",
        "informative",
        "informational",
    ];
    let is_heading = ends.iter().any(|end| text.ends_with(end)) && !text.starts_with("category")
        || text.contains(" references ") && text.ends_with(char::is_alphabetic);
    is_heading.then_some(!is_informative)
}

/// The numbers after a label in the left column of the header, which may run over several lines.
fn header_list(lines: &[Line<'_>], label: &str) -> Vec<(u32, Location)> {
    let header = &lines[..lines.len().min(HEADER_LINES)];
    let has_label = |line: &Line<'_>| {
        (line.text.get(..label.len())).is_some_and(|start| start.eq_ignore_ascii_case(label))
    };
    let Some(first) = header.iter().position(has_label) else {
        return Vec::new();
    };
    let mut numbers = Vec::new();
    for (at, line) in header.iter().enumerate().skip(first) {
        let skipped = if at == first { label.len() } else { 0 };
        let column = line.text[skipped..]
            .trim_start()
            .split("   ")
            .next()
            .unwrap_or_default();
        if at > first && !column.starts_with(|c: char| c.is_ascii_digit()) {
            break;
        }
        let digits = column.split(|c: char| !c.is_ascii_digit());
        numbers.extend(digits.filter_map(|number| Some((number.parse().ok()?, line.location))));
        if !column.trim_end().ends_with(',') {
            break;
        }
    }
    numbers
}
