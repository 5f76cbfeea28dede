//! Compiles each rule to an ordered automaton, once for every way in which it is used.

mod counts;
mod emit;
mod except;
mod extent;
mod properties;
mod split;

use std::collections::HashMap;

use earley_tables::{Descent, KindId, NameId, Op, OpId, Program, Role, Rule, RuleId, SetId};

use super::BuildError;
use super::terminals::Terminals;
use crate::ast::{ExprKind, Location};
use crate::hash::Map;
use crate::resolved::{Resolved, Spacing, Visibility};
use counts::Count;

use emit::Ways;
use extent::Extent;
use properties::Properties;
use split::Split;

type Expr = crate::ast::Expr<KindId>;

/// How many ops unrolled counts and exclusions may add to a grammar.
const EXPANSION_BUDGET: usize = 120_000;
/// How many ops each expression that was written may take besides.
const OPS_PER_EXPR: usize = 24;

/// The op that every dead end leads to.
const FAIL: OpId = OpId(0);

/// A program whose sets still hold terminals, and whose rules are not yet analysed.
pub(super) struct Draft {
    pub(super) program: Program,
    /// By the [`SetId`]s in the ops.
    pub(super) sets: Vec<Terminals>,
    pub(super) names: Vec<Box<str>>,
    pub(super) starts: Vec<RuleId>,
    /// Whether text may be skipped around each of them.
    pub(super) skips: Vec<bool>,
    /// The rule of the grammar that each of the program's comes from.
    pub(super) origins: Vec<KindId>,
    /// The early and late variants of nodes, each with the other and with their union.
    pub(super) halves: Map<RuleId, (RuleId, RuleId)>,
}

/// How the parts of a body are treated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mode {
    /// They make nodes and write to the tape.
    loud: bool,
    skipping: Skipping,
}

/// Whether the skip rule may stand between the parts of a body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Skipping {
    On,
    /// It may not, under a tight rule, but a spaced rule turns it on again.
    Paused,
    /// It may not at any depth, as in a text rule, or in a grammar that has no skip rule.
    Off,
}

impl Mode {
    fn skips(self) -> bool {
        self.skipping == Skipping::On
    }
}

const PLAIN: Mode = Mode {
    loud: false,
    skipping: Skipping::Off,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Body {
    /// The rule's right side.
    Written,
    /// The rule, less the expression at this index of [`Lowering::exclusions`].
    Except(usize),
    /// Any number of the rule, which is the skip rule.
    Skip,
    /// A run of terminals that the rule counts.
    Count(Count),
}

/// What makes one compiled rule differ from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    rule: KindId,
    body: Body,
    role: Role,
    mode: Mode,
    extent: Extent,
}

struct Lowering<'a> {
    grammar: &'a Resolved,
    properties: Properties<'a>,
    draft: Draft,
    variants: Vec<Variant>,
    rule_ids: Map<Variant, RuleId>,
    set_ids: Map<Terminals, SetId>,
    name_ids: HashMap<String, NameId>,
    /// The two sides of each `except` that makes a node.
    exclusions: Vec<(&'a Expr, &'a Expr)>,
    splits: Vec<Split>,
    /// The set and the length of each long run of ranges, by its last one and whether it is loud.
    merged_ranges: Map<(*const Expr, bool), (SetId, usize)>,
    /// The rule being compiled.
    current: KindId,
    /// The rules being written out in place, inside an `except`.
    inlining: Option<Vec<KindId>>,
    /// How deeply `emit` has recursed.
    depth: usize,
    /// How many more ops, and rounds of unrolling, are allowed.
    budget: usize,
    /// The longest run of single characters that is written out.
    unrolled: u32,
    errors: Vec<BuildError>,
}

/// Fails if there are `errors` already, or if it adds to them.
pub(super) fn lower(
    grammar: &Resolved,
    unrolled: u32,
    errors: Vec<BuildError>,
) -> Result<Draft, Vec<BuildError>> {
    let written: usize = grammar.rules.iter().map(|rule| size(&rule.body)).sum();
    let mut lowering = Lowering {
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
    };
    let skipping = grammar.skip.map_or(Skipping::Off, |_| Skipping::On);
    for &start in &grammar.starts {
        let variant = lowering.variant(
            start,
            Mode {
                loud: true,
                skipping,
            },
        );
        let start = lowering.rule_id(Variant {
            role: Role::Node(start),
            extent: if variant.mode.skips() {
                Extent::Whole
            } else {
                Extent::Any
            },
            ..variant
        });
        lowering.draft.starts.push(start);
        lowering.draft.skips.push(variant.mode.skips());
    }
    while let Some(&variant) = lowering.variants.get(lowering.draft.program.rules.len()) {
        if let Err(too_large) = lowering.compile(variant) {
            lowering.errors.push(too_large);
            break;
        }
    }
    if !lowering.errors.is_empty() {
        return Err(lowering.errors);
    }
    lowering.finish_splits();
    Ok(lowering.draft)
}

