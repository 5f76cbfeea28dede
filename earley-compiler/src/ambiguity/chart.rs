//! A plain Earley recogniser over the program, for the few short inputs that the search proposes.
//!
//! The macro has no engine, and yet must know which tokens the grammar allows at a place, and which
//! tree `parse` takes.

use earley_tables::{Class, Op, OpId, RuleId, StartId, Tables};

use super::shortest::successors;
use super::table::{Table, key};

/// An op, and where its rule began.
type Item = (OpId, u32);

/// What holds at one place, given the terminal that comes next.
#[derive(Default)]
struct Column {
    /// The rules that are called here, each with the item that goes on after it.
    calls: Vec<(RuleId, Item)>,
    /// The rules that end here, each with where it began.
    ended: Vec<(RuleId, u32)>,
    /// The items after the terminal.
    scanned: Vec<Item>,
}

pub(super) struct Chart<'t> {
    pub(super) tables: &'t Tables,
    pub(super) start: RuleId,
    pub(super) input: Vec<Class>,
    /// By place: the rules that begin there, each with where it can end.
    pub(super) spans: Vec<Vec<(RuleId, usize)>>,
    /// How many more steps it may take. With none left, it takes no terminal.
    pub(super) fuel: usize,
    columns: Vec<Column>,
}

impl<'t> Chart<'t> {
    pub(super) fn new(tables: &'t Tables, start: StartId, fuel: usize) -> Self {
        Self {
            tables,
            start: tables.starts[start.index()].rule,
            input: Vec::new(),
            spans: Vec::new(),
            fuel,
            columns: Vec::new(),
        }
    }

    /// Whether a terminal of this class, or the end of the input, can come next.
    pub(super) fn takes(&mut self, class: Class) -> bool {
        let column = self.column(class);
        self.goes_on(&column, class)
    }

    /// Reads a terminal, or the end of the input, unless it cannot come next.
    pub(super) fn read(&mut self, class: Class) -> Option<()> {
        let column = self.column(class);
        self.goes_on(&column, class).then_some(())?;
        self.spans.push(Vec::new());
        for &(rule, origin) in &column.ended {
            self.spans[origin as usize].push((rule, self.input.len()));
        }
        self.input.push(class);
        self.columns.push(column);
        Some(())
    }

    fn goes_on(&self, column: &Column, class: Class) -> bool {
        let is_end = class == self.tables.alphabet.end();
        self.fuel > 0
            && (!column.scanned.is_empty() || is_end && column.ended.contains(&(self.start, 0)))
    }

    fn column(&mut self, class: Class) -> Column {
        let (program, alphabet) = (&self.tables.program, &self.tables.alphabet);
        let here = self.columns.len() as u32;
        let mut pending = match self.columns.last() {
            Some(last) => last.scanned.clone(),
            None => vec![(program.rule(self.start).entry, 0)],
        };
        let (mut column, mut seen) = (Column::default(), Table::new());
        while let Some((id, origin)) = pending.pop().filter(|_| self.fuel > 0) {
            self.fuel -= 1;
            if !seen.insert(key(id.0, origin)) {
                continue;
            }
            match program.op(id) {
                Op::Scan { set, next, .. } if alphabet.contains(set, class) => {
                    column.scanned.push((next, origin));
                }
                Op::Guard { set, .. } if alphabet.contains(set, class) => {}
                Op::Scan { .. } | Op::Match { .. } => {}
                Op::Call { rule, next } => {
                    let callee = program.rule(rule);
                    if callee.nullable || alphabet.contains(callee.first, class) {
                        column.calls.push((rule, (next, origin)));
                        pending.push((callee.entry, here));
                    }
                    if callee.nullable && column.ended.contains(&(rule, here)) {
                        pending.push((next, origin));
                    }
                }
                Op::Return => {
                    let rule = program.owner(id);
                    column.ended.push((rule, origin));
                    let calls = &self.columns.get(origin as usize).unwrap_or(&column).calls;
                    self.fuel = self.fuel.saturating_sub(calls.len() / 8);
                    for &(called, item) in calls {
                        if called.0 == rule.0 {
                            pending.push(item);
                        }
                    }
                }
                op => pending.extend(
                    successors(op)
                        .into_iter()
                        .flatten()
                        .map(|next| (next, origin)),
                ),
            }
        }
        column
    }
}
