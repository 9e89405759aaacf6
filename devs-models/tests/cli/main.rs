//! Tests of the `devs` command, run as a user runs it.

mod command;
#[cfg(unix)]
mod doubts;
mod interruptions;
mod listing;
mod networked_control;
mod reports;
mod sharding;
mod solving;
mod studies;
mod watching;
mod wrong_calls;
