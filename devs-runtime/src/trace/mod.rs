//! Follows a run, transition by transition and message by message.
//!
//! ```
//! use devs_runtime::prelude::*;
//! use devs_runtime::trace::Event;
//!
//! #[atomic(outputs(beat: u32))]
//! #[derive(Debug)]
//! struct Metronome {
//!     beats: u32,
//! }
//!
//! impl Atomic for Metronome {
//!     fn time_advance(&self) -> Time {
//!         2.0
//!     }
//!     fn output(&self, y: &mut Outputs<Self>) {
//!         y.beat.send(self.beats + 1);
//!     }
//!     fn internal(&mut self, _: &mut Context) {
//!         self.beats += 1;
//!     }
//! }
//!
//! #[coupled]
//! struct Band {
//!     drum: Metronome,
//! }
//!
//! let mut sim = Simulation::builder(Band { drum: Metronome { beats: 0 } }).build()?;
//! let mut lines = Vec::new();
//! sim.observe(&mut |event: &Event| lines.push(event.to_string())).run_until(3.0)?;
//! assert_eq!(
//!     lines,
//!     [
//!         "0 drum initial { beats: 0 } next 2",
//!         "2 drum output beat = 1",
//!         "2 drum internal { beats: 1 } next 4",
//!     ]
//! );
//! # Ok::<(), devs_runtime::Error>(())
//! ```
//!
//! The crate `devs-lab` has observers that write text, CSV, JSON Lines and VCD.

mod component;
mod debug_text;
mod event;
mod followed;
mod options;
mod pattern;
mod selection;
mod state;
mod tracer;

pub use self::component::{Component, Port};
pub use self::event::{Event, EventKind};
pub use self::options::Trace;
pub use self::state::State;
pub(crate) use self::tracer::Tracer;
use crate::Time;

/// Is shown the events of a run. A closure that takes `&Event` is an observer.
///
/// ```
/// use devs_runtime::trace::{Event, Observer};
///
/// /// Stops the run at the first job above 100.
/// struct Breakpoint {
///     hit: bool,
/// }
///
/// impl Observer for Breakpoint {
///     fn event(&mut self, event: &Event) {
///         self.hit |= event.message::<u32>().is_some_and(|&job| job > 100);
///     }
///     fn is_finished(&self) -> bool {
///         self.hit
///     }
/// }
/// ```
pub trait Observer {
    /// Is told the traced components, each before those inside it, ahead of the first event.
    #[allow(unused_variables)]
    fn begin(&mut self, components: &[Component]) {}

    /// Is told ahead of `begin` if traced members may join a [`Population`](crate::Population).
    fn expect_members(&mut self) {}

    /// Is told of a new member, and then of each component inside it, ahead of their initial states.
    #[allow(unused_variables)]
    fn joined(&mut self, time: Time, component: &Component) {}

    /// Is told of a member that has left, after each component inside it.
    #[allow(unused_variables)]
    fn left(&mut self, time: Time, component: &Component) {}

    /// Is shown one event.
    fn event(&mut self, event: &Event<'_>);

    /// Whether to stop the run. The step under way is completed and shown first.
    fn is_finished(&self) -> bool {
        false
    }
}

impl<F: FnMut(&Event<'_>)> Observer for F {
    fn event(&mut self, event: &Event<'_>) {
        self(event);
    }
}
