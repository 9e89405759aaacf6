//! The behaviour of a DEVS model in the long run and over time, without simulating it.
//!
//! A model whose delays are exponential is a continuous-time Markov chain, as Ahn and Kim show in
//! "Analysis on Steady State Behavior of DEVS Models". This crate builds the chain from the struct
//! that is simulated. Rates and branches come from the model's own calls to `exponential`,
//! `bernoulli` and `choose`. The modeller adds `Clone`, and the finite
//! [`Phase`](devs_runtime::Phase) of each atomic model.
//!
//! ```
//! use devs_markov::Analysis;
//! use devs_runtime::{Phase, prelude::*};
//!
//! /// Fails once in 100 hours, and takes 4 to repair.
//! #[atomic(outputs(failed: ()))]
//! #[derive(Clone, Default)]
//! struct Pump {
//!     broken: bool,
//!     sigma: Time,
//! }
//!
//! impl Atomic for Pump {
//!     fn init(&mut self, cx: &mut Context) {
//!         self.sigma = cx.exponential(if self.broken { 0.25 } else { 0.01 });
//!     }
//!     fn time_advance(&self) -> Time {
//!         self.sigma
//!     }
//!     fn output(&self, y: &mut Outputs<Self>) {
//!         y.failed.extend((!self.broken).then_some(()));
//!     }
//!     fn internal(&mut self, cx: &mut Context) {
//!         self.broken = !self.broken;
//!         self.init(cx);
//!     }
//!     fn phase(&self, phase: &mut Phase) {
//!         phase.add("broken", self.broken);
//!     }
//! }
//!
//! #[coupled]
//! #[derive(Clone, Default)]
//! struct Plant {
//!     pumps: [Pump; 3],
//! }
//!
//! let solution = Analysis::new(Plant::default()).exact()?;
//! let outage = solution.probability(|plant| plant.pumps.iter().all(|pump| pump.broken))?;
//! assert!((outage - (4.0_f64 / 104.0).powi(3)).abs() < 1e-15);
//! assert!((solution.output_rate("pumps[..].failed")? - 3.0 / 104.0).abs() < 1e-15);
//! assert_eq!(solution.states(), 8);
//!
//! let failure = Analysis::new(Plant::default()).time_until(|plant| plant.pumps[0].broken)?;
//! assert!((failure.mean() - 100.0).abs() < 1e-9);
//! assert!((failure.probability_within(100.0)? - (1.0 - (-1.0_f64).exp())).abs() < 1e-12);
//! # Ok::<(), devs_markov::Error>(())
//! ```
//!
//! | Call | Gives | States |
//! |---|---|---|
//! | [`Analysis::exact`] | A [`Solution`] from the chain of the whole model | Up to the product of the components' |
//! | [`Analysis::decompose`] | A [`Solution`] from a chain for each component, which can be approximate | Their sum |
//! | [`Analysis::at`] | A [`Solution`] for one time | As for `exact` |
//! | [`Analysis::time_until`] | The first [`Passage`] to a condition | Those before it holds |
//! | [`Analysis::chain`] | The unsolved [`Chain`], to inspect or export | As for `exact` |
//!
//! What cannot be analysed is refused with an [`Error`] that names the component and the reason.

// Each module imports only from those above it.
mod error;

mod solver;

mod model;

mod execution;

mod graph;

mod check;

mod chain;

mod decomposition;

mod solution;

mod analysis;

pub use crate::analysis::{Analysis, DEFAULT_MAX_STATES, DEFAULT_MAX_WORK};
pub use crate::chain::steady_state::SteadyState;
pub use crate::chain::{Chain, State};
pub use crate::error::{Error, ErrorKind};
pub use crate::solution::Solution;
pub use crate::solution::passage::Passage;
