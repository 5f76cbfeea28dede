//! Decodes `&lt;`, `&#x3C;` and the entities that a document declares.

use std::collections::HashMap;

use super::tags::{Kind, tokens};
use crate::decode::normalize;

/// Each name that HTML has for a character of ASCII, and the punctuation that is common in comments.
const NAMED: &str = "lt < gt > amp & quot \" apos ' LT < GT > AMP & QUOT \" excl ! num # dollar $ \
    percnt % lpar ( rpar ) ast * midast * plus + comma , period . sol / colon : semi ; equals = \
    quest ? commat @ lsqb [ lbrack [ bsol \\ rsqb ] rbrack ] Hat ^ lowbar _ UnderBar _ grave ` \
    DiacriticalGrave ` lcub { lbrace { verbar | vert | VerticalLine | rcub } rbrace } \
    Tab \t NewLine \n nbsp \u{A0} ensp \u{A0} emsp \u{A0} thinsp \u{A0} lsquo ‘ rsquo ’ ldquo “ \
    rdquo ” ndash – mdash — hellip … sect § para ¶ copy © rarr → larr ←";

/// A declared entity that is longer is not expanded, so that a short file stays short.
const LONGEST_VALUE: usize = 256;

#[derive(Default)]
pub(super) struct Entities {
    declared: HashMap<String, String>,
}

impl Entities {
    /// Takes note of a declaration such as `<!ENTITY MUST "<bcp14>MUST</bcp14>">`.
    pub fn declare(&mut self, declaration: &str) {
        let rest = declaration.strip_prefix("<!ENTITY").unwrap_or_default();
        let rest = rest.trim_end_matches('>').trim_ascii();
        if let Some((name, value)) = rest.split_once([' ', '\t', '\n'])
            && let Some(value) = value.trim_ascii_start().strip_prefix(['"', '\''])
            && let Some(value) = value.strip_suffix(['"', '\''])
        {
            let texts = tokens(value, 1)
                .into_iter()
                .filter(|token| token.kind == Kind::Text);
            let value: String = texts.map(|token| self.decode(token.text, |_| ())).collect();
            if value.len() <= LONGEST_VALUE {
                self.declared.insert(name.into(), value);
            }
        }
    }

    /// Decodes a text. An entity that is not known stays as it is, and `unknown` is told of it.
    pub fn decode(&self, text: &str, mut unknown: impl FnMut(&str)) -> String {
        let mut parts = text.split('&');
        let mut decoded = String::from(parts.next().unwrap_or_default());
        for part in parts {
            let after =
                part.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "#-_".contains(c));
            let name = &part[..part.len() - after.len()];
            let rest = after.strip_prefix(';');
            // Browsers read these few without their semicolon too.
            let is_whole = rest.is_some() || ["lt", "gt", "amp", "quot", "nbsp"].contains(&name);
            match self.value(name).filter(|_| is_whole) {
                Some(value) => decoded.extend([&normalize(&value), rest.unwrap_or(after)]),
                None => {
                    if rest.is_some() && !name.is_empty() {
                        unknown(&format!("&{name};"));
                    }
                    decoded.extend(["&", part]);
                }
            }
        }
        decoded
    }

    fn value(&self, name: &str) -> Option<String> {
        if let Some(number) = name.strip_prefix('#') {
            let code = match number.strip_prefix(['x', 'X']) {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => number.parse(),
            };
            // XML writers spell a CRLF as `&#13;` and a line end, which is one line end.
            return Some(char::from_u32(code.ok()?)?.to_string().replace('\r', ""));
        }
        self.declared.get(name).cloned().or_else(|| {
            let mut words = NAMED.split(' ');
            let mut pairs = core::iter::from_fn(|| words.next().zip(words.next()));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.into())
        })
    }
}
