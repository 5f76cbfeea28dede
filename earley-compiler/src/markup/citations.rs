//! The RFCs that a document cites.
//!
//! A rule such as `token = <token, see [HTTP]>` is resolved through an RFC's list of references.
//! Each markup keeps that list in its own way, so it is gathered here and written out again.

use super::row::{Row, indent};
use super::tags::{Kind, Token};
use crate::rfc::references::rfc_number;

/// Says that `[label]` stands for an RFC.
pub(super) struct Reference {
    pub label: String,
    pub rfc: u32,
    pub is_normative: bool,
    /// The author's line that says so.
    pub line: usize,
}

/// The number in a name that is nothing but `RFC3986`.
fn rfc_named(name: &str) -> Option<u32> {
    name.strip_prefix("RFC")?.parse().ok()
}

/// The references in the YAML of kramdown-rfc: `RFC9110:`, `RFC9110: http` or `HTTP: RFC9110`.
pub(super) fn in_front_matter(yaml: &[Row]) -> Vec<Reference> {
    let (mut references, mut list) = (Vec::new(), "");
    for row in yaml {
        let Some((key, value)) = row.text.trim_ascii().split_once(':') else {
            continue;
        };
        let value = value.trim_ascii();
        let labelled = match (rfc_named(key), rfc_named(value)) {
            _ if indent(&row.text) == 0 => {
                list = key;
                continue;
            }
            (Some(rfc), _) => vec![(key, rfc), (value, rfc)],
            (None, Some(rfc)) => vec![(key, rfc)],
            (None, None) => continue,
        };
        let is_listed = list == "normative" || list == "informative";
        for (label, rfc) in labelled
            .into_iter()
            .filter(|pair| is_listed && !pair.0.is_empty())
        {
            let (label, is_normative, line) = (label.into(), list == "normative", row.number);
            references.push(Reference {
                label,
                rfc,
                is_normative,
                line,
            });
        }
    }
    references
}

/// A line with `[RFC3986]` for each `{{!RFC3986}}`, which also lists that RFC as a reference.
pub(super) fn from_kramdown(row: &Row, references: &mut Vec<Reference>) -> String {
    rewrite(&row.text, ["{{", "}}"], |citation| {
        let (place, target) = citation.split_at(citation.rfind(' ').map_or(0, |at| at + 1));
        let name = target.trim_start_matches(['!', '?', '-']);
        let (label, name) = name.split_once('=').unwrap_or((name, name));
        if let Some(rfc) = rfc_named(name).filter(|_| target.starts_with(['!', '?'])) {
            let (label, is_normative, line) = (label.into(), target.starts_with('!'), row.number);
            references.push(Reference {
                label,
                rfc,
                is_normative,
                line,
            });
        }
        format!("{place}[{label}]")
    })
}

/// The same for Sphinx's `` :rfc:`3986` ``.
pub(super) fn from_rst(row: &Row, references: &mut Vec<Reference>) -> String {
    rewrite(&row.text, [":rfc:`", "`"], |citation| {
        let Some(rfc) = rfc_number(&format!("RFC{citation}")) else {
            return citation.into();
        };
        let (label, line) = (format!("RFC{rfc}"), row.number);
        references.push(Reference {
            label,
            rfc,
            is_normative: false,
            line,
        });
        format!("[RFC{rfc}]")
    })
}

/// Replaces each stretch of a text that stands between two marks, and the marks with it.
fn rewrite(mut rest: &str, marks: [&str; 2], mut replace: impl FnMut(&str) -> String) -> String {
    let mut rewritten = String::new();
    while let Some((before, after)) = rest.split_once(marks[0])
        && let Some((inside, after)) = after.split_once(marks[1])
    {
        rewritten.extend([before, &replace(inside)]);
        rest = after;
    }
    rewritten + rest
}

/// Follows the `<references>` of xml2rfc.
#[derive(Default)]
pub(super) struct Bibliography {
    /// The anchor of the `<reference>` that is open.
    anchor: Option<String>,
    is_informative: bool,
}

impl Bibliography {
    /// The reference that a token completes.
    pub fn entry(&mut self, token: &Token<'_>) -> Option<Reference> {
        if token.text.contains("ormative References") {
            self.is_informative = token.text.contains("Informative");
        }
        let (label, rfc) = if token.is("reference") {
            self.anchor = token.attribute("anchor").map(String::from);
            return None;
        } else if token.is("seriesInfo") && token.attribute("name") == Some("RFC") {
            (self.anchor.take()?, token.attribute("value")?.parse().ok()?)
        } else if token.is("displayreference") {
            (
                token.attribute("to")?.into(),
                rfc_named(token.attribute("target")?)?,
            )
        } else if token.is("include") || token.kind == Kind::Declaration {
            let file = token.text.split_once("reference.RFC.")?.1;
            let rfc = rfc_number(&format!("RFC{file}"))?;
            (format!("RFC{rfc}"), rfc)
        } else {
            return None;
        };
        let (is_normative, line) = (!self.is_informative, token.line);
        Some(Reference {
            label,
            rfc,
            is_normative,
            line,
        })
    }
}
