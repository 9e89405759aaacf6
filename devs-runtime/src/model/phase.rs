//! The finite part of an atomic model's state.

use std::fmt::{Debug, Write};

use crate::Time;

/// Takes a model's phase in [`Atomic::phase`](crate::Atomic::phase), for Markov analysis.
///
/// The phase is all of the state that decides what the model does next, without its clocks,
/// counters and statistics. Whether the model is passive, due now, or waiting for an exponential
/// draw of some rate is seen without being told, so a plain generator or sink needs no phase.
/// A simulation never asks for it.
///
/// ```
/// use std::collections::VecDeque;
/// use devs_runtime::{Phase, prelude::*};
///
/// #[atomic(inputs(request: usize))]
/// struct Arbiter {
///     owner: Option<usize>,
///     waiting: VecDeque<usize>,
///     granted: u64, // a counter, so no part of the phase
/// }
///
/// impl Atomic for Arbiter {
///     fn phase(&self, phase: &mut Phase) {
///         phase.add("busy", self.owner.is_some());
///         if !phase.is_coarse() {
///             phase.add("owner", self.owner).add("waiting", &self.waiting);
///         }
///     }
/// }
/// ```
#[derive(Debug, Default)]
pub struct Phase {
    /// A line `name=value` for each part.
    text: String,
    timers: Vec<Time>,
    timers_are_alike: bool,
    coarse: bool,
}

impl Phase {
    /// Adds a named part. Two values are the same if `Debug` prints them the same, so sort the
    /// contents of a hash table or a heap first.
    pub fn add(&mut self, name: &str, value: impl Debug) -> &mut Self {
        self.text.push_str(name);
        // Only a broken `Debug` fails, and what it wrote until then still stands for the value.
        let _ = writeln!(self.text, "={value:?}");
        self
    }

    /// Lists one of several exponential timers that run at once, by the time that it had left at
    /// the last transition. One at [`NEVER`](crate::NEVER) is not running.
    ///
    /// A model with one timer need not list it. The order in which the timers will run out becomes
    /// part of the state, so prefer [`like_timers`](Self::like_timers) where it fits.
    pub fn timer(&mut self, remaining: Time) -> &mut Self {
        self.timers.push(remaining);
        self
    }

    /// Lists all the timers of a model in which it makes no difference which of them runs out,
    /// such as those of identical servers. Call it even while there are none.
    pub fn like_timers(&mut self, remaining: impl IntoIterator<Item = Time>) -> &mut Self {
        self.timers.extend(remaining);
        self.timers_are_alike = true;
        self
    }

    /// Whether the phase is for the decomposition, which can do with less than the exact method:
    /// it keeps the queue of a queued coupling itself, and knows whose request is being served.
    #[must_use]
    pub fn is_coarse(&self) -> bool {
        self.coarse
    }

    /// Empties the phase for the next model.
    #[doc(hidden)]
    pub fn __reset(&mut self, coarse: bool) {
        self.text.clear();
        self.timers.clear();
        (self.timers_are_alike, self.coarse) = (false, coarse);
    }

    #[doc(hidden)]
    #[must_use]
    pub fn __text(&self) -> &str {
        &self.text
    }

    #[doc(hidden)]
    #[must_use]
    pub fn __timers(&self) -> &[Time] {
        &self.timers
    }

    #[doc(hidden)]
    #[must_use]
    pub fn __timers_are_alike(&self) -> bool {
        self.timers_are_alike
    }
}
