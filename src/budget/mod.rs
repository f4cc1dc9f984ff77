//! What a piece of work may spend: time and memory, for as long as nobody cancels it.
//!
//! One [`Budget`] is handed down to every stage. Each long loop asks it whether to go on, and each large
//! allocation whether it fits.

#[allow(unsafe_code)]
pub(crate) mod allocator;
mod cgroup;
mod memory;
mod process;
pub(crate) mod threads;

pub(crate) use memory::{Memory, in_words};

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A handle that stops a search from another thread. The search then returns the best that it has.
///
/// Clones share one switch, which stays on.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this handle to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been asked.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A handle whose switch is a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// Why work stopped before it was done.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
    thiserror::Error,
)]
#[non_exhaustive]
pub enum Interruption {
    /// The deadline passed.
    #[error("the time limit was reached")]
    Time,
    /// The process came close to a limit on its memory.
    #[error("memory ran short")]
    Memory,
    /// A [`Cancel`] handle was used.
    #[error("the search was interrupted")]
    Cancelled,
}

/// The limits on a piece of work. The default has none. Clones are cheap, and share what they watch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    /// A deadline that no work plans for.
    cutoff: Option<Instant>,
    cancels: Vec<Cancel>,
    memory: Option<Arc<Memory>>,
}

impl Budget {
    /// This much time from now, and the memory that the system allows, up to `max_memory` bytes.
    pub fn new(time: Duration, max_memory: Option<u64>, cancel: Cancel) -> Self {
        Self {
            deadline: Instant::now().checked_add(time),
            cutoff: None,
            cancels: vec![cancel],
            memory: Some(Arc::new(Memory::new(max_memory))),
        }
    }

    /// A deadline alone.
    pub fn until(deadline: Option<Instant>) -> Self {
        Self {
            deadline,
            ..Self::default()
        }
    }

    /// A copy that has only this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        /// Even the least share leaves some time, so that its work can begin.
        const MOST_KEPT_BACK: f64 = 0.999;
        let kept_back = (1.0 - share).clamp(0.0, MOST_KEPT_BACK);
        self.keeping_back(self.time_left().mul_f64(kept_back))
    }

    /// A copy that ends this much sooner.
    pub fn keeping_back(&self, time: Duration) -> Self {
        let sooner = |deadline: Instant| deadline - time.min(self.time_left());
        Self {
            deadline: self.deadline.map(sooner),
            ..self.clone()
        }
    }

    /// A copy that ends no later than this.
    pub fn ending_by(&self, deadline: Option<Instant>) -> Self {
        Self {
            deadline: self.deadline.into_iter().chain(deadline).min(),
            ..self.clone()
        }
    }

    /// Makes the end come without warning. No work takes a share of its time or hurries, so
    /// whatever is finished before the end does not depend on it.
    pub fn unannounced(mut self) -> Self {
        self.cutoff = self.cutoff.into_iter().chain(self.deadline.take()).min();
        self
    }

    /// Lets this handle cancel the work too.
    pub fn with_cancel(mut self, cancel: Cancel) -> Self {
        self.cancels.push(cancel);
        self
    }

    /// Says why, if the work should stop. It costs about as much as reading the clock.
    pub fn check(&self) -> Result<(), Interruption> {
        if self.cancels.iter().any(Cancel::is_cancelled) {
            Err(Interruption::Cancelled)
        } else if (self.deadline.iter().chain(&self.cutoff)).any(|&end| Instant::now() >= end) {
            Err(Interruption::Time)
        } else if self.memory.as_ref().is_some_and(|memory| memory.is_short()) {
            Err(Interruption::Memory)
        } else {
            Ok(())
        }
    }

    /// Whether the work should stop.
    pub fn is_spent(&self) -> bool {
        self.check().is_err()
    }

    /// The time until the deadline, which is centuries if there is none.
    pub fn time_left(&self) -> Duration {
        const CENTURIES: Duration = Duration::from_secs(1 << 33);
        self.deadline.map_or(CENTURIES, |end| {
            end.saturating_duration_since(Instant::now())
        })
    }

    /// The bytes that may still be allocated.
    pub fn spare_bytes(&self) -> f64 {
        (self.memory.as_ref()).map_or(f64::INFINITY, |memory| memory.spare())
    }

    /// Says so if this many more bytes cannot be spared.
    pub fn afford(&self, bytes: f64) -> Result<(), String> {
        let spare = self.spare_bytes();
        if bytes <= spare {
            return Ok(());
        }
        Err(format!(
            "it needs about {} of memory, and {} can be spared",
            in_words(bytes),
            in_words(spare)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn each_limit_gives_its_own_reason() {
        let cancel = Cancel::new();
        let budget = Budget::new(HOUR, None, cancel.clone());
        assert_eq!(budget.check(), Ok(()));
        assert_eq!(
            budget.keeping_back(2 * HOUR).check(),
            Err(Interruption::Time)
        );
        let tiny = Budget::new(HOUR, Some(1000), Cancel::new());
        assert_eq!(tiny.check(), Err(Interruption::Memory));
        cancel.cancel();
        assert_eq!(budget.share(0.5).check(), Err(Interruption::Cancelled));
    }

    #[test]
    fn a_limit_past_the_end_of_the_clock_is_none() {
        let budget = Budget::new(Duration::MAX, None, Cancel::new());
        assert_eq!(budget.share(0.25).check(), Ok(()));
    }
}
