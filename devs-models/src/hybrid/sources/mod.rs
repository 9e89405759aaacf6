//! Blocks with no input.

pub mod noise;
pub mod pulse;
pub mod waveforms;
