//! Runs that keep step with the wall clock, and take input from other threads.
//!
//! ```
//! use devs_runtime::pacing::Pacer;
//! use devs_runtime::prelude::*;
//!
//! #[atomic(inputs(press: ()))]
//! struct Button {
//!     presses: usize,
//! }
//!
//! impl Atomic for Button {
//!     fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
//!         self.presses += x.press.len();
//!     }
//! }
//!
//! let mut sim = Simulation::builder(Button { presses: 0 }).build()?;
//! let mut pacer = Pacer::<Button>::new(60.0); // a simulated minute every second
//! let remote = pacer.remote();
//! std::thread::spawn(move || remote.inject(|x| x.press.send(())));
//!
//! // Ends when the model is passive and the last remote is gone.
//! let report = sim.run_paced(&mut pacer, NEVER)?;
//! assert_eq!((sim.model().presses, report.inputs), (1, 1));
//! # Ok::<(), devs_runtime::Error>(())
//! ```

mod pacer;
mod remote;
mod wall_clock;

pub use self::pacer::{PaceReport, Pacer};
pub use self::remote::Remote;
pub use self::wall_clock::WallClock;
