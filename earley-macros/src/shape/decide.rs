//! Does without tags, which cost the engine time, wherever the next child tells as much.
//!
//! This is an LL(1) analysis of one rule, whose terminals are the kinds of its children.

use earley_tables::KindId;

use super::{Decision, Plan};
use crate::small::Set;

/// The children that can come next. `None` stands for there being no more.
type Next = Set<Option<KindId>>;

pub(super) fn decide(plan: &mut Plan) {
    settle(plan, &end());
}

fn end() -> Next {
    Next::from_iter([None])
}

/// Makes the decisions in `plan`, given what can come `after` it.
fn settle(plan: &mut Plan, after: &Next) {
    match plan {
        Plan::Silent(_) | Plan::Node { .. } | Plan::Capture { .. } => {}
        Plan::Operator(_, body, _) | Plan::Make { body, .. } => settle(body, after),
        Plan::Seq(parts) => {
            let mut after = after.clone();
            for part in parts.iter_mut().rev() {
                settle(part, &after);
                after = first(part, &after);
            }
        }
        Plan::Choice { arms, by } => {
            arms.iter_mut().for_each(|arm| settle(arm, after));
            // One arm keeps its tag, so that a rule with named parts is never taken for a leaf.
            if arms.len() > 1 {
                *by = tell_apart(arms.iter().map(|arm| first(arm, after)).collect());
            }
        }
        Plan::Repeat {
            min, max, body, by, ..
        } => {
            let round = first(body, &end());
            let mut after_round = after.clone();
            if *max != Some(1) {
                after_round.extend(kinds(&round).into_iter().map(Some));
            }
            settle(body, &after_round);
            if *max == Some(*min) {
                *by = Decision::Fixed;
            } else if !round.contains(&None) && !overlap(&round, after) {
                *by = Decision::NextNode(vec![kinds(&round)]);
            }
        }
    }
}

fn tell_apart(arms: Vec<Next>) -> Decision {
    if (1..arms.len()).any(|at| arms[..at].iter().any(|earlier| overlap(earlier, &arms[at]))) {
        return Decision::Tag;
    }
    let default = arms.iter().position(|arm| arm.contains(&None));
    let mut keys: Vec<_> = arms.iter().map(kinds).collect();
    keys[default.unwrap_or(arms.len() - 1)].clear();
    Decision::NextNode(keys)
}

fn overlap(a: &Next, b: &Next) -> bool {
    a.items().iter().any(|kind| b.contains(kind))
}

fn kinds(next: &Next) -> Vec<KindId> {
    next.items().iter().filter_map(|kind| *kind).collect()
}

/// What can come next at the start of `plan`, given what can come `after` it.
fn first(plan: &Plan, after: &Next) -> Next {
    match plan {
        Plan::Silent(_) | Plan::Capture { .. } => after.clone(),
        Plan::Node { rule, .. } => Next::from_iter([Some(*rule)]),
        Plan::Operator(_, body, _) | Plan::Make { body, .. } => first(body, after),
        Plan::Seq(parts) => parts
            .iter()
            .rfold(after.clone(), |after, part| first(part, &after)),
        Plan::Choice { arms, .. } => {
            let mut next = Next::default();
            for arm in arms {
                next.extend(first(arm, after).items().iter().copied());
            }
            next
        }
        Plan::Repeat { min, body, .. } => {
            let mut next = first(body, after);
            if *min == 0 {
                next.extend(after.items().iter().copied());
            }
            next
        }
    }
}
