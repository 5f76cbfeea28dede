//! The reader of ABNF text: RFC 5234, RFC 7405, and the `#` lists of RFC 9110 section 5.6.1.
//! It also knows the signs of the older notations: `|` and `<">` (RFC 822 and 2616), `:=` and `::=`.
//!
//! Rules are read one by one, so an error in one hides nothing in the others.

pub(super) mod core_rules;
pub(super) mod lex;
pub(super) mod line;
mod parse;
pub(super) mod rule;
pub(super) mod templates;

use self::lex::Kind;
use self::line::{Line, starts_rule};
use self::rule::RuleText;
use super::definition::Definition;
use super::diagnostic::Diagnostic;

/// What was read from one source.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    pub definitions: Vec<Definition>,
    /// What is wrong outside any definition.
    pub problems: Vec<Diagnostic>,
}

/// Reads a text that holds nothing but rules and comments.
pub(super) fn read(lines: &[Line<'_>]) -> Findings {
    let lines: Vec<_> = lines.iter().map(|line| line.with_older()).collect();
    let mut reading = Findings::default();
    let mut at = 0;
    while let Some(skipped) = lines[at..].iter().position(Line::is_code) {
        let head = at + skipped;
        if lines[head].split_name().is_none() {
            reading.problems.push(not_a_rule(&lines[head]));
            let rest = &lines[head + 1..];
            at = head
                + 1
                + (0..rest.len())
                    .take_while(|&at| !starts_definition(&rest[at..]))
                    .count();
            continue;
        }
        let mut rule = RuleText::with_templates(lines[head]);
        let comments = lines[at..head]
            .iter()
            .rev()
            .take_while(|line| line.is_comment());
        rule.prepend(&lines[head - comments.count()..head]);
        at = head + 1 + gather(&mut rule, &lines[head + 1..]);
        let mut definition = rule.finish();
        if !starts_definition(&lines[head..]) && definition.broken {
            // It may be meant as part of the rule above, so it counts even if nothing names it.
            reading.problems.append(&mut definition.problems);
        }
        reading.definitions.push(definition);
    }
    reading
}

/// Whether the first of `lines` starts a rule or a template.
fn starts_definition(lines: &[Line<'_>]) -> bool {
    starts_rule(lines) || templates::parameters(&lines[0]).is_some()
}

/// Gives `rule` the lines that carry it on, and returns how many it used.
fn gather<'a>(rule: &mut RuleText<'a>, lines: &[Line<'a>]) -> usize {
    let mut used = 0;
    while let Some(skipped) = lines[used..].iter().position(Line::is_code) {
        let at = used + skipped;
        let line = lines[at];
        let unindented = line.indent <= rule.head.indent;
        let stands_alone = unindented && !rule.is_unfinished() && !can_only_continue(&line);
        if starts_definition(&lines[at..]) && (unindented || line.text.contains('='))
            || stands_alone
        {
            break;
        }
        let between = &lines[used..at];
        // RFC 5234 lets a rule run on through a line of white space.
        let is_empty = |line: &Line<'_>| line.is_blank() && line.indent == 0;
        if unindented {
            rule.warn_unindented(&line);
        } else if between.iter().any(is_empty) && !rule.is_unfinished() {
            let help = "it is read as part of the rule above; remove the empty line";
            rule.warn(
                line.location,
                "this line carries on a rule after an empty line",
                help,
            );
        }
        for &line in lines[used..=at].iter().filter(|line| !line.is_blank()) {
            rule.push(line);
        }
        used = at + 1;
    }
    while let Some(&line) = lines.get(used)
        && line.is_comment()
        && line.indent > rule.head.indent
    {
        rule.push(line);
        used += 1;
    }
    used
}

/// Whether a line starts as no rule can, and is ABNF all through.
fn can_only_continue(line: &Line<'_>) -> bool {
    let is_foreign = |kind: &Kind| matches!(kind, Kind::Invalid(_) | Kind::Equals(_));
    let tokens = lex::lex(line).0;
    let skipped = usize::from(line.text.starts_with("=/"));
    line.split_name().is_none()
        && !line.text.starts_with('#')
        && !line.text.starts_with("//")
        && !tokens[skipped..]
            .iter()
            .any(|token| is_foreign(&token.kind))
}

fn not_a_rule(line: &Line<'_>) -> Diagnostic {
    if let Some(lex::Token {
        kind: Kind::Invalid(error),
        ..
    }) = lex::lex(line).0.into_iter().next()
    {
        return *error;
    }
    Diagnostic::error(
        line.location,
        "expected a rule",
        "a rule is `name = elements`, where the name starts with a letter; a comment starts with `;`",
    )
}
