//! The hierarchical interpreter: a simulator for each atomic model and a coordinator for each
//! coupled one, passing (x), (y), (*) and (done) messages.
//!
//! It walks the model's description and shares no scheduling code with the composed engine, so
//! each checks the other.

mod agenda;
mod coordinator;
mod exchange;
mod mailroom;
mod processor;
mod root;
mod simulator;
mod watcher;

pub use self::exchange::MessageCounts;
pub use self::root::{Interpreter, Shift};
pub use self::watcher::{Transition, Watcher};
