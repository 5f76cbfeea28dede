//! Where, among its other derivations, a unit's empty ones stand.
//!
//! That is the place of the first that needs no lookahead to pass, or else of the last of all.
//! With no lookahead in the grammar it is simply the place of the first.

use crate::bnf::{Nonterminal, Production, Symbol};
use crate::chart::Chart;

/// The production taken at each nonterminal that has several, in leftmost order.
pub(crate) type Choices = Vec<usize>;

/// The nonterminals that derive the empty word.
struct Empty {
    through_lookahead: bool,
    members: Vec<bool>,
}

impl Empty {
    fn new(chart: &Chart<'_>, through_lookahead: bool) -> Self {
        let all = &chart.bnf.productions;
        let mut this = Self {
            through_lookahead,
            members: vec![false; all.len()],
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (owner, productions) in all.iter().enumerate() {
                if !this.members[owner] && productions.iter().any(|p| this.has(chart, p)) {
                    (this.members[owner], grew) = (true, true);
                }
            }
        }
        this
    }

    fn has(&self, chart: &Chart<'_>, production: &Production) -> bool {
        let is_empty = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(_) | Symbol::Matcher(_) => false,
            Symbol::NotBefore(..) => self.through_lookahead,
            Symbol::Call(callee) => self.members[callee],
            Symbol::Event(_) | Symbol::Seal | Symbol::IsSealed(_) => true,
        };
        production.symbols.iter().all(is_empty) && chart.holds(production.condition, 0, 0)
    }
}

pub(crate) struct Ranks<'a> {
    chart: &'a Chart<'a>,
    surely: Empty,
    possibly: Empty,
}

impl<'a> Ranks<'a> {
    pub(crate) fn new(chart: &'a Chart<'a>) -> Self {
        Self {
            chart,
            surely: Empty::new(chart, false),
            possibly: Empty::new(chart, true),
        }
    }

    pub(crate) fn can_be_empty(&self, unit: Nonterminal) -> bool {
        self.possibly.members[unit]
    }

    /// The choices of that derivation. There is none if a cycle makes ever better ones.
    pub(crate) fn of(&self, unit: Nonterminal) -> Option<Choices> {
        self.choices(unit, &self.surely, &[])
    }

    fn choices(&self, owner: Nonterminal, outer: &Empty, open: &[Nonterminal]) -> Option<Choices> {
        if open.contains(&owner) {
            return None;
        }
        let bnf = self.chart.bnf;
        let empty = match bnf.units.contains(&owner) {
            false => outer,
            true if self.surely.members[owner] => &self.surely,
            true => &self.possibly,
        };
        let productions = bnf.productions[owner].iter().enumerate();
        let mut fitting = productions.filter(|(_, p)| empty.has(self.chart, p));
        let (index, production) = match empty.through_lookahead {
            false => fitting.next()?,
            true => fitting.next_back()?,
        };
        let mut choices = Choices::from_iter(bnf.is_choice(owner).then_some(index));
        for symbol in &production.symbols {
            if let Symbol::Call(callee) = *symbol {
                choices.extend(self.choices(callee, empty, &[open, &[owner]].concat())?);
            }
        }
        Some(choices)
    }
}
