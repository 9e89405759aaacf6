//! A study without its types. Every command works through [`AnyStudy`], so only this folder is
//! compiled again for each model.

use devs_runtime::trace::Observer;
use devs_runtime::{Model, Time};

use crate::diagram::Diagram;
use crate::input::parameter::Parameters;
use crate::input::value::Value;
use crate::study::declaration::Study;
use crate::study::exact::{Exact, Span};
use crate::study::outline::Outline;
use crate::study::remark::Remark;
use crate::study::replication::Replication;
use crate::study::solver::{Question, Solved};
use crate::study::traced_run::{AfterStep, TracedRun};

/// What the commands ask of a study. Each `point` has a checked value for every parameter, in the
/// outline's order.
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

    fn solve(&self, point: &[Value], question: &Question) -> Result<Solved, String>;

    /// The default end of a run.
    fn horizon(&self, point: &[Value]) -> Time;

    /// The time at which a run starts, if the model can be built.
    fn start_time(&self, point: &[Value]) -> Option<Time>;

    /// For each metric, its exact value in runs that measure `span`, or else in the steady state.
    fn exact_values(&self, point: &[Value], span: Option<Span>) -> Vec<Option<f64>>;

    /// The metrics with an exact value that takes no account of the span.
    fn exact_of_any_span(&self) -> Vec<usize>;

    /// Makes one run and stores its values. `advance` hears of each slice of the run's time as it
    /// is done.
    fn replicate(
        &self,
        point: &[Value],
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<Vec<Remark>, String>;

    /// Cuts a run into equal windows, and gives the start of each with the metrics over it alone.
    fn measure_in_windows(
        &self,
        point: &[Value],
        replication: Replication,
        windows: u32,
    ) -> Result<Vec<(Time, Vec<f64>)>, String>;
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

    fn solve(&self, point: &[Value], question: &Question) -> Result<Solved, String> {
        self.solve_at(point, question)
    }

    fn horizon(&self, point: &[Value]) -> Time {
        (self.until)(&P::__from_values(point))
    }

    fn start_time(&self, point: &[Value]) -> Option<Time> {
        Some(self.builder(&P::__from_values(point), 0, 0, None).build().ok()?.now())
    }

    fn exact_values(&self, point: &[Value], span: Option<Span>) -> Vec<Option<f64>> {
        let parameters = P::__from_values(point);
        let until = (self.until)(&parameters);
        let usual = Span { warmup: self.outline.warmup, until, is_rounded: false };
        self.exact.iter().map(|exact| exact.value(&parameters, span, usual)).collect()
    }

    fn exact_of_any_span(&self) -> Vec<usize> {
        (0..self.exact.len()).filter(|&i| matches!(self.exact[i], Exact::Usual(_))).collect()
    }

    fn replicate(
        &self,
        point: &[Value],
        replication: Replication,
        advance: Option<&dyn Fn()>,
        values: &mut [f64],
    ) -> Result<Vec<Remark>, String> {
        let outcome = self.measure(&P::__from_values(point), replication, advance, values);
        outcome.map_err(|error| error.to_string())
    }

    fn measure_in_windows(
        &self,
        point: &[Value],
        replication: Replication,
        windows: u32,
    ) -> Result<Vec<(Time, Vec<f64>)>, String> {
        let outcome = self.run_in_windows(&P::__from_values(point), replication, windows);
        outcome.map_err(|error| error.to_string())
    }
}
