//! Blocks that act at the instant when a signal passes a level.

mod bounces;
mod pile_up;
pub mod switches;
pub mod threshold;
