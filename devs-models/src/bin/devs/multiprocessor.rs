//! The study `multiprocessor`.

use devs_lab::{Method, Parameters, Study};
use devs_models::multiprocessor::Multiprocessor;
use devs_runtime::NEVER;

use crate::effort::time_for;
use crate::theory::FiniteSource;

#[derive(Parameters)]
pub struct BusParameters {
    /// Processors that share the bus.
    #[param(default = 5, min = 1)]
    processors: usize,
    /// Requests for the bus per unit of local work. A use of the bus takes 1 on average.
    #[param(default = 0.2, min = 0)]
    load: f64,
}

impl BusParameters {
    fn steady_state(&self) -> FiniteSource {
        FiniteSource::new(self.processors, self.load)
    }
}

pub fn study() -> Study<BusParameters, Multiprocessor> {
    Study::new("multiprocessor", NEVER, |p: &BusParameters| {
        Multiprocessor::new(p.processors, p.load)
    })
    .about("Processors that take turns on one bus to a shared memory.")
    .components(|p| p.processors as f64 + 1.0)
    .until(|p| time_for(1e6, (p.processors as f64 * p.load).clamp(1e-3, 1.0)))
    .metric("power", "Mean number of processors at local work.", |run| run.model().power(run.now()))
    .metric("utilization", "Share of the time that the bus is in use.", |run| {
        run.model().utilization(run.now())
    })
    .metric("wait", "Mean time from a request to its grant.", |run| run.model().wait(run.now()))
    .exact("power", |p| p.steady_state().away)
    .exact("utilization", |p| p.steady_state().away * p.load)
    .exact("wait", |p| p.steady_state().wait)
    .method(Method::Decomposition)
    .analysis(|_, analysis| {
        analysis
            .queued("processors[..].req", "bus.ack")
            .synchronising("bus.ack", "processors[..].done")
    })
    .solved("power", |_, solution| solution.mean(|model| model.working() as f64))
    .solved("utilization", |_, solution| solution.probability(|model| model.bus.is_busy()))
    .solved("wait", |_, solution| {
        let waiting = solution.mean(|model| model.waiting() as f64)?;
        Ok(if waiting == 0.0 { 0.0 } else { waiting / solution.output_rate("bus.ack")? })
    })
}
