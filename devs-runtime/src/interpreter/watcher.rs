//! How tools follow an interpreted run.

use crate::Time;
use crate::kernel::clock::Clock;
use crate::message::mail::AnyMail;
use crate::model::context::Probe;
use crate::reflect::AtomicNode;

/// The kinds of transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transition {
    /// The time advance ran out.
    Internal,
    /// Input came.
    External,
    /// Both at once.
    Confluent,
}

/// Is told what each processor does. Processors are known by their position in
/// [`Interpreter::paths`](super::Interpreter::paths).
#[allow(unused_variables)]
pub trait Watcher {
    /// An atomic model is about to make a transition. The probe, if any, answers its draws.
    fn probe(&mut self, id: usize, kind: Transition) -> Option<&mut dyn Probe> {
        None
    }

    /// A model of any kind has sent this output.
    fn sent(&mut self, id: usize, now: Time, y: &dyn AnyMail) {}

    /// A model of any kind is about to take this input.
    fn received(&mut self, id: usize, now: Time, x: &dyn AnyMail) {}

    /// An atomic model has made a transition.
    fn changed(
        &mut self,
        id: usize,
        now: Time,
        kind: Transition,
        model: &dyn AtomicNode,
        clock: &Clock,
    ) {
    }
}
