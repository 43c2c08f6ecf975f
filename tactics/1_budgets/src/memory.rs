//! Noticing that a proof is about to use up the memory that the system allows.
//! It must not know what takes the memory.

use std::sync::{LazyLock, OnceLock};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate};

/// Below this the system is not even asked how much it has.
const HARMLESS: usize = 128 << 20;

/// The cap on the address space, in bytes, as `ulimit -v` sets it.
pub fn address_cap() -> Option<usize> {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    if let Ok((cap, _)) = rlimit::Resource::AS.get()
        && cap != rlimit::INFINITY
    {
        return cap.try_into().ok();
    }
    None
}

/// The memory of the machine, or less if a container, systemd or a batch system limits this process's cgroup.
fn installed() -> Option<usize> {
    static BYTES: LazyLock<Option<usize>> = LazyLock::new(|| {
        let mut system = sysinfo::System::new().ok()?;
        system.refresh_memory();
        let pid = sysinfo::get_current_pid().ok()?;
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, ProcessRefreshKind::nothing());
        let groups = [system.cgroup_limits(), system.process(pid).and_then(|own| own.cgroup_limits())];
        let limits = groups.into_iter().flatten().map(|group| group.total_memory).chain([system.total_memory()]);
        limits.filter(|bytes| *bytes > 0).min()?.try_into().ok()
    });
    *BYTES
}

pub fn in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// Running out ends the process, so some room is kept. Stacks and tables that double take far more of the
/// address space than they use.
pub fn is_too_much(bytes: usize) -> bool {
    address_cap().is_some_and(|cap| bytes > cap / 3)
        || (bytes > HARMLESS && installed().is_some_and(|total| bytes > total / 4 * 3))
}

/// Whether the tables that take so many bytes could not double within the cap. Under a small one, the stacks and
/// the arenas of the C library have taken half of it already.
fn is_cramped(bytes: usize) -> bool {
    let reserved = || memory_stats::memory_stats().map_or(0, |stats| stats.virtual_mem);
    address_cap().is_some_and(|cap| cap.saturating_sub(reserved()) < bytes / 4 * 3)
}

/// The memory in use when a proof was first stopped. A table that doubles takes it well past the limit.
static AT_FIRST_STOP: OnceLock<usize> = OnceLock::new();

/// Whether a proof that has grown to this must stop.
pub(crate) fn must_stop_at(bytes: usize) -> bool {
    let stops = is_too_much(bytes) || is_cramped(bytes);
    if stops {
        AT_FIRST_STOP.get_or_init(|| bytes);
    }
    stops
}

/// Whether even short work must be refused, since much of it adds up. This is a little further on than the limit, and
/// than a stopped proof got: the allocator keeps what that has freed, and the items after it can still be checked.
pub fn is_exhausted() -> bool {
    let most = in_use() / 8 * 7;
    is_too_much(most) && AT_FIRST_STOP.get().is_none_or(|stopped| most > *stopped)
}
