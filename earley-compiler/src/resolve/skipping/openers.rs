//! The strings with which the comments in a skip rule start.

use earley_tables::KindId;

use super::recognize::{self, string_length, string_sample};
use crate::ast::ExprKind;
use crate::resolved::Resolved;

type Expr = crate::ast::Expr<KindId>;

/// How many expressions may be looked at. Comments are small, and this bounds the recursion.
const FUEL: usize = 300;
/// The most openers that are returned, and the most characters in one.
const MOST: usize = 8;

/// The start of a match, and whether what follows it is fixed enough to be added.
#[derive(Clone, PartialEq)]
struct Prefix {
    text: Vec<u8>,
    goes_on: bool,
}

/// For `SP / "/" ("/" *any LF / "*" *any "*/")` these are `//` and `/*`.
pub(super) fn of_comments(grammar: &Resolved, skip: KindId) -> Vec<Vec<u8>> {
    let mut reader = Reader {
        grammar,
        fuel: FUEL,
    };
    let empty = Prefix {
        text: Vec::new(),
        goes_on: true,
    };
    let all = reader.extend(&grammar.rule(skip).body, empty);
    let texts = all.iter().map(|prefix| &prefix.text);
    let texts: Vec<_> = texts
        .filter(|text| text.first().is_some_and(u8::is_ascii_graphic))
        .collect();
    let mut openers: Vec<Vec<u8>> = Vec::new();
    for &text in &texts {
        let has_shorter = texts
            .iter()
            .any(|other| other.len() < text.len() && text.starts_with(other));
        if !has_shorter && !openers.contains(text) {
            openers.push(text.clone());
        }
    }
    openers.truncate(MOST);
    openers
}

struct Reader<'g> {
    grammar: &'g Resolved,
    fuel: usize,
}

impl Reader<'_> {
    /// What `before` can become when `expr` follows it.
    fn extend(&mut self, expr: &Expr, mut before: Prefix) -> Vec<Prefix> {
        // White space is no comment, whatever follows it.
        if before
            .text
            .first()
            .is_some_and(|first| !first.is_ascii_graphic())
            || self.fuel == 0
        {
            return Vec::new();
        }
        if !before.goes_on {
            return vec![before];
        }
        self.fuel -= 1;
        match &expr.kind {
            ExprKind::Alt(parts) => {
                let mut all = Vec::new();
                for part in parts {
                    let new = self.extend(part, before.clone());
                    all.extend(
                        new.into_iter()
                            .filter(|prefix| !all.contains(prefix))
                            .collect::<Vec<_>>(),
                    );
                }
                all
            }
            ExprKind::Seq(parts) => parts.iter().fold(vec![before], |all, part| {
                all.into_iter()
                    .flat_map(|before| self.extend(part, before))
                    .collect()
            }),
            ExprKind::Rule(rule) => self.extend(&self.grammar.rule(*rule).body, before),
            // A repetition of letters is the comment's own text, where the opener has ended.
            ExprKind::Repeat { body, .. }
                if !before.text.is_empty() && recognize::matches(self.grammar, body, b"a") =>
            {
                before.goes_on = false;
                vec![before]
            }
            ExprKind::Repeat { min: 0, body, .. } => {
                [vec![before.clone()], self.extend(body, before)].concat()
            }
            ExprKind::Repeat { min, body, .. } => {
                (0..*min).take(MOST).fold(vec![before], |all, _| {
                    all.into_iter()
                        .flat_map(|before| self.extend(body, before))
                        .collect()
                })
            }
            ExprKind::NotBefore(_) => vec![before],
            ExprKind::Except(inner, _)
            | ExprKind::Operator(_, inner)
            | ExprKind::Note(_, inner) => self.extend(inner, before),
            ExprKind::Range(first, last) if first != last => {
                before.goes_on = false;
                vec![before]
            }
            _ => {
                let length = string_length(expr);
                let text: Option<Vec<_>> = length
                    .and_then(|length| (0..length).map(|at| string_sample(expr, at)).collect());
                Vec::from_iter(text.map(|text| {
                    before.text.extend(text);
                    before.goes_on = before.text.len() < MOST;
                    before.text.truncate(MOST);
                    before
                }))
            }
        }
    }
}
