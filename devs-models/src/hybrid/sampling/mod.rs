//! Blocks that sample, delay or measure a signal.

pub mod delay;
pub mod meters;
pub mod sample_hold;
