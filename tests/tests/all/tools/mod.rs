//! Seeing, steering and saving a simulation.

mod observers;
mod outputs;
mod pacing;
mod shop;
mod snapshots;
mod test_bench;
