//! Timed runs of the library's models. Set-up is not timed.

use std::hint::black_box;

use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::devstone::DevStone;
use devs_models::health_care::HealthCare;
use devs_models::ring::Ring;
use devs_models::single_server_queue::SingleServerQueue;
use devs_models::statistics::Tally;
use devs_runtime::{Composed, Model, Simulation, Time};

use crate::queue_layouts::{Layout, ParallelQueue};
use crate::race::{Answer, Lap, timed};
use crate::samplers::{SEED, Sampler};

/// The levels, the branching, the rate of illness and the share treated, for thirteen centres.
pub const HEALTH_CARE: (usize, usize, f64, f64) = (3, 3, 0.5, 0.7);
/// The share of the line that the stations offer.
pub const CSMA_CD_LOAD: f64 = 0.5;

/// Which engine runs a model.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    /// Algorithm 1.
    Composed,
    /// Algorithms 2 and 3.
    Interpreted,
}

impl Engine {
    /// A simulation of `model`.
    ///
    /// # Panics
    /// If the model starts with a fault.
    pub fn start<M: Model>(self, model: M) -> Simulation<M> {
        let builder = Simulation::builder(black_box(model)).seed(SEED);
        match self {
            Self::Composed => builder.build(),
            Self::Interpreted => builder.build_interpreted(),
        }
        .expect("a benchmark's model starts")
    }

    /// Runs `model` until `end`.
    ///
    /// # Panics
    /// If the run fails.
    pub fn lap<M: Model>(self, model: M, end: Time, answer: impl Fn(&M) -> Answer) -> Lap {
        let mut sim = self.start(model);
        let (outcome, seconds) = timed(|| sim.run_until(end));
        outcome.expect("a benchmark's model runs");
        Lap { seconds, answer: answer(sim.model()) }
    }
}

/// The columns of Table 4 in Lee and Kim's paper on composition.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    /// The hierarchical interpreter.
    Interpreter,
    /// Composed, under the interpreter's root coordinator.
    Composition,
    /// Composed, under Algorithm 1.
    Algorithm1,
}

impl Stage {
    /// From the slowest to the fastest.
    pub const ALL: [Self; 3] = [Self::Interpreter, Self::Composition, Self::Algorithm1];

    fn lap<M: Model>(self, model: M, end: Time, answer: impl Fn(&M) -> Answer) -> Lap {
        match self {
            Self::Interpreter => Engine::Interpreted.lap(model, end, answer),
            Self::Composition => {
                Engine::Interpreted.lap(Composed::new(model), end, |model| answer(model))
            }
            Self::Algorithm1 => Engine::Composed.lap(model, end, answer),
        }
    }

    /// One layout of the queue, counted in jobs.
    #[must_use]
    pub fn queue<L: Layout>(self, end: Time) -> Lap {
        self.lap(L::with_rates(0.9, 1.0), end, |queue| summary(&queue.transducer().sojourn))
    }

    /// CSMA/CD at half load, counted in frames.
    #[must_use]
    pub fn csma_cd(self, stations: usize, end: Time) -> Lap {
        self.lap(CsmaCd::new(stations, CSMA_CD_LOAD, Line::default()), end, |net| {
            summary(&net.delay())
        })
    }

    /// Thirteen health centres, counted in patients.
    #[must_use]
    pub fn health_care(self, end: Time) -> Lap {
        let (levels, branching, illness_rate, treated) = HEALTH_CARE;
        self.lap(HealthCare::new(levels, branching, illness_rate, treated), end, |tree| {
            summary(&tree.sojourn())
        })
    }
}

pub(crate) fn summary(times: &Tally) -> Answer {
    Answer { units: times.count(), check: times.mean() }
}

/// The queue's arrivals and service, at rates that the optimiser cannot see.
#[must_use]
pub fn queue_times<S: Sampler>() -> (S, S) {
    black_box((S::with_rate(0.9), S::with_rate(1.0)))
}

/// The jobs finished, and every statistic of the queue.
#[must_use]
pub fn queue_answer(sojourn: &Tally, utilization: f64) -> Answer {
    let check = sojourn.mean() + sojourn.deviation() + sojourn.min() + sojourn.max() + utilization;
    Answer { units: sojourn.count(), check }
}

/// The library's queue.
#[must_use]
pub fn classic_queue<S: Sampler>(engine: Engine, end: Time) -> Lap {
    let (arrivals, service) = queue_times::<S>();
    engine.lap(SingleServerQueue::with_times(arrivals, service), end, |queue| {
        queue_answer(&queue.frame.transducer.sojourn, queue.utilization(end))
    })
}

/// The same queue in Parallel DEVS.
#[must_use]
pub fn parallel_queue<S: Sampler>(engine: Engine, end: Time) -> Lap {
    let (arrivals, service) = queue_times::<S>();
    engine.lap(ParallelQueue::with_times(arrivals, service), end, |queue| {
        queue_answer(&queue.frame.transducer.sojourn, queue.station.server.utilization(end))
    })
}

/// The ring, counted in firings.
#[must_use]
pub fn ring(engine: Engine, nodes: usize, end: Time) -> Lap {
    engine.lap(Ring::new(nodes), end, |ring| Answer {
        units: ring.fired(),
        check: ring.received() as f64,
    })
}

/// DEVStone's set-up, counted in atomic models, and its run, counted in internal transitions.
///
/// # Panics
/// If the run fails.
#[must_use]
pub fn devstone<M: DevStone>(width: usize, depth: usize) -> [Lap; 2] {
    let (mut sim, set_up) = timed(|| Engine::Composed.start(M::new(width, depth)));
    let (outcome, run) = timed(|| sim.inject(M::stimulate).and_then(|()| sim.run()));
    outcome.expect("DEVStone runs");
    let counts = sim.model().counts();
    let check = (counts.externals + counts.events) as f64;
    [
        Lap { seconds: set_up, answer: Answer { units: counts.atomics, check: 0.0 } },
        Lap { seconds: run, answer: Answer { units: counts.internals, check } },
    ]
}
