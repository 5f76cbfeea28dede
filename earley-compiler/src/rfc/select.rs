//! Tells a document's grammar from its examples, its pseudocode and its repeats.
//!
//! The rules of a formal section are kept, with all that they need. Rules elsewhere are kept too,
//! unless the formal section is plainly the whole grammar.

use std::collections::{HashMap, HashSet};

use earley_tables::order::Order;

use super::candidates::Candidate;
use super::doubts::{doubts, is_data, is_string, is_sure};
use super::sections::Purpose;
use super::vocabulary::Style;
use crate::abnf::core_rules::is_core_rule;
use crate::ast::{Case, Expr, ExprKind};
use crate::definition::{Effect, Name};

/// So many rules that refer to each other are a grammar, not an illustration.
const GRAMMAR_SIZE: usize = 4;
/// A formal section of so many rules is taken to be complete.
const COMPLETE_SIZE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Kept,
    /// It says the same as one that is kept.
    Repeat,
    /// The candidate with this index defines the rule otherwise.
    Outranked(usize),
    Dropped(&'static str),
    /// It has nothing of a rule but its `=`, as `a=fmtp:96 mode=1` has.
    Unrelated,
}

/// `names_bnf` says that the document mentions the notation.
pub(super) fn select(candidates: &[Candidate], names_bnf: bool) -> Vec<Verdict> {
    let mut selection = Selection::new(candidates, names_bnf);
    let mut formal = selection.formal();
    if selection.rival_appendix(&formal) {
        for index in formal.drain(..) {
            selection.doubts[index] =
                Some("it belongs to an appendix with another grammar than the body's");
        }
    }
    selection.keep(&formal);
    let others = selection.others(&formal);
    selection.keep(&others);
    if !selection.kept.contains(&true) {
        let is_lone =
            |found: &Candidate| candidates.len() == 1 && is_string(found) && !found.is_tight;
        let sound = selection.indices(|found| is_sure(found) || is_lone(found));
        selection.keep(&sound);
    }
    selection.verdicts()
}

struct Selection<'a> {
    candidates: &'a [Candidate],
    /// The lower-case names that each candidate refers to.
    uses: Vec<Vec<String>>,
    /// The candidates of each name.
    by_name: HashMap<&'a str, Vec<usize>>,
    /// Why a candidate is kept only if another needs it.
    doubts: Vec<Option<&'static str>>,
    kept: Vec<bool>,
    /// The `=` that is kept for each name.
    defined: HashMap<&'a str, usize>,
    /// How many candidates each chapter has.
    chapter_sizes: HashMap<usize, usize>,
}

impl<'a> Selection<'a> {
    fn new(candidates: &'a [Candidate], names_bnf: bool) -> Self {
        let uses: Vec<_> = candidates
            .iter()
            .map(|found| names_in(&found.definition.body))
            .collect();
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        let mut chapter_sizes = HashMap::new();
        for (index, found) in candidates.iter().enumerate() {
            by_name.entry(found.key.as_str()).or_default().push(index);
            *chapter_sizes.entry(found.section.chapter).or_default() += 1;
        }
        let doubts = doubts(candidates, &uses, names_bnf);
        let (kept, defined) = (vec![false; candidates.len()], HashMap::new());
        Self {
            candidates,
            uses,
            by_name,
            doubts,
            kept,
            defined,
            chapter_sizes,
        }
    }

    fn indices(&self, wanted: impl Fn(&Candidate) -> bool) -> Vec<usize> {
        (0..self.candidates.len())
            .filter(|&index| wanted(&self.candidates[index]))
            .collect()
    }

    fn plausible(&self, wanted: impl Fn(&Candidate) -> bool) -> Vec<usize> {
        let mut found = self.indices(wanted);
        found.retain(|&index| self.doubts[index].is_none());
        found
    }

    /// The rules of the collected grammar, or else of the formal sections.
    fn formal(&self) -> Vec<usize> {
        let collected = self.plausible(|found| found.section.purpose == Purpose::Collected);
        if collected.is_empty() {
            self.plausible(|found| found.section.purpose == Purpose::Formal)
        } else {
            collected
        }
    }

