//! Inputs worth trying on a grammar.

use std::collections::BTreeSet;

use crate::bnf::{Production, Symbol};
use crate::parser::Reference;
use crate::random::Dice;

impl Reference {
    /// Every string of the grammar's terminals, shortest first, up to `count` of them.
    pub fn short_inputs(&self, count: usize) -> Vec<Vec<u8>> {
        let letters: Vec<_> = self
            .letters()
            .into_iter()
            .map(|l| self.encode(&[l]))
            .collect();
        let mut inputs = vec![Vec::new()];
        let mut stem = 0;
        while inputs.len() < count {
            for letter in &letters {
                inputs.push([&inputs[stem][..], letter].concat());
            }
            stem += 1;
        }
        inputs.truncate(count);
        inputs
    }

    /// A sentence of up to about `length` terminals. Conditions such as `Except` may reject it.
    pub fn sentence(&self, dice: &mut Dice<'_>, length: usize) -> Vec<u8> {
        self.encode(&self.sample(dice, length))
    }

    /// A sentence with one mistake, which may leave it a sentence.
    pub fn near_sentence(&self, dice: &mut Dice<'_>, length: usize) -> Vec<u8> {
        let mut terminals = self.sample(dice, length);
        let at = dice.below(terminals.len() + 1);
        let end = terminals.len().min(at + 1);
        let letter = match dice.below(8) {
            0 => dice.pick(&[0, 0x7A, 0x7F, 0x80, 0xFF]),
            _ => dice.pick(&self.letters()),
        };
        match dice.below(5) {
            0 => terminals.insert(at, letter),
            1 => drop(terminals.drain(at..end)),
            2 => drop(terminals.splice(at..end, [letter])),
            3 => terminals.truncate(at),
            _ => terminals.extend_from_within(at..),
        }
        self.encode(&terminals)
    }

    /// The lowest terminal of every class in the grammar.
    fn letters(&self) -> Vec<u32> {
        let mut letters = BTreeSet::new();
        let productions = self.bnf.productions.iter().flatten();
        for symbol in productions.flat_map(|production| &production.symbols) {
            match symbol {
                Symbol::Terminal(ranges) => letters.extend([ranges[0].0]),
                Symbol::Matcher(_) => letters.extend([0x61, 0x62]),
                _ => {}
            }
        }
        if letters.is_empty() {
            letters.insert(0x61);
        }
        letters.into_iter().collect()
    }

    fn encode(&self, terminals: &[u32]) -> Vec<u8> {
        if self.bnf.bytes {
            return terminals.iter().map(|&octet| octet as u8).collect();
        }
        let text: String = terminals
            .iter()
            .filter_map(|&t| char::from_u32(t))
            .collect();
        text.into_bytes()
    }

    /// Lopsided odds, drawn anew for each sentence, give long runs and deep nesting.
    fn sample(&self, dice: &mut Dice<'_>, length: usize) -> Vec<u32> {
        let bnf = &self.bnf;
        let mut weigh = |_: &Production| dice.pick(&[1, 1, 2, 20, 400]);
        let weights: Vec<Vec<usize>> = (bnf.productions.iter())
            .map(|all| all.iter().map(&mut weigh).collect())
            .collect();
        let (mut terminals, mut steps, mut owed) = (Vec::new(), 0, 0);
        let root = Symbol::Call(bnf.start);
        let mut todo = vec![&root];
        let is_terminal = |symbol: &&Symbol| matches!(symbol, Symbol::Terminal(_));
        while let Some(symbol) = todo.pop().filter(|_| terminals.len() < 3 * length) {
            match symbol {
                Symbol::Terminal(ranges) => {
                    let (low, high) = dice.pick(ranges);
                    terminals.push(dice.pick(&[low, low, high, low.midpoint(high)]));
                    owed -= 1;
                }
                Symbol::Matcher(matcher) => {
                    terminals.extend(dice.pick(matcher.examples()).bytes().map(u32::from));
                }
                Symbol::Call(callee) => {
                    let all = &bnf.productions[*callee];
                    steps += 1;
                    let chosen = if terminals.len() + owed < length && steps < 8 * length {
                        dice.weighted(&weights[*callee]).map(|index| &all[index])
                    } else {
                        all.iter().min_by_key(|production| bnf.height(production))
                    };
                    let symbols = chosen.map_or(&[][..], |production| &production.symbols);
                    owed += symbols.iter().filter(is_terminal).count();
                    todo.extend(symbols.iter().rev());
                }
                Symbol::NotBefore(..) | Symbol::Event(_) | Symbol::Seal | Symbol::IsSealed(_) => {}
            }
        }
        terminals
    }
}
