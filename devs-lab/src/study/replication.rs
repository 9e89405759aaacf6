//! Makes one run of a study and measures it.

use devs_runtime::{Builder, Model, NEVER, Simulation, Time};

use crate::base::numbers::Full;
use crate::input::parameter::Parameters;
use crate::study::declaration::Study;
use crate::study::finished_run::Run;

/// Which engine runs the model. Both give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The model as composed at compile time.
    #[default]
    Composed,
    /// The hierarchical interpreter.
    Interpreted,
}

/// What decides one run, besides the parameters.
#[derive(Clone, Copy)]
pub(crate) struct Replication {
    pub seed: u64,
    pub number: u64,
    pub until: Time,
    pub warmup: Option<Time>,
    pub engine: Engine,
}

/// In how many parts a run is made while a progress bar follows it. Split runs equal one run.
pub(crate) const SLICES: u32 = 256;

impl<P: Parameters, M: Model + 'static> Study<P, M> {
    /// A new model with the study's own options.
    pub(crate) fn builder(&self, parameters: &P, seed: u64, replication: u64) -> Builder<M> {
        let builder = Simulation::builder((self.build)(parameters));
        (self.configure)(parameters, builder).seed(seed).replication(replication)
    }

    /// Gives a new simulation the study's first input.
    pub(crate) fn start(
        &self,
        parameters: &P,
        sim: &mut Simulation<M>,
    ) -> Result<(), devs_runtime::Error> {
        self.inject.as_ref().map_or(Ok(()), |fill| sim.inject(|x| fill(parameters, x)))
    }

    pub(crate) fn measure(
        &self,
        parameters: &P,
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<(), Box<dyn std::error::Error>> {
        let builder = self.builder(parameters, replication.seed, replication.number);
        let mut sim = match replication.engine {
            Engine::Composed => builder.build()?,
            Engine::Interpreted => builder.build_interpreted()?,
        };
        self.start(parameters, &mut sim)?;

        let (start, end) = (sim.now(), replication.until);
        let advance = advance.filter(|_| end != NEVER);
        let mut slices =
            (1..SLICES).map(|i| start + (end - start) * f64::from(i) / f64::from(SLICES));
        let mut next_slice = slices.next();
        let mut run_until = |sim: &mut Simulation<M>, stop: Time| {
            while let (Some(advance), Some(time)) = (advance, next_slice.filter(|&t| t < stop)) {
                sim.run_until(time)?;
                advance();
                next_slice = slices.next();
            }
            sim.run_until(stop)
        };

        if let Some(warmup) = replication.warmup {
            run_until(&mut sim, warmup)?;
            if end == NEVER && sim.next_event() == NEVER {
                Err(format!("the run ended within its warm-up of {}", Full(warmup)))?;
            }
            sim.reset_statistics()?;
        }
        let since = sim.now();
        run_until(&mut sim, end)?;
        let run = Run { parameters, model: sim.model(), since, now: sim.now() };
        values.iter_mut().zip(&self.measures).for_each(|(value, measure)| *value = measure(&run));
        Ok(())
    }
}
