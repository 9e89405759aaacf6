//! DEVS models as annotated structs, checked and composed at compile time.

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
