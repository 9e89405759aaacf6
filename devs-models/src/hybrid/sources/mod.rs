//! Blocks with no input.

pub mod noise;
pub mod waveforms;
