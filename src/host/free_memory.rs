//! How much memory the system has free, from which the default cap follows.
//!
//! A system that overcommits grants any allocation, and later ends the process that uses it.

use super::recent::Recent;

/// Four fifths of the free memory, if that is known. The rest is for the allocator's overhead and the host.
pub(crate) fn default_cap() -> Option<u64> {
    static FREE: Recent<Option<u64>> = Recent::new();
    FREE.get(free_bytes).map(|free| free / 5 * 4)
}

#[cfg(target_os = "linux")]
fn free_bytes() -> Option<u64> {
    linux::free_bytes(&|path| std::fs::read_to_string(path).ok())
}

/// These systems compress and swap before they refuse, so all of the machine's memory counts.
#[cfg(all(unix, not(target_os = "linux")))]
#[allow(unsafe_code)]
fn free_bytes() -> Option<u64> {
    // SAFETY: sysconf only reads a value.
    let read = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    Some(read(libc::_SC_PHYS_PAGES)? * read(libc::_SC_PAGESIZE)?)
}

/// Windows does not overcommit: an allocation that it cannot back fails.
#[cfg(not(unix))]
fn free_bytes() -> Option<u64> {
    None
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::Path;

    /// Reads a file of the system.
    type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

    /// Where a version of control groups keeps a group's limit, its use, and the part of that which is cache.
    struct Files {
        root: &'static str,
        limit: &'static str,
        used: &'static str,
        cache: [&'static str; 2],
    }

    const VERSION_1: Files = Files {
        root: "/sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        used: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    };
    const VERSION_2: Files = Files {
        root: "/sys/fs/cgroup",
        limit: "memory.max",
        used: "memory.current",
        cache: ["active_file", "inactive_file"],
    };

    /// The number on the line that begins with this word.
    fn entry(text: &str, key: &str) -> Option<u64> {
        let mut lines = text.lines().map(str::split_whitespace);
        lines.find_map(|mut words| {
            (words.next() == Some(key)).then(|| words.next()?.parse().ok())?
        })
    }

    /// What one control group still allows. The system drops its cache of files when that is needed.
    fn free_in_group(read: Read, files: &Files, folder: &Path) -> Option<u64> {
        let number = |name: &str| read(&folder.join(name))?.trim().parse::<u64>().ok();
        let limit = number(files.limit)?;
        let statistics = read(&folder.join("memory.stat")).unwrap_or_default();
        let cache: u64 = files.cache.iter().filter_map(|key| entry(&statistics, key)).sum();
        Some(limit.saturating_sub(number(files.used).unwrap_or(0).saturating_sub(cache)))
    }

    /// The least that the machine, the process's control group and any group above that allow. Containers
    /// and the queues of clusters set such limits.
    pub fn free_bytes(read: Read) -> Option<u64> {
        let machine =
            read(Path::new("/proc/meminfo")).and_then(|text| entry(&text, "MemAvailable:"));
        let memberships = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
        let groups = memberships.lines().filter_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let files = match controllers {
                "" => &VERSION_2,
                _ => controllers.split(',').any(|name| name == "memory").then_some(&VERSION_1)?,
            };
            let folder = |group: &Path| Path::new(files.root).join(group);
            let above = Path::new(path.trim_start_matches('/')).ancestors();
            above.filter_map(|group| free_in_group(read, files, &folder(group))).min()
        });
        groups.chain(machine.map(|kilobytes| kilobytes << 10)).min()
    }

    #[test]
    fn the_tightest_of_the_machine_and_its_groups_counts() {
        let free = |files: &[(&str, &str)]| {
            let machine = [("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable:   50 kB\n")];
            let mut all = Vec::from(machine);
            all.extend(files);
            free_bytes(&|path| {
                all.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.into())
            })
        };
        assert_eq!(free(&[]), Some(50 << 10));
        let job = [
            ("/proc/self/cgroup", "0::/queue/job/step\n"),
            ("/sys/fs/cgroup/queue/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/queue/job/memory.max", "9000\n"),
            ("/sys/fs/cgroup/queue/job/memory.current", "5000\n"),
            (
                "/sys/fs/cgroup/queue/job/memory.stat",
                "anon 2000\ninactive_file 2500\nactive_file 500\n",
            ),
        ];
        assert_eq!(free(&job), Some(7000));
        // A container sees its own group at the root, whatever path it is told.
        let container = [
            ("/proc/self/cgroup", "3:cpu,cpuacct:/other\n2:memory:/docker/abc\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n"),
        ];
        assert_eq!(free(&container), Some(3000));
    }
}
