//! The integration tests: one binary, with a module for each behaviour.

mod couplings;
mod documented_stream;
mod elapsed_time;
mod engines;
#[cfg(feature = "libraries")]
mod hybrid;
#[cfg(feature = "libraries")]
mod models;
mod puppets;
mod running;
mod theorem1;
mod ties;
