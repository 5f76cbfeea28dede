//! Judges each rule by what it spells, from the rules at the bottom up.

use earley_tables::KindId;

use super::alphabet::Alphabet;
use super::numerals::is_numeral;
use super::spelling::{Expr, Sort, Speller, Spelling};
use crate::abnf::core_rules::is_core_rule;
use crate::analysis::callers;
use crate::ast::ExprKind;
use crate::resolved::{Resolved, ResolvedRule, Visibility};

/// How many alternatives must be made of the same rules for them to count as spellings of one value.
const MANY_SPELLINGS: usize = 5;

/// What the user has said of a rule, besides `text` and `hide`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wish {
    /// It is named in `keep`.
    pub is_kept: bool,
    /// It has a type, a label, a variant's name or an action, all of which need its parts.
    pub is_described: bool,
}

/// Whether a rule is worth a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Worth {
    /// White space, punctuation, and what is hidden or core.
    Never,
    /// A keyword, whose node tells something only where the keyword may be absent.
    IfChosen,
    /// A character or an escape, which is worth a node unless it helps to spell a run.
    IfAlone,
    Always,
}

/// The verdicts on a grammar's rules. Each list is by [`KindId`].
pub(super) struct Verdicts {
    pub speller: Speller,
    /// The bodies without their notes, so that a `Grammar` is judged as its macro is.
    pub bodies: Vec<Expr>,
    pub worth: Vec<Worth>,
    /// Whether its text is all that there is to know of it.
    pub is_leaf: Vec<bool>,
    /// The rules, each after those that it refers to, except where they refer to each other.
    pub order: Vec<usize>,
}

pub(super) fn judge(grammar: &Resolved, wishes: &[Wish]) -> Verdicts {
    let (graph, count) = (callers(grammar), grammar.rules.len());
    let components = graph.components();
    let mut verdicts = Verdicts {
        speller: Speller {
            rules: vec![Spelling::PARTS; count],
            is_spaced: grammar.skip.is_some() || grammar.language.is_some(),
            tokens_are_layout: grammar.language.is_some(),
        },
        bodies: (grammar.rules.iter().map(|rule| without_notes(&rule.body))).collect(),
        worth: vec![Worth::Always; count],
        is_leaf: vec![false; count],
        order: components.order.iter().rev().copied().collect(),
    };
    let order = verdicts.order.clone();
    let is_asked_for = |index: usize| {
        let Wish {
            is_kept,
            is_described,
        } = wishes[index];
        is_kept || is_described || grammar.rules[index].visibility == Visibility::Text
    };
    for cycle in order.chunk_by(|&a, &b| components.of[a] == components.of[b]) {
        // Rules that refer to each other hold whatever one of them holds.
        let holds_wanted =
            |&index: &usize| verdicts.speller.spell(&verdicts.bodies[index]).is_wanted;
        let is_recursive = graph.on_cycle(cycle[0], &components);
        let is_wanted =
            is_recursive && cycle.iter().any(|at| is_asked_for(*at) || holds_wanted(at));
        for &index in cycle {
            verdicts.speller.rules[index].is_wanted = is_wanted;
        }
        for &index in cycle {
            let candidate = Candidate {
                index,
                rule: &grammar.rules[index],
                is_asked_for: is_asked_for(index),
                is_described: wishes[index].is_described,
                is_recursive,
            };
            verdicts.judge(&candidate);
        }
    }
    verdicts
}

struct Candidate<'g> {
    index: usize,
    rule: &'g ResolvedRule,
    is_asked_for: bool,
    is_described: bool,
    is_recursive: bool,
}