    /// Whether `formal` is an appendix that contradicts a grammar in the body and lacks much of it.
    fn rival_appendix(&self, formal: &[usize]) -> bool {
        if !formal
            .iter()
            .all(|&index| self.candidates[index].section.is_appendix)
        {
            return false;
        }
        let appendix: HashMap<_, _> = formal
            .iter()
            .map(|&index| (&self.candidates[index].key, index))
            .collect();
        let body = self.plausible(|found| !found.section.is_appendix);
        let (shared, own): (Vec<_>, Vec<_>) = body
            .into_iter()
            .partition(|&index| appendix.contains_key(&self.candidates[index].key));
        own.len() * 2 > shared.len()
            && !self.in_large_groups(&own).is_empty()
            && shared.iter().any(|&index| {
                self.meaning(index) != self.meaning(appendix[&self.candidates[index].key])
            })
    }

    /// The rules outside the formal sections that belong to the grammar too.
    fn others(&self, formal: &[usize]) -> Vec<usize> {
        let mut rest = self.plausible(|found| {
            found.definition.effect == Effect::Extend
                || !self.defined.contains_key(found.key.as_str())
        });
        rest.retain(|&index| !self.kept[index]);
        let names: HashSet<_> = rest
            .iter()
            .map(|&index| &self.candidates[index].key)
            .collect();
        if formal.len() <= names.len() {
            return rest;
        }
        let is_collected =
            |&index: &usize| self.candidates[index].section.purpose == Purpose::Collected;
        let is_complete = formal.len() >= COMPLETE_SIZE || formal.iter().any(is_collected);
        let builds_on_kept = |&index: &usize| {
            let mut names = self.uses[index].iter().chain([&self.candidates[index].key]);
            !is_complete && names.any(|name| self.defined.contains_key(name.as_str()))
        };
        let mut others = self.in_large_groups(&rest);
        // An illustration seldom spells out text to match around a name.
        let is_concrete = |&index: &usize| {
            let found = &self.candidates[index];
            is_sure(found) && found.has_string && !self.uses[index].is_empty()
        };
        others.extend(
            rest.into_iter()
                .filter(|index| builds_on_kept(index) || is_concrete(index)),
        );
        others
    }

    /// Those of `indices` that references among them join into groups of a grammar's size.
    fn in_large_groups(&self, indices: &[usize]) -> Vec<usize> {
        let key = |index: usize| self.candidates[index].key.as_str();
        let mut links: HashMap<_, Vec<&str>> = indices
            .iter()
            .map(|&index| (key(index), Vec::new()))
            .collect();
        for &index in indices {
            for name in &self.uses[index] {
                if let Some(back) = links.get_mut(name.as_str()) {
                    back.push(key(index));
                    links.entry(key(index)).or_default().push(name);
                }
            }
        }
        let mut large = HashSet::new();
        for &index in indices {
            let (mut group, mut pending) = (Vec::new(), vec![key(index)]);
            while let Some(name) = pending.pop() {
                if let Some(mut linked) = links.remove(name) {
                    group.push(name);
                    pending.append(&mut linked);
                }
            }
            if group.len() >= GRAMMAR_SIZE {
                large.extend(group);
            }
        }
        indices
            .iter()
            .copied()
            .filter(|&index| large.contains(key(index)))
            .collect()
    }

    /// Orders the definitions of one name; the greatest is used.
    fn rank(&self, index: usize) -> impl Ord + use<> {
        let found = &self.candidates[index];
        let is_prose = matches!(found.definition.body.kind, ExprKind::Prose(_));
        let uses = &self.uses[index];
        let is_known =
            |name: &String| self.by_name.contains_key(name.as_str()) || is_core_rule(name);
        let size = self.chapter_sizes[&found.section.chapter];
        (
            self.doubts[index].is_none(),
            !found.definition.broken,
            !is_prose,
            found.section.purpose,
            !found.section.is_appendix,
            size,
            uses.is_empty() || uses.iter().any(is_known),
            !found.is_tight,
            index,
        )
    }

    /// Keeps the best definition of each name among `indices`, and the rules that those need.
    fn keep(&mut self, indices: &[usize]) {
        let mut best_first = indices.to_vec();
        best_first.order_by_key(|&index| core::cmp::Reverse(self.rank(index)));
        let mut pending: Vec<_> = best_first
            .into_iter()
            .filter(|&index| self.admit(index))
            .collect();
        let mut sought = HashSet::new();
        while let Some(user) = pending.pop() {
            for name in self.uses[user].clone() {
                if !self.defined.contains_key(name.as_str()) && sought.insert(name.clone()) {
                    let needed = self.definitions_of(&name);
                    pending.extend(needed.into_iter().filter(|&index| self.admit(index)));
                }
            }
        }
    }

