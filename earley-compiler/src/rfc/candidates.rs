//! Finds all that is shaped like a rule, where it ends, and how much it looks like ABNF.

use super::pages::{Content, Gap};
use super::sections::{Outline, Purpose, Section};
use super::vocabulary::{Style, Vocabulary};
use crate::abnf::core_rules::is_core_rule;
use crate::abnf::lex::{Kind, Token, lex};
use crate::abnf::line::{Line, name_length, starts_rule};
use crate::abnf::rule::{RuleText, breaks_off};
use crate::ast::{ExprKind, Location};
use crate::definition::{Definition, Effect};

/// How far RFCs indent their paragraphs.
const PROSE_INDENT: usize = 3;
/// How far to the right of the line above a rule's next line may start. Captions stand further.
const MOST_STAGGER: usize = 8;

pub(super) struct Candidate {
    pub definition: Definition,
    /// Its name in lower case.
    pub key: String,
    pub section: Section,
    /// The text before it calls it an example.
    pub is_example: bool,
    /// It stands inside a paragraph of something else.
    pub is_embedded: bool,
    /// No space stands beside its `=`, as in `charset="utf-8"`.
    pub is_tight: bool,
    /// It has something that settings and pseudocode do not have.
    pub is_distinctive: bool,
    pub has_string: bool,
    pub style: Style,
    /// The same for candidates with no other text between them.
    pub block: usize,
    /// The paragraph before its block speaks of syntax.
    pub is_announced: bool,
}

/// What the text above a block of candidates says of it.
#[derive(Clone, Copy, Default)]
struct Lead {
    /// Where that text ends.
    end: usize,
    is_example: bool,
    is_announced: bool,
}

/// The candidates, and the other text that may be ABNF, each piece with what to say of it.
pub(super) fn find(content: &Content<'_>) -> (Vec<Candidate>, Vec<(Location, String)>) {
    let Content { lines, gaps } = content;
    let finder = Finder::new(content);
    let margin = lines.iter().map(|line| line.indent).min();
    let mut outline = Outline::default();
    let (mut candidates, mut strays) = (Vec::new(), Vec::new());
    let (mut lead, mut after_foreign) = (Lead::default(), false);
    // The lines from here to `at` are comments that no rule has taken.
    let (mut comments, mut at) = (0, 0);
    while let Some(line) = lines.get(at) {
        if gaps[at] != Gap::None {
            (comments, after_foreign) = (at, false);
        }
        if finder.is_head(at) {
            let mut rule = RuleText::new(*line);
            rule.prepend(&lines[comments..at]);
            let is_embedded = after_foreign && lines[at - 1].indent == line.indent;
            at = finder.gather(&mut rule, at + 1);
            let candidate = finder.candidate(rule, outline.current, lead, is_embedded);
            after_foreign = is_embedded && !candidate.is_distinctive;
            strays.extend(
                finder
                    .orphan(at, line)
                    .filter(|_| !candidate.definition.broken),
            );
            candidates.push(candidate);
        } else if line.is_comment() {
            at += 1;
            continue;
        } else {
            let is_heading =
                Some(line.indent) == margin && gaps[at] != Gap::None && outline.enter(line.text);
            lead = Lead {
                end: at,
                is_example: !is_heading && introduces_example(line.text),
                is_announced: lead.is_announced && gaps[at] == Gap::None
                    || ["yntax", "rammar", "BNF"]
                        .iter()
                        .any(|word| line.text.contains(word)),
            };
            after_foreign = !is_heading && !line.text.ends_with([':', '>']);
            strays.extend(finder.buried(line));
            at += 1;
        }
        comments = at;
    }
    (candidates, strays)
}

fn introduces_example(text: &str) -> bool {
    // An aside in parentheses says nothing of what follows the sentence.
    let around = match text.rsplit_once(')') {
        Some((before, after)) => (before.split_once('(').map_or("", |parts| parts.0), after),
        None => (text, ""),
    };
    let has = |word: &&str| around.0.contains(word) || around.1.contains(word);
    text.ends_with([':', ',']) && ["xample", "e.g.", "for instance", "OLD:"].iter().any(has)
}