impl Verdicts {
    fn judge(&mut self, candidate: &Candidate<'_>) {
        let (index, rule) = (candidate.index, candidate.rule);
        let body = &self.bodies[index];
        let mut spelling = self.speller.spell(body);
        let is_comment = is_comment(rule, &spelling);
        let worth = match rule.visibility {
            Visibility::Hidden => {
                // Hidden characters still belong to a run, but the rest is as good as white space.
                let is_token = matches!(body.kind, ExprKind::Token { .. });
                let is_solid = spelling.sort != Sort::Parts
                    && (spelling.is_character || !spelling.alphabet.has_any(Alphabet::SPACE));
                if !is_token && !is_solid {
                    spelling = Spelling::SPACE;
                }
                Worth::Never
            }
            Visibility::Core => Worth::Never,
            _ if candidate.is_asked_for || candidate.is_recursive => Worth::Always,
            // A rule that was left undefined keeps its place in the types.
            _ if matches!(&body.kind, ExprKind::Alt(parts) if parts.is_empty()) => Worth::Always,
            _ if is_padding(&spelling) => {
                if spelling.sort == Sort::Parts {
                    spelling = Spelling::SPACE;
                }
                Worth::Never
            }
            _ => match spelling.sort {
                Sort::Parts => Worth::Always,
                // Many RFCs restate the core rules that they use.
                _ if spelling.is_character && is_core_rule(&rule.name) => Worth::Never,
                Sort::Fixed(_) if spelling.has_words() => Worth::IfChosen,
                Sort::Fixed(_) => Worth::Never,
                _ if spelling.is_character => Worth::IfAlone,
                _ => Worth::Always,
            },
        };
        let is_leaf = match spelling.sort {
            _ if candidate.is_described || spelling.is_wanted => false,
            Sort::Parts if self.speller.is_spaced => false,
            Sort::Parts => is_comment || !candidate.is_recursive && self.is_one_value(body),
            _ => self.speller.is_one_run(body) || self.is_numeral(body),
        };
        self.is_leaf[index] = is_leaf || rule.visibility == Visibility::Text;
        self.worth[index] = worth;
        if worth == Worth::Always {
            (spelling.sort, spelling.is_character) = (Sort::Parts, false);
            spelling.is_wanted |= candidate.is_asked_for;
            if is_comment {
                spelling.alphabet = Alphabet::COMMENT;
            }
        }
        self.speller.rules[index] = spelling;
    }

    /// Whether a body that has nodes in it is still best read as a whole.
    fn is_one_value(&self, body: &Expr) -> bool {
        let renames_leaf = body.rule().is_some_and(|rule| self.is_leaf[rule.index()]);
        renames_leaf || self.is_numeral(body) || self.has_many_spellings(body)
    }

    fn is_numeral(&self, body: &Expr) -> bool {
        is_numeral(&self.speller, &self.bodies, &self.is_leaf, body)
    }

    /// Whether its alternatives are mostly the same rules in other places and numbers, as those of
    /// an IPv6 address are. Their variants could only be numbered.
    fn has_many_spellings(&self, body: &Expr) -> bool {
        let ExprKind::Alt(alternatives) = &body.kind else {
            return false;
        };
        let mut rules_of_each = Vec::new();
        for alternative in alternatives {
            let mut rules: Vec<KindId> = Vec::new();
            for part in alternative
                .descendants()
                .filter(|at| at.children().next().is_none())
            {
                let spelling = self.speller.spell(part);
                match (part.rule(), &spelling.sort) {
                    (Some(rule), Sort::Parts) if !rules.contains(rule) => rules.push(*rule),
                    (_, Sort::Fixed(text)) if !matches!(&**text, ":" | "::" | "." | "-") => {
                        return false;
                    }
                    _ => {}
                }
            }
            rules_of_each.push(rules);
        }
        let alike = (rules_of_each.iter()).filter(|rules| **rules == rules_of_each[0]);
        let alike = alike.count();
        alike >= MANY_SPELLINGS && 2 * alike > alternatives.len()
    }
}

/// Nothing in the form of `"(" *text ")"` says that it is a comment, so the name has to.
fn is_comment(rule: &ResolvedRule, spelling: &Spelling) -> bool {
    rule.name.to_ascii_lowercase().ends_with("comment")
        && spelling
            .lead
            .is_some_and(|lead| lead.is_ascii_punctuation())
}

/// Whether it is white space, with or without comments in it.
fn is_padding(spelling: &Spelling) -> bool {
    spelling.sort == Sort::Padding
        || spelling.alphabet == Alphabet::SPACE | Alphabet::COMMENT && !spelling.is_wanted
}

fn without_notes(expr: &Expr) -> Expr {
    fn strip(expr: &mut Expr) {
        expr.children_mut().for_each(strip);
        if let ExprKind::Note(_, inner) = &mut expr.kind {
            expr.kind = core::mem::replace(&mut inner.kind, ExprKind::Seq(Vec::new()));
        }
    }
    let mut copy = expr.clone();
    strip(&mut copy);
    copy
}
