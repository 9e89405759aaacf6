//! Support for the integration tests.

pub mod allocations;
mod manual;
