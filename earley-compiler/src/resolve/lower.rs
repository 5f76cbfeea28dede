//! Turns the rules that the start rules reach into resolved ones: names become IDs, and prose,
//! `#` lists and templates are spelled out. A rule that nothing reaches is never looked at, so a
//! mistake in an unused corner of an RFC does not stop the build.

use std::collections::{HashMap, HashSet};

use earley_tables::KindId;

use super::explain::Explainer;
use super::prose::{self, Meaning};
use super::scope::{EntryId, Scope, SpaceId};
use super::templates::Templates;
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::{DefinitionId, Effect, Name, Options, SUPER};
use crate::diagnostic::Diagnostic;
use crate::resolved::Language;
use crate::unicode;

/// How deeply `#` lists may nest. Each level doubles what is inside it.
const MAX_LIST_DEPTH: usize = 6;

pub(super) type Lowered = ExprKind<KindId>;

/// What stands in for an undefined name, for prose, and for anything in error.
pub(super) const NOTHING: Lowered = ExprKind::Alt(Vec::new());

pub(super) struct Lowering<'a> {
    pub scope: &'a Scope<'a>,
    options: &'a Options,
    pub explainer: Explainer<'a>,
    pub diagnostics: Vec<Diagnostic>,
    /// By [`KindId`]: the entries reached so far. A template is there once for each instance.
    pub reached: Vec<EntryId>,
    /// By [`EntryId`].
    pub kinds: Vec<Option<KindId>>,
    /// The undefined names of text sources that have been reported.
    reported: HashSet<(SourceId, String)>,
    pub templates: Templates,
    pub used_templates: HashSet<EntryId>,
    pub instances: HashMap<KindId, Instance>,
    /// By template and by the spelling of the arguments.
    pub instance_ids: HashMap<(EntryId, String), KindId>,
    /// The parameters of the definition being lowered, each with its argument.
    pub bindings: Vec<(String, Expr<KindId>)>,
    /// How many expressions templates have added so far.
    pub expanded: usize,
    /// By [`KindId`]: whether a rule, or a template written out in it, has a value or notes.
    pub described: Vec<bool>,
}

