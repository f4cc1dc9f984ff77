//! Counts work, and watches the budget while doing so.
//!
//! Every choice of the search depends on counted work and not on seconds, so that runs agree unless the
//! budget ends.

use crate::budget::Budget;
use std::cell::Cell;

/// The work of one operation on short fractions, where one on floats is 1.
pub(super) const EXACT_OPERATION: usize = 1000;
/// The work between two looks at the budget.
const INTERVAL: usize = 50_000;
/// The work that may follow the end of the budget, to turn what was found into a strategy.
const OVERTIME: usize = 60_000_000;

pub(super) struct Meter {
    budget: Budget,
    work: Cell<usize>,
    next_look: Cell<usize>,
    /// The work at which the budget was seen to be spent.
    late_at: Cell<Option<usize>>,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            work: Cell::new(0),
            next_look: Cell::new(0),
            late_at: Cell::new(None),
        }
    }

    /// Roughly the operations so far.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn add(&self, work: usize) {
        self.work.set(self.work().saturating_add(work));
    }

    /// Whether the budget is spent, so that nothing more is to be improved.
    pub fn is_late(&self) -> bool {
        if self.late_at.get().is_none() && self.work() >= self.next_look.get() {
            self.next_look.set(self.work().saturating_add(INTERVAL));
            self.late_at
                .set(self.budget.is_spent().then(|| self.work()));
        }
        self.late_at.get().is_some()
    }

    /// Counts work that is about to be done, unless the overtime is spent as well.
    pub fn spend(&self, work: usize) -> Option<()> {
        self.is_late();
        self.add(work);
        let overtime = self.late_at.get().map_or(0, |at| self.work() - at);
        (overtime <= OVERTIME).then_some(())
    }
}

/// The work of one operation on fractions of this many bits, most of which is a greatest common divisor.
pub(super) fn fraction_work(bits: u64) -> usize {
    EXACT_OPERATION + (bits * (bits / 32 + 16)) as usize
}
