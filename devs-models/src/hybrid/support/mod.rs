//! What all blocks need: checks of parameters, the clock's rounding, and advice to the optimiser.

#[cfg(feature = "serde")]
pub mod arrays;
pub mod hint;
pub mod require;
pub mod timing;
