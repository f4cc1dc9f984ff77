//! How much memory the process may still take, under whichever limit is the nearest.

use super::{allocator, cgroup};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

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
    gauge: Mutex<Gauge>,
    /// The bytes to spare at the last reading.
    spare: AtomicU64,
}

/// A size in bytes, counted in the two ways that limits count it.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    resident: f64,
    address_space: f64,
}

#[derive(Debug)]
struct Gauge {
    system: System,
    read_at: Instant,
}

impl Size {
    fn room_under(self, limit: Self) -> u64 {
        (limit.resident - self.resident).min(limit.address_space - self.address_space) as u64
    }
}

impl Memory {
    /// The least of `most`, the free memory, the control groups' limits and the resource limits.
    pub fn new(most: Option<u64>) -> Self {
        let mut system = System::new();
        let size = size_of_process(&mut system);
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let free = match system.available_memory() {
            0 => ASSUMED_FREE,
            bytes => bytes as f64,
        };
        let free = free.min(cgroup::spare_bytes(Path::new("/")));
        let [data, address_space] = resource_limits();
        let most = most.map_or(f64::INFINITY, |bytes| bytes as f64);
        let limit = Size {
            resident: USABLE * (size.resident + free).min(data).min(most),
            address_space: USABLE * address_space,
        };
        Self {
            limit,
            spare: AtomicU64::new(size.room_under(limit)),
            gauge: Mutex::new(Gauge {
                system,
                read_at: Instant::now(),
            }),
        }
    }

    /// The bytes that may still be allocated. It never waits for another thread, which may have stalled.
    pub fn spare(&self) -> f64 {
        if allocator::has_failed() {
            return 0.0;
        }
        if let Ok(mut gauge) = self.gauge.try_lock()
            && gauge.read_at.elapsed() >= SAMPLING
        {
            let room = size_of_process(&mut gauge.system).room_under(self.limit);
            self.spare.store(room, Ordering::Relaxed);
            gauge.read_at = Instant::now();
        }
        self.spare.load(Ordering::Relaxed) as f64
    }

    /// Whether none may.
    pub fn is_short(&self) -> bool {
        self.spare() == 0.0
    }
}

/// The size of this process, or 0 where the system does not say.
fn size_of_process(system: &mut System) -> Size {
    let Ok(id) = sysinfo::get_current_pid() else {
        return Size::default();
    };
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
    system
        .process(id)
        .map_or_else(Size::default, |process| Size {
            resident: process.memory() as f64,
            address_space: process.virtual_memory() as f64,
        })
}

/// What `ulimit -d` and `ulimit -v` allow.
#[cfg(unix)]
pub(super) fn resource_limits() -> [f64; 2] {
    [rlimit::Resource::DATA, rlimit::Resource::AS].map(|resource| match resource.get_soft() {
        Ok(bytes) if bytes != rlimit::INFINITY => bytes as f64,
        _ => f64::INFINITY,
    })
}

#[cfg(not(unix))]
pub(super) fn resource_limits() -> [f64; 2] {
    [f64::INFINITY; 2]
}

/// A number of bytes, such as `350 MB` or `1.5 GB`.
pub(crate) fn in_words(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", bytes / 1e6),
        ..1e13 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{bytes:.0e} bytes"),
    }
}
