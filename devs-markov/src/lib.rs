//! The steady state of a DEVS model, without simulating it.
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
//! # Ok::<(), devs_markov::Error>(())
//! ```
//!
//! | Call | Gives | States |
//! |---|---|---|
//! | [`Analysis::exact`] | A [`Solution`] from the chain of the whole model | Up to the product of the components' |
//! | [`Analysis::decompose`] | A [`Solution`] from a chain for each component, which can be approximate | Their sum |
//! | [`Analysis::chain`] | The unsolved [`Chain`], to inspect or export | As for `exact` |
//!
//! What cannot be analysed is refused with an [`Error`] that names the component and the reason.

mod analysis;
mod chain;
mod decomposition;
mod error;
mod machine;
mod solution;
mod solver;
mod space;

pub use crate::analysis::{Analysis, DEFAULT_MAX_STATES};
pub use crate::chain::steady_state::SteadyState;
pub use crate::chain::{Chain, State};
pub use crate::error::{Error, ErrorKind};
pub use crate::solution::Solution;
