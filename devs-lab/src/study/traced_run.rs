//! One replication under an observer.

use devs_runtime::reflect::NodeRef;
use devs_runtime::trace::{Observer, Trace};
use devs_runtime::{Attached, Error, Model, Time};

use crate::input::parameter::Parameters;
use crate::study::declaration::Study;

/// Which run to make, and what of it to trace.
pub(crate) struct TracedRun {
    pub seed: u64,
    pub replication: u64,
    /// The start of `trace`, if it has one.
    pub from: Option<Time>,
    pub until: Time,
    pub resolution: Option<Time>,
    pub trace: Trace,
}

/// Is shown the time and the model, when the trace has begun and after each step from then on.
pub(crate) type AfterStep<'a> = dyn Fn(Time, NodeRef<'_>) + 'a;

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    pub(crate) fn run_traced(
        &self,
        parameters: &P,
        run: &TracedRun,
        observer: &mut dyn Observer,
        after_step: Option<&AfterStep<'_>>,
    ) -> Result<(), Error> {
        let mut sim =
            self.builder(parameters, run.seed, run.replication, run.resolution).build()?;
        let mut sim = sim.observe_with(&run.trace, observer)?;
        let inject = |sim: &mut Attached<'_, M>| {
            self.inject.as_ref().map_or(Ok(()), |fill| sim.inject(|x| fill(parameters, x)))
        };
        let Some(after_step) = after_step else {
            inject(&mut sim)?;
            return sim.run_until(run.until);
        };
        let report = |sim: &Attached<'_, M>| after_step(sim.now(), NodeRef::of(sim.model()));
        let start = sim.now();
        if let Some(from) = run.from.filter(|&from| from > start) {
            inject(&mut sim)?;
            sim.run_before(from)?;
        } else {
            // This makes no step, but begins the trace, so that the input is a step of its own.
            sim.run_before(start)?;
            report(&sim);
            inject(&mut sim)?;
        }
        report(&sim);
        while sim.next_event() <= run.until && sim.step()?.is_some() {
            report(&sim);
        }
        // A resolution may round the end up, and so leave a step to make.
        sim.run_until(run.until)?;
        report(&sim);
        Ok(())
    }
}
