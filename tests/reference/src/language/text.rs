//! What a pattern matches at a place in a text.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Answer, Expr, Grammar};

/// The offsets at which matches end.
pub(super) type Ends = BTreeSet<usize>;

/// The end of a match in which a matcher wants more than there is.
pub(super) const UNFINISHED: usize = usize::MAX;

/// A rule, and the offset where it starts.
type Call = (usize, usize);

pub(super) struct Text<'a> {
    grammar: &'a Grammar,
    pub(super) text: &'a str,
    known: RefCell<BTreeMap<Call, Ends>>,
    /// The calls that are being worked out, with what they match so far.
    open: RefCell<BTreeMap<Call, Ends>>,
}

impl<'a> Text<'a> {
    pub(super) fn new(grammar: &'a Grammar, text: &'a str) -> Self {
        Self {
            grammar,
            text,
            known: RefCell::default(),
            open: RefCell::default(),
        }
    }

    /// The end of the longest match, which is `at` if there is none.
    pub(super) fn longest(&self, pattern: &Expr, at: usize) -> usize {
        let ends = self.ends(pattern, at);
        ends.range(..UNFINISHED).next_back().map_or(at, |&end| end)
    }

    pub(super) fn ends(&self, pattern: &Expr, at: usize) -> Ends {
        if at == UNFINISHED {
            return [at].into();
        }
        let rest = &self.text[at..];
        let next = |low: u32, high: u32| {
            let first = rest.chars().next();
            first.filter(|&c| (low..=high).contains(&c.into()))
        };
        let of_length = |length: Option<usize>| length.iter().map(|length| at + length).collect();
        match pattern {
            Expr::Alt(parts) => parts.iter().flat_map(|part| self.ends(part, at)).collect(),
            Expr::Seq(parts) => (parts.iter()).fold([at].into(), |ends, p| self.after(&ends, p)),
            Expr::Repeat(min, max, body) => {
                let mut all = (0..*min).fold([at].into(), |ends, _| self.after(&ends, body));
                let mut latest = all.clone();
                for _ in *min..max.unwrap_or(u32::MAX) {
                    latest = &self.after(&latest, body) - &all;
                    if latest.is_empty() {
                        break;
                    }
                    all.extend(&latest);
                }
                all
            }
            Expr::Exact(text) => of_length(rest.starts_with(text).then_some(text.len())),
            Expr::AnyCase(text) => {
                let found = rest.get(..text.len());
                of_length(found.filter(|f| f.eq_ignore_ascii_case(text)).map(str::len))
            }
            Expr::Range(low, high) => of_length(next(*low, *high).map(char::len_utf8)),
            Expr::NotBefore(low, high) => of_length(next(*low, *high).is_none().then_some(0)),
            Expr::Except(kept, excluded) => &self.ends(kept, at) - &self.ends(excluded, at),
            Expr::Matcher(matcher) => match matcher.scan(rest.as_bytes()) {
                Answer::Match(length) => of_length(Some(length)),
                Answer::NoMatch => Ends::new(),
                // A matcher that has seen nothing has not begun.
                Answer::Incomplete if rest.is_empty() => Ends::new(),
                Answer::Incomplete => [UNFINISHED].into(),
            },
            Expr::Rule(rule) => self.call((*rule, at)),
            Expr::Tag(_, body) | Expr::Capture(body) => self.ends(body, at),
            Expr::List(min, max, item) => self.ends(&Expr::spelled_list(*min, *max, item), at),
            Expr::Token(_) => Ends::new(),
        }
    }

    fn after(&self, starts: &Ends, pattern: &Expr) -> Ends {
        (starts.iter().flat_map(|&at| self.ends(pattern, at))).collect()
    }

    /// A left-recursive rule is tried again with what it has matched, until that stops growing.
    fn call(&self, call: Call) -> Ends {
        for table in [&self.known, &self.open] {
            if let Some(ends) = table.borrow().get(&call) {
                return ends.clone();
            }
        }
        let (rule, at) = call;
        let mut ends = Ends::new();
        while self.open.borrow_mut().insert(call, ends.clone()).as_ref() != Some(&ends) {
            ends = self.ends(&self.grammar.rules[rule].body, at);
        }
        self.open.borrow_mut().remove(&call);
        if self.open.borrow().keys().all(|outer| outer.1 != at) {
            self.known.borrow_mut().insert(call, ends.clone());
        }
        ends
    }
}
