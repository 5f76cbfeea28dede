//! From sources and options to a [`Resolved`] grammar, with all that is wrong with it.

mod analysis;
mod annotations;
mod cautions;
mod characters;
mod checks;
mod comments;
pub(super) mod edit;
mod expand;
mod explain;
mod lacking;
mod language;
mod lower;
pub(super) mod prose;
pub(super) mod scope;
mod skipping;
mod templates;
mod visibility;

use std::collections::HashSet;

pub use self::analysis::Property;
pub use self::cautions::ProseNote;
use earley_tables::order::Order;
use earley_tables::{KindId, Unit};

use self::checks::Checker;
use self::lower::Lowering;
use self::scope::{EntryId, Scope, SpaceId};
use self::visibility::Marks;
use super::ast::{Expr, Location, SourceId};
use super::compact::{self, Compaction, Wish};
use super::definition::{Definition, DefinitionId, Effect, Mention, Options};
use super::diagnostic::{Diagnostic, Severity};
use super::resolved::{Language, Resolved, ResolvedRule, Spacing, Visibility};
use super::sources::Sources;

/// Where a resolved rule came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The import that it belongs to.
    pub namespace: Option<String>,
    /// The `=` in force, then all that builds on it. An implied core rule has none.
    pub definitions: Vec<DefinitionId>,
    /// Whether one of them replaces the earlier ones in terms of `super`.
    pub is_amended: bool,
}

/// What [`resolve`] makes of a grammar.
#[derive(Clone, Debug)]
pub struct Resolution {
    /// The grammar. After errors it is well formed still: what was wrong matches nothing.
    pub grammar: Resolved,
    /// By [`KindId`](earley_tables::KindId).
    pub origins: Vec<Origin>,
    /// Errors, and the warnings that were not allowed, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// How the prose in the rules was read.
    pub prose: Vec<ProseNote>,
    /// What `compact` has found, if it was asked for.
    pub compaction: Option<Compaction>,
}

