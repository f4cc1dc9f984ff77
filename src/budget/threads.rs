//! Pools of threads that fit the process's limits, and work that may run out of memory without ending the process.

use super::allocator;
use super::process::Size;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::channel;
use std::time::Duration;

/// As much as a main thread has. Comparing two long fractions recurses once for each term that their continued
/// fractions share.
const STACK_BYTES: usize = 8 << 20;
/// A pool's stacks take at most one part in this many of the room under `ulimit -v` and `-d`, which count a stack
/// in full. The rest is for the work, whose bound would otherwise get worse with more threads.
const ROOM_PER_STACK: u64 = 16;
/// A stalled thread cannot say so. Whoever waits for it looks this often.
const POLL: Duration = Duration::from_millis(10);

/// One thread for each core, or as many as `RAYON_NUM_THREADS` says.
pub(crate) fn default_count() -> usize {
    let named = std::env::var("RAYON_NUM_THREADS").ok();
    (named.and_then(|count| count.parse().ok()))
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

/// A pool of this many threads, or of fewer if the limits on memory or on threads leave no room for them.
pub(crate) fn pool(count: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    build(count, false)
}

/// A [`pool`] as large as rayon's current one, for work that its caller can do without. A thread of it stalls
/// when an allocation fails.
pub(crate) fn workers() -> Result<ThreadPool, ThreadPoolBuildError> {
    build(rayon::current_num_threads(), true)
}

fn build(wanted: usize, may_stall: bool) -> Result<ThreadPool, ThreadPoolBuildError> {
    allocator::prepare_for_threads();
    let fitting = Size::now().room_under(Size::allowed()) / ROOM_PER_STACK / STACK_BYTES as u64;
    let mut count = (wanted as u64).min(fitting).max(1) as usize;
    loop {
        let builder = ThreadPoolBuilder::new()
            .num_threads(count)
            .stack_size(STACK_BYTES)
            .start_handler(move |_| allocator::set_may_stall(may_stall));
        match builder.build() {
            Err(_) if count > 1 => count /= 2,
            built => return built,
        }
    }
}

/// The result of work on a pool of [`workers`], or `None` if an allocation failed meanwhile. That pool is then
/// of no more use.
pub(crate) fn unless_memory_fails<T: Send + 'static>(
    workers: &ThreadPool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (failures, (sender, receiver)) = (allocator::failures(), channel());
    workers.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
    while allocator::failures() == failures {
        if let Ok(ended) = receiver.recv_timeout(POLL) {
            return Some(ended.unwrap_or_else(|panic| resume_unwind(panic)));
        }
    }
    None
}
