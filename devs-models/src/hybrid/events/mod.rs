//! Blocks that act at the instant when a signal passes a level.

mod pile_up;
pub mod switches;
pub mod threshold;
