//! Finds the uses of templates in ABNF text, which its reader takes for a rule and a prose value.

use crate::abnf::templates::arguments;
use crate::ast::{Expr, ExprKind, Location, MAX_DEPTH};
use crate::definition::Name;
use crate::diagnostic::Diagnostic;

/// How deeply expressions may nest once templates are expanded. Later passes recurse over them.
pub(in crate::resolve) const MAX_EXPANDED_DEPTH: usize = 4 * MAX_DEPTH;

pub(super) struct UseFinder<'a> {
    pub is_template: &'a dyn Fn(&Name) -> bool,
    /// The prose values that turned out to be arguments.
    pub found: Vec<Location>,
    pub errors: Vec<Diagnostic>,
}

impl UseFinder<'_> {
    /// Turns each template that prose follows into an `Apply`.
    pub fn rewrite(&mut self, expr: &mut Expr<Name>, depth: usize) {
        if let ExprKind::Seq(parts) = &mut expr.kind {
            parts.dedup_by(|next, part| self.absorb(part, next, depth));
            if parts.len() == 1 {
                *expr = parts.remove(0);
            }
        }
        for child in expr.children_mut() {
            self.rewrite(child, depth + 1);
        }
    }

    /// Makes `next` the arguments of the template that `part` ends in, if they are such a pair.
    fn absorb(&mut self, part: &mut Expr<Name>, next: &Expr<Name>, depth: usize) -> bool {
        let ExprKind::Prose(text) = &next.kind else {
            return false;
        };
        // `*list<x>` has been read as `(*list) <x>`. An option has a bracket in between.
        let last = match &mut part.kind {
            ExprKind::Repeat { body, .. } | ExprKind::List { body, .. }
                if body.location.end == part.location.end =>
            {
                body
            }
            _ => part,
        };
        let name = match &last.kind {
            ExprKind::Rule(name) if (self.is_template)(name) => name.clone(),
            _ => return false,
        };
        self.found.push(next.location);
        let arguments = if depth < MAX_EXPANDED_DEPTH {
            arguments(text, next.location)
        } else {
            Err(too_deep(next.location))
        };
        last.kind = match arguments {
            Ok(arguments) => ExprKind::Apply(name, arguments),
            Err(error) => {
                self.errors.push(error);
                ExprKind::Alt(Vec::new())
            }
        };
        true
    }
}

pub(in crate::resolve) fn too_deep(location: Location) -> Diagnostic {
    Diagnostic::error(
        location,
        "templates nest too deeply here",
        "make an inner part a rule of its own",
    )
}
