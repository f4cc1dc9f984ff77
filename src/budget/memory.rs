//! How much memory the process may still take, under whichever limit is the nearest.

use super::process::Size;
use super::{allocator, cgroup};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use sysinfo::{MemoryRefreshKind, System};

/// The memory assumed to be free where the system does not say.
const ASSUMED_FREE: f64 = 8e9;
/// The share of each limit that work may fill. The rest is for verifying and writing the result.
const USABLE: f64 = 0.9;
/// The process's size is read at most this often. Exact arithmetic takes under 10 MB in that time.
const SAMPLING: Duration = Duration::from_millis(10);

/// The limits on the size of the process.
#[derive(Debug)]
pub(crate) struct Memory {
    limit: Size,
    /// When the size was last read.
    read_at: Mutex<Instant>,
    /// The bytes to spare at that reading.
    spare: AtomicU64,
    /// The allocations that had failed before this work began.
    failures: usize,
}

impl Memory {
    /// The least of `most`, the free memory, the control groups' limits and the resource limits.
    pub fn new(most: Option<u64>) -> Self {
        let mut system = System::new();
        let size = Size::now();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let free = match system.available_memory() {
            0 => ASSUMED_FREE,
            bytes => bytes as f64,
        };
        let free = free.min(cgroup::spare_bytes(Path::new("/")));
        let allowed = Size::allowed();
        let most = most.map_or(f64::INFINITY, |bytes| bytes as f64);
        let limit = Size {
            resident: USABLE * (size.resident + free).min(most),
            data: USABLE * allowed.data,
            address_space: USABLE * allowed.address_space,
        };
        Self {
            limit,
            spare: AtomicU64::new(size.room_under(limit)),
            read_at: Mutex::new(Instant::now()),
            failures: allocator::failures(),
        }
    }

    /// The bytes that may still be allocated. It never waits for another thread, which may have stalled.
    pub fn spare(&self) -> f64 {
        if allocator::failures() != self.failures {
            return 0.0;
        }
        if let Ok(mut read_at) = self.read_at.try_lock()
            && read_at.elapsed() >= SAMPLING
        {
            let room = Size::now().room_under(self.limit);
            self.spare.store(room, Ordering::Relaxed);
            *read_at = Instant::now();
        }
        self.spare.load(Ordering::Relaxed) as f64
    }

    /// Whether none may.
    pub fn is_short(&self) -> bool {
        self.spare() == 0.0
    }
}

/// A number of bytes, such as `350 MB` or `1.5 GB`.
pub(crate) fn in_words(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", bytes / 1e6),
        ..1e13 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{bytes:.0e} bytes"),
    }
}
