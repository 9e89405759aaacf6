//! What a metric is read from.

use std::ops::Deref;

use devs_runtime::Time;

/// A finished run, as a [metric](crate::Study::metric) sees it. It derefs to the model, so
/// `run.desk` is `run.model().desk`.
#[derive(Debug)]
pub struct Run<'a, P, M> {
    pub(crate) parameters: &'a P,
    pub(crate) model: &'a M,
    pub(crate) since: Time,
    pub(crate) now: Time,
}

impl<'a, P, M> Run<'a, P, M> {
    /// The model after its last transitions.
    #[must_use]
    pub fn model(&self) -> &'a M {
        self.model
    }

    /// The parameters that it was built from.
    #[must_use]
    pub fn parameters(&self) -> &'a P {
        self.parameters
    }

    /// The time at which the run ended.
    #[must_use]
    pub fn now(&self) -> Time {
        self.now
    }

    /// The time from the end of the warm-up to the end of the run.
    #[must_use]
    pub fn duration(&self) -> Time {
        self.now - self.since
    }
}

impl<P, M> Deref for Run<'_, P, M> {
    type Target = M;

    fn deref(&self) -> &M {
        self.model
    }
}
