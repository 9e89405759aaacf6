//! How much memory a cascade may take before it counts as endless.

use std::fs::File;
use std::io::Read;

/// The share of the free memory that one instant may take. A bag or queue that doubles once more
/// still fits into the rest.
const SHARE: f64 = 0.4;
/// The largest bag, on a system that does not say how much memory is free.
const LARGEST_UNMEASURED: f64 = (1_u64 << 31) as f64;

/// A limit on the growth of the process, from the first reading on.
#[derive(Clone, Copy)]
pub(crate) struct MemoryLimit {
    /// By how much the user has raised the limits on a cascade.
    factor: f64,
    /// The size of the process at which the limit is passed.
    ceiling: Option<f64>,
}

impl MemoryLimit {
    pub fn new(factor: f64) -> Self {
        Self { factor, ceiling: None }
    }

    /// Whether the limit is passed once `more` bytes have been allocated.
    pub fn is_passed_with(&mut self, more: u64) -> bool {
        let Some(size) = number_in("/proc/self/status", "VmSize:").map(|kib| kib * 1024.0) else {
            return more as f64 > LARGEST_UNMEASURED * self.factor;
        };
        let ceiling = self.ceiling.get_or_insert_with(|| {
            let physical = number_in("/proc/meminfo", "MemAvailable:").map(|kib| kib * 1024.0);
            let address_space = number_in("/proc/self/limits", "Max address space");
            let container = number_in("/sys/fs/cgroup/memory.max", "");
            let free = [physical, address_space.map(|limit| limit - size), container];
            size + SHARE * self.factor * free.into_iter().flatten().fold(f64::INFINITY, f64::min)
        });
        size + more as f64 > *ceiling
    }
}

/// The number after a label in one of Linux's status files. It allocates nothing.
fn number_in(path: &str, label: &str) -> Option<f64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let mut bytes = [0; 4096];
    let len = File::open(path).ok()?.read(&mut bytes).ok()?;
    let line = bytes[..len]
        .split(|&byte| byte == b'\n')
        .find_map(|line| line.strip_prefix(label.as_bytes()))?;
    std::str::from_utf8(line).ok()?.split_whitespace().next()?.parse().ok()
}
