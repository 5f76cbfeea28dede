//! States as Earley sets over the transducer. In place of an origin, each item has a context, so
//! that sets hold no positions and can repeat. `docs/architecture.md` has a worked example.

mod closure;
mod contexts;
mod ending;
mod item;

use alloc::vec::Vec;

use earley_tables::order::Order;
use earley_tables::{Class, RuleId, StartId, Tables, Transducer};

use super::intern::Interner;
use super::paging;
use super::semantics::{
    Answer, BodyId, LinksId, Look, MAX_DEPTH, MAX_WIDTH, PageId, Seam, Semantics, Step,
};
use crate::hash::Map;
use closure::Closure;
use contexts::{ACCEPT, ContextId, Contexts, GROUND, PAGED, THIS};
use ending::close_at_end;
use item::{Dot, Item};

/// What looking at one item or waiter costs, in steps of work.
const ITEM_WORK: usize = 4;

/// The semantics that recognises. A state is the sorted list of the items that scanning made, and
/// the rest of the Earley set is derived from those on a miss. A page is a context.
#[derive(Default)]
pub(super) struct Sets {
    bodies: Interner<Item>,
    contexts: Contexts,
    closure: Closure,
    endings: Map<(BodyId, Class), Answer>,
}

impl Sets {
    /// What holds if the input ends in this state, while guards see `next`.
    pub(super) fn ending(&mut self, tables: &Tables, body: BodyId, next: Class) -> Answer {
        if let Some(&known) = self.endings.get(&(body, next)) {
            return known;
        }
        let (ending, underflows) =
            close_at_end(tables, &self.contexts, self.bodies.get(body.0), next);
        let pop = (!underflows.is_empty()).then(|| self.intern(underflows));
        self.endings.insert((body, next), (ending, pop));
        (ending, pop)
    }

    /// The state of these items, each in its simplest form.
    fn body(&mut self, transducer: &Transducer, items: &[Item]) -> BodyId {
        let (mut body, mut settled) = (Vec::with_capacity(items.len()), Vec::new());
        for &Item { dot, context } in items {
            match dot {
                Dot::At(state) => {
                    self.contexts
                        .settle(transducer, (state, context), &mut settled);
                    let item = |(state, context)| Item {
                        dot: Dot::At(state),
                        context,
                    };
                    body.extend(settled.drain(..).map(item));
                }
                Dot::InMatch(state) => {
                    body.push(Item {
                        dot,
                        context: self.contexts.trim(transducer, context, state),
                    });
                }
                Dot::Begin(_) => body.push(Item { dot, context }),
            }
        }
        self.intern(body)
    }

    fn intern(&mut self, mut items: Vec<Item>) -> BodyId {
        items.order();
        items.dedup();
        BodyId(self.bodies.intern(&items))
    }

    fn fits(&self, body: BodyId) -> bool {
        self.width(body) <= MAX_WIDTH && self.depth(body) <= MAX_DEPTH
    }

    /// The state of the closure's scanned items.
    fn scanned(&mut self, transducer: &Transducer) -> BodyId {
        let mut items = core::mem::take(&mut self.closure.scanned);
        if items.iter().any(|item| item.context == THIS) {
            let here = self.contexts.make(transducer, &self.closure.waiters);
            items
                .iter_mut()
                .filter(|item| item.context == THIS)
                .for_each(|item| item.context = here);
        }
        let body = self.body(transducer, &items);
        self.closure.scanned = items;
        body
    }

    fn rebase(
        &mut self,
        transducer: &Transducer,
        body: BodyId,
        from: ContextId,
        to: ContextId,
    ) -> BodyId {
        let mut done = Map::from_iter([(from, to)]);
        let mut items = self.bodies.get(body.0).to_vec();
        for item in &mut items {
            item.context = self.contexts.rebase(transducer, item.context, &mut done);
        }
        self.body(transducer, &items)
    }

    /// The contexts that lie on every chain of parents from the state's items down to the ground,
    /// from the bottom up. A state can be split only at one of these.
    fn bottlenecks(&self, body: BodyId) -> Vec<ContextId> {
        let ranked = |context| (self.contexts.depth(context), context);
        let mut frontier: Vec<_> = self
            .bodies
            .get(body.0)
            .iter()
            .map(|item| ranked(item.context))
            .collect();
        let mut found = Vec::new();
        loop {
            frontier.order();
            frontier.dedup();
            let Some((1.., deepest)) = frontier.pop() else {
                break;
            };
            if frontier.is_empty() {
                found.push(deepest);
            }
            let parents = self
                .contexts
                .waiters(deepest)
                .iter()
                .map(|waiter| waiter.parent);
            frontier.extend(parents.filter(|&parent| parent != THIS).map(ranked));
        }
        found.reverse();
        found
    }
}

