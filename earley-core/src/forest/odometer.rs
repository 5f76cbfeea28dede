//! Every way through a run of choices, each once.

use alloc::vec::Vec;

/// The choices that one walk made, which are turned like the wheels of an odometer to get the next
/// walk. Which choices come later may depend on the earlier ones. A new choice starts at its first
/// option, so every walk ends as long as taking first options always does.
#[derive(Clone, Debug, Default)]
pub(super) struct Odometer {
    /// Each as (option taken, number of options).
    wheels: Vec<(usize, usize)>,
    read: usize,
    started: bool,
}

impl Odometer {
    /// Moves to the next walk, or the first, and says whether there is one.
    pub(super) fn turn(&mut self) -> bool {
        self.read = 0;
        if !core::mem::replace(&mut self.started, true) {
            return true;
        }
        while self.wheels.pop_if(|wheel| wheel.0 + 1 == wheel.1).is_some() {}
        self.wheels.last_mut().map(|wheel| wheel.0 += 1).is_some()
    }

    /// The walk's next choice among `options`.
    pub(super) fn pick(&mut self, options: usize) -> usize {
        if self.read == self.wheels.len() {
            self.wheels.push((0, options));
        }
        self.read += 1;
        self.wheels[self.read - 1].0
    }
}
