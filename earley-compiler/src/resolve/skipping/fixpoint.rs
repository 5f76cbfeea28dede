//! Answers questions about rules that depend on each other, without recursing from rule to rule.

use core::hash::Hash;
use std::collections::VecDeque;

use crate::hash::Map;

/// How many answers may be worked out in all. Beyond that the search gives up, and warns of nothing.
const BUDGET: usize = 20_000;

/// The best answer so far to each question. When one changes, those that used it are asked again.
pub(super) struct Fixpoint<Q, A> {
    indices: Map<Q, usize>,
    entries: Vec<Entry<Q, A>>,
    pending: VecDeque<usize>,
    /// The entry that is being worked out.
    current: Option<usize>,
    steps: usize,
}

struct Entry<Q, A> {
    question: Q,
    answer: A,
    users: Vec<usize>,
    is_pending: bool,
}

impl<Q: Copy + Eq + Hash, A: Default + PartialEq> Fixpoint<Q, A> {
    pub fn new() -> Self {
        Self {
            indices: Map::default(),
            entries: Vec::new(),
            pending: VecDeque::new(),
            current: None,
            steps: 0,
        }
    }

    /// The answer so far. A new question has the default one, and is put on the list.
    pub fn ask(&mut self, question: Q) -> &A {
        let index = *self.indices.entry(question).or_insert_with(|| {
            self.pending.push_back(self.entries.len());
            self.entries.push(Entry {
                question,
                answer: A::default(),
                users: Vec::new(),
                is_pending: true,
            });
            self.entries.len() - 1
        });
        let entry = &mut self.entries[index];
        if entry.users.last() != self.current.as_ref() {
            entry.users.extend(self.current);
        }
        &entry.answer
    }

    /// The next question to work out. Its answer goes to [`Self::settle`].
    pub fn next(&mut self) -> Option<Q> {
        self.steps += 1;
        self.current = self.pending.pop_back().filter(|_| self.steps <= BUDGET);
        let entry = &mut self.entries[self.current?];
        entry.is_pending = false;
        Some(entry.question)
    }

    pub fn settle(&mut self, answer: A) {
        let Some(current) = self
            .current
            .take()
            .filter(|&at| self.entries[at].answer != answer)
        else {
            return;
        };
        self.entries[current].answer = answer;
        for user in core::mem::take(&mut self.entries[current].users) {
            if !core::mem::replace(&mut self.entries[user].is_pending, true) {
                // Last in line, so that a rule waits for all that it calls, and is not redone for each.
                self.pending.push_front(user);
            }
        }
    }

    /// Whether the budget ran out, so that the answers are not to be trusted.
    pub fn gave_up(&self) -> bool {
        self.steps > BUDGET
    }
}
