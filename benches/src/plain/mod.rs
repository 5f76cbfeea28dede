//! The recogniser of Jim and Mandelbaum, "Efficient Earley Parsing with Regular Right-hand Sides"
//! (2010), section 4, on the three constructions of their Table 1. Origins are positions.

mod build;
mod nfa;

pub use build::Construction;

use build::{NONE, State};

pub struct Transducer {
    states: Vec<State>,
    initial: u32,
    start: u32,
}

#[derive(Clone, Copy)]
struct Item {
    state: u32,
    origin: u32,
}

/// All sets so far, end to end.
struct Sets {
    items: Vec<Item>,
    starts: Vec<usize>,
    /// By state: the last set that held it, and its origins there.
    held: Vec<(usize, Vec<u32>)>,
}

impl Sets {
    fn add(&mut self, state: u32, origin: u32) {
        if state == NONE {
            return;
        }
        let (set, origins) = &mut self.held[state as usize];
        if std::mem::replace(set, self.starts.len()) != self.starts.len() {
            origins.clear();
        }
        if !origins.contains(&origin) {
            origins.push(origin);
            self.items.push(Item { state, origin });
        }
    }
}

impl Transducer {
    pub fn recognize(&self, input: &[u8]) -> bool {
        let mut sets = Sets {
            items: Vec::new(),
            starts: vec![0],
            held: vec![(0, Vec::new()); self.states.len()],
        };
        sets.add(self.initial, 0);
        for (at, &octet) in input.iter().enumerate() {
            self.close(&mut sets, at);
            sets.starts.push(sets.items.len());
            for index in sets.starts[at]..sets.starts[at + 1] {
                let item = sets.items[index];
                sets.add(self.state(item).scans[usize::from(octet)], item.origin);
            }
        }
        self.close(&mut sets, input.len());
        let whole = |i: &Item| i.origin == 0 && self.state(*i).outputs.contains(&self.start);
        sets.items[sets.starts[input.len()]..].iter().any(whole)
    }

    fn state(&self, item: Item) -> &State {
        &self.states[item.state as usize]
    }

    /// PREDICT, NCALLER, NCALLEE and NNCOMPLETE.
    fn close(&self, sets: &mut Sets, at: usize) {
        let mut next = sets.starts[at];
        while let Some(&item) = sets.items.get(next) {
            next += 1;
            let (state, origin) = (self.state(item), item.origin as usize);
            state
                .calls
                .iter()
                .for_each(|&callee| sets.add(callee, at as u32));
            state
                .null_gotos
                .iter()
                .for_each(|&to| sets.add(to, item.origin));
            for &rule in state.outputs.iter().filter(|_| origin < at) {
                for index in sets.starts[origin]..sets.starts[origin + 1] {
                    let caller = sets.items[index];
                    sets.add(self.state(caller).gotos[rule as usize], caller.origin);
                }
            }
        }
    }
}
