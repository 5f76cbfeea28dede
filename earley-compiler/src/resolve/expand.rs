//! Expands the uses of templates while rules are lowered. See [`super::templates`].

use earley_tables::KindId;

use super::lower::{Context, Instance, Lowered, Lowering, NOTHING};
use super::scope::EntryId;
use super::templates::{Expansion, MAX_EXPANDED_DEPTH, too_deep};
use crate::ast::{Expr, ExprKind, Location};
use crate::definition::{Definition, Name};
use crate::diagnostic::Diagnostic;
use crate::print;

/// How many expressions templates may add to a grammar. A few that each use the next twice would
/// otherwise fill the memory.
const EXPANSION_BUDGET: usize = 200_000;

/// How much of an argument shows in the name of an instance.
const SHOWN: usize = 40;

impl Lowering<'_> {
    /// Lowers `name<arguments>`.
    pub(super) fn apply(
        &mut self,
        name: &Name,
        arguments: &[Expr<Name>],
        location: Location,
        context: Context,
    ) -> Lowered {
        let arguments: Vec<_> = arguments
            .iter()
            .map(|argument| as_one_part(self.expr(argument, context)))
            .collect();
        let entry = self.scope.lookup(name, context.space);
        let Some((entry, expansion)) =
            entry.and_then(|id| Some((id, self.templates.expansion(id)?)))
        else {
            let message = format!("rule `{name}` is not a template");
            return self.fail(location, message, "remove the arguments");
        };
        if !self.check_arguments(entry, arguments.len(), location) {
            return NOTHING;
        }
        let definitions = self.scope.entry(entry).definitions.iter();
        let size = definitions
            .map(|&id| self.scope.sources.definition(id).body.size())
            .sum();
        match expansion {
            Expansion::Endless(argument) => self.fail(
                argument,
                format!(
                    "template `{name}` expands without end: this argument grows each time round"
                ),
                "pass the parameter on as it is, or pass a rule",
            ),
            _ if !self.afford(size, context.depth, location) => NOTHING,
            Expansion::InPlace => self.definitions(entry, &arguments, context.depth).kind,
            Expansion::Instance => ExprKind::Rule(self.instance(entry, arguments)),
        }
    }

    /// The argument that `name` stands for, if it is a parameter of the definition being lowered.
    pub(super) fn argument(
        &mut self,
        name: &Name,
        location: Location,
        context: Context,
    ) -> Option<Lowered> {
        let (_, argument) = self.bindings.iter().find(|bound| name.is(&bound.0))?;
        let argument = argument.clone();
        let fits = self.afford(argument.size(), context.depth + height(&argument), location);
        Some(if fits { argument.kind } else { NOTHING })
    }

    /// Whether `entry` takes this many arguments, which is an error otherwise. A template counts
    /// as used from now on.
    pub(super) fn check_arguments(
        &mut self,
        entry: EntryId,
        given: usize,
        location: Location,
    ) -> bool {
        let Definition {
            name, parameters, ..
        } = self.scope.head(entry);
        if !parameters.is_empty() {
            self.used_templates.insert(entry);
        }
        let wanted = parameters.len();
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            self.fail(
                location,
                format!("template `{name}` takes {wanted} argument{plural}, but is given {given}"),
                format!(
                    "use it in a rule, as in `{name}<{}>`",
                    parameters.join(", ")
                ),
            );
        }
        given == wanted
    }

    /// Gives the parameters of one definition of `owner` their arguments.
    pub(super) fn bind(
        &mut self,
        owner: EntryId,
        definition: &Definition,
        arguments: &[Expr<KindId>],
    ) -> Vec<(String, Expr<KindId>)> {
        let Definition {
            name,
            parameters,
            location,
            ..
        } = definition;
        if parameters.len() != self.scope.head(owner).parameters.len() {
            let message = format!("this `=/` does not have as many parameters as `{name}` has");
            self.fail(
                *location,
                message,
                "write the same parameters in both places",
            );
        }
        for (index, parameter) in parameters.iter().enumerate() {
            if parameters[..index]
                .iter()
                .any(|other| other.eq_ignore_ascii_case(parameter))
            {
                let message = format!("template `{name}` has two parameters named `{parameter}`");
                self.fail(*location, message, "rename one of them");
            }
        }
        let missing = core::iter::repeat(Expr::new(NOTHING, *location));
        let arguments = arguments.iter().cloned().chain(missing);
        parameters.iter().cloned().zip(arguments).collect()
    }

    /// The rule for a template with these arguments, wherever they are written.
    fn instance(&mut self, entry: EntryId, arguments: Vec<Expr<KindId>>) -> KindId {
        let mut placeless = Expr::new(ExprKind::Seq(arguments.clone()), Location::default());
        placeless.relocate(Location::default());
        let key = (entry, format!("{placeless:?}"));
        if let Some(&known) = self.instance_ids.get(&key) {
            return known;
        }
        let shown: Vec<_> = arguments
            .iter()
            .map(|argument| self.shown(argument))
            .collect();
        let name = format!("{}<{}>", self.scope.head(entry).name.rule, shown.join(", "));
        let kind = KindId::new(self.reached.len());
        self.reached.push(entry);
        self.instance_ids.insert(key, kind);
        self.instances.insert(kind, Instance { name, arguments });
        kind
    }

    /// An argument in short. The macro makes a Rust name of it, so strings are kept to ASCII.
    fn shown(&self, argument: &Expr<KindId>) -> String {
        let text = print::alternative(argument, &|&rule| self.name(rule));
        let mut shown = String::new();
        for character in text.chars().take(SHOWN) {
            if character.is_ascii() || matches!(argument.kind, ExprKind::Rule(_)) {
                shown.push(character);
            } else {
                shown.extend(character.escape_unicode());
            }
        }
        if text.chars().count() > SHOWN {
            shown += "...";
        }
        shown
    }

    /// Whether `size` more expressions fit, at this depth. It is an error if they do not.
    pub(super) fn afford(&mut self, size: usize, depth: usize, location: Location) -> bool {
        if self.expanded > EXPANSION_BUDGET {
            return false;
        }
        self.expanded += size;
        if self.expanded > EXPANSION_BUDGET {
            let help = "pass a rule in place of a large argument";
            self.fail(
                location,
                "templates or `super` expand to too large a grammar here",
                help,
            );
        } else if depth > MAX_EXPANDED_DEPTH {
            self.diagnostics.push(too_deep(location));
        }
        self.expanded <= EXPANSION_BUDGET && depth <= MAX_EXPANDED_DEPTH
    }

    fn fail(
        &mut self,
        location: Location,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Lowered {
        self.diagnostics
            .push(Diagnostic::error(location, message, help));
        NOTHING
    }
}

/// Keeps a sequence from merging with the one that it is put into, by repeating it exactly once.
/// The macro then reads `list<list<x>>` as a list of lists.
fn as_one_part(argument: Expr<KindId>) -> Expr<KindId> {
    let location = argument.location;
    match argument.kind {
        ExprKind::Seq(_) => {
            let (min, max, body) = (1, Some(1), Box::new(argument));
            Expr::new(ExprKind::Repeat { min, max, body }, location)
        }
        _ => argument,
    }
}

fn height<R>(expr: &Expr<R>) -> usize {
    1 + expr.children().map(height).max().unwrap_or(0)
}
