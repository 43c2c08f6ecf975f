//! Noticing that a proof is about to use up the memory that the system allows.
//! It must not know what takes the memory.

use std::sync::LazyLock;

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

/// The memory of the machine, or of the container if that has less.
fn installed() -> Option<usize> {
    static BYTES: LazyLock<Option<usize>> = LazyLock::new(|| {
        let mut system = sysinfo::System::new().ok()?;
        system.refresh_memory();
        let total = system.cgroup_limits().map_or(system.total_memory(), |container| container.total_memory);
        usize::try_from(total).ok().filter(|bytes| *bytes > 0)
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
