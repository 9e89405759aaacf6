//! Experiments on DEVS models: replications, sweeps, confidence intervals, reports, and a command
//! line for your own `main`.
//!
//! A [`Study`] says what a model's [`Parameters`] are, how to build it and what to measure. An
//! [`Experiment`] runs a study from Rust, and a [`Lab`] from the command line.
//!
//! ```
//! use devs_lab::{Experiment, Parameters, Study};
//! use devs_runtime::prelude::*;
//!
//! #[atomic]
//! struct Counter {
//!     rate: f64,
//!     wait: Time,
//!     clicks: f64,
//! }
//!
//! impl Atomic for Counter {
//!     fn init(&mut self, cx: &mut Context) {
//!         self.wait = cx.exponential(self.rate);
//!     }
//!     fn time_advance(&self) -> Time {
//!         self.wait
//!     }
//!     fn internal(&mut self, cx: &mut Context) {
//!         self.clicks += 1.0;
//!         self.wait = cx.exponential(self.rate);
//!     }
//!     fn reset_statistics(&mut self, _: Time) {
//!         self.clicks = 0.0;
//!     }
//! }
//!
//! #[derive(Parameters)]
//! struct Source {
//!     /// Decays per second.
//!     #[param(default = 2.0, min = 0)]
//!     rate: f64,
//! }
//!
//! let build = |p: &Source| Counter { rate: p.rate, wait: NEVER, clicks: 0.0 };
//! let study = Study::new("geiger", 100.0, build)
//!     .metric("clicks", "Clicks per second.", |run| run.model().clicks / run.duration())
//!     .exact("clicks", |p| p.rate);
//!
//! // `study.main()` would give the command line instead.
//! let report = Experiment::new(study).sweep("rate", [1, 5]).replications(20).run()?;
//! let clicks = report.estimate(1, "clicks").unwrap();
//! assert!((clicks.mean() - 5.0).abs() < 0.2);
//! println!("{report}");
//! # Ok::<(), devs_lab::Error>(())
//! ```
//!
//! # What you can rely on
//!
//! - **The same bytes.** A [`Report`] depends on the study, the options and the seed, and never on
//!   the threads, the [`Engine`], the shards or an interruption.
//! - **Nothing is lost.** With [`Experiment::out`], each replication is saved as it ends, and the
//!   same call goes on from there, also with more points or replications. A folder that holds
//!   another experiment is refused.
//! - **Mistakes come first.** Every point is checked before any work, and the [`Error`] names the
//!   cause. A replication that fails or panics is a [`Failure`], and the others still run.
//! - **Doubts are named.** Read a report's [warnings](Report::warnings) before you trust it.
//! - **Flat memory.** It grows with the points and metrics, and not with the replications.
//!
//! To compare points, name a [baseline](Experiment::baseline). A study may also have
//! [curves](Study::mean_curve) over time and [histograms](Study::histogram).
//!
//! For a cluster, give each machine a [shard](Experiment::shard) and [`Merge`] their folders. For
//! your own data, see [`Experiment::scenarios`] and [`Times`]. For steady states without
//! simulation, see [`Study::solved`].

// Each folder imports only from those before it in this order: base, input, diagram, study, design,
// estimate, output, page, store, then run, solve and trace, then view, and last cli.
mod base;
mod cli;
mod design;
mod diagram;
mod estimate;
mod input;
mod output;
mod page;
mod run;
mod solve;
mod store;
mod study;
mod trace;
mod view;

pub use devs_macros::Parameters;
pub use devs_markov as markov;

pub use crate::base::error::{Error, ErrorKind};
pub use crate::cli::Lab;
pub use crate::diagram::Diagram;
pub use crate::estimate::failure::Failure;
pub use crate::estimate::interval::Estimate;
pub use crate::input::parameter::Parameters;
pub use crate::input::rates::Rates;
pub use crate::input::times::Times;
pub use crate::output::format::Format;
pub use crate::output::report::Report;
pub use crate::run::experiment::Experiment;
pub use crate::run::merge::Merge;
pub use crate::study::declaration::Study;
pub use crate::study::finished_run::Run;
pub use crate::study::replication::Engine;
pub use crate::study::solver::Method;
pub use crate::trace::TraceWriter;

/// All that a program with a model and its study usually needs: `use devs_lab::prelude::*;`.
pub mod prelude {
    pub use std::process::ExitCode;

    pub use devs_runtime::prelude::*;

    pub use crate::{Parameters, Rates, Run, Study, Times};
}

/// Support for generated code and for the fuzzer. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::design::sweep::parse as parse_sweep;
    pub use crate::input::parameter::{Parameter, chosen};
    pub use crate::input::value::{Field, Value};
}
