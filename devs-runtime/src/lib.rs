//! DEVS models as annotated structs, checked and composed at compile time.
//!
//! An atomic model is a struct marked [`#[atomic]`](macro@atomic), which declares its ports, and an
//! implementation of [`Atomic`], which says how it behaves. A coupled model is a struct marked
//! [`#[coupled]`](macro@coupled), whose fields are its components. A [`Simulation`] runs either.
//!
//! ```
//! use devs_runtime::prelude::*;
//!
//! #[atomic(outputs(tick: ()))]
//! struct Metronome {
//!     period: Time,
//! }
//!
//! #[atomic] // optional: lets the functions be inlined into the composed model
//! impl Atomic for Metronome {
//!     fn time_advance(&self) -> Time {
//!         self.period
//!     }
//!     fn output(&self, y: &mut Outputs<Self>) {
//!         y.tick.send(());
//!     }
//! }
//!
//! #[atomic(inputs(tick: ()))]
//! struct Counter {
//!     ticks: usize,
//! }
//!
//! #[atomic]
//! impl Atomic for Counter {
//!     fn external(&mut self, _elapsed: Time, x: Inputs<Self>, _: &mut Context) {
//!         self.ticks += x.tick.len();
//!     }
//! }
//!
//! #[coupled(couplings(metronomes[..].tick -> counter.tick))]
//! struct Room {
//!     metronomes: Vec<Metronome>,
//!     counter: Counter,
//! }
//!
//! let metronomes = vec![Metronome { period: 2.0 }, Metronome { period: 3.0 }];
//! let room = Room { metronomes, counter: Counter { ticks: 0 } };
//! let mut sim = Simulation::builder(room).build()?;
//! sim.run_until(12.0)?;
//! assert_eq!(sim.model().counter.ticks, 6 + 4);
//! # Ok::<(), devs_runtime::Error>(())
//! ```
//!
//! # Go on
//!
//! | To | See |
//! |---|---|
//! | Draw random numbers, or fail a run | [`Context`], [`times`] |
//! | Keep the time to the next event | [`Timer`] |
//! | Choose the seed, the start or the engine | [`Builder`] |
//! | Test one model | [`TestBench`] |
//! | Read the root's outputs | [`Simulation::on_output`] |
//! | Keep step with the wall clock | [`pacing`] |
//!
//! The crate `devs-lab` runs experiments, `devs-markov` solves steady states, and `devs-models` has
//! blocks ready made.
//!
//! # Features
//!
//! - `interpreter` (default): the hierarchical interpreter, and the observers of the module `trace`.
//! - `serde`: the module `snapshot`, which saves a run to a file.

mod atomic;
mod bag;
mod clock;
mod composed;
mod composition;
mod context;
mod description;
mod error;
mod fault;
mod formats;
mod gate;
#[cfg(any(feature = "interpreter", feature = "serde"))]
mod hierarchy;
mod hint;
#[cfg(feature = "interpreter")]
mod interpreter;
mod mail;
mod model;
mod origin;
pub mod pacing;
mod path;
mod phase;
mod pool;
mod select;
mod simulation;
#[cfg(feature = "serde")]
pub mod snapshot;
mod stack;
mod state_view;
mod stream;
mod test_bench;
mod time;
pub mod times;
#[cfg(feature = "interpreter")]
pub mod trace;
mod wiring;
mod ziggurat;

pub use {rand, rand_distr};

pub use devs_macros::{atomic, coupled};

pub use crate::atomic::Atomic;
pub use crate::bag::{Bag, IntoMessages, Messages};
pub use crate::composed::Composed;
pub use crate::context::Context;
pub use crate::error::{Error, ErrorKind};
#[cfg(feature = "interpreter")]
pub use crate::interpreter::MessageCounts;
pub use crate::model::{Inputs, Model, Outputs, Ports};
pub use crate::origin::MAX_DEPTH;
pub use crate::phase::Phase;
pub use crate::select::Imminent;
pub use crate::simulation::{Attached, Builder, Simulation};
pub use crate::state_view::StateView;
pub use crate::stream::Stream;
pub use crate::test_bench::TestBench;
pub use crate::time::{NEVER, Time, Timer};

/// What a file of models needs.
pub mod prelude {
    pub use crate::{
        Atomic, Context, Imminent, Inputs, NEVER, Outputs, Simulation, StateView, Time, Timer,
        atomic, coupled,
    };
}

/// Support for generated code and for the other `devs` crates. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::clock::{Clock, ClockWalk};
    pub use crate::composition::*;
    pub use crate::context::Probe;
    pub use crate::description::*;
    pub use crate::fault::{DONE, Fault, Outcome};
    pub use crate::formats::ShortName;
    pub use crate::gate::*;
    #[cfg(feature = "interpreter")]
    pub use crate::interpreter::{Interpreter, Shift, Transition, Watcher};
    pub use crate::mail::*;
    pub use crate::origin::{Origin, Start};
    pub use crate::path::{Segment, path_text};
    pub use crate::select::Candidates;
    pub use crate::wiring::*;
    pub use crate::ziggurat::exponential as standard_exponential;
    pub use crate::{Atomic, Bag, Imminent, Model, NEVER, Ports, Time};
}
