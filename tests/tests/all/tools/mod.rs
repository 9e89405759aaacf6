//! Seeing, steering and saving a simulation.

#[cfg(feature = "libraries")]
mod diagrams;
#[cfg(feature = "libraries")]
mod hotel;
#[cfg(feature = "libraries")]
mod members;
mod observers;
mod outputs;
mod pacing;
mod shop;
mod snapshots;
mod test_bench;
#[cfg(feature = "libraries")]
mod trace_files;
#[cfg(feature = "libraries")]
mod users_text;
