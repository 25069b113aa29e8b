//! What the operating system allows this process, and what it uses.

use std::path::Path;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// The machine's memory, or the limit of the process's cgroup if that is less.
pub(super) fn usable_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing(),
        );
        system.process(pid)?.cgroup_limits()
    });
    let limits = own.into_iter().chain(system.cgroup_limits()).map(|limits| limits.total_memory);
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = limits.chain(cgroup_limit(Path::new("/sys/fs/cgroup"), &membership));
    Some(limits.fold(system.total_memory(), u64::min)).filter(|&bytes| bytes > 0)
}

/// The least `memory.high` or `memory.max` of a version 2 cgroup and those above it. Past the first, the kernel
/// throttles a process almost to a stop.
fn cgroup_limit(root: &Path, membership: &str) -> Option<u64> {
    let own =
        root.join(membership.lines().find_map(|line| line.strip_prefix("0::"))?.trim_start_matches('/'));
    let groups = own.ancestors().take_while(|group| group.starts_with(root));
    let files = groups.flat_map(|group| ["memory.high", "memory.max"].map(|name| group.join(name)));
    files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

pub(super) fn resident_bytes() -> Option<u64> {
    let mut system = System::new().ok()?;
    let pid = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(&[pid]),
        false,
        ProcessRefreshKind::nothing().with_memory(),
    );
    Some(system.process(pid)?.memory())
}

/// The most files that may be open, where the system tells.
#[cfg(unix)]
pub(super) fn open_file_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Nofile).current
}

#[cfg(not(unix))]
pub(super) fn open_file_limit() -> Option<u64> {
    None
}

#[cfg(test)]
#[test]
fn the_tightest_limit_of_a_cgroup_and_its_parents_counts() {
    let root = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(root.path().join("slice/unit")).unwrap();
    let limit = || cgroup_limit(root.path(), "4:memory:/other\n0::/slice/unit\n");
    for (file, text, expected) in [
        ("slice/unit/memory.high", "max\n", None),
        ("slice/unit/memory.max", "900\n", Some(900)),
        ("slice/memory.high", "500\n", Some(500)),
    ] {
        std::fs::write(root.path().join(file), text).unwrap();
        assert_eq!(limit(), expected);
    }
}
