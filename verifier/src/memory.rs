//! An account of the memory that is in use on this thread, which the [`Budget`](crate::limits::Budget) bounds.

use crate::integer::words;
use num_bigint::BigInt;
use std::cell::Cell;

thread_local! {
    static LIVE: Cell<usize> = const { Cell::new(0) };
}

/// The 64-bit words of all leases on this thread.
pub(crate) fn live() -> usize {
    LIVE.get()
}

/// Words of memory that count as in use until this is dropped. It lives beside the data that it stands for.
#[derive(Debug, Default)]
pub(crate) struct Lease(usize);

impl Lease {
    pub fn of(words: usize) -> Self {
        let mut lease = Self(0);
        lease.grow(words);
        lease
    }

    pub fn words(&self) -> usize {
        self.0
    }

    /// Grows by an integer, and passes that on.
    pub fn cover(&mut self, integer: BigInt) -> BigInt {
        self.grow(words(&integer).saturating_add(6));
        integer
    }

    pub fn grow(&mut self, words: usize) {
        self.0 = self.0.saturating_add(words);
        LIVE.set(LIVE.get().saturating_add(words));
    }

    pub fn shrink(&mut self, words: usize) {
        let words = words.min(self.0);
        self.0 = self.0.saturating_sub(words);
        LIVE.set(LIVE.get().saturating_sub(words));
    }
}

impl Clone for Lease {
    fn clone(&self) -> Self {
        Self::of(self.0)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.shrink(self.0);
    }
}
