//! Blocks that solve differential equations.

pub mod equation;
mod general;
mod implicit;
pub mod integrator;
mod limits;
pub mod method;
mod stiffness;
mod transitions;