    fn admit(&mut self, index: usize) -> bool {
        let found = &self.candidates[index];
        let is_new = !self.kept[index]
            && (found.definition.effect == Effect::Extend
                || *self.defined.entry(&found.key).or_insert(index) == index);
        self.kept[index] |= is_new;
        is_new
    }

    /// The best `=` and the plausible `=/` of a name that a kept rule needs.
    fn definitions_of(&self, name: &str) -> Vec<usize> {
        let all = self.by_name.get(name).into_iter().flatten().copied();
        let (extensions, bases): (Vec<_>, Vec<_>) =
            all.partition(|&index| self.candidates[index].definition.effect == Effect::Extend);
        let may_serve = |&index: &usize| {
            let found = &self.candidates[index];
            let is_foreign = if found.definition.broken || found.is_tight {
                found.is_example
                    || found.is_embedded
                    || !found.is_distinctive
                    || found.definition.broken && found.is_tight
            } else {
                is_core_rule(name) || found.style == Style::Sentence
            };
            self.doubts[index].is_none() || !is_foreign
        };
        let base = bases
            .into_iter()
            .filter(may_serve)
            .max_by_key(|&index| self.rank(index));
        base.into_iter()
            .chain(
                extensions
                    .into_iter()
                    .filter(|&index| self.doubts[index].is_none()),
            )
            .collect()
    }

    /// The same for two candidates that differ only in layout and spelling.
    fn meaning(&self, index: usize) -> String {
        let found = &self.candidates[index];
        let mut text = format!(
            "{} {:?} {} ",
            found.key, found.definition.effect, found.definition.broken
        );
        spell(&found.definition.body, &mut text);
        text
    }

    fn verdicts(&self) -> Vec<Verdict> {
        let meanings: Vec<_> = (0..self.candidates.len())
            .map(|index| self.meaning(index))
            .collect();
        let kept: HashSet<_> = meanings
            .iter()
            .zip(&self.kept)
            .filter(|pair| *pair.1)
            .map(|pair| pair.0)
            .collect();
        let needed: HashSet<_> = (self.uses.iter().zip(&self.kept))
            .filter(|pair| *pair.1)
            .flat_map(|pair| pair.0)
            .filter(|name| !self.defined.contains_key(name.as_str()))
            .collect();
        let mut seen = HashSet::new();
        let verdict = |(index, found): (usize, &Candidate)| {
            let meaning = &meanings[index];
            match (self.doubts[index], self.defined.get(found.key.as_str())) {
                _ if self.kept[index] && seen.insert(meaning) => Verdict::Kept,
                _ if !self.kept[index] && is_data(found) && !needed.contains(&found.key) => {
                    Verdict::Unrelated
                }
                _ if kept.contains(meaning) => Verdict::Repeat,
                (Some(doubt), _) => Verdict::Dropped(doubt),
                (None, Some(&used)) => Verdict::Outranked(used),
                (None, None) => Verdict::Dropped(
                    "it stands outside the document's grammar, which does not use it",
                ),
            }
        };
        self.candidates.iter().enumerate().map(verdict).collect()
    }
}

/// The names that an expression refers to, in lower case.
pub(super) fn names_in(body: &Expr<Name>) -> Vec<String> {
    let names = body.descendants().filter_map(Expr::rule);
    names.map(|name| name.rule.to_ascii_lowercase()).collect()
}

/// Writes an expression in a form that ignores needless groups and how terminals are written.
fn spell(expr: &Expr<Name>, text: &mut String) {
    let series =
        |values: &mut dyn Iterator<Item = u32>| values.map(|value| format!("{value} ")).collect();
    let (open, separator, close): (String, _, _) = match &expr.kind {
        ExprKind::Alt(_) => ("(".into(), "/ ", ")"),
        ExprKind::Repeat { min, max, .. } => (format!("{min}*{max:?}("), "", ")"),
        ExprKind::List { min, max, .. } => (format!("{min}#{max:?}("), "", ")"),
        ExprKind::Literal {
            text,
            case: Case::Sensitive,
        } => (series(&mut text.chars().map(u32::from)), "", ""),
        ExprKind::Series(values) => (series(&mut values.iter().copied()), "", ""),
        ExprKind::Seq(_) => (String::new(), "", ""),
        leaf => (format!("{leaf:?} ").to_ascii_lowercase(), "", ""),
    };
    text.push_str(&open);
    for child in expr.children() {
        spell(child, text);
        text.push_str(separator);
    }
    text.push_str(close);
}