/// A rule that is a template with its arguments.
pub(super) struct Instance {
    pub name: String,
    pub arguments: Vec<Expr<KindId>>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    owner: EntryId,
    /// The namespace of its names.
    pub space: SpaceId,
    /// How many `#` lists it is inside.
    lists: usize,
    /// How many expressions it is inside, with templates written out.
    pub depth: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(scope: &'a Scope<'a>, options: &'a Options, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            scope,
            options,
            explainer: Explainer::new(scope),
            diagnostics,
            reached: Vec::new(),
            kinds: vec![None; scope.entries.len()],
            reported: HashSet::new(),
            templates: Templates::new(scope, options),
            used_templates: HashSet::new(),
            instances: HashMap::new(),
            instance_ids: HashMap::new(),
            bindings: Vec::new(),
            expanded: 0,
            described: Vec::new(),
        }
    }

    /// Marks a rule as reached.
    pub fn reach(&mut self, entry: EntryId) -> KindId {
        if let Some(kind) = self.kinds[entry.index()] {
            return kind;
        }
        let target = prose::follow(self.scope, entry);
        let kind = *self.kinds[target.index()].get_or_insert_with(|| {
            self.reached.push(target);
            KindId::new(self.reached.len() - 1)
        });
        self.kinds[entry.index()] = Some(kind);
        kind
    }

    /// Whether anything that was reached names `entry`.
    pub fn is_used(&self, entry: EntryId) -> bool {
        let entry = self.scope.entry(entry).merged_into.unwrap_or(entry);
        self.kinds[entry.index()].is_some() || self.used_templates.contains(&entry)
    }

    /// The rules that were made of `entry`: one at most, unless it is a template.
    pub fn rules_of(&self, entry: EntryId) -> Vec<KindId> {
        if !self.scope.is_template(entry) {
            return Vec::from_iter(self.kinds[prose::follow(self.scope, entry).index()]);
        }
        let all = (0..self.reached.len()).filter(|&kind| self.reached[kind] == entry);
        all.map(KindId::new).collect()
    }

    /// What a rule that was reached is called.
    pub fn name(&self, rule: KindId) -> String {
        match self.instances.get(&rule) {
            Some(instance) => instance.name.clone(),
            None => self
                .scope
                .head(self.reached[rule.index()])
                .name
                .rule
                .clone(),
        }
    }

    /// The right-hand side of a rule. The rules that it names are reached.
    pub fn body(&mut self, rule: KindId) -> Expr<KindId> {
        self.described.push(false);
        let instance = self.instances.get(&rule);
        let arguments = instance.map_or(Vec::new(), |instance| instance.arguments.clone());
        self.definitions(self.reached[rule.index()], &arguments, 0)
    }

    /// Joins the definitions of `owner` into one expression, which is to stand at `depth`.
    pub(super) fn definitions(
        &mut self,
        owner: EntryId,
        arguments: &[Expr<KindId>],
        depth: usize,
    ) -> Expr<KindId> {
        let scope = self.scope;
        self.check_definitions(owner);
        let mut parts = Vec::new();
        for &id in &scope.entry(owner).definitions {
            let context = Context {
                owner,
                space: scope.space_of(id.source),
                lists: 0,
                depth,
            };
            let definition = scope.sources.definition(id);
            if let Some(is_described) = self.described.last_mut() {
                *is_described |= definition.has_value || definition.has_notes;
            }
            if definition.effect == Effect::Annotate {
                continue;
            }
            let mut bindings = self.bind(owner, definition, arguments);
            if !parts.is_empty() && scope.amends(definition) {
                let earlier = alternatives(core::mem::take(&mut parts), definition.location);
                bindings.push((SUPER.into(), earlier));
            }
            let outer = core::mem::replace(&mut self.bindings, bindings);
            parts.push(self.definition(id, context));
            self.bindings = outer;
        }
        alternatives(parts, scope.head(owner).location)
    }

    fn check_definitions(&mut self, owner: EntryId) {
        let head = self.scope.head(owner);
        if head.effect == Effect::Extend && !self.options.lenient {
            self.diagnostics.push(self.explainer.no_base(owner));
        }
        for &id in &self.scope.entry(owner).duplicates {
            self.diagnostics.push(self.explainer.duplicate(owner, id));
        }
    }

    fn definition(&mut self, id: DefinitionId, context: Context) -> Expr<KindId> {
        let definition = self.scope.sources.definition(id);
        self.diagnostics.extend_from_slice(&definition.problems);
        if let Some(rewritten) = self.templates.rewritten(id) {
            self.diagnostics.extend_from_slice(&rewritten.errors);
            return self.expr(&rewritten.body, context);
        }
        if !definition.broken {
            return self.expr(&definition.body, context);
        }
        // A broken rule matches nothing. The rules that it names still count as used.
        let mut pending = vec![&definition.body];
        while let Some(expr) = pending.pop() {
            pending.extend(expr.children().rev());
            if let ExprKind::Rule(name) = &expr.kind
                && let Some(entry) = self.scope.lookup(name, context.space)
                && !self.scope.is_template(entry)
            {
                self.reach(entry);
            }
        }
        Expr::new(NOTHING, definition.location)
    }

    pub(super) fn expr(&mut self, expr: &Expr<Name>, mut context: Context) -> Expr<KindId> {
        let location = expr.location;
        context.depth += 1;
        if let Some(error) = check_numbers(expr, self.options.bytes) {
            self.diagnostics.push(error);
            for child in expr.children() {
                self.expr(child, context);
            }
            return Expr::new(NOTHING, location);
        }
        let kind = match &expr.kind {
            ExprKind::Rule(name) => self.reference(name, location, context),
            ExprKind::Apply(name, arguments) => self.apply(name, arguments, location, context),
            ExprKind::Prose(text) => self.prose(text, location, context),
            ExprKind::Repeat {
                max: Some(0), body, ..
            } if matches!(body.kind, ExprKind::Prose(_)) => ExprKind::Seq(Vec::new()),
            ExprKind::List { min, max, body } => self.list(*min, *max, body, context),
            plain => self.plain(plain, context),
        };
        Expr::new(kind, location)
    }

    /// Copies a form that resolution has nothing to say about.
    fn plain(&mut self, kind: &ExprKind<Name>, context: Context) -> Lowered {
        use ExprKind::*;
        let mut lower = |expr: &Expr<Name>| self.expr(expr, context);
        match kind {
            Alt(parts) => Alt(parts.iter().map(lower).collect()),
            Seq(parts) => Seq(parts.iter().map(lower).collect()),
            Repeat { min, max, body } => Repeat {
                min: *min,
                max: *max,
                body: lower(body).into(),
            },
            Literal { text, case } => Literal {
                text: text.clone(),
                case: *case,
            },
            Series(values) => Series(values.clone()),
            Range(low, high) => Range(*low, *high),
            Except(kept, excluded) => Except(lower(kept).into(), lower(excluded).into()),
            NotBefore(class) => NotBefore(lower(class).into()),
            Matcher { id, name } => Matcher {
                id: *id,
                name: name.clone(),
            },
            Token { code, name } => Token {
                code: *code,
                name: name.clone(),
            },
            Operator(precedence, body) => Operator(*precedence, lower(body).into()),
            Note(note, body) => Note(*note, lower(body).into()),
            Tag(value, body) => Tag(*value, lower(body).into()),
            Capture(body) => Capture(lower(body).into()),
            Rule(_) | Apply(..) | Prose(_) | List { .. } => unreachable!("`expr` resolves these"),
        }
    }

    fn reference(&mut self, name: &Name, location: Location, context: Context) -> Lowered {
        if let Some(argument) = self.argument(name, location, context) {
            return argument;
        }
        if let Some(entry) = self.scope.lookup(name, context.space) {
            if !self.check_arguments(entry, 0, location) {
                return NOTHING;
            }
            self.check_class(entry, location);
            return ExprKind::Rule(self.reach(entry));
        }
        let is_it = |layout: &&str| layout.eq_ignore_ascii_case(&name.to_string());
        let layout = Language::LAYOUT
            .iter()
            .position(is_it)
            .zip(self.options.language.as_ref());
        if let Some((index, _)) = layout.filter(|(_, language)| language.indent) {
            let (code, name) = (index as u8, Language::LAYOUT[index].into());
            return ExprKind::Token { code, name };
        }
        let key = (location.source, name.to_string().to_ascii_lowercase());
        if !self.options.lenient
            && (location.source == SourceId::TOKENS || self.reported.insert(key))
        {
            let mut error = self.explainer.undefined(name, location, context.space);
            if name.namespace.as_deref() == Some("unicode")
                && self.scope.space_named("unicode").is_none()
            {
                let classes: Vec<_> = unicode::names().collect();
                error.help = format!("the Unicode classes are {}", classes.join(", "));
            }
            if layout.is_some() {
                error.help = "add `indent` to the options of `language`, which supplies it".into();
            }
            if name.is(SUPER) {
                error.message = "`super` has no earlier definition to stand for".into();
                error.help = "it is for an `=` that replaces a rule of an earlier source, such as an included file".into();
            }
            self.diagnostics.push(error);
        }
        NOTHING
    }

    /// Reports the use of a Unicode class in a grammar whose terminals are not characters.
    pub fn check_class(&mut self, entry: EntryId, location: Location) {
        let head = self.scope.head(entry);
        let is_class = head.location.source == SourceId::CORE && unicode::is_class(&head.name.rule);
        if is_class && self.options.bytes && !self.options.lenient {
            self.diagnostics.push(Diagnostic::error(
                location,
                format!("`{}` is a class of Unicode characters, which a grammar over bytes or tokens cannot match", head.name),
                "parse text, without `bytes`, or use an ASCII rule such as `ALPHA`",
            ));
        }
    }

    fn prose(&mut self, text: &str, location: Location, context: Context) -> Lowered {
        if location.source == SourceId::CORE {
            let class = unicode::alternatives(text, location);
            return class.filter(|_| !self.options.bytes).unwrap_or(NOTHING);
        }
        let parameters: Vec<_> = self.bindings.iter().map(|bound| bound.0.clone()).collect();
        match prose::meaning_with(self.scope, text, location, context.owner, &parameters) {
            Some(Meaning::Characters(set)) => self.plain(&set.kind, context),
            Some(Meaning::Rule(entry)) => ExprKind::Rule(self.reach(entry)),
            None if self.options.lenient => NOTHING,
            None => {
                let error = self.explainer.prose(text, location, context.owner);
                self.diagnostics.push(error);
                NOTHING
            }
        }
    }

    /// Spells out `min#max element` as a recipient must accept it (RFC 9110 section 5.6.1.2):
    /// empty elements are allowed and not counted. Each run of commas is one separator, so that
    /// the list itself adds no ambiguity.
    fn list(
        &mut self,
        min: u32,
        max: Option<u32>,
        element: &Expr<Name>,
        context: Context,
    ) -> Lowered {
        let location = element.location;
        if context.lists == MAX_LIST_DEPTH {
            self.diagnostics.push(Diagnostic::error(
                location,
                format!("`#` lists nest more than {MAX_LIST_DEPTH} deep here"),
                "move the inner list to a rule of its own",
            ));
            return NOTHING;
        }
        let element = self.expr(
            element,
            Context {
                lists: context.lists + 1,
                ..context
            },
        );
        let at = |kind| Expr::new(kind, location);
        let repeat = |min, max, body: Expr<_>| {
            at(ExprKind::Repeat {
                min,
                max,
                body: body.into(),
            })
        };
        // The element is copied, and in a template it may hold lists that `lists` has not counted.
        let is_expanding = self.expanded > 0;
        if is_expanding && !self.afford(element.size(), context.depth, location) {
            return NOTHING;
        }
        let separator = at(ExprKind::Rule(self.reach(self.scope.list_separator())));
        let edge = repeat(0, Some(1), separator.clone());
        if max == Some(0) {
            return edge.kind;
        }
        let next = at(ExprKind::Seq(vec![separator, element.clone()]));
        let rest = repeat(min.saturating_sub(1), max.map(|max| max - 1), next);
        if min > 0 {
            return ExprKind::Seq(vec![edge.clone(), element, rest, edge]);
        }
        let elements = at(ExprKind::Seq(vec![element, rest, edge.clone()]));
        ExprKind::Seq(vec![edge, repeat(0, Some(1), elements)])
    }
}

