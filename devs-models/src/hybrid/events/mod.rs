//! Blocks that act at the instant when a signal passes a level.

pub mod threshold;
