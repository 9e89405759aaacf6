//! Blocks that solve differential equations.

pub mod integrator;
