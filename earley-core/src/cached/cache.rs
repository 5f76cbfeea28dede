//! The states behind the transition table, and how a miss fills it in.

use alloc::vec::Vec;
use core::cell::Cell;

use earley_tables::{Class, MatcherId, StartId, Tables};

use super::intern::{Interner, vec_bytes};
use super::paging;
use super::semantics::{BodyId, LinksId, Look, PageId, Seam, Semantics, Step};
use super::table::{ActionId, Row, Table, Target, Transition};
use crate::hash::Map;

/// The size at which a cache is evicted whatever its limit. It keeps the offsets of rows well below
/// the values that a [`Transition`] reserves, with room to finish the current step.
const MAX_BYTES: usize = 1 << 30;

/// What a state does on a class. All but `Goto` are too involved for the inner loop.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Goto(Row),
    /// Consumes the terminal, pushes a page of this depth, and goes on in the top that is left.
    Push {
        page: PageId,
        depth: u32,
        width: Option<u32>,
        next: Row,
    },
    /// Joins the topmost page to this body, and tries the same terminal again.
    Pop(BodyId),
    /// Calls a matcher, and tries the same terminal again in a state that knows the answer.
    Ask {
        matcher: MatcherId,
        matched: Row,
        unmatched: Row,
    },
    Reject,
    GiveUp,
}

/// An action that the table refers to, and how often it has been taken.
struct Special {
    action: Action,
    /// For a push that may be undone, the state before it was split.
    unsplit: Option<BodyId>,
    uses: u16,
}

/// What a row of the table stands for.
#[derive(Clone, Copy)]
struct State {
    body: BodyId,
    /// What the matchers have said at this position, as a number in `Cache::answers`.
    answers: u32,
    looping: Looping,
}

/// Whether a state skips runs of bytes.
#[derive(Clone, Copy)]
enum Looping {
    NotYet,
    /// It does so for the steps to itself that have these links, by this transition.
    Taken(LinksId, Transition),
    /// Its runs were too short.
    Dropped,
}

/// The result of joining a page to a state.
#[derive(Clone, Copy)]
pub(super) struct Joined {
    pub(super) row: Row,
    pub(super) width: Option<u32>,
    pub(super) depth: u32,
}

/// As much of the automaton as inputs have needed so far.
pub(super) struct Cache<S> {
    pub(super) table: Table,
    pub(super) semantics: S,
    /// The limit on its size in the current parse.
    pub(super) limit: usize,
    /// The depth of the deepest state.
    pub(super) deepest: u32,
    /// The work that misses have cost and that the run has not yet paid its meter for.
    pub(super) work: usize,
    /// The size as of the last miss.
    pub(super) bytes: usize,
    /// What the last eviction had to keep, if there has been one in this parse.
    kept_bytes: Option<usize>,
    /// Whether a parse has ended by emptying it.
    pub(super) has_overflowed: bool,

    /// The buffer for [`Look::alike`].
    alike: Vec<u64>,
    states: Vec<State>,
    rows: Map<(BodyId, u32), Row>,
    starts: Vec<Option<Row>>,
    actions: Vec<Special>,
    answers: Interner<(MatcherId, bool)>,
    /// The transition that a consuming step to each body turns into. It is a push if that body is
    /// split.
    arrivals: Map<BodyId, Transition>,
    /// The transition that pops a page and joins it to each body.
    pops: Map<BodyId, Transition>,
    joins: Map<(PageId, BodyId), Joined>,
    match_ends: Map<Row, Row>,
}

impl<S: Semantics> Cache<S> {
    #[cold]
    pub(super) fn new(tables: &Tables) -> Self {
        Self {
            table: Table::new(&tables.alphabet, S::LINKED),
            semantics: S::default(),
            limit: 0,
            deepest: 0,
            work: 0,
            bytes: 0,
            kept_bytes: None,
            has_overflowed: false,

            alike: Vec::new(),
            states: Vec::new(),
            rows: Map::default(),
            starts: alloc::vec![None; tables.starts.len()],
            actions: Vec::new(),
            answers: Interner::default(),
            arrivals: Map::default(),
            pops: Map::default(),
            joins: Map::default(),
            match_ends: Map::default(),
        }
    }

    #[inline]
    pub(super) fn start(&mut self, start: StartId) -> Row {
        self.starts[start.index()].unwrap_or_else(|| {
            let body = self.semantics.begin(start);
            let row = self.row(body, 0);
            *self.starts[start.index()].insert(row)
        })
    }

