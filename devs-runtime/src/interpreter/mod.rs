//! The hierarchical interpreter: a simulator for each atomic model and a coordinator for each
//! coupled one, passing (x), (y), (*) and (done) messages.
//!
//! It walks the model behind `dyn`, and finds the next event in its own way, so it and the composed
//! engine check each other.

mod coordinator;
mod event_list;
mod exchange;
mod mailboxes;
mod processor;
mod root;
mod simulator;

pub use self::exchange::MessageCounts;
pub(crate) use self::root::Interpreter;
