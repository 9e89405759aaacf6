//! A control loop closed over a network, from section 7.3 of Castro, Kofman and Wainer, "A Formal
//! Framework for Stochastic DEVS Modeling and Simulation".
//!
//! ```text
//! reference --> error --+--> plant --> sensor (noise, sampler) --+
//!                 ^     +--> cost                                |
//!                 +------------------- network <-----------------+
//! ```
//!
//! The longer the network may delay a sample, the nearer the loop comes to instability, and the
//! more it amplifies the sensor's noise.

use devs_runtime::prelude::*;
use devs_runtime::times::{TimeSource, Uniform};

use crate::hybrid::{
    Constant, GaussianNoise, Integrator, Method, Quantum, RandomDelay, SampleHold, Signal,
    SquareIntegral, Sum,
};

const FRICTION: f64 = 0.8;
const SAMPLING_PERIOD: Time = 1.0;

/// The transfer function 1 / (s² + 0.8 s), at rest at first.
#[coupled(
    inputs(force: Signal),
    outputs(position: Signal),
    couplings(
        force(&s) -> acceleration.input((0, s)),
        velocity.output(&s) -> acceleration.input((1, s)),
        acceleration.output -> velocity.derivative,
        velocity.output -> position.derivative,
        position.output -> position,
    ),
    select(acceleration, velocity, position),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Plant {
    acceleration: Sum<2>,
    velocity: Integrator,
    position: Integrator,
}

/// Adds noise to a signal, and samples the sum.
#[coupled(
    inputs(signal: Signal),
    outputs(sample: Signal),
    couplings(
        signal(&s) -> noisy.input((0, s)),
        noise.output(&s) -> noisy.input((1, s)),
        noisy.output -> sampler.input,
        sampler.output -> sample,
    ),
    select(noisy, noise, sampler),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Sensor {
    noise: GaussianNoise,
    noisy: Sum<2>,
    sampler: SampleHold,
}

/// The loop, with network delays from `S`.
///
/// ```
/// use devs_models::networked_control::NetworkedControl;
/// use devs_runtime::Simulation;
/// use devs_runtime::times::Uniform;
///
/// let model = NetworkedControl::new(Uniform::new(0.0, 0.4), 0.001);
/// let mut sim = Simulation::builder(model).build()?;
/// sim.run_until(1000.0)?;
/// assert!(sim.model().mean_squared_error(sim.now()) < 0.02);
/// # Ok::<(), devs_runtime::Error>(())
/// ```
#[coupled(
    outputs(
        /// The plant's output.
        position: Signal,
    ),
    couplings(
        reference.output(&s) -> error.input((0, s)),
        network.output(&s) -> error.input((1, s)),
        error.output -> plant.force,
        error.output -> cost.input,
        plant.position -> sensor.signal,
        plant.position -> position,
        sensor.sample -> network.input,
    ),
    select(plant, sensor, network, error, reference),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct NetworkedControl<S: TimeSource = Uniform> {
    reference: Constant,
    error: Sum<2>,
    plant: Plant,
    sensor: Sensor,
    network: RandomDelay<S>,
    cost: SquareIntegral,
}

impl<S: TimeSource> NetworkedControl<S> {
    /// The loop with these network delays and this variance of the sensor's noise.
    #[must_use]
    pub fn new(delays: S, noise_variance: f64) -> Self {
        Self {
            reference: Constant::new(1.0),
            error: Sum::new([1.0, -1.0]),
            plant: Plant {
                acceleration: Sum::new([1.0, -FRICTION]),
                velocity: Integrator::new(0.0),
                position: Integrator::new(0.0),
            },
            sensor: Sensor {
                noise: GaussianNoise::new(noise_variance, SAMPLING_PERIOD),
                noisy: Sum::new([1.0, 1.0]),
                sampler: SampleHold::every(SAMPLING_PERIOD),
            },
            network: RandomDelay::new(delays),
            cost: SquareIntegral::new(),
        }
    }

    /// Sets the method of both integrators.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.plant.velocity = self.plant.velocity.method(method);
        self.plant.position = self.plant.position.method(method);
        self
    }

    /// Sets the quantum of both integrators.
    #[must_use]
    pub fn quantum(mut self, quantum: Quantum) -> Self {
        self.plant.velocity = self.plant.velocity.quantum(quantum);
        self.plant.position = self.plant.position.quantum(quantum);
        self
    }

    /// The plant's output at the simulation's current time.
    #[must_use]
    pub fn position(&self, now: Time) -> f64 {
        self.plant.position.value(now)
    }

    /// The time average, up to `now`, of the squared error that the controller sees.
    #[must_use]
    pub fn mean_squared_error(&self, now: Time) -> f64 {
        self.cost.mean(now)
    }

    /// The steps of both integrators.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.plant.velocity.steps() + self.plant.position.steps()
    }

    /// The samples that a later one overtook in the network.
    #[must_use]
    pub fn lost_samples(&self) -> u64 {
        self.network.preempted()
    }
}