impl Resolution {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Merges the sources, resolves the names that the start rules reach, and checks the result.
pub fn resolve(sources: &Sources, options: &Options) -> Resolution {
    let mut diagnostics = Vec::new();
    let scope = Scope::new(sources, &mut diagnostics);
    let mut lowering = Lowering::new(&scope, options, diagnostics);
    let chosen = chosen_starts(&scope, options, &mut lowering);
    let mut grammar = reach_all(&scope, options, &chosen, &mut lowering);
    let mut marks = marks(&scope, options, &mut lowering);
    // A word is one token, whether or not its rule says so.
    if let Some(word) = grammar.language.as_ref().and_then(|language| language.word) {
        let marks = &mut marks[word.index()];
        marks.text = marks
            .text
            .or(marks.hide.is_none().then_some(grammar.rule(word).location));
    }
    lowering.check_annotations();
    let unused: Vec<_> = scope
        .entry_ids()
        .filter(|&id| !lowering.is_used(id))
        .collect();
    let Lowering {
        mut diagnostics,
        reached,
        templates,
        described,
        ..
    } = lowering;
    visibility::assign(
        &mut grammar,
        &marks,
        options.keep.is_some() && !options.compact,
        &mut diagnostics,
    );
    let wish = |(marks, is_described): (&Marks, bool)| Wish {
        is_kept: marks.keep.is_some(),
        is_described,
    };
    let wishes: Vec<_> = marks.iter().zip(described).map(wish).collect();
    let compaction = (options.compact).then(|| compact::apply(&mut grammar, &wishes));

    // A wrong name may be all that leaves a rule unused.
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    let mut checker = Checker {
        scope: &scope,
        grammar: &grammar,
        entries: &reached,
        diagnostics: &mut diagnostics,
    };
    checker.rules_that_match_nothing(&chosen, options.lenient);
    checker.empty_loops();
    checker.open_comment();
    checker.missing_text();
    if is_sound {
        checker.contested_skipping();
        checker.unused(unused.into_iter());
    }
    let prose = cautions::prose_notes(&scope, &grammar, &reached);
    diagnostics.extend(cautions::warnings(&scope, &grammar, &reached, &prose));

    diagnostics.retain(|found| !templates.explains(found));
    diagnostics.retain(
        |found| !matches!(found.severity, Severity::Warning(lint) if options.allow.contains(&lint)),
    );
    diagnostics.order_by(|a, b| (a.location, &a.message) < (b.location, &b.message));
    diagnostics.dedup();
    let origins = reached.iter().map(|&entry| origin(&scope, entry)).collect();
    Resolution {
        prose,
        grammar,
        origins,
        diagnostics,
        compaction,
    }
}

/// Looks up a name in the option called `option`, and reports it if it is no rule.
fn mentioned(
    scope: &Scope<'_>,
    mention: &Mention,
    option: &str,
    lowering: &mut Lowering<'_>,
) -> Option<EntryId> {
    let entry = scope.lookup(&mention.name, SpaceId::MAIN);
    let entry = entry.or_else(|| scope.only_borrowed(&mention.name, &lowering.reached));
    if let Some(entry) = entry {
        lowering.check_class(entry, mention.location);
    } else {
        lowering
            .diagnostics
            .push(lowering.explainer.unknown_mention(mention, option));
    }
    entry
}

/// The entry points that the options name or imply, each with the place that makes it one.
fn chosen_starts(
    scope: &Scope<'_>,
    options: &Options,
    lowering: &mut Lowering<'_>,
) -> Vec<(KindId, Location)> {
    let mut starts = Vec::new();
    for mention in &options.start {
        if let Some(entry) = mentioned(scope, mention, "start", lowering)
            && lowering.check_arguments(entry, 0, mention.location)
        {
            starts.push((lowering.reach(entry), mention.location));
        }
    }
    match scope.first {
        _ if !options.start.is_empty() => {}
        Some(_) if options.every_rule => {}
        Some(first) => starts.push((lowering.reach(first), scope.head(first).location)),
        None if lowering.diagnostics.iter().any(Diagnostic::is_error) => {}
        None => {
            let source = scope
                .sources
                .ids()
                .filter(|&id| scope.space_of(id) == SpaceId::MAIN)
                .last();
            lowering.diagnostics.push(Diagnostic::error(
                Location {
                    source: source.unwrap_or(SourceId::TOKENS),
                    start: 0,
                    end: 0,
                },
                "the grammar has no rules",
                "write one, as in `greeting = \"hello\"`, or name an imported rule as the start",
            ));
        }
    }
    starts
}

/// Resolves the start and skip rules, and all that they reach.
fn reach_all(
    scope: &Scope<'_>,
    options: &Options,
    chosen: &[(KindId, Location)],
    lowering: &mut Lowering<'_>,
) -> Resolved {
    let mut starts: Vec<_> = chosen.iter().map(|start| start.0).collect();
    if options.every_rule {
        let own = scope
            .entry_ids()
            .filter(|&id| scope.entry(id).space == SpaceId::MAIN && !scope.is_template(id));
        starts.extend(own.map(|entry| lowering.reach(entry)));
    }
    let mut seen = HashSet::new();
    starts.retain(|&start| seen.insert(start));
    let skip = options.skip.as_ref().and_then(|skip| {
        mentioned(scope, skip, "skip", lowering)
            .filter(|&entry| lowering.check_arguments(entry, 0, skip.location))
    });
    let skip = skip.map(|entry| lowering.reach(entry));
    let language = options.language.as_ref().map(|language| {
        language::check_options(scope, language, &mut lowering.diagnostics);
        let word = language.word.as_ref().and_then(|word| {
            mentioned(scope, word, "word", lowering)
                .filter(|&entry| lowering.check_arguments(entry, 0, word.location))
        });
        Language {
            word: word.map(|entry| lowering.reach(entry)),
            soft: language.soft.clone(),
            any_case: language.any_case,
            indent: language.indent,
        }
    });
    let mut rules = Vec::new();
    while let Some(&entry) = lowering.reached.get(rules.len()) {
        let kind = KindId::new(rules.len());
        rules.push(rule(scope, entry, lowering.name(kind), lowering.body(kind)));
    }
    let unit = if options.bytes {
        Unit::Octet
    } else {
        Unit::Scalar
    };
    Resolved {
        unit,
        rules,
        starts,
        skip,
        language,
    }
}

fn rule(scope: &Scope<'_>, id: EntryId, name: String, body: Expr<KindId>) -> ResolvedRule {
    let (entry, head) = (scope.entry(id), scope.head(id));
    let mut definitions = entry
        .definitions
        .iter()
        .map(|&id| scope.sources.definition(id));
    let label = if id == scope.list_separator() {
        Some("\",\"".into())
    } else {
        definitions
            .clone()
            .rev()
            .find_map(|definition| definition.attributes.label.clone())
    };
    let own = definitions
        .find(|found| found.location.source != SourceId::CORE && found.effect != Effect::Annotate);
    ResolvedRule {
        name,
        location: own.unwrap_or(head).location,
        body,
        visibility: if own.is_some() {
            Visibility::Node
        } else {
            Visibility::Core
        },
        spacing: Spacing::Inherited,
        label,
        stands_for: None,
    }
}

/// What attributes and options say of each rule that was reached.
fn marks(scope: &Scope<'_>, options: &Options, lowering: &mut Lowering<'_>) -> Vec<Marks> {
    let of_attributes = |&entry: &EntryId| {
        let definitions = scope
            .entry(entry)
            .definitions
            .iter()
            .map(|&id| scope.sources.definition(id));
        let place = |has_mark: fn(&Definition) -> bool| {
            let marked = definitions.clone().find(|found| has_mark(found));
            marked.map(|found| found.location)
        };
        Marks {
            text: place(|found| found.attributes.text),
            hide: place(|found| found.attributes.hide),
            tight: place(|found| found.attributes.tight),
            spaced: place(|found| found.attributes.spaced),
            keep: None,
        }
    };
    let mut marks: Vec<_> = lowering.reached.iter().map(of_attributes).collect();
    let mut mark =
        |option, mentions: &[Mention], field: fn(&mut Marks) -> &mut Option<Location>| {
            for mention in mentions {
                let entry = mentioned(scope, mention, option, lowering);
                for kind in entry.map_or(Vec::new(), |entry| lowering.rules_of(entry)) {
                    *field(&mut marks[kind.index()]) = Some(mention.location);
                }
            }
        };
    mark("text", &options.text, |marks| &mut marks.text);
    mark("hide", &options.hide, |marks| &mut marks.hide);
    mark("tight", &options.tight, |marks| &mut marks.tight);
    mark("spaced", &options.spaced, |marks| &mut marks.spaced);
    mark(
        "keep",
        options.keep.as_deref().unwrap_or_default(),
        |marks| &mut marks.keep,
    );
    marks
}

fn origin(scope: &Scope<'_>, id: EntryId) -> Origin {
    let entry = scope.entry(id);
    let written = entry
        .definitions
        .iter()
        .filter(|id| id.source != SourceId::CORE);
    Origin {
        namespace: scope.spaces[entry.space.index()].name.clone(),
        is_amended: written
            .clone()
            .any(|&id| scope.amends(scope.sources.definition(id))),
        definitions: written.copied().collect(),
    }
}