impl Semantics for Sets {
    const LINKED: bool = false;

    fn begin(&mut self, start: StartId) -> BodyId {
        self.intern(
            [Item {
                dot: Dot::Begin(start),
                context: GROUND,
            }]
            .into(),
        )
    }

    fn step(&mut self, tables: &Tables, body: BodyId, look: Look<'_>, work: &mut usize) -> Step {
        let complete = self
            .closure
            .run(tables, &self.contexts, self.bodies.get(body.0), look);
        let closure = &self.closure;
        *work += ITEM_WORK
            * (closure.items.len()
                + closure.completions
                + core::mem::take(&mut self.contexts.work));
        let links = LinksId::default();
        if !complete {
            Step::GiveUp
        } else if let Some(matcher) = closure.unasked {
            Step::Ask(matcher)
        } else if !closure.underflows.is_empty() && closure.scanned.is_empty() {
            // Nothing here can take the terminal, so only the items that return into the page are
            // kept. That keeps the states small when many pages are popped in a row.
            let item = |&state| Item {
                dot: Dot::At(state),
                context: PAGED,
            };
            Step::Pop(
                self.intern(closure.underflows.iter().map(item).collect()),
                links,
            )
        } else if !closure.underflows.is_empty() {
            Step::Pop(body, links)
        } else if look.class == tables.alphabet.end() && closure.accepts {
            let accept = Item {
                dot: Dot::At(ACCEPT),
                context: GROUND,
            };
            Step::Consume(self.intern([accept].into()), links)
        } else if look.class == tables.alphabet.end() || closure.scanned.is_empty() {
            Step::Reject
        } else {
            let next = self.scanned(&tables.transducer);
            if self.fits(next) {
                Step::Consume(next, links)
            } else {
                Step::GiveUp
            }
        }
    }

    fn leave_match(&mut self, tables: &Tables, body: BodyId) -> BodyId {
        let mut items = self.bodies.get(body.0).to_vec();
        for item in &mut items {
            if let Dot::InMatch(state) = item.dot {
                item.dot = Dot::At(state);
            }
        }
        self.body(&tables.transducer, &items)
    }

    fn split(&mut self, tables: &Tables, body: BodyId) -> Option<(PageId, Seam)> {
        let recursive_rule = |context| -> Option<(ContextId, RuleId)> {
            let mut rules = self
                .contexts
                .waiters(context)
                .iter()
                .map(|waiter| waiter.rule);
            Some((
                context,
                rules.find(|&rule| tables.program.rule(rule).recursive)?,
            ))
        };
        let (contexts, rules): (Vec<_>, Vec<_>) = self
            .bottlenecks(body)
            .into_iter()
            .filter_map(recursive_rule)
            .unzip();
        let page = contexts[paging::levels_to_split(&rules)? - 1];
        let body = self.rebase(&tables.transducer, body, page, PAGED);
        Some((PageId(page.0), Seam { body, width: None }))
    }

    fn join(&mut self, tables: &Tables, page: PageId, body: BodyId) -> Option<Seam> {
        let body = self.rebase(&tables.transducer, body, PAGED, ContextId(page.0));
        self.fits(body).then_some(Seam { body, width: None })
    }

    fn width(&self, body: BodyId) -> usize {
        self.bodies.get(body.0).len()
    }

    fn depth(&self, body: BodyId) -> u32 {
        let depths = self
            .bodies
            .get(body.0)
            .iter()
            .map(|item| self.contexts.depth(item.context));
        depths.max().unwrap_or(0)
    }

    fn page_depth(&self, page: PageId) -> u32 {
        self.contexts.depth(ContextId(page.0))
    }

    fn retain(&mut self, body: &mut BodyId, pages: &mut [PageId]) {
        let old = core::mem::take(self);
        let mut done = Map::default();
        let mut import = |context| self.contexts.import(&old.contexts, context, &mut done);
        for page in pages {
            page.0 = import(ContextId(page.0)).0;
        }
        let items = old.bodies.get(body.0).iter();
        let items = items
            .map(|&item| Item {
                context: import(item.context),
                ..item
            })
            .collect();
        *body = self.intern(items);
    }

    fn bytes(&self) -> usize {
        self.bodies.bytes() + self.contexts.bytes() + self.endings.allocation_size()
    }
}
