//! Tests of the `devs` command, run as a user runs it.

mod command;
mod listing;
mod networked_control;
mod watching;
