//! A study without its types. Every command works through [`AnyStudy`], so only this file is
//! compiled again for each model.

use devs_runtime::trace::{Observer, Trace};
use devs_runtime::{Builder, Model, NEVER, Simulation, Time};
use serde::{Deserialize, Serialize};

use crate::input::parameter::Parameter;
use crate::input::value::{Full, Value};
use crate::solve::{Approach, Solved};
use crate::{Diagram, Method, Parameters, Run, Study};

/// What `list` says of a study.
pub(crate) struct Outline {
    pub name: String,
    pub about: String,
    pub revision: u32,
    pub replications: u64,
    pub parameters: Vec<Parameter>,
    pub metrics: Vec<Metric>,
    /// The positions of the metrics that `solve` gives, in ascending order.
    pub solved: Vec<usize>,
    pub method: Method,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Metric {
    pub name: String,
    pub doc: String,
}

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

/// Each `point` has a checked value for every parameter, in the outline's order.
pub(crate) trait AnyStudy: Send + Sync {
    fn outline(&self) -> &Outline;

    fn draw(&self, point: &[Value], render: &dyn Fn(Diagram<'_>) -> String) -> String;

    /// Makes one replication under an observer.
    fn trace(
        &self,
        point: &[Value],
        seed_and_number: (u64, u64),
        until: Time,
        trace: &Trace,
        observer: &mut dyn Observer,
    ) -> Result<(), devs_runtime::Error>;

    fn check(&self, point: &[Value]) -> Result<(), String>;

    fn check_end(&self, point: &[Value], end: Time) -> Result<(), String>;

    fn check_solve(&self, point: &[Value]) -> Result<(), String>;

    fn solve(
        &self,
        point: &[Value],
        approach: Approach,
        max_states: Option<usize>,
    ) -> Result<Solved, String>;

    /// The default end of a run.
    fn horizon(&self, point: &[Value]) -> Time;

    /// For each metric, its exact value if that is known.
    fn exact_values(&self, point: &[Value]) -> Vec<Option<f64>>;

    /// Makes one run and stores each metric's value. `advance` hears of each share of the run's
    /// time, of [`SLICES`], as it is done.
    fn replicate(
        &self,
        point: &[Value],
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<(), String>;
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

    fn measure(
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

impl<P: Parameters, M: Model + 'static> AnyStudy for Study<P, M> {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn draw(&self, point: &[Value], render: &dyn Fn(Diagram<'_>) -> String) -> String {
        render(Diagram::new(&(self.build)(&P::__from_values(point))))
    }

    fn trace(
        &self,
        point: &[Value],
        (seed, number): (u64, u64),
        until: Time,
        trace: &Trace,
        observer: &mut dyn Observer,
    ) -> Result<(), devs_runtime::Error> {
        let parameters = P::__from_values(point);
        let mut sim = self.builder(&parameters, seed, number).build()?;
        let mut run = sim.observe_with(trace, observer)?;
        if let Some(fill) = &self.inject {
            run.inject(|x| fill(&parameters, x))?;
        }
        run.run_until(until)
    }

    fn check(&self, point: &[Value]) -> Result<(), String> {
        let parameters = P::__from_values(point);
        self.checks.iter().try_for_each(|check| check(&parameters))
    }

    fn check_end(&self, point: &[Value], end: Time) -> Result<(), String> {
        let parameters = P::__from_values(point);
        self.end_checks.iter().try_for_each(|check| check(&parameters, end))
    }

    fn check_solve(&self, point: &[Value]) -> Result<(), String> {
        self.check_solvable(point)
    }

    fn solve(
        &self,
        point: &[Value],
        approach: Approach,
        max_states: Option<usize>,
    ) -> Result<Solved, String> {
        self.solve_at(point, approach, max_states)
    }

    fn horizon(&self, point: &[Value]) -> Time {
        (self.until)(&P::__from_values(point))
    }

    fn exact_values(&self, point: &[Value]) -> Vec<Option<f64>> {
        let parameters = P::__from_values(point);
        self.exact.iter().map(|exact| exact(&parameters).filter(|v| v.is_finite())).collect()
    }

    fn replicate(
        &self,
        point: &[Value],
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<(), String> {
        let outcome = self.measure(&P::__from_values(point), replication, advance, values);
        outcome.map_err(|error| error.to_string())
    }
}
