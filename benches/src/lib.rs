//! Hand-written baselines for the benchmarks.
