//! Checks on what a grammar means, once its names are resolved.

use earley_tables::KindId;
use earley_tables::order::Order;

use super::analysis::{Property, disjoint_cycles, sole_calls};
use super::comments::{self, Doubt};
use super::explain::replaces_itself;
use super::language::spaced_letters;
use super::scope::{EntryId, Scope, SpaceId};
use super::skipping;
use crate::analysis::Nullability;
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::diagnostic::{Diagnostic, Lint, Severity};
use crate::resolved::Resolved;

/// How many names a message lists.
const LISTED: usize = 8;

pub(super) struct Checker<'a> {
    pub scope: &'a Scope<'a>,
    pub grammar: &'a Resolved,
    /// By [`KindId`].
    pub entries: &'a [EntryId],
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    fn allows(&self, entry: EntryId, lint: Lint) -> bool {
        let mut definitions = self.scope.entry(entry).definitions.iter();
        definitions.any(|&id| {
            self.scope
                .sources
                .definition(id)
                .attributes
                .allow
                .contains(&lint)
        })
    }

    fn warn(
        &mut self,
        entry: EntryId,
        lint: Lint,
        location: Location,
        message: String,
        help: &str,
    ) {
        if !self.allows(entry, lint) {
            self.diagnostics
                .push(Diagnostic::warning(lint, location, message, help));
        }
    }

    /// `starts` are the entry points that the user chose, each with the place that says so.
    pub fn rules_that_match_nothing(&mut self, starts: &[(KindId, Location)], lenient: bool) {
        let possible = Property::ProductiveOnceComplete.of_rules(self.grammar);
        let help = "every alternative needs the rule itself, or something else that matches nothing; \
                    add one that does not";
        let mut reported = possible.clone();
        for &(start, _) in starts.iter().filter(|start| !possible[start.0.index()]) {
            let rule = self.grammar.rule(start);
            let message = format!("start rule `{}` matches nothing", rule.name);
            let help =
                replaces_itself(self.scope, self.entries[start.index()]).unwrap_or(help.into());
            self.diagnostics
                .push(Diagnostic::error(rule.location, message, help));
            reported[start.index()] = true;
        }
        for (index, rule) in self
            .grammar
            .rules
            .iter()
            .enumerate()
            .filter(|rule| !reported[rule.0])
        {
            let message = format!("rule `{}` matches nothing", rule.name);
            let help = replaces_itself(self.scope, self.entries[index]).unwrap_or(help.into());
            self.warn(
                self.entries[index],
                Lint::MatchesNothing,
                rule.location,
                message,
                &help,
            );
        }
        if lenient {
            let actual = Property::Productive.of_rules(self.grammar);
            for &(start, location) in starts {
                if possible[start.index()] && !actual[start.index()] {
                    let message = format!(
                        "start rule `{}` matches nothing",
                        self.grammar.rule(start).name
                    );
                    let help =
                        "it needs an undefined rule or prose; leave `lenient` off to see which";
                    self.warn(
                        self.entries[start.index()],
                        Lint::MatchesNothing,
                        location,
                        message,
                        help,
                    );
                }
            }
        }
    }

    /// Cycles and repetitions that can go round without consuming anything.
    pub fn empty_loops(&mut self) {
        let grammar = self.grammar;
        let nullable = Nullability::new(grammar);
        let productive = Property::ProductiveOnceComplete.of_rules(grammar);
        let mut edges = Vec::new();
        for (index, rule) in grammar.rules.iter().enumerate() {
            self.empty_repetitions(index, &rule.body, &nullable);
            edges.push(Vec::new());
            if productive[index] {
                sole_calls(&rule.body, &nullable, &mut edges[index]);
            }
        }
        for cycle in disjoint_cycles(&edges) {
            if cycle
                .iter()
                .any(|id| self.allows(self.entries[id.index()], Lint::Cycle))
            {
                continue;
            }
            let first = grammar.rule(cycle[0]);
            let chain = list(cycle.iter().map(|&id| &grammar.rule(id).name), " -> ");
            self.diagnostics.push(Diagnostic::warning(
                Lint::Cycle,
                first.location,
                format!("rule `{0}` can derive itself and nothing else: {chain} -> `{0}`", first.name),
                "parsing works, but some inputs have endlessly many trees; make one step consume something",
            ));
        }
    }

    fn empty_repetitions(&mut self, owner: usize, expr: &Expr<KindId>, nullable: &Nullability) {
        if let ExprKind::Repeat {
            max: None, body, ..
        } = &expr.kind
            && expr.location.source != SourceId::CORE
            && nullable.is_nullable(body)
        {
            let name = &self.grammar.rules[owner].name;
            let message =
                format!("rule `{name}` repeats something that can match the empty string");
            let help = "parsing works, but the repetition can go round without end; make its body consume something";
            self.warn(
                self.entries[owner],
                Lint::EmptyRepetition,
                expr.location,
                message,
                help,
            );
        }
        for child in expr.children() {
            self.empty_repetitions(owner, child, nullable);
        }
    }

    /// A comment in the skip rule whose end is in doubt.
    pub fn open_comment(&mut self) {
        let grammar = self.grammar;
        let Some((doubt, owner, location)) =
            grammar.skip.and_then(|skip| comments::find(grammar, skip))
        else {
            return;
        };
        let (fault, help) = match doubt {
            Doubt::StopsEarly => (
                "stop early, and the rest of it be parsed",
                "end it with its terminator, such as `LF`, or with `!` and all that is repeated",
            ),
            Doubt::RunsOn => (
                "run on past its terminator, to a later one",
                "keep the terminator out of the repetition with `except`",
            ),
        };
        let message = format!(
            "the skipped text in `{}` can {fault}",
            grammar.rule(owner).name
        );
        self.warn(
            self.entries[owner.index()],
            Lint::OpenComment,
            location,
            message,
            help,
        );
    }

    /// Text that both the skip rule and the other rules can take.
    pub fn contested_skipping(&mut self) {
        for (rule, warning) in skipping::find(self.grammar) {
            let entry = self.entries[rule.index()];
            if !matches!(warning.severity, Severity::Warning(lint) if self.allows(entry, lint)) {
                self.diagnostics.push(warning);
            }
        }
    }

    /// Under `language`, a rule that spells a word or a number and is no token.
    pub fn missing_text(&mut self) {
        let grammar = self.grammar;
        for (rule, location) in grammar
            .language
            .iter()
            .flat_map(|_| spaced_letters(grammar))
        {
            let message = format!(
                "each of these characters is a token, so `{}` may have skipped text between them",
                grammar.rule(rule).name
            );
            let help =
                "mark the rule `#[text]` to make it one token, or `#[tight]` to keep its children";
            self.warn(
                self.entries[rule.index()],
                Lint::MissingText,
                location,
                message,
                help,
            );
        }
    }

    /// Warns of the rules that nothing reaches. A syntax error in one of them is only a warning too.
    pub fn unused(&mut self, unused: impl Iterator<Item = EntryId>) {
        let scope = self.scope;
        let mut in_texts = Vec::new();
        for entry in unused.filter(|&entry| scope.entry(entry).space == SpaceId::MAIN) {
            let head = scope.head(entry);
            for &id in &scope.entry(entry).definitions {
                let problems = scope.sources.definition(id).problems.iter().cloned();
                self.diagnostics.extend(problems.map(|problem| Diagnostic {
                    severity: match problem.severity {
                        Severity::Error => Severity::Warning(Lint::InvalidAbnf),
                        warning => warning,
                    },
                    ..problem
                }));
            }
            if head.location.source != SourceId::TOKENS {
                in_texts.push(head);
            } else if !head.broken {
                let message = format!("rule `{}` is never used", head.name);
                let help = "use it, name it in `start`, or remove it";
                self.warn(entry, Lint::UnusedRule, head.location, message, help);
            }
        }
        // A published grammar has many rules beside those wanted, so a text gets one warning.
        in_texts.retain(|head| head.location.source != SourceId::CORE);
        in_texts.order_by_key(|head| head.location);
        for heads in in_texts.chunk_by(|a, b| a.location.source == b.location.source) {
            let names = list(heads.iter().map(|head| &head.name.rule), ", ");
            let message = match heads.len() {
                1 => format!("rule {names} is never used"),
                count => format!("{count} rules are never used: {names}"),
            };
            let help = "only what the start rules reach is compiled";
            self.diagnostics.push(Diagnostic::warning(
                Lint::UnusedRule,
                heads[0].location,
                message,
                help,
            ));
        }
    }
}

fn list<'a>(names: impl ExactSizeIterator<Item = &'a String>, separator: &str) -> String {
    let more = (names.len() > LISTED).then(|| "…".into());
    let shown: Vec<_> = names
        .take(LISTED)
        .map(|name| format!("`{name}`"))
        .chain(more)
        .collect();
    shown.join(separator)
}