    pub(super) fn body(&self, row: Row) -> BodyId {
        self.states[self.table.state(row)].body
    }

    fn row(&mut self, body: BodyId, answers: u32) -> Row {
        *self.rows.entry((body, answers)).or_insert_with(|| {
            let row = self.table.add_row(self.states.len() as u32);
            self.states.push(State {
                body,
                answers,
                looping: Looping::NotYet,
            });
            self.deepest = self.deepest.max(self.semantics.depth(body));
            self.work += self.table.classes() / 8;
            row
        })
    }

    /// What a state does on a class, with the step's links.
    #[inline(always)]
    pub(super) fn action(&mut self, tables: &Tables, row: Row, class: Class) -> (Action, LinksId) {
        let action = loop {
            match self.table.get(row, class).target() {
                Target::Row(next) => break Action::Goto(next),
                Target::Loop => {
                    if self.table.review_loop(row, self.table.get(row, class)) {
                        self.states[self.table.state(row)].looping = Looping::Dropped;
                    }
                    break Action::Goto(row);
                }
                Target::Action(id) => break self.take_action((row, class), id),
                Target::Unknown => self.miss(tables, row, class),
            }
        };
        (
            action,
            if S::LINKED {
                self.table.links(row, class)
            } else {
                LinksId::default()
            },
        )
    }

    #[inline]
    fn take_action(&mut self, cell: (Row, Class), id: ActionId) -> Action {
        let special = &mut self.actions[id.index()];
        special.uses = special.uses.saturating_add(1);
        match special.unsplit {
            Some(whole) if special.uses > paging::HOT_PUSHES => self.undo_push(cell, id, whole),
            _ => special.action,
        }
    }

    #[cold]
    fn undo_push(&mut self, cell: (Row, Class), id: ActionId, whole: BodyId) -> Action {
        if !self.rows.contains_key(&(whole, 0)) && !paging::has_room(self.states.len(), self.limit)
        {
            self.actions[id.index()].unsplit = None;
            return self.actions[id.index()].action;
        }
        let next = self.row(whole, 0);
        self.table.set(cell.0, cell.1, Transition::to_row(next));
        self.arrivals.insert(whole, Transition::to_row(next));
        self.measure();
        Action::Goto(next)
    }

    /// Works out one transition, and stores it for every class that the step treats in the same
    /// way.
    #[cold]
    fn miss(&mut self, tables: &Tables, row: Row, class: Class) {
        let alphabet = &tables.alphabet;
        let mut alike = core::mem::take(&mut self.alike);
        alike.clear();
        alike.resize(alphabet.set_words(), u64::MAX);
        let (mut transition, links) = self.work_out(tables, row, class, &mut alike);
        // A lexer's tokens are taken one by one, so there is no run of them to skip.
        if transition.row() == Some(row) && tables.lexer.is_none() {
            transition = self.as_loop(row, links).unwrap_or(transition);
        }

        self.table
            .fill(alphabet, (row, class), &alike, transition, links);
        self.alike = alike;
        self.measure();
    }

    fn work_out(
        &mut self,
        tables: &Tables,
        row: Row,
        class: Class,
        alike: &mut [u64],
    ) -> (Transition, LinksId) {
        let state = self.states[self.table.state(row)];
        let look = Look {
            class,
            answers: self.answers.get(state.answers),
            alike: Cell::from_mut(alike).as_slice_of_cells(),
        };
        let action = match self
            .semantics
            .step(tables, state.body, look, &mut self.work)
        {
            Step::Consume(body, links) => return (self.arrival(tables, body), links),
            Step::Pop(body, links) => return (self.pop(body), links),
            Step::Ask(matcher) => {
                let [matched, unmatched] = [true, false].map(|answer| {
                    let answers = [self.answers.get(state.answers), &[(matcher, answer)]].concat();
                    let answers = self.answers.intern(&answers);
                    self.row(state.body, answers)
                });
                Action::Ask {
                    matcher,
                    matched,
                    unmatched,
                }
            }
            Step::Reject => Action::Reject,
            Step::GiveUp => Action::GiveUp,
        };
        (self.add_action(action, None), LinksId::default())
    }

