//! gearley on the same grammars as ours, with its lookahead and a terminal for each class of octets.

use std::collections::BTreeMap;
use std::hint::black_box;

use cfg::Symbol;
use gearley::forest::{Bocage, Forest, NullForest};
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;

use crate::bnf::{Rules, Side};

pub struct Gearley {
    grammar: InternalGrammar,
    /// By octet.
    terminals: Vec<Symbol>,
}

impl Gearley {
    pub fn new(rules: &Rules) -> Self {
        let productions = rules.productions();
        let mut bnf = cfg::earley::Grammar::new();
        let names: Vec<Symbol> = productions.iter().map(|_| bnf.sym()).collect();
        let sides = || productions.iter().flatten().flatten();
        let mut classes = BTreeMap::<Vec<bool>, Symbol>::new();
        let class = |octet| {
            let holds = |side: &Side| matches!(side, Side::Octets(set) if set.contains(&octet));
            *classes
                .entry(sides().map(holds).collect())
                .or_insert_with(|| bnf.sym())
        };
        let terminals: Vec<Symbol> = (0..=u8::MAX).map(class).collect();
        for (&name, alternatives) in names.iter().zip(&productions) {
            for parts in alternatives {
                // One production for each way to pick classes saves a rule for each set.
                let mut spellings = vec![Vec::new()];
                for part in parts {
                    let mut options = match part {
                        Side::Octets(set) => set.iter().map(|&o| terminals[o as usize]).collect(),
                        Side::Rule(rule) => vec![names[*rule]],
                        _ => unreachable!("productions are flat"),
                    };
                    options.sort();
                    options.dedup();
                    let longer = |so_far: Vec<Symbol>| {
                        (options.iter()).map(move |&next| [&so_far[..], &[next]].concat())
                    };
                    spellings = spellings.into_iter().flat_map(longer).collect();
                }
                for symbols in spellings {
                    bnf.rule(name).rhs(symbols);
                }
            }
        }
        bnf.set_start(names[rules.start]);
        let grammar = InternalGrammar::from_grammar(&bnf);
        Self { grammar, terminals }
    }

    pub fn recognize(&self, input: &[u8]) -> bool {
        self.run(NullForest, input, |_| ())
    }

    pub fn forest(&self, input: &[u8]) -> bool {
        self.run(Bocage::new(&self.grammar), input, |at| at as u32)
    }

    fn run<F: Forest>(&self, forest: F, input: &[u8], leaf: fn(usize) -> F::LeafValue) -> bool {
        let mut recognizer = Recognizer::new(&self.grammar, forest);
        let terminal = |&octet: &u8| self.terminals[usize::from(octet)];
        let alive = input.iter().enumerate().all(|(at, octet)| {
            recognizer.begin_earleme();
            recognizer.scan(terminal(octet), leaf(at));
            recognizer.lookahead_hint(input.get(at + 1).map(terminal));
            recognizer.end_earleme()
        });
        alive && black_box(recognizer).is_finished()
    }
}
