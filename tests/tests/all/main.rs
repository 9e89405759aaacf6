//! The integration tests: one binary, with a module for each behaviour.

mod couplings;
mod distributions;
mod documented_stream;
#[cfg(feature = "beyond-semantics")]
mod durations;
mod elapsed_time;
mod engines;
mod event_queue;
mod exact_time;
#[cfg(feature = "libraries")]
mod experiments;
mod faults;
mod floods;
#[cfg(feature = "libraries")]
mod hybrid;
#[cfg(feature = "beyond-semantics")]
mod language;
mod legitimacy;
#[cfg(feature = "libraries")]
mod markov;
#[cfg(feature = "libraries")]
mod models;
mod populations;
mod puppets;
mod running;
mod stack;
mod streams;
mod swapping;
mod theorem1;
mod threads;
mod ties;
#[cfg(feature = "beyond-semantics")]
mod tools;
mod tutorial;
