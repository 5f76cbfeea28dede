//! What a document says of where its undefined names come from.
//!
//! Nothing here opens another document. A [`Lead`] is only an RFC worth looking in, with the reason.

use core::ops::Range;
use std::collections::{HashMap, HashSet};

use super::bibliography::{Bibliography, letters};
use super::pages;
use super::statements::{self, Item, Part, Statement, is_among};
use crate::abnf::Findings;
use crate::abnf::line::Line;
use crate::ast::{ExprKind, Location};
use crate::definition::Effect;

/// Words that show a sentence to be about a grammar.
const GRAMMAR: &str = "abnf bnf ebnf grammar* rule rules rulename* production* non-terminal* nonterminal* \
    terminal* syntax* syntactic* construct constructs element elements tokens definition* term terms symbol*";
/// Words with which a sentence says where something comes from.
const ORIGIN: &str = "defin* specif* import imports imported from see describ* per found given taken borrow* extend* \
    extension* refer* inherit* according conform* follow* reuse* updat*";
/// Words with which a sentence speaks of all the names that the document does not define.
const THE_REST: &str = "undefined remaining";
/// Words with which a sentence builds a grammar on another.
const BUILDS_ON: &str = "extend* extension* augments augmenting expand* reuse* re-use* builds updat* adds added import imports imported inherit* borrow* \
    some several other additional uses used use using defined taken";
/// Words of prose that add nothing to a citation, as in `<as defined in Section 3 of [URI]>`.
const FILLER: &str = "a an and appendix as by defined definition described for from given imported in is of per \
    production rule sec section sections see specified std the to";
/// Words with which prose says that it means something else than the rule that it cites.
const QUALIFIERS: &str = "but except* exclud* not only other with without plus matches encoded";

/// How many statements about one name are looked at.
const MOST_STATEMENTS: usize = 200;
/// How many words may stand between a name and the citation that goes with it.
const FARTHEST: usize = 120;
/// How many words before a citation may say that it amends another.
const AMENDMENT_WORDS: usize = 4;
/// A statement of more words is a table or a list, which speaks only of the names that it has.
const LONGEST_GENERAL: usize = 80;

/// Why an RFC may be where a name comes from, from the best reason to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Basis {
    /// `host = <host, see [URI]>`.
    Prose,
    /// `; host is from [URI]`, or `; see [URI]` in the line that uses the name.
    Comment,
    /// "The host rule is defined in \[URI\]."
    Sentence,
    /// "…, as updated by \[IPv6\]", in such a comment or sentence.
    Amendment,
    /// A comment elsewhere in the rule, or another citation of a statement that has the name.
    Nearby,
    /// "Rules that are not defined here are from \[URI\]."
    AllTheRest,
    /// The `Updates:` header.
    Updates,
    /// "This extends the grammar of \[URI\]."
    Grammar,
    Normative,
    /// Too often a mere namesake to borrow from, but worth a suggestion.
    Informative,
}

/// An RFC that may define a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lead {
    pub rfc: u32,
    pub basis: Basis,
    /// The line that says so.
    pub location: Location,
}

/// What prose such as `<path-abempty, see [URI], Section 3.3>` refers to.
pub(crate) struct Cited {
    pub rfc: u32,
    /// The words that may be the rule's name there, the likeliest first.
    pub rules: Vec<String>,
}

/// Whether a statement has a word of [`ORIGIN`], and one of [`GRAMMAR`].
#[derive(Clone, Copy, Debug)]
struct Topic {
    is_origin: bool,
    is_grammar: bool,
}

/// A place where a rule uses or extends a name.
#[derive(Clone, Debug)]
struct Use {
    offset: u32,
    /// The offsets that the rule's lines cover.
    rule: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    bibliography: Bibliography,
    /// In the order of their places, with those that are comments first.
    statements: Vec<Statement>,
    comment_count: usize,
    /// One for each statement.
    topics: Vec<Topic>,
    /// Each word in lower case, with the indices of its statements and of its items in them.
    words: HashMap<String, Vec<(usize, usize)>>,
    /// By lower-case name.
    uses: HashMap<String, Vec<Use>>,
    /// The leads that hold for every name.
    general: Vec<Lead>,
}

