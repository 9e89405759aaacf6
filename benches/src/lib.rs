//! What the benchmarks share: the workloads, their hand-written baselines, and the timing.

pub mod hand_written;
pub mod memory;
pub mod prism;
pub mod queue_layouts;
pub mod race;
pub mod samplers;
pub mod shapes;
pub mod workloads;