    fn arrival(&mut self, tables: &Tables, body: BodyId) -> Transition {
        if let Some(&transition) = self.arrivals.get(&body) {
            return transition;
        }
        let transition = match self.semantics.split(tables, body) {
            Some((page, Seam { body: top, width })) => {
                let (depth, next) = (self.semantics.page_depth(page), self.row(top, 0));
                // `paging` says why the threads' push over tokens is never undone.
                let optional = !(S::LINKED && tables.lexer.is_some())
                    && paging::is_optional(self.semantics.width(body), self.semantics.depth(body));
                self.add_action(
                    Action::Push {
                        page,
                        depth,
                        width,
                        next,
                    },
                    optional.then_some(body),
                )
            }
            None => Transition::to_row(self.row(body, 0)),
        };
        self.arrivals.insert(body, transition);
        transition
    }

    fn pop(&mut self, top: BodyId) -> Transition {
        if let Some(&transition) = self.pops.get(&top) {
            return transition;
        }
        let transition = self.add_action(Action::Pop(top), None);
        self.pops.insert(top, transition);
        transition
    }

    fn add_action(&mut self, action: Action, unsplit: Option<BodyId>) -> Transition {
        self.actions.push(Special {
            action,
            unsplit,
            uses: 0,
        });
        Transition::to_action(ActionId::new(self.actions.len() - 1))
    }

    /// The transition by the state's loop, unless that is for other links or has been dropped.
    fn as_loop(&mut self, row: Row, links: LinksId) -> Option<Transition> {
        let state = &mut self.states[self.table.state(row)];
        if let Looping::NotYet = state.looping {
            let counts = !self.semantics.is_idempotent(state.body, links);
            let transition = self.table.add_loop(counts);
            state.looping = Looping::Taken(links, transition);
        }
        match state.looping {
            Looping::Taken(own, transition) if own == links => Some(transition),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn join(&mut self, tables: &Tables, page: PageId, top: BodyId) -> Option<Joined> {
        match self.joins.get(&(page, top)) {
            Some(&joined) => Some(joined),
            None => self.join_anew(tables, page, top),
        }
    }

    #[cold]
    fn join_anew(&mut self, tables: &Tables, page: PageId, top: BodyId) -> Option<Joined> {
        let Seam { body, width } = self.semantics.join(tables, page, top)?;
        let joined = Joined {
            row: self.row(body, 0),
            width,
            depth: self.semantics.page_depth(page),
        };
        self.joins.insert((page, top), joined);
        self.measure();
        Some(joined)
    }

    pub(super) fn leave_match(&mut self, tables: &Tables, row: Row) -> Row {
        self.match_ends.get(&row).copied().unwrap_or_else(|| {
            let body = self.semantics.leave_match(tables, self.body(row));
            let next = self.row(body, 0);
            self.match_ends.insert(row, next);
            next
        })
    }

    fn measure(&mut self) {
        self.bytes = self.table.bytes()
            + vec_bytes(&self.states)
            + vec_bytes(&self.actions)
            + self.rows.allocation_size()
            + self.arrivals.allocation_size()
            + self.pops.allocation_size()
            + self.joins.allocation_size()
            + self.semantics.bytes();
    }

    /// Whether it is time to evict. A deep parse may have to keep more than the limit. The cache
    /// may then grow to twice what was kept, so that it is not copied again on every step.
    #[inline]
    pub(super) fn is_full(&self, limit: usize) -> bool {
        self.bytes > limit.min(MAX_BYTES) && self.bytes > 2 * self.kept_bytes.unwrap_or(0)
    }

    /// Forgets everything that a parse at `row`, above `pages`, can do without.
    #[cold]
    pub(super) fn evict(&mut self, tables: &Tables, row: &mut Row, pages: &mut [PageId]) {
        let mut body = self.body(*row);
        let mut semantics = core::mem::take(&mut self.semantics);
        *self = Self {
            limit: self.limit,
            work: self.work + pages.len(),
            ..Self::new(tables)
        };
        semantics.retain(&mut body, pages);
        self.semantics = semantics;
        *row = self.row(body, 0);
        self.measure();
        self.kept_bytes = Some(self.bytes + size_of_val(pages));
    }

    /// Ends a parse. A cache that was evicted during it, or that is over its limit, is emptied.
    #[inline]
    pub(super) fn settle(&mut self, tables: &Tables, limit: usize) {
        if self.kept_bytes.is_some() || self.bytes > limit {
            *self = Self::new(tables);
            self.has_overflowed = true;
        }
    }
}
