//! Hand-written baselines for the benchmarks.

pub mod queue_layouts;
