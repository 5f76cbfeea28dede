//! What lowering keeps while it works, and the small steps that all its parts share.

use std::collections::HashMap;

use earley_tables::{KindId, NameId, Op, OpId, Program, Role, RuleId, SetId};

use super::properties::Properties;
use super::variant::{Body, Extent, Mode, PLAIN, Variant};
use crate::ast::{ExprKind, Location};
use crate::backend::draft::Draft;
use crate::backend::error::BuildError;
use crate::backend::terminals::Terminals;
use crate::hash::Map;
use crate::resolved::{Resolved, Visibility};

pub(super) type Expr = crate::ast::Expr<KindId>;

/// How many ops unrolled counts and exclusions may add to a grammar.
const EXPANSION_BUDGET: usize = 120_000;
/// How many more ops are allowed for each expression that the user wrote.
const OPS_PER_EXPR: usize = 24;

/// The op that every dead end leads to.
pub(super) const FAIL: OpId = OpId(0);

/// A place in a rule, of which there are two copies under `skip`.
///
/// In `["a"] "b"`, text is skipped before the `b` only if there was an `a`. Otherwise the rule has
/// not begun, and its caller has done the skipping. So skipped text is never at the edge of a
/// node, and only one rule can take it. Without skipping the two copies are the same op.
#[derive(Clone, Copy)]
pub(super) struct Ways {
    /// The copy for when the rule has consumed nothing so far.
    pub(super) still: OpId,
    /// The copy for when it has consumed something.
    pub(super) moved: OpId,
}

impl Ways {
    pub(super) fn both(op: OpId) -> Self {
        Self {
            still: op,
            moved: op,
        }
    }
}

pub(super) type Emitted = Result<Ways, BuildError>;

/// A body whose early or late matches can be picked out only when all rules are compiled.
pub(super) struct Split {
    pub(super) extent: Extent,
    /// The op that is kept free for the result.
    pub(super) place: OpId,
    pub(super) entry: OpId,
    /// The dead end that the body's empty matches reach.
    pub(super) empty: OpId,
}

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a Resolved,
    pub(super) properties: Properties<'a>,
    pub(super) draft: Draft,
    pub(super) variants: Vec<Variant>,
    pub(super) rule_ids: Map<Variant, RuleId>,
    pub(super) set_ids: Map<Terminals, SetId>,
    pub(super) name_ids: HashMap<String, NameId>,
    /// The two sides of each `except` that makes a node.
    pub(super) exclusions: Vec<(&'a Expr, &'a Expr)>,
    pub(super) splits: Vec<Split>,
    /// The set and the length of each long run of ranges that has been merged. The key is the
    /// last range of the run, and whether the mode was loud.
    pub(super) merged_ranges: Map<(*const Expr, bool), (SetId, usize)>,
    /// The rule being compiled.
    pub(super) current: KindId,
    /// The rules being written out in place, inside an `except`.
    pub(super) inlining: Option<Vec<KindId>>,
    /// How deeply `emit` has recursed.
    pub(super) depth: usize,
    /// How many more ops, and rounds of unrolling, are allowed.
    pub(super) budget: usize,
    /// The longest run of single characters that is written out.
    pub(super) unrolled: u32,
    pub(super) errors: Vec<BuildError>,
}

fn size(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Literal { text, .. } => 1 + text.len(),
        ExprKind::Series(values) => 1 + values.len(),
        _ => 1 + expr.children().map(size).sum::<usize>(),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(grammar: &'a Resolved, unrolled: u32, errors: Vec<BuildError>) -> Self {
        let written: usize = grammar.rules.iter().map(|rule| size(&rule.body)).sum();
        Self {
            grammar,
            properties: Properties::new(grammar),
            draft: Draft {
                program: Program {
                    ops: vec![Op::Fail],
                    ..Program::default()
                },
                sets: Vec::new(),
                names: Vec::new(),
                starts: Vec::new(),
                skips: Vec::new(),
                origins: Vec::new(),
                halves: Map::default(),
            },
            variants: Vec::new(),
            rule_ids: Map::default(),
            set_ids: Map::default(),
            name_ids: HashMap::new(),
            exclusions: Vec::new(),
            splits: Vec::new(),
            merged_ranges: Map::default(),
            current: KindId(0),
            inlining: None,
            depth: 0,
            unrolled,
            errors,
            budget: EXPANSION_BUDGET + OPS_PER_EXPR * written,
        }
    }

    /// What a reference to `rule` means in a body of the mode `caller`.
    pub(super) fn variant(&self, rule: KindId, caller: Mode) -> Variant {
        let written = self.grammar.rule(rule);
        let node = Role::Node(written.stands_for.unwrap_or(rule));
        let skipping = caller.skipping.inside(written);
        let caller = Mode { skipping, ..caller };
        let (role, mode) = match written.visibility {
            Visibility::Node => (node, caller),
            Visibility::Alias => (Role::Alias, caller),
            Visibility::Text => (node, PLAIN),
            Visibility::Dropped => (
                Role::Quiet,
                Mode {
                    loud: false,
                    ..caller
                },
            ),
            Visibility::Hidden | Visibility::DroppedText | Visibility::Core => (Role::Quiet, PLAIN),
        };
        let role = if caller.loud { role } else { Role::Quiet };
        Variant {
            rule,
            body: Body::Written,
            role,
            mode,
            extent: Extent::Any,
        }
    }

    pub(super) fn rule_id(&mut self, variant: Variant) -> RuleId {
        *self.rule_ids.entry(variant).or_insert_with(|| {
            self.variants.push(variant);
            RuleId::new(self.variants.len() - 1)
        })
    }

    pub(super) fn push(&mut self, op: Op) -> OpId {
        self.budget = self.budget.saturating_sub(1);
        self.draft.program.ops.push(op);
        OpId::new(self.draft.program.ops.len() - 1)
    }

    pub(super) fn set(&mut self, terminals: Terminals) -> SetId {
        *self
            .set_ids
            .entry(terminals)
            .or_insert_with_key(|terminals| {
                self.draft.sets.push(terminals.clone());
                SetId::new(self.draft.sets.len() - 1)
            })
    }

    pub(super) fn name(&mut self, name: &str) -> NameId {
        if let Some(&id) = self.name_ids.get(name) {
            return id;
        }
        let id = NameId::new(self.draft.names.len());
        self.name_ids.insert(name.into(), id);
        self.draft.names.push(name.into());
        id
    }

    /// Pays for one round of writing out something that may be too large.
    pub(super) fn afford(&mut self, location: Location) -> Result<(), BuildError> {
        self.budget = self.budget.checked_sub(1).ok_or_else(|| {
            let help = "lower the count, or check it after parsing; only a repetition of a \
                        single character that makes no node can have any count, and counts \
                        inside counts multiply, so give the inner one a rule of its own";
            self.error("this is too large to compile", help, location)
        })?;
        Ok(())
    }

    /// Reports a part that cannot be compiled, once for all its copies, and goes on without it.
    pub(super) fn refuse(&mut self, problem: &str, help: &'static str, location: Location) -> Ways {
        if self
            .errors
            .iter()
            .all(|known| (known.location, &*known.help) != (location, help))
        {
            self.errors.push(self.error(problem, help, location));
        }
        Ways::both(FAIL)
    }

    pub(super) fn error(
        &self,
        problem: &str,
        help: &'static str,
        location: Location,
    ) -> BuildError {
        let name = &self.grammar.rule(self.current).name;
        BuildError::in_rule(name, problem, help, location)
    }
}
