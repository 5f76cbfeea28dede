//! Takes the rules from the blocks of a document.
//!
//! A block that is labelled as ABNF is read as an ABNF file is, and all its rules are taken. The
//! others are judged by the reader of RFCs. That is shown the whole document, because it goes by the
//! headings, the sentence before a block, and the rules that use one another.

use std::collections::{HashMap, HashSet};

use earley_tables::order::Order;

use super::document::Role;
use super::layout::Blocks;
use crate::abnf::lex::{Kind, lex};
use crate::abnf::line::Line;
use crate::abnf::{self, Findings};
use crate::ast::Location;
use crate::definition::{Definition, Effect};
use crate::diagnostic::{Diagnostic, Lint};
use crate::rfc;

/// How much further than prose an RFC indents a block.
const BLOCK_INDENT: usize = 6;

const RESTORE: &str = "if it belongs to the grammar, write it in a later source";

pub(super) fn read(lines: &[Line<'_>], blocks: &Blocks) -> Findings {
    let page = Page {
        lines,
        roles: &blocks.roles,
    };
    let mut reading = rfc::extract(&page.as_rfc());
    let chosen: HashSet<_> = reading
        .definitions
        .iter()
        .map(|rule| rule.location.start)
        .collect();
    let is_unlabelled = |location| page.role(location) == Role::Unlabelled;
    reading
        .definitions
        .retain(|rule| is_unlabelled(rule.location));
    reading
        .problems
        .retain(|problem| is_unlabelled(problem.location));

    let mut start = 0;
    for run in blocks.roles.chunk_by(PartialEq::eq) {
        let run_lines = &lines[start..start + run.len()];
        start += run.len();
        match run[0] {
            Role::Abnf => read_labelled(run_lines, &mut reading),
            Role::Missing => reading.problems.extend(run_lines.iter().map(missing)),
            Role::Prose | Role::Unlabelled => {}
        }
    }
    page.drop_repeats(&mut reading, &chosen);
    if reading.definitions.is_empty() {
        reading
            .problems
            .push(no_rules(lines, &blocks.other_languages));
    }
    reading
}

fn read_labelled(lines: &[Line<'_>], reading: &mut Findings) {
    let block = abnf::read(lines);
    // Authors also put fragments and `...` in such blocks. A reader of the document cannot take
    // them out, so they must not stop the build.
    let stray = |problem: Diagnostic| match problem.is_error() {
        true => dropped(
            problem.location,
            format!("this line was left out: {}", problem.message),
        ),
        false => problem,
    };
    reading
        .problems
        .extend(block.problems.into_iter().map(stray));
    let is_rule = |rule: &Definition| !rule.broken || !rule.problems.is_empty();
    reading
        .definitions
        .extend(block.definitions.into_iter().filter(is_rule));
}

struct Page<'p, 'a> {
    lines: &'p [Line<'a>],
    roles: &'p [Role],
}

impl<'a> Page<'_, 'a> {
    fn index(&self, location: Location) -> usize {
        let after = self
            .lines
            .partition_point(|line| line.location.start <= location.start);
        after.saturating_sub(1)
    }

    fn role(&self, location: Location) -> Role {
        self.roles[self.index(location)]
    }

    /// The lines with blocks indented, and with nothing in the prose that could pass for a rule.
    fn as_rfc(&self) -> Vec<Line<'a>> {
        let adjust = |(&line, role): (&Line<'a>, &Role)| match role {
            Role::Abnf | Role::Unlabelled => Line {
                indent: line.indent + BLOCK_INDENT,
                ..line
            },
            Role::Prose | Role::Missing => {
                let start = line.text.rfind('=').map_or(0, |at| at + 1);
                let location = line.at(start, line.text.len());
                Line {
                    text: &line.text[start..],
                    location,
                    ..line
                }
            }
        };
        self.lines.iter().zip(self.roles).map(adjust).collect()
    }

    /// The tokens of a rule, which are the same for two that differ only in layout and comments.
    fn spelling(&self, rule: &Definition) -> Vec<Kind> {
        let lines = rule.lines.iter().map(|&line| &self.lines[self.index(line)]);
        lines
            .flat_map(|line| lex(line).0)
            .skip(1)
            .map(|token| token.kind)
            .collect()
    }

    /// Keeps one `=` for each name, and one of each `=/`. Documents often give a rule twice, in its
    /// section and in a collected grammar. `chosen` has the places of those that an RFC would keep.
    fn drop_repeats(&self, reading: &mut Findings, chosen: &HashSet<u32>) {
        let mut rules = core::mem::take(&mut reading.definitions);
        rules.order_by_key(|rule| {
            let is_labelled = self.role(rule.location) == Role::Abnf;
            (
                rule.broken,
                !is_labelled,
                !chosen.contains(&rule.location.start),
                rule.location.start,
            )
        });
        let (mut defined, mut extensions) = (HashMap::new(), HashSet::new());
        for rule in rules {
            let (key, spelling) = (
                rule.name.to_string().to_ascii_lowercase(),
                self.spelling(&rule),
            );
            if rule.effect == Effect::Extend {
                if extensions.insert(format!("{key} {spelling:?}")) {
                    reading.definitions.push(rule);
                }
            } else if let Some((used, location)) = defined.get(&key) {
                if *used != spelling {
                    let message = format!("`{}` is defined differently elsewhere", rule.name);
                    let help = "to use this definition, write it in a later source";
                    let warning =
                        Diagnostic::warning(Lint::DroppedText, rule.location, message, help);
                    reading
                        .problems
                        .push(warning.with_related(*location, "this one is used"));
                }
            } else {
                defined.insert(key, (spelling, rule.location));
                reading.definitions.push(rule);
            }
        }
        reading.definitions.order_by_key(|rule| rule.location.start);
    }
}

fn dropped(location: Location, message: String) -> Diagnostic {
    Diagnostic::warning(Lint::DroppedText, location, message, RESTORE)
}

fn missing(line: &Line<'_>) -> Diagnostic {
    let message = format!("what `{}` stands for is not in this document", line.text);
    let help = "no other file is read; give the rules that it bears on as a later source";
    Diagnostic::warning(Lint::DroppedText, line.location, message, help)
}

fn no_rules(lines: &[Line<'_>], other_languages: &[String]) -> Diagnostic {
    let mut help = String::from(
        "rules are taken from blocks of code that are labelled `abnf` or have no label",
    );
    let mut seen = HashSet::new();
    let labels = other_languages
        .iter()
        .filter(|label| seen.insert(*label))
        .take(5);
    let labels: Vec<_> = labels.map(|label| format!("`{label}`")).collect();
    if !labels.is_empty() {
        help += &format!("; this document has blocks labelled {}", labels.join(", "));
    }
    // The first line is not the author's.
    let first = lines[1..].iter().find(|line| !line.is_blank());
    let location = first.unwrap_or(&lines[lines.len() - 1]).location;
    Diagnostic::error(location, "found no ABNF in this document", help)
}
