//! Words a finding as a warning.

use earley_tables::{KindId, Tables};

use super::finding::{Finding, Taken};
use super::reading::{Node, Reading, Stake};
use crate::ast::{Location, SourceId};
use crate::definition::Definition;
use crate::diagnostic::{Diagnostic, Lint};
use crate::resolve::Resolution;
use crate::sources::Sources;

/// How many characters of a node's text are shown.
const EXCERPT: usize = 44;
/// How many lines of each reading are shown.
const ROWS: usize = 10;
/// Words by which a comment says what the rule itself does not, the most telling first.
const CONSTRAINTS: [&str; 3] = ["escaped", "except", "MUST"];

pub(super) struct Reporter<'r> {
    pub(super) sources: &'r Sources,
    pub(super) resolution: &'r Resolution,
    pub(super) tables: &'r Tables,
}

impl Reporter<'_> {
    fn definitions(&self, kind: KindId) -> impl Iterator<Item = &Definition> {
        let ids = &self.resolution.origins[kind.index()].definitions;
        ids.iter().map(|&id| self.sources.definition(id))
    }

    pub(super) fn allows(&self, kind: KindId) -> bool {
        (self.definitions(kind))
            .any(|definition| definition.attributes.allow.contains(&Lint::Ambiguous))
    }

    fn name(&self, kind: KindId) -> &str {
        &self.resolution.grammar.rule(kind).name
    }

    pub(super) fn warning(&self, found: &Finding) -> Diagnostic {
        let grammar = &self.resolution.grammar;
        let (kind, start) = (
            found.readings[0].node().kind,
            grammar.starts[found.start.index()],
        );
        let name = self.name(kind);
        let what = match found.stake {
            Stake::Items(item, [one, other]) => {
                format!(
                    "the same text can be {one} or {other} of `{}`",
                    self.name(item)
                )
            }
            Stake::Nesting => "it can nest in two ways".into(),
            Stake::Boundary => "the same text can be divided in two ways".into(),
        };
        let rules = &found.rules;
        let is_written = |&rule: &KindId| rule != kind && self.definitions(rule).next().is_some();
        let culprit = rules.iter().copied().find(is_written);
        let intruder = culprit.and_then(|culprit| self.intruder(found, culprit));
        let mut warning = Diagnostic::warning(
            Lint::Ambiguous,
            grammar.rule(kind).location,
            format!("rule `{name}` is ambiguous: {what}"),
            self.help(found, intruder.map(|node| node.kind).or(culprit)),
        );
        let input = self.quoted(found, 0..found.input.len(), usize::MAX);
        let verdict = match found.taken {
            Taken::First => "`parse` takes the left",
            Taken::Neither => "`parse` takes a third",
            Taken::Unknown => "`earley parse` shows which is taken",
        };
        warning.notes.push(format!(
            "the `{}` {input} has these two readings, and {verdict}:\n{}",
            self.name(start),
            self.side_by_side(found),
        ));
        if let Some(culprit) = culprit {
            let note = format!("`{}` can end in more than one place", self.name(culprit));
            warning = warning.with_related(grammar.rule(culprit).location, note);
        }
        if let Some(Node { kind, start, end }) = intruder {
            let text = self.quoted(found, start..end, EXCERPT);
            let note = format!("in one reading `{}` takes {text}", self.name(kind));
            warning = warning.with_related(grammar.rule(kind).location, note);
        }
        let [one, other] = found.readings.each_ref().map(Reading::children);
        let differing =
            (one.iter().chain(&other)).filter(|at| one.contains(at) != other.contains(at));
        let nodes = intruder.iter().chain(differing).map(|at| at.kind);
        let involved = rules.iter().copied().chain(nodes);
        warning.notes.extend(self.constraint(involved.collect()));
        warning
    }

    /// The node by which `culprit` goes on in one reading, where in the other it has ended. One
    /// that takes a single character would tell nothing.
    fn intruder(&self, found: &Finding, culprit: KindId) -> Option<Node> {
        // Readings that part at its very start have taken different alternatives of it.
        let begins = |at: &Node| (at.kind, at.start) == (culprit, found.fork);
        if found
            .readings
            .iter()
            .all(|reading| reading.0.iter().any(begins))
        {
            return None;
        }
        let mut within = found.readings.iter().flat_map(|reading| {
            let is_open = |at: &Node| at.kind == culprit && at.span().contains(&found.fork);
            Some(Reading::within(
                &reading.0,
                reading.0.iter().position(is_open)?,
            ))
        });
        let is_next =
            |at: &Node| at.start == found.fork && at.end > at.start + 1 && at.kind != culprit;
        let node = within.find_map(|reading| reading.children().into_iter().find(is_next))?;
        let is_shared = found
            .readings
            .iter()
            .all(|reading| reading.0.contains(&node));
        (!is_shared).then_some(node)
    }

    fn help(&self, found: &Finding, culprit: Option<KindId>) -> String {
        let node = found.readings[0].node();
        let is_operand = |child: &Node| child.kind == node.kind && child.start == node.start;
        let has_operators = found
            .readings
            .iter()
            .any(|reading| (reading.0[..reading.0.len() - 1].iter()).any(is_operand));
        let subject = culprit.map_or("the earlier part".into(), |at| {
            format!("`{}`", self.name(at))
        });
        let mend = match found.stake {
            Stake::Nesting if has_operators => {
                "give the operators a precedence, as in `#[left(1)]`, or a rule for each level"
                    .into()
            }
            Stake::Nesting => {
                "end the inner one with a terminator, such as a closing word or bracket".into()
            }
            _ if self.tables.lexer.is_some() => {
                format!(
                    "put a terminator or separator after {subject}, or narrow a token with `except`"
                )
            }
            _ => format!(
                "keep {subject} from matching what follows it, with `except` or a `!` at its end, or \
                 put a terminator after it"
            ),
        };
        let allow = match self.resolution.grammar.rule(node.kind).location.source {
            SourceId::TOKENS => {
                format!("write `#[allow(ambiguous)]` on `{}`", self.name(node.kind))
            }
            _ => "allow `ambiguous`".into(),
        };
        format!("{mend}; if `parse` reads it as you mean, {allow}")
    }

    /// Quotes the comment on one of these rules that is likeliest to be the missing constraint.
    fn constraint(&self, rules: Vec<KindId>) -> Option<String> {
        let comments: Vec<_> = (rules.iter())
            .flat_map(|&kind| self.definitions(kind).map(move |at| (kind, at)))
            .flat_map(|(kind, definition)| {
                self.comments(definition)
                    .into_iter()
                    .map(move |at| (kind, at))
            })
            .collect();
        let has = |word: &str, text: &str| match word {
            "MUST" => text.contains(word),
            _ => text.to_ascii_lowercase().contains(word),
        };
        let (kind, (location, text)) = (CONSTRAINTS.iter())
            .find_map(|word| comments.iter().find(|(_, (_, text))| has(word, text)))?;
        let (file, line, _) = self.sources.position(*location)?;
        let place = format!("{}:{line}", escaped(file.as_bytes(), false));
        let (name, text) = (self.name(*kind), escaped(text.as_bytes(), false));
        Some(format!(
            "a comment on `{name}` ({place}) may be what its rule leaves out: {text}"
        ))
    }

    /// The comments of a definition. One that goes on in the next line is joined to it.
    fn comments(&self, definition: &Definition) -> Vec<(Location, String)> {
        let (mut comments, mut goes_on) = (Vec::<(Location, String)>::new(), false);
        for &line in &definition.lines {
            let text = &self.sources.get(line.source).text[line.start as usize..line.end as usize];
            let mut closer = None;
            let opens_comment = |letter: char| {
                closer = match (closer, letter) {
                    (None, '"') => Some('"'),
                    (None, '<') => Some('>'),
                    (open, _) => open.filter(|&closer| closer != letter),
                };
                closer.is_none() && letter == ';'
            };
            let (rule, comment) = text.split_once(opens_comment).unwrap_or((text, ""));
            match (comments.last_mut(), comment.trim()) {
                (_, "") => {}
                (Some((_, last)), more) if goes_on && rule.trim().is_empty() => {
                    *last += &format!(" {more}")
                }
                (_, comment) => comments.push((line, comment.into())),
            }
            goes_on = !comment.trim().is_empty();
        }
        comments
    }

    fn side_by_side(&self, found: &Finding) -> String {
        let [left, right] = [0, 1].map(|side| self.column(found, side));
        let width = left
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        let row = |index: usize| {
            let [left, right] =
                [&left, &right].map(|cells| cells.get(index).map_or("", |cell| cell));
            format!("  {left:width$} | {right}").trim_end().to_owned()
        };
        Vec::from_iter((0..left.len().max(right.len())).map(row)).join("\n")
    }

    /// The node and its children. A child is opened if what differs lies inside it.
    fn column(&self, found: &Finding, side: usize) -> Vec<String> {
        let other = &found.readings[1 - side];
        let theirs = other.parts();
        let (mut cells, mut pending) = (Vec::new(), vec![(found.readings[side].clone(), 0)]);
        while let Some((reading, depth)) = pending.pop() {
            let node = reading.node();
            let text = self.quoted(found, node.span(), EXCERPT);
            cells.push(format!(
                "{}{} {text}",
                "  ".repeat(depth),
                self.name(node.kind)
            ));
            let is_rival =
                |at: &Reading| at.node().span() == node.span() && at.node().kind != node.kind;
            let is_opened = match found.stake {
                Stake::Items(item, _) => {
                    let holds_items = |at: &Reading| at.children().iter().any(|at| at.kind == item);
                    depth == 1 && !found.readings.iter().any(holds_items) && holds_items(&reading)
                }
                Stake::Nesting => depth < 4 && theirs.iter().any(is_rival),
                Stake::Boundary => false,
            };
            if depth == 0 || is_opened {
                pending.extend(
                    reading
                        .parts()
                        .into_iter()
                        .rev()
                        .map(|part| (part, depth + 1)),
                );
            }
        }
        if cells.len() > ROWS {
            // What the two share at the start shows nothing.
            let ours = found.readings[side].children();
            let alike = ours
                .iter()
                .zip(other.children())
                .take_while(|(a, b)| *a == b)
                .count();
            if alike > 1 {
                cells.splice(1..=alike, [format!("  ({alike} alike)")]);
            }
        }
        if cells.len() > ROWS {
            let more = cells.split_off(ROWS - 1).len();
            cells.push(format!("  ({more} more)"));
        }
        cells
    }

    /// A piece of the input, with its middle left out if it has more than `most` characters.
    fn quoted(&self, found: &Finding, span: std::ops::Range<usize>, most: usize) -> String {
        let text = match &found.token_names {
            Some(names) => {
                let names = names[span]
                    .iter()
                    .map(|name| &*self.tables.names[name.index()]);
                format!(
                    "`{}`",
                    escaped(Vec::from_iter(names).join(" ").as_bytes(), false)
                )
            }
            None => match str::from_utf8(&found.input[span.clone()]) {
                // Escaped quotes would be hard to read.
                Ok(text)
                    if text.contains('"')
                        && !text.contains('`')
                        && escaped(text.as_bytes(), false) == text =>
                {
                    format!("`{text}`")
                }
                _ => format!("\"{}\"", escaped(&found.input[span], true)),
            },
        };
        let letters: Vec<char> = text.chars().collect();
        match letters.len().checked_sub(most).filter(|&extra| extra > 1) {
            Some(extra) => (letters[..most / 2].iter().chain(&['…']))
                .chain(&letters[most / 2 + extra..])
                .collect(),
            None => text,
        }
    }
}

/// The text with its controls and stray bytes escaped. If it `is_quoted`, so are `"` and `\`.
fn escaped(text: &[u8], is_quoted: bool) -> String {
    let mut escaped = String::new();
    for chunk in text.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\'' => escaped.push(letter),
                '"' | '\\' if !is_quoted => escaped.push(letter),
                _ => escaped.extend(letter.escape_debug()),
            }
        }
        escaped.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    escaped
}