impl Evidence {
    /// `reading` is what was read of `lines`.
    pub fn read(lines: &[Line<'_>], reading: &Findings) -> Self {
        let content = pages::content(lines);
        let bibliography = Bibliography::read(&content);
        let of_rules = reading.definitions.iter().flat_map(|found| &found.lines);
        let rule_lines: HashSet<_> = of_rules.map(|line| line.start).collect();
        let is_rule = |line: &Line<'_>| rule_lines.contains(&line.location.start);
        let (mut statements, sentences): (Vec<_>, Vec<_>) =
            statements::read(&content, &bibliography, is_rule)
                .into_iter()
                .partition(|statement| statement.is_comment);
        let comment_count = statements.len();
        statements.extend(sentences);
        let mut words: HashMap<_, Vec<_>> = HashMap::new();
        for (index, statement) in statements.iter().enumerate() {
            for (at, item) in statement.items.iter().enumerate() {
                if let Some(word) = item.word() {
                    words
                        .entry(word.to_ascii_lowercase())
                        .or_default()
                        .push((index, at));
                }
            }
        }
        let topic = |statement: &Statement| Topic {
            is_origin: statement.has(ORIGIN),
            is_grammar: statement.has(GRAMMAR),
        };
        let mut evidence = Self {
            topics: statements.iter().map(topic).collect(),
            bibliography,
            statements,
            comment_count,
            words,
            uses: uses(reading),
            general: Vec::new(),
        };
        evidence.general = evidence.general_leads();
        evidence
    }

    /// The RFCs that may define `name`. One may come several times, for different reasons.
    pub fn leads(&self, name: &str) -> Vec<Lead> {
        let key = name.to_ascii_lowercase();
        let mut leads = Vec::new();
        for &(index, at) in self
            .words
            .get(&key)
            .into_iter()
            .flatten()
            .take(MOST_STATEMENTS)
        {
            self.leads_of_mention(index, at, &mut leads);
        }
        for place in self
            .uses
            .get(&key)
            .into_iter()
            .flatten()
            .take(MOST_STATEMENTS)
        {
            self.leads_beside(place, &mut leads);
        }
        leads.extend(&self.general);
        leads.retain(|lead| !self.bibliography.is_convention(lead.rfc));
        leads
    }

    /// Whether a rule of the document uses or extends `name`.
    pub fn uses(&self, name: &str) -> bool {
        self.uses.contains_key(&name.to_ascii_lowercase())
    }

    /// Whether the header says that the document updates or obsoletes an RFC.
    pub fn supersedes(&self, rfc: u32) -> bool {
        let Bibliography {
            updates, obsoletes, ..
        } = &self.bibliography;
        updates.iter().chain(obsoletes).any(|older| older.0 == rfc)
    }

    /// Whether the title of a cited RFC has the start of `name`, as that of RFC 3629 has of `UTF8-2`.
    pub fn is_in_title(&self, name: &str, rfc: u32) -> bool {
        const SHORTEST: usize = 3;
        let start = letters(name.split('-').next().unwrap_or_default());
        let mut references = self.bibliography.references.iter();
        start.len() >= SHORTEST
            && references.any(|cited| cited.rfc == rfc && cited.words.contains(&start))
    }

    /// What `prose` cites, if that is one rule of one RFC. `own_name` is the name of the rule that
    /// consists of nothing but this prose.
    pub fn cited(&self, prose: &str, own_name: Option<&str>) -> Option<Cited> {
        let items = statements::items(
            [(prose, Location::default())].into_iter(),
            &self.bibliography,
        );
        let mut rfcs: Vec<_> = items.iter().filter_map(Item::citation).flatten().collect();
        rfcs.dedup();
        let &[&rfc] = &rfcs[..] else { return None };
        let is_content = |word: &&str| {
            word.len() > 1 && word.starts_with(char::is_alphabetic) && !is_among(word, FILLER)
        };
        let words: Vec<_> = items
            .iter()
            .filter_map(Item::word)
            .filter(is_content)
            .collect();
        let first = prose.split_once(',').map(|parts| parts.0.trim());
        let rules = match words[..] {
            _ if words.iter().any(|word| is_among(word, QUALIFIERS)) => return None,
            [word, ..] if first == Some(word) => vec![word],
            [word] => [word].into_iter().chain(own_name).collect(),
            _ => vec![own_name?],
        };
        let rules = rules.into_iter().map(String::from).collect();
        Some(Cited { rfc, rules })
    }

    /// Whether `prose` neither cites a document nor sets itself apart from a rule.
    pub fn only_describes(&self, prose: &str) -> bool {
        let items = statements::items(
            [(prose, Location::default())].into_iter(),
            &self.bibliography,
        );
        let is_plain = |item: &Item| item.word().is_none_or(|word| !is_among(word, QUALIFIERS));
        items
            .iter()
            .all(|item| item.citation().is_none() && is_plain(item))
    }

    /// Adds the citations of a statement whose item `at` is the name.
    fn leads_of_mention(&self, index: usize, at: usize, leads: &mut Vec<Lead>) {
        let (Statement { is_comment, items }, topic) =
            (&self.statements[index], self.topics[index]);
        let Part::Word { text, is_quoted } = &items[at].part else {
            return;
        };
        // `host` and `token` are English too, but `addr-spec` and `HCOLON` can only be names.
        let is_plainly_a_name =
            *is_quoted || text.bytes().skip(1).any(|byte| !byte.is_ascii_lowercase());
        let mut next = items[at + 1..].iter().filter_map(Item::word);
        let has_colon = items
            .get(at + 1)
            .is_some_and(|next| next.part == Part::Colon);
        let is_subject = has_colon
            || matches!(
                (next.next(), next.next()),
                (Some("is" | "are"), Some("defined"))
            );
        if !is_comment
            && !(topic.is_origin && (is_plainly_a_name || is_subject || topic.is_grammar))
        {
            return;
        }
        let closest = closest_citations(items, at);
        let around = items.iter().enumerate().take(at + FARTHEST);
        for (near, item) in around.skip(at.saturating_sub(FARTHEST)) {
            let before = || {
                items[near.saturating_sub(AMENDMENT_WORDS)..near]
                    .iter()
                    .filter_map(Item::word)
            };
            let is_amendment = || {
                item.citation().is_some()
                    && before().any(|word| is_among(word, "updated amended revised"))
            };
            let basis = match is_comment {
                _ if !closest.contains(&Some(near)) && is_amendment() => Basis::Amendment,
                _ if !closest.contains(&Some(near)) => Basis::Nearby,
                true => Basis::Comment,
                false => Basis::Sentence,
            };
            add(leads, item, basis);
        }
    }

    /// Adds the citations in the comments of a rule that uses the name.
    fn leads_beside(&self, place: &Use, leads: &mut Vec<Lead>) {
        let comments = &self.statements[..self.comment_count];
        let first = comments.partition_point(|comment| comment.span().end < place.rule.start);
        for comment in comments[first..]
            .iter()
            .take_while(|comment| comment.span().start < place.rule.end)
        {
            // A comment that is about another name of the rule says nothing of this one.
            let is_in_rule = |word: &str| {
                let uses = self.uses.get(&word.to_ascii_lowercase());
                uses.is_some_and(|uses| uses.iter().any(|other| other.rule == place.rule))
            };
            let is_about_another = comment.items.iter().filter_map(Item::word).any(is_in_rule);
            for item in &comment.items {
                let is_beside = (item.line.start..item.line.end).contains(&place.offset);
                add(
                    leads,
                    item,
                    if is_beside && !is_about_another {
                        Basis::Comment
                    } else {
                        Basis::Nearby
                    },
                );
            }
        }
    }

    fn general_leads(&self) -> Vec<Lead> {
        let mut leads = Vec::new();
        let is_fit = |statement: &&Statement| {
            statement.items.len() <= LONGEST_GENERAL && statement.has(GRAMMAR)
        };
        for statement in self.statements.iter().filter(is_fit) {
            let words: Vec<_> = statement.items.iter().filter_map(Item::word).collect();
            let denies = |three: &[&str]| {
                is_among(three[0], "not")
                    && three[1..]
                        .iter()
                        .any(|word| is_among(word, "defined specified"))
            };
            let basis = if statement.has(THE_REST) || words.windows(3).any(denies) {
                Basis::AllTheRest
            } else if statement.has("abnf bnf grammar* production* non-terminal* rules")
                && statement.has(BUILDS_ON)
            {
                Basis::Grammar
            } else {
                continue;
            };
            statement
                .items
                .iter()
                .for_each(|item| add(&mut leads, item, basis));
        }
        let lead = |rfc, basis, location| Lead {
            rfc,
            basis,
            location,
        };
        let Bibliography {
            updates,
            obsoletes,
            references,
            ..
        } = &self.bibliography;
        leads.extend(
            updates
                .iter()
                .map(|&(rfc, location)| lead(rfc, Basis::Updates, location)),
        );
        leads.extend(references.iter().map(|cited| match cited.is_normative {
            true => lead(cited.rfc, Basis::Normative, cited.location),
            false => lead(cited.rfc, Basis::Informative, cited.location),
        }));
        // A draft or a grammar file may have no list, and then its references are all that it cites.
        if references.is_empty() {
            let items = self
                .statements
                .iter()
                .flat_map(|statement| &statement.items);
            items.for_each(|item| add(&mut leads, item, Basis::Normative));
        }
        // A document says much of the one that it replaces, but does not build on it.
        for lead in leads
            .iter_mut()
            .filter(|lead| obsoletes.iter().any(|old| old.0 == lead.rfc))
        {
            lead.basis = Basis::Informative;
        }
        leads
    }
}

fn add(leads: &mut Vec<Lead>, item: &Item, basis: Basis) {
    let location = item.line;
    leads.extend((item.citation().into_iter().flatten()).map(|&rfc| Lead {
        rfc,
        basis,
        location,
    }));
}

/// The citation that goes with the name at `at`, or two if it could be either.
///
/// That is the next one, as in "a and b from \[1\], c from \[2\]", unless citations stand before
/// their names, as in "From \[1\]: a and b. From \[2\]: c."
fn closest_citations(items: &[Item], at: usize) -> [Option<usize>; 2] {
    let is_citation = |&index: &usize| items[index].citation().is_some();
    let is_in_sentence = |&index: &usize| items[index].part != Part::FullStop;
    let opens_list = |&index: &usize| {
        let rest = items[index + 1..].iter().take(FARTHEST);
        let mut rest =
            rest.take_while(|item| item.citation().is_none() && item.part != Part::FullStop);
        rest.any(|item| {
            item.part == Part::Colon && item.line == items[index].line
                || item.word() == Some("defines")
        })
    };
    let before = (0..at).rev().take(FARTHEST).find(is_citation);
    let after = (at..items.len())
        .take(FARTHEST)
        .take_while(is_in_sentence)
        .find(is_citation);
    match (
        before.filter(opens_list),
        after.filter(|after| !opens_list(after)),
    ) {
        (_, Some(after)) if items[after].line == items[at].line => [Some(after), None],
        (None, None) => [after.or(before), None],
        (before, after) => [before, after],
    }
}

fn uses(reading: &Findings) -> HashMap<String, Vec<Use>> {
    let mut uses: HashMap<_, Vec<_>> = HashMap::new();
    for definition in &reading.definitions {
        let (Some(first), Some(last)) = (definition.lines.first(), definition.lines.last()) else {
            continue;
        };
        let mut note = |name: &str, location: Location| {
            let (offset, rule) = (location.start, first.start..last.end);
            uses.entry(name.to_ascii_lowercase())
                .or_default()
                .push(Use { offset, rule });
        };
        if definition.effect == Effect::Extend || matches!(definition.body.kind, ExprKind::Prose(_))
        {
            note(&definition.name.rule, definition.location);
        }
        for expr in definition.body.descendants() {
            match &expr.kind {
                ExprKind::Rule(name) => note(&name.rule, expr.location),
                ExprKind::Prose(text) if !text.contains(' ') => note(text, expr.location),
                _ => {}
            }
        }
    }
    uses
}
