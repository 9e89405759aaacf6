//! Continuous and sampled signals, as ordinary atomic models.
//!
//! A continuous quantity travels as a [`Signal`]: a polynomial in time that holds until the next
//! message. An [`Integrator`] sends a new one only when the last has strayed by a [`Quantum`], so
//! a differential equation becomes a stream of events, and a [`Threshold`] finds a state event as
//! the root of a polynomial.
//!
//! An [`Equation`] is a state with the formula of its derivative, and is the shortest way to write
//! a system. For a stiff one, give the states [`Method::Liqss2`].
//!
//! Every input is 0 until its first message, and of several messages in one bag the last counts.
//! A bad parameter fails the run at its start, with the path of the block.
//!
//! ```
//! use devs_models::hybrid::{Integrator, Step, Sum};
//! use devs_runtime::prelude::*;
//!
//! /// x' = u - x
//! #[coupled(couplings(
//!     u.output(&s) -> rate.input((0, s)),
//!     x.output(&s) -> rate.input((1, s)),
//!     rate.output -> x.derivative,
//! ))]
//! struct Lag {
//!     u: Step,
//!     rate: Sum<2>,
//!     x: Integrator,
//! }
//!
//! let lag = Lag { u: Step::new(1.0, 0.0, 1.0), rate: Sum::new([1.0, -1.0]), x: Integrator::new(0.0) };
//! let mut sim = Simulation::builder(lag).build()?;
//! sim.run_until(3.0)?;
//! assert!((sim.model().x.value(3.0) - (1.0 - f64::exp(-2.0))).abs() < 1e-5);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

// Each folder imports only from those before it in this order: support, roots, signals, sources,
// algebra, sampling, events, integration.
mod algebra;
mod events;
mod integration;
mod roots;
mod sampling;
mod signals;
mod sources;
mod support;

pub use self::algebra::function::{Formula, Function};
pub use self::algebra::linear::{Gain, Sum};
pub use self::algebra::product::Product;
pub use self::events::switches::{Comparator, Saturation, Switch};
pub use self::events::threshold::Threshold;
pub use self::integration::equation::{Closure, Equation};
pub use self::integration::integrator::Integrator;
pub use self::integration::method::Method;
pub use self::sampling::delay::{FixedDelay, RandomDelay};
pub use self::sampling::meters::{SignalRecorder, SquareIntegral};
pub use self::sampling::sample_hold::SampleHold;
pub use self::signals::{
    Quantum, Signal, SignalCombiner, SignalFilter, SignalMeter, SignalOperator, SignalSource,
};
pub use self::sources::noise::GaussianNoise;
pub use self::sources::pulse::Pulse;
pub use self::sources::waveforms::{Constant, Ramp, Sine, Step};
