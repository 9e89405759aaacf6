//! A study without its types. Every command works through [`AnyStudy`], so only this folder is
//! compiled again for each model.

use devs_runtime::trace::Observer;
use devs_runtime::{Model, Time};

use crate::diagram::Diagram;
use crate::input::parameter::Parameters;
use crate::input::value::Value;
use crate::study::declaration::Study;
use crate::study::outline::Outline;
use crate::study::replication::Replication;
use crate::study::solver::{Approach, Solved};
use crate::study::traced_run::{AfterStep, TracedRun};

/// Each `point` has a checked value for every parameter, in the outline's order.
pub(crate) trait AnyStudy: Send + Sync {
    fn outline(&self) -> &Outline;

    fn draw(&self, point: &[Value], render: &dyn Fn(Diagram<'_>) -> String) -> String;

    /// Makes one replication under an observer.
    fn trace(
        &self,
        point: &[Value],
        run: &TracedRun,
        observer: &mut dyn Observer,
        after_step: Option<&AfterStep<'_>>,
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
    /// time, of `SLICES`, as it is done.
    fn replicate(
        &self,
        point: &[Value],
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<(), String>;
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
        run: &TracedRun,
        observer: &mut dyn Observer,
        after_step: Option<&AfterStep<'_>>,
    ) -> Result<(), devs_runtime::Error> {
        self.run_traced(&P::__from_values(point), run, observer, after_step)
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