struct Finder<'c, 'a> {
    lines: &'c [Line<'a>],
    gaps: &'c [Gap],
    words: Vocabulary,
}

impl<'c, 'a> Finder<'c, 'a> {
    fn new(Content { lines, gaps }: &'c Content<'a>) -> Self {
        let heads =
            (0..lines.len()).filter(|&at| starts_rule(&lines[at..]) && !is_tight(&lines[at]));
        let names = heads.filter_map(|at| Some(lines[at].split_name()?.0.to_ascii_lowercase()));
        Self {
            lines,
            gaps,
            words: Vocabulary(names.collect()),
        }
    }

    fn is_head(&self, at: usize) -> bool {
        let is_drawing = self.lines[at]
            .split_name()
            .is_some_and(|(_, rest)| rest.starts_with("=="));
        let is_underlined = self
            .lines
            .get(at + 1)
            .is_some_and(|next| next.text.starts_with("=="));
        starts_rule(&self.lines[at..])
            && !is_drawing
            && (self.lines[at].text.contains('=') || !is_underlined)
    }

    /// Gives `rule` the lines from `at` on that belong to it, and returns where they end.
    fn gather(&self, rule: &mut RuleText<'a>, mut at: usize) -> usize {
        let mut has_wrapped = false;
        while let Some(skipped) = self.lines[at..].iter().position(Line::is_code) {
            let (next, line) = (at + skipped, self.lines[at + skipped]);
            let wraps = self.wraps_comment(rule, at, next, has_wrapped);
            if !wraps && !self.continues(rule, at, next) {
                break;
            }
            if line.indent <= rule.head.indent && self.gaps[next] == Gap::None {
                rule.warn_unindented(&line);
            }
            self.lines[at..next]
                .iter()
                .for_each(|&line| rule.push(line));
            if wraps && !rule.wraps_comment(&line) {
                // It stays out of the rule's text, which would read otherwise outside the document.
                rule.warn_wrapped(&line);
            } else {
                rule.push(line);
            }
            (at, has_wrapped) = (next + 1, has_wrapped || wraps);
        }
        while let Some(&line) = self.lines.get(at)
            && line.is_comment()
            && line.indent > rule.head.indent
            && self.gaps[at] != Gap::Blank
        {
            rule.push(line);
            at += 1;
        }
        at
    }

    /// Whether the line before `at` ends in a comment that stops in mid-sentence.
    fn follows_open_comment(&self, at: usize) -> bool {
        lex(&self.lines[at - 1]).1.is_some_and(breaks_off)
    }

    /// Whether the line at `next` is the rest of a comment in a rule whose lines so far end at
    /// `end`. Once one comment has wrapped, a single unknown word is enough.
    fn wraps_comment(
        &self,
        rule: &RuleText<'a>,
        end: usize,
        next: usize,
        has_wrapped: bool,
    ) -> bool {
        let line = &self.lines[next];
        let margin = match self.gaps[end..=next].iter().max() {
            Some(Gap::None) => 0,
            Some(Gap::Page) => PROSE_INDENT,
            _ => return false,
        };
        if line.indent <= rule.head.indent + margin
            || rule.is_unfinished()
            || !self.follows_open_comment(next)
        {
            return false;
        }
        let (tokens, comment) = lex(line);
        let is_word = |token: &Token| token.name().is_some_and(|name| !is_core_rule(&name.rule));
        rule.wraps_comment(line)
            || comment.is_none()
                && tokens.iter().all(is_word)
                && (tokens.len() > 1 && self.words.is_english(&tokens)
                    || has_wrapped && self.words.is_wordy(&tokens))
    }

