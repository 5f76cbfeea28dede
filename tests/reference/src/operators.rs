//! Random operator tables, and a shunting-yard parser for them.
//!
//! An expression is `n`, an expression in parentheses, or operators applied to expressions. All
//! its nodes have rule 0.

use crate::random::Dice;
use crate::tree::{Node, Tree};

/// Where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// Between its operands.
    Infix,
    /// After its operand.
    Postfix,
}

/// How the operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// The earlier applies first.
    Left,
    /// The later applies first.
    Right,
    /// Two may not contend for an operand.
    Neither,
}

/// An operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// How it is written. A prefix operator may share this with one that is not.
    pub symbol: u8,
    /// Where it stands.
    pub fixity: Fixity,
    /// Higher levels bind tighter.
    pub level: u32,
    /// The same for all of one level.
    pub grouping: Grouping,
}

/// The symbol of an infix operator that may be left out, as in `2 x` for `2 * x`.
pub const OPTIONAL: u8 = b'_';

/// Operators, in the order of their alternatives.
#[derive(Clone, Debug)]
pub struct Table(pub Vec<Operator>);

impl Table {
    /// Up to six operators on up to five levels.
    pub fn random(dice: &mut Dice<'_>) -> Self {
        use {Fixity::*, Grouping::*};
        let groupings = [(); 5].map(|()| dice.pick(&[Left, Left, Right, Neither]));
        let mut next_symbol = [b'*'; 2];
        let operators = (0..1 + dice.below(6)).map(|_| {
            let fixity = dice.pick(&[Prefix, Infix, Infix, Postfix]);
            let symbol = &mut next_symbol[usize::from(fixity == Prefix)];
            *symbol += 1;
            let level = dice.below(groupings.len());
            Operator {
                symbol: *symbol - 1,
                fixity,
                level: level as u32,
                grouping: groupings[level],
            }
        });
        Self(operators.collect())
    }

    /// A random table with the [`OPTIONAL`] operator in it.
    pub fn with_optional(dice: &mut Dice<'_>) -> Self {
        let Self(mut operators) = Self::random(dice);
        let optional = Operator {
            symbol: OPTIONAL,
            fixity: Fixity::Infix,
            ..dice.pick(&operators)
        };
        operators.insert(dice.below(operators.len() + 1), optional);
        // Beside an empty operator, `n!n` is ambiguous if `!` is both postfix and prefix.
        for operator in operators.iter_mut().filter(|o| o.fixity == Fixity::Postfix) {
            operator.symbol += b'A' - b'*';
        }
        Self(operators)
    }

    /// An expression with about `length` symbols, well formed but for [`Grouping::Neither`].
    pub fn expression(&self, dice: &mut Dice<'_>, length: usize) -> Vec<u8> {
        let (mut text, mut depth, mut wants_operand) = (Vec::new(), 0, true);
        for _ in 0..4 * length {
            let operator = dice.pick(&self.0);
            let symbol = match (wants_operand, operator.fixity, dice.below(6)) {
                _ if text.len() >= length => break,
                (true, _, 0) => b'(',
                (true, Fixity::Prefix, 1..=4) => operator.symbol,
                (true, ..) => b'n',
                (false, _, 0 | 1) if depth > 0 => b')',
                (false, Fixity::Prefix, _) => continue,
                (false, ..) => operator.symbol,
            };
            depth = depth + usize::from(symbol == b'(') - usize::from(symbol == b')');
            wants_operand = match symbol {
                b'(' => true,
                b'n' | b')' => false,
                _ => operator.fixity != Fixity::Postfix,
            };
            if symbol != OPTIONAL || dice.one_in(3) {
                text.push(symbol);
            }
        }
        text.extend(wants_operand.then_some(b'n'));
        text.extend(std::iter::repeat_n(b')', depth));
        text
    }

    /// The one tree of `input`, if it is an expression.
    pub fn parse(&self, input: &[u8]) -> Option<Tree> {
        let mut yard = Yard::default();
        let mut wants_operand = true;
        for (at, &symbol) in input.iter().enumerate() {
            // After an operand, the optional operator is assumed only if nothing else can go on.
            let goes_on = |o: &Operator| o.symbol == symbol && o.fixity != Fixity::Prefix;
            if !wants_operand && symbol != b')' && !self.0.iter().any(goes_on) {
                yard.take(*self.0.iter().find(|o| o.symbol == OPTIONAL)?, at)?;
                wants_operand = true;
            }
            wants_operand = match (wants_operand, symbol) {
                (true, b'n') => {
                    yard.join(0, Some(at), Some(at + 1));
                    false
                }
                (true, b'(') => {
                    yard.pending.push((None, at));
                    true
                }
                (false, b')') => {
                    yard.reduce_before(None)?;
                    let (_, start) = yard.pending.pop()?;
                    yard.join(1, Some(start), Some(at + 1));
                    false
                }
                _ => {
                    let fits = |o: &&Operator| (o.fixity == Fixity::Prefix) == wants_operand;
                    let operator = *self.0.iter().filter(fits).find(|o| o.symbol == symbol)?;
                    yard.take(operator, at)?;
                    operator.fixity != Fixity::Postfix
                }
            };
        }
        (!wants_operand).then(|| yard.reduce_before(None))??;
        yard.pending
            .is_empty()
            .then(|| Tree(yard.operands.concat()))
    }
}

#[derive(Default)]
struct Yard {
    operands: Vec<Vec<Node>>,
    /// Operators that lack their right operand, or open parentheses, with their offsets.
    pending: Vec<(Option<Operator>, usize)>,
}

impl Yard {
    fn take(&mut self, operator: Operator, at: usize) -> Option<()> {
        if operator.fixity != Fixity::Prefix {
            self.reduce_before(Some(operator))?;
        }
        match operator.fixity {
            Fixity::Postfix => self.join(1, None, Some(at + 1)),
            _ => self.pending.push((Some(operator), at)),
        }
        Some(())
    }

    /// Applies the pending operators that win the last operand from `next`.
    fn reduce_before(&mut self, next: Option<Operator>) -> Option<()> {
        while let Some(&(Some(top), at)) = self.pending.last() {
            match next {
                Some(next) if next.level > top.level => break,
                Some(next) if next.level == top.level => match top.grouping {
                    Grouping::Left => {}
                    Grouping::Right => break,
                    Grouping::Neither => return None,
                },
                _ => {}
            }
            self.pending.pop();
            match top.fixity {
                Fixity::Prefix => self.join(1, Some(at), None),
                _ => self.join(2, None, None),
            }
        }
        Some(())
    }

    /// Puts the last `count` operands under a node, which by default spans just them.
    fn join(&mut self, count: usize, start: Option<usize>, end: Option<usize>) {
        let children = self.operands.split_off(self.operands.len() - count);
        let node = Node {
            rule: 0,
            start: start.unwrap_or_else(|| children[0][0].start),
            end: end.unwrap_or_else(|| children[count - 1][0].end),
            descendants: children.iter().map(Vec::len).sum(),
        };
        self.operands.push([vec![node], children.concat()].concat());
    }
}
