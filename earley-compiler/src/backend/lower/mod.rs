//! Compiles each rule to an automaton whose choices are in the written order.
//!
//! One written rule can give several compiled ones. In `list = name *("," name)` under `skip`, with
//! `#[text] path = list`, the rule `list` is needed once with nodes and skipping, and once with
//! neither. Each of those is a [`Variant`], and is compiled when something first calls it.

mod counts;
mod emit;
mod except;
mod extent;
mod properties;
mod split;
mod state;
mod variant;

use earley_tables::{Descent, Op, Role, Rule, SetId};

use self::state::Lowering;
use self::variant::{Body, Extent, Mode, Variant};
use super::draft::Draft;
use super::error::BuildError;
use crate::analysis::Skipping;
use crate::resolved::{Resolved, Visibility};

/// Compiles all that the start rules need. `errors` are those of the earlier passes: lowering still
/// runs after them, so that one build reports everything.
pub(super) fn lower(
    grammar: &Resolved,
    unrolled: u32,
    errors: Vec<BuildError>,
) -> Result<Draft, Vec<BuildError>> {
    let mut lowering = Lowering::new(grammar, unrolled, errors);
    let skipping = Skipping::at_start(grammar);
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
            extent: if variant.mode.skips() && grammar.language.is_none() {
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

impl Lowering<'_> {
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
}