/// The choice among the bodies of several definitions. If there are none, it stands at `fallback`.
fn alternatives(mut parts: Vec<Expr<KindId>>, fallback: Location) -> Expr<KindId> {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let location = parts.first().map_or(fallback, |first| first.location);
    let alternatives = parts.into_iter().flat_map(|part| match part.kind {
        ExprKind::Alt(inner) if !inner.is_empty() => inner,
        _ => vec![part],
    });
    Expr::new(ExprKind::Alt(alternatives.collect()), location)
}

/// Finds a range or count that is reversed, or a value that is no terminal.
fn check_numbers(expr: &Expr<Name>, bytes: bool) -> Option<Diagnostic> {
    let error = |message, help| Some(Diagnostic::error(expr.location, message, help));
    let largest = match &expr.kind {
        ExprKind::Repeat {
            min,
            max: Some(max),
            ..
        }
        | ExprKind::List {
            min,
            max: Some(max),
            ..
        } if min > max => {
            let message = format!("this repetition is reversed: at least {min}, but at most {max}");
            return error(message, format!("put the smaller count, {max}, first"));
        }
        ExprKind::Range(low, high) if low > high => {
            let help = format!("put the smaller value first: `%x{high:02X}-{low:02X}`");
            return error("this range is reversed".into(), help);
        }
        ExprKind::Range(_, high) => *high,
        ExprKind::Series(values) => *values.iter().max()?,
        _ => return None,
    };
    match largest {
        0x100.. if bytes => error(
            format!("`%x{largest:X}` is not an octet"),
            "with `bytes` the largest value is `%xFF`; spell out the encoding, or leave `bytes` off".into(),
        ),
        0x11_0000.. => error(
            format!("`%x{largest:X}` is not a Unicode scalar value"),
            "the largest is `%x10FFFF`".into(),
        ),
        _ => None,
    }
}
