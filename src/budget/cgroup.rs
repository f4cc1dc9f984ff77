//! The memory limits of Linux's control groups, which containers and batch systems set.
//!
//! The releases of `sysinfo` that build with our oldest Rust read only the root group, and count the page
//! cache as used.

use std::fs::read_to_string;
use std::path::Path;

/// The files of one version of control groups.
struct Version {
    /// The type of its file system.
    file_system: &'static str,
    /// What it lists among the controllers in `/proc/self/cgroup`.
    controller: &'static str,
    /// The files that hold a limit. Above `memory.high` a process is slowed almost to a stop.
    limits: &'static [&'static str],
    /// The lines of `memory.stat` that count what the kernel cannot drop: private memory, and shared memory,
    /// which includes the files of a `tmpfs` such as `/dev/shm`.
    used: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        used: ["total_rss ", "total_shmem "],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limits: &["memory.max", "memory.high"],
        used: ["anon ", "shmem "],
    },
];

/// The least room that the process's groups and their ancestors have left, in the file system at `root`.
pub(super) fn spare_bytes(root: &Path) -> f64 {
    let spare = VERSIONS.iter().filter_map(|version| version.spare(root));
    spare.fold(f64::INFINITY, f64::min)
}

impl Version {
    fn spare(&self, root: &Path) -> Option<f64> {
        let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
        let mounts = read_to_string(root.join("proc/self/mountinfo")).ok()?;
        let group = groups.lines().find_map(|line| self.group(line))?;
        let (shown, mount_point) = mounts.lines().find_map(|line| self.mount(line))?;
        // A container may see only its own part of the tree.
        let below = Path::new(group)
            .strip_prefix(shown)
            .unwrap_or(Path::new(""));
        let top = root.join(mount_point.trim_start_matches('/'));
        let folders = below.ancestors().map(|folder| top.join(folder));
        folders.filter_map(|f| self.room(&f)).reduce(f64::min)
    }

    /// The path in a line `number:controllers:path`.
    fn group<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let is_ours = controllers.split(',').any(|c| c == self.controller);
        is_ours.then_some(path)
    }

    /// The group and the folder in a line `_ _ _ group folder … - type _ options`.
    fn mount<'a>(&self, line: &'a str) -> Option<(&'a str, &'a str)> {
        let (place, kind) = line.split_once(" - ")?;
        let (mut place, mut kind) = (place.split(' ').skip(3), kind.split(' '));
        let (file_system, options) = (kind.next()?, kind.nth(1)?);
        let controls =
            self.controller.is_empty() || options.split(',').any(|o| o == self.controller);
        (place.next().zip(place.next())).filter(|_| file_system == self.file_system && controls)
    }

    /// The limit of one group less its use, if it has a limit.
    fn room(&self, folder: &Path) -> Option<f64> {
        let read = |name: &str| read_to_string(folder.join(name)).ok();
        let limits = (self.limits.iter()).filter_map(|name| read(name)?.trim().parse::<u64>().ok());
        let limit = limits.min()?;
        let statistics = read("memory.stat").unwrap_or_default();
        let count =
            |key| (statistics.lines()).find_map(|line| line.strip_prefix(key)?.parse().ok());
        let used = self.used.into_iter().filter_map(count);
        Some(used.fold(limit, u64::saturating_sub) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spare_with(files: &[(&str, &str)]) -> f64 {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        spare_bytes(root.path())
    }

    #[test]
    fn a_limit_on_an_enclosing_group_of_version_2_is_seen() {
        let spare = spare_with(&[
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            (
                "proc/self/mountinfo",
                "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
            ),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "5000\n"),
            (
                "sys/fs/cgroup/slurm/job_7/memory.stat",
                "anon 1200\nfile 3000\nshmem 700\nshmem_thp 64\n",
            ),
            ("sys/fs/cgroup/slurm/memory.high", "9000\n"),
        ]);
        assert_eq!(spare, 3100.0);
    }

    #[test]
    fn a_container_of_version_1_sees_its_own_group_at_the_top() {
        let mounts = "8 1 0:7 /box/a1 /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n\
                      9 1 0:8 /box/a1 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
        let spare = spare_with(&[
            (
                "proc/self/cgroup",
                "5:cpu:/box/a1\n4:memory:/box/a1\n0::/\n",
            ),
            ("proc/self/mountinfo", mounts),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
            (
                "sys/fs/cgroup/memory/memory.stat",
                "rss 1\nshmem 2\ntotal_rss 500\ntotal_shmem 900\n",
            ),
        ]);
        assert_eq!(spare, 5600.0);
    }

    #[test]
    fn a_system_without_groups_has_no_limit() {
        assert_eq!(spare_with(&[]), f64::INFINITY);
    }
}
