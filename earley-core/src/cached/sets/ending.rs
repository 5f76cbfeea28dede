//! Works out whether a state accepts at the end of a prefix. There the input is taken to end, but
//! guards still see the terminal that really follows. The table cannot answer this, because its one
//! column for the end of the input passes every guard.

use alloc::vec::Vec;

use earley_tables::{Class, Tables};

use super::contexts::{ACCEPT, Contexts, PAGED, THIS};
use super::item::{Dot, Item};
use crate::hash::{Map, Set};
use crate::resumable::Ending;

/// What holds if the input ends after `items`, while guards see `next`. It also returns the items
/// that complete a rule whose waiters are in the topmost page.
pub(super) fn close_at_end(
    tables: &Tables,
    contexts: &Contexts,
    items: &[Item],
    next: Class,
) -> (Ending, Vec<Item>) {
    let (mut ending, mut underflows) = (Ending::default(), Vec::new());
    let (mut pending, mut seen) = (Vec::new(), Set::default());
    // The rules that have matched nothing here, and what waits for those that still may.
    let (mut vanished, mut hopeful) = (Set::default(), Map::<_, Vec<_>>::default());
    for item in items {
        match item.dot {
            Dot::At(state) => pending.push((state, item.context)),
            Dot::InMatch(_) => {}
            Dot::Begin(start) => {
                let start = tables.starts[start.index()];
                hopeful
                    .entry(start.rule)
                    .or_default()
                    .push((ACCEPT, item.context));
                pending.push((start.state, THIS));
            }
        }
    }
    while let Some((id, context)) = pending.pop() {
        ending.accepts |= id == ACCEPT;
        if id == ACCEPT || !seen.insert((id, context)) {
            continue;
        }
        let state = tables.transducer.state(id);
        pending.extend(state.call.map(|callee| (callee, THIS)));
        for &(set, target) in &state.guards {
            match tables.alphabet.contains(set, next) {
                true => ending.is_guarded = true,
                false => pending.push((target, context)),
            }
        }
        for &(rule, target) in &state.gotos {
            match vanished.contains(&rule) {
                true => pending.push((target, context)),
                false => hopeful.entry(rule).or_default().push((target, context)),
            }
        }
        let may_be_last = |rule| {
            let follow = tables.program.rule(rule).follow;
            tables.alphabet.contains(follow, tables.alphabet.end())
        };
        for &rule in state.outputs.iter().filter(|&&rule| may_be_last(rule)) {
            match context {
                PAGED => underflows.push(Item {
                    dot: Dot::At(id),
                    context,
                }),
                THIS => {
                    vanished.insert(rule);
                    pending.extend(hopeful.remove(&rule).into_iter().flatten());
                }
                _ => pending.extend(contexts.resumed(context, rule)),
            }
        }
    }
    (ending, underflows)
}