    /// Whether the line at `next` carries on a rule whose lines so far end at `end`.
    fn continues(&self, rule: &RuleText<'a>, end: usize, next: usize) -> bool {
        let line = &self.lines[next];
        let is_deeper = line.indent > rule.head.indent;
        if self.is_head(next) && (line.text.contains('=') || !is_deeper) {
            return false;
        }
        let is_due =
            rule.is_unfinished() || line.text.starts_with('/') || line.text.starts_with("=/");
        match self.gaps[end..=next].iter().max() {
            Some(Gap::None) if is_deeper || rule.is_in_prose() => true,
            Some(Gap::None) if !is_due => self.is_plain_abnf(next),
            Some(Gap::None) => self.reads_as_abnf(next),
            Some(Gap::Page) if is_deeper && rule.is_unfinished() => true,
            _ if is_due => self.reads_as_abnf(next) || is_deeper && line.split_name().is_none(),
            Some(Gap::Page) => {
                // Names from another document look like plain words, but prose is not set so deep.
                let column = self.body_column(rule, end);
                let least = column.max(rule.head.indent + PROSE_INDENT + 1);
                let is_aligned = (least..=column + MOST_STAGGER).contains(&line.indent);
                is_deeper && self.reads_as_abnf(next) || is_aligned && self.may_be_abnf(next)
            }
            _ => {
                is_deeper && line.indent >= self.body_column(rule, end) && self.reads_as_abnf(next)
            }
        }
    }

    /// Where the right-hand side of a rule stands, going by its last line.
    fn body_column(&self, rule: &RuleText<'a>, end: usize) -> usize {
        let last = &self.lines[end - 1];
        if last.location == rule.head.location {
            last.indent + last.text.find('=').unwrap_or(0)
        } else {
            last.indent
        }
    }

    /// The first tokens of the paragraph at `at`.
    fn paragraph(&self, at: usize) -> Vec<Token> {
        const ENOUGH_LINES: usize = 3;
        let more = (at + 1..self.lines.len()).take_while(|&more| {
            self.gaps[more] == Gap::None
                && self.lines[more].indent >= self.lines[at].indent
                && !self.is_head(more)
        });
        let paragraph = &self.lines[at..=at + more.take(ENOUGH_LINES - 1).count()];
        paragraph.iter().flat_map(|line| lex(line).0).collect()
    }

    /// Whether the paragraph at `at` is valid as part of a rule, and is not plainly English.
    fn may_be_abnf(&self, at: usize) -> bool {
        let tokens = self.paragraph(at);
        let is_foreign =
            |token: &Token| matches!(token.kind, Kind::Invalid(_) | Kind::Equals(Effect::Define));
        !tokens.iter().any(is_foreign) && !self.words.is_english(&tokens)
    }

    /// Whether the paragraph at `at` starts with ABNF, and not with words that ABNF could spell.
    fn reads_as_abnf(&self, at: usize) -> bool {
        self.may_be_abnf(at) && !self.words.is_wordy(&self.paragraph(at))
    }

    /// Whether the line at `at` can hardly be anything but ABNF.
    fn is_plain_abnf(&self, at: usize) -> bool {
        let tokens = lex(&self.lines[at]).0;
        is_sound(&tokens) && self.words.is_distinctive(&tokens) && !self.words.is_wordy(&tokens)
    }

    fn candidate(
        &self,
        rule: RuleText<'a>,
        section: Section,
        lead: Lead,
        is_embedded: bool,
    ) -> Candidate {
        let is_tight = is_tight(&rule.head);
        let body = rule.tokens().get(2..).unwrap_or_default();
        let is_distinctive = self.words.is_distinctive(body);
        let has_string = body
            .iter()
            .any(|token| matches!(token.kind, Kind::Element(ExprKind::Literal { .. })));
        let name = rule.head.split_name().unwrap_or_default().0;
        let style = self.words.style(name, body, rule.head.text.ends_with(';'));
        let definition = rule.finish();
        let extends = definition.effect == Effect::Extend;
        Candidate {
            key: definition.name.rule.to_ascii_lowercase(),
            is_distinctive: is_distinctive || extends,
            style: if extends && style == Style::Neutral {
                Style::Abnf
            } else {
                style
            },
            has_string,
            block: lead.end,
            is_announced: lead.is_announced,
            is_example: lead.is_example || section.purpose == Purpose::Examples,
            definition,
            section,
            is_embedded,
            is_tight,
        }
    }

