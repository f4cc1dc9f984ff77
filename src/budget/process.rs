//! The size of this process, and what `ulimit` allows it.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// A size in bytes, counted in the three ways that limits count it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Size {
    /// The pages in physical memory.
    pub resident: f64,
    /// What `ulimit -d` counts: the heap and the threads' stacks, whether they have been touched or not.
    pub data: f64,
    /// What `ulimit -v` counts: every mapping.
    pub address_space: f64,
}

impl Size {
    /// The size of this process, or 0 where the system does not say.
    pub fn now() -> Self {
        // On Linux, `sysinfo` lacks the size of the data, and raises the process's limit on open files.
        if cfg!(any(target_os = "linux", target_os = "android")) {
            let status = std::fs::read("/proc/self/status").unwrap_or_default();
            return Self::from_status(&String::from_utf8_lossy(&status));
        }
        let (id, mut system) = (Pid::from_u32(std::process::id()), System::new());
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
        system
            .process(id)
            .map_or_else(Self::default, |process| Self {
                resident: process.memory() as f64,
                // The nearest figure that these systems give.
                data: process.memory() as f64,
                address_space: process.virtual_memory() as f64,
            })
    }

    /// Reads lines such as `VmRSS:   1200 kB`.
    fn from_status(status: &str) -> Self {
        let bytes = |key: &str| {
            let line = status.lines().find_map(|line| line.strip_prefix(key));
            let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
            1024.0 * kibibytes.unwrap_or(0.0)
        };
        Self {
            resident: bytes("VmRSS:"),
            data: bytes("VmData:"),
            address_space: bytes("VmSize:"),
        }
    }

    /// The resource limits. Where there is none, the size is infinite.
    pub fn allowed() -> Self {
        #[cfg(unix)]
        let [data, address_space] =
            [rlimit::Resource::DATA, rlimit::Resource::AS].map(|limit| match limit.get_soft() {
                Ok(bytes) if bytes != rlimit::INFINITY => bytes as f64,
                _ => f64::INFINITY,
            });
        #[cfg(not(unix))]
        let [data, address_space] = [f64::INFINITY; 2];
        Self {
            resident: f64::INFINITY,
            data,
            address_space,
        }
    }

    /// The bytes by which this size may grow before it meets the limit in one of the three counts.
    pub fn room_under(self, limit: Self) -> u64 {
        let reserved = (limit.data - self.data).min(limit.address_space - self.address_space);
        reserved.min(limit.resident - self.resident) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_is_compared_with_its_own_count() {
        let size = Size::from_status("VmSize:\t  900 kB\nVmRSS:\t   10 kB\nVmData:\t  300 kB\n");
        let room = |kibibytes: [f64; 3]| {
            let [resident, data, address_space] = kibibytes.map(|limit| 1024.0 * limit);
            size.room_under(Size {
                resident,
                data,
                address_space,
            })
        };
        let none = f64::INFINITY;
        assert_eq!(room([1000.0, none, none]), 990 << 10);
        assert_eq!(room([none, 1000.0, none]), 700 << 10);
        assert_eq!(room([none, none, 1000.0]), 100 << 10);
        assert_eq!(room([1000.0, 200.0, none]), 0);
    }
}