fn size(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Literal { text, .. } => 1 + text.len(),
        ExprKind::Series(values) => 1 + values.len(),
        _ => 1 + expr.children().map(size).sum::<usize>(),
    }
}

impl Lowering<'_> {
    /// What a reference to `rule` means in a body of the mode `caller`.
    fn variant(&self, rule: KindId, caller: Mode) -> Variant {
        let written = self.grammar.rule(rule);
        let node = Role::Node(written.stands_for.unwrap_or(rule));
        let skipping = match (caller.skipping, written.spacing) {
            (Skipping::Off, _) | (_, Spacing::Inherited) => caller.skipping,
            (_, Spacing::Tight) => Skipping::Paused,
            (_, Spacing::Spaced) => Skipping::On,
        };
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

    fn rule_id(&mut self, variant: Variant) -> RuleId {
        *self.rule_ids.entry(variant).or_insert_with(|| {
            self.variants.push(variant);
            RuleId::new(self.variants.len() - 1)
        })
    }

    fn compile(&mut self, variant: Variant) -> Result<(), BuildError> {
        self.current = variant.rule;
        let written = self.grammar.rule(variant.rule);
        let exit = self.push(Op::Return);

        let entry = match variant.body {
            Body::Written if variant.extent == Extent::Whole => {
                self.whole(&written.body, variant.mode, exit)?
            }
            Body::Written => self.restricted(variant.extent, exit, |this, next| {
                Ok(this.emit(&written.body, variant.mode, next)?.still)
            })?,
            Body::Except(index) => {
                let (kept, excluded) = self.exclusions[index];
                self.difference(kept, excluded, variant.extent, exit)?
            }
            Body::Skip => self.skip_body(&written.body, exit)?,
            Body::Count(count) => self.count_body(count, exit),
        };

        let own = matches!(variant.body, Body::Written | Body::Except(_));
        let leaf = matches!(
            written.visibility,
            Visibility::Text | Visibility::DroppedText
        );
        let label = written
            .label
            .as_ref()
            .or(leaf.then_some(&written.name))
            .filter(|_| own);
        let rule = Rule {
            entry,
            role: variant.role,
            name: self.name(&written.name),
            label: label.map(|label| self.name(label)),
            hidden: variant.body == Body::Skip || (own && written.visibility == Visibility::Hidden),
            nullable: false,
            recursive: false,
            first: SetId(0),
            follow: SetId(0),
            descent: Descent::Direct,
            last_fork: None,
            union: None,
        };
        if let (Role::Node(_), Extent::Early) = (variant.role, variant.extent) {
            let [early, late, union] = [Extent::Early, Extent::Late, Extent::Something]
                .map(|extent| self.rule_id(Variant { extent, ..variant }));
            self.draft
                .halves
                .extend([(early, (late, union)), (late, (early, union))]);
        }
        self.draft.program.rules.push(rule);
        self.draft.origins.push(variant.rule);
        Ok(())
    }

    fn push(&mut self, op: Op) -> OpId {
        self.budget = self.budget.saturating_sub(1);
        self.draft.program.ops.push(op);
        OpId::new(self.draft.program.ops.len() - 1)
    }

    fn set(&mut self, terminals: Terminals) -> SetId {
        *self
            .set_ids
            .entry(terminals)
            .or_insert_with_key(|terminals| {
                self.draft.sets.push(terminals.clone());
                SetId::new(self.draft.sets.len() - 1)
            })
    }

    fn name(&mut self, name: &str) -> NameId {
        if let Some(&id) = self.name_ids.get(name) {
            return id;
        }
        let id = NameId::new(self.draft.names.len());
        self.name_ids.insert(name.into(), id);
        self.draft.names.push(name.into());
        id
    }

    /// Pays for one round of writing out something that may be too large.
    fn afford(&mut self, location: Location) -> Result<(), BuildError> {
        self.budget = self.budget.checked_sub(1).ok_or_else(|| {
            let help = "lower the count, or check it after parsing; only a repetition of a \
                        single character that makes no node can have any count, and counts \
                        inside counts multiply, so give the inner one a rule of its own";
            self.error("this is too large to compile", help, location)
        })?;
        Ok(())
    }

    /// Reports a part that cannot be compiled, once for all its copies, and goes on without it.
    fn refuse(&mut self, problem: &str, help: &'static str, location: Location) -> Ways {
        if self
            .errors
            .iter()
            .all(|known| (known.location, known.help) != (location, help))
        {
            self.errors.push(self.error(problem, help, location));
        }
        Ways::both(FAIL)
    }

    fn error(&self, problem: &str, help: &'static str, location: Location) -> BuildError {
        let name = &self.grammar.rule(self.current).name;
        BuildError {
            message: format!("in rule `{name}`, {problem}"),
            help,
            location,
        }
    }
}