    /// The first line from `end` on, if it might carry on the rule at `head` and was not taken to.
    fn orphan(&self, end: usize, head: &Line<'a>) -> Option<(Location, String)> {
        let at = end + self.lines[end..].iter().position(Line::is_code)?;
        let line = &self.lines[at];
        let is_suspect = if line.indent > head.indent {
            let tokens = self.paragraph(at);
            is_sound(&tokens)
                && (self.words.is_distinctive(&tokens) || !self.words.is_english(&tokens))
                || self.is_plain_abnf(at)
                || self.gaps[at] == Gap::Page
                    && self.follows_open_comment(at)
                    && (line.indent > head.indent + PROSE_INDENT
                        || line.text.starts_with(char::is_lowercase))
        } else {
            self.gaps[end..=at].iter().max() != Some(&Gap::Blank) && self.is_plain_abnf(at)
        };
        let message = "this line was left out: it stands apart from the rule above";
        (is_suspect && !self.is_head(at)).then(|| (line.location, message.into()))
    }

    /// What is amiss in a line such as `Syntax: tag = 1*DIGIT`, `tag ::= 1*DIGIT` or `= 1*DIGIT`.
    fn buried(&self, line: &Line<'a>) -> Option<(Location, String)> {
        let (before, after) = line.text.split_once('=')?;
        let after = after.strip_prefix('/').unwrap_or(after);
        let location = line.at(line.text.len() - after.len(), line.text.len());
        let body = lex(&Line {
            text: after,
            location,
            ..*line
        })
        .0;
        let style = is_sound(&body).then(|| self.words.style("", &body, false));
        // ASN.1 has `::=` too, but its types are capitalised and its values have a type.
        let is_old = before.starts_with(char::is_lowercase)
            && !before.trim_end_matches([':', ' ']).contains(' ')
            && (before.ends_with("::") || before.ends_with(':') && style == Some(Style::Neutral));
        let is_rule = is_old
            || before.ends_with([':', '/']) && after.trim_ascii_start().starts_with(['"', '<'])
            || style == Some(Style::Abnf) && !after.contains(" STRING")
            || style.is_some() && self.words.is_distinctive(&body) && !self.words.is_wordy(&body);
        if !after.starts_with([' ', '\t']) || !is_rule {
            return None;
        }
        if before.trim_start_matches(':').is_empty() {
            let message = "this line was left out: no rule name stands before its `=`";
            return Some((line.location, message.into()));
        }
        let reason = if before.ends_with(':') {
            "ABNF defines a rule with a plain `=`"
        } else if before.ends_with('/') {
            "ABNF adds to a rule with `=/`"
        } else {
            "it does not start its line"
        };
        let before = before.trim_end_matches([':', '/', '>', ' ', '\t']);
        let name = before.rsplit([' ', '\t', '<']).next()?;
        let location = line.at(before.len() - name.len(), before.len());
        (!name.is_empty() && name_length(name.as_bytes()) == name.len())
            .then(|| (location, format!("`{name}` was left out: {reason}")))
    }
}

/// Whether all these tokens can stand in a right-hand side.
fn is_sound(tokens: &[Token]) -> bool {
    !tokens
        .iter()
        .any(|token| matches!(token.kind, Kind::Invalid(_) | Kind::Equals(_)))
}

fn is_tight(head: &Line<'_>) -> bool {
    let is_space = |c: char| c.is_ascii_whitespace();
    (head.text.split_once('=')).is_some_and(|(before, after)| {
        !before.contains(is_space)
            && !after.trim_start_matches('/').starts_with(is_space)
            && !after.is_empty()
    })
}
