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
//! | Swap one component for another | [`Fits`], [`one_of`], [`AnyModel`] |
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
//! - `threads`: `Builder::threads`, which shares out the tied transitions of a large array.
//! - `serde`: the module `snapshot`, which saves a run to a file.

mod codegen;
mod composition;
#[cfg(feature = "interpreter")]
mod interpreter;
mod kernel;
mod message;
mod model;
pub mod pacing;
mod random;
pub mod reflect;
mod simulation;
#[cfg(feature = "serde")]
pub mod snapshot;
mod swapping;
#[cfg(feature = "interpreter")]
pub mod trace;

pub use {rand, rand_distr};

pub use devs_macros::{atomic, coupled, one_of, ports};

pub use crate::codegen::rules;
pub use crate::composition::composed::Composed;
pub use crate::composition::model::Model;
pub use crate::composition::population::Population;
#[cfg(feature = "interpreter")]
pub use crate::interpreter::MessageCounts;
pub use crate::kernel::error::{Error, ErrorKind};
pub use crate::kernel::origin::MAX_DEPTH;
pub use crate::kernel::time::{NEVER, Time, Timer};
pub use crate::message::bag::{Bag, IntoMessages, Messages};
pub use crate::model::agenda::{Agenda, AgendaKey, DueItems};
pub use crate::model::atomic::Atomic;
pub use crate::model::context::Context;
pub use crate::model::phase::Phase;
pub use crate::model::ports::{Inputs, Outputs, Ports};
pub use crate::model::select::Imminent;
pub use crate::model::state_view::StateView;
pub use crate::model::times;
pub use crate::model::warnings::{Warning, Warnings};
pub use crate::random::stream::Stream;
pub use crate::simulation::test_bench::TestBench;
pub use crate::simulation::{Attached, Builder, Simulation};
pub use crate::swapping::any_model::AnyModel;
pub use crate::swapping::port_set::Fits;

/// What a file of models needs.
pub mod prelude {
    pub use crate::{
        Agenda, AnyModel, Atomic, Context, Fits, Imminent, Inputs, NEVER, Outputs, Population,
        Simulation, StateView, Time, Timer, atomic, coupled, one_of, ports,
    };
}

/// What generated code names, and nothing else. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use std::result::Result::{Err, Ok};

    pub use crate::codegen::checked::{Check, IfPassed};
    pub use crate::codegen::coupling::{
        IndexCheck, drain_messages, each_message, message_of, port_of, spread,
    };
    pub use crate::codegen::description::{OWN_PORT, describe_coupling};
    pub use crate::codegen::inspect::{
        Inspect, WithClone, WithDebug, WithThreads, WithoutClone, WithoutDebug, WithoutThreads,
    };
    pub use crate::codegen::port_names::{
        check_destination, check_own_destination, check_own_source, check_required, check_source,
    };
    pub use crate::composition::{
        Arm, AtomicForm, Coupled, CoupledForm, Extras, Field, FieldKind, FieldQueueOf, Form, Halt,
        Label, OnStack, Pick, Senders, Step, Task, discard, hold, own_inbox, release,
    };
    pub use crate::kernel::clock::ClockWalk;
    pub use crate::kernel::fault::{DONE, Outcome};
    pub use crate::kernel::origin::Origin;
    pub use crate::message::mail::{HasPort, Inbox, Mail, Post, ShowMessage, show_bag, typed};
    pub use crate::model::ports::{FieldVisitor, MarkedAtomic};
    pub use crate::reflect::node::{Addressees, not_in_layout};
    pub use crate::reflect::{AnyMail, CoupledNode, FieldNode, Layout, Port, Select};
    pub use crate::swapping::one_of::{Case, Either, OneOf, Variant};
    pub use crate::{AnyModel, Atomic, Bag, Fits, Imminent, Model, Ports, Time, rules};
}
