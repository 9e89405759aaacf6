//! Generator, processor and transducer: the first model of most DEVS tutorials.
//!
//! ```
//! use devs_models::gpt::Gpt;
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(Gpt::new(1.0, 3.0, 100.5)).build()?;
//! sim.inject(|x| x.start.send(()))?;
//! sim.run()?;
//! let report = sim.model().report();
//! assert_eq!((report.arrived, report.solved, report.turnaround), (100, 33, 3.0));
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use devs_runtime::Phase;
use devs_runtime::prelude::*;

use crate::blocks::{Generator, Job, Server};
use crate::statistics::{Tally, share};

/// What the transducer has seen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Report {
    /// The jobs generated.
    pub arrived: u64,
    /// The jobs finished.
    pub solved: u64,
    /// Their mean time from arrival to finish, or NaN if there were none.
    pub turnaround: Time,
    /// The jobs finished per unit of time, from the start or the last reset to the report.
    pub throughput: f64,
}

/// Watches jobs until its time is up, and then reports once.
#[atomic(inputs(arrived: Job, solved: Job), outputs(report: Report))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Observer {
    timer: Timer,
    observing: bool,
    since: Time,
    until: Time,
    arrived: u64,
    turnaround: Tally,
}

impl Observer {
    fn report(&self) -> Report {
        let solved = self.turnaround.count();
        Report {
            arrived: self.arrived,
            solved,
            turnaround: self.turnaround.mean(),
            throughput: share(solved as f64, self.until - self.since),
        }
    }
}

#[atomic]
impl Atomic for Observer {
    fn init(&mut self, cx: &mut Context) {
        (self.since, self.until) = (cx.now(), cx.round_time(cx.now() + self.timer.remaining()));
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.report.send(self.report());
    }

    fn internal(&mut self, _: &mut Context) {
        self.observing = false;
        self.timer.passivate();
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        if self.observing {
            self.arrived += x.arrived.len() as u64;
            self.turnaround
                .extend(x.solved.iter().map(|job| cx.round_time(cx.now() - job.created())));
        }
    }

    fn reset_statistics(&mut self, now: Time) {
        (self.since, self.arrived, self.turnaround) = (now, 0, Tally::default());
    }

    fn describe(&self, state: &mut StateView) {
        state
            .field("observing", self.observing)
            .field("arrived", self.arrived)
            .field("solved", self.turnaround.count());
    }

    fn phase(&self, phase: &mut Phase) {
        phase.add("observing", self.observing);
    }
}

/// Defines the model for one kind of DEVS. The two kinds differ only in the `select`.
macro_rules! gpt {
    ($(#[$doc:meta])* $name:ident $($select:tt)*) => {
        $(#[$doc])*
        #[coupled(
            inputs(start: ()),
            outputs(report: Report),
            couplings(
                start -> generator.start,
                generator.job -> processor.job,
                generator.job -> transducer.arrived,
                processor.done -> transducer.solved,
                transducer.report(_) -> generator.stop(()),
                transducer.report -> report,
            ),
            $($select)*
        )]
        #[derive(Clone, Debug)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name {
            generator: Generator<Job, Time>,
            processor: Server<Job, Time>,
            transducer: Observer,
        }

        impl $name {
            /// After `start`, a job comes every `period`. The processor takes `processing_time`
            /// and ignores jobs while busy. `observation` into the run the transducer reports,
            /// and stops the generator. Nothing stops one that is started after that.
            #[must_use]
            pub fn new(period: Time, processing_time: Time, observation: Time) -> Self {
                Self {
                    generator: Generator::new(period).stopped(),
                    processor: Server::new(processing_time),
                    transducer: Observer {
                        timer: Timer::new(observation),
                        observing: true,
                        since: 0.0,
                        until: observation,
                        arrived: 0,
                        turnaround: Tally::default(),
                    },
                }
            }

            /// What the transducer has seen so far. It sees nothing after its report.
            #[must_use]
            pub fn report(&self) -> Report {
                self.transducer.report()
            }
        }
    };
}

gpt! {
    /// The model in Parallel DEVS: a job that comes as another ends is taken.
    Gpt
}

gpt! {
    /// The same atomic models in Classic DEVS with the generator first: a job that comes as
    /// another ends is lost.
    ClassicGpt select(generator, processor, transducer)
}
