//! The integration tests: one binary, with a module for each behaviour.

mod documented_stream;
mod engines;
#[cfg(feature = "libraries")]
mod models;
mod theorem1;
