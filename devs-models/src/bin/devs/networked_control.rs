//! The study `networked-control`.

use devs_lab::{Parameters, Study};
use devs_models::hybrid::{Method, Quantum};
use devs_models::networked_control::NetworkedControl;
use devs_runtime::times::Uniform;

#[derive(Parameters)]
pub struct Loop {
    /// The longest delay of a sample in the network, in seconds.
    #[param(default = 0.4, min = 0)]
    max_delay: f64,
    /// The shortest delay. Delays are uniform between the two.
    #[param(default = 0.0, min = 0)]
    min_delay: f64,
    /// The variance of the sensor's Gaussian noise.
    #[param(default = 0.001, min = 0)]
    noise_variance: f64,
    /// How the plant is integrated.
    #[param(default = Method::Qss3, choices(Method::Qss1, Method::Qss2, Method::Qss3))]
    method: Method,
    /// The integrators' absolute quantum.
    #[param(default = 1e-5, above = 0)]
    quantum: f64,
    /// Their quantum as a share of the state, where that is larger.
    #[param(default = 1e-5, min = 0, below = 1)]
    relative_quantum: f64,
}

fn build(p: &Loop) -> NetworkedControl {
    NetworkedControl::new(Uniform::new(p.min_delay, p.max_delay), p.noise_variance)
        .method(p.method)
        .quantum(Quantum::new(p.quantum, p.relative_quantum))
}

pub fn study() -> Study<Loop, NetworkedControl> {
    Study::new("networked-control", 10_000.0, build)
        .about("A continuous plant, controlled through noisy samples that a network delays.")
        .replications(15)
        .check(|&Loop { min_delay, max_delay, .. }| {
            if min_delay <= max_delay {
                Ok(())
            } else {
                Err(format!("`min_delay` is {min_delay}, which is above `max_delay`, {max_delay}"))
            }
        })
        .metric("mse", "The time average of the squared error.", |run| {
            run.model().mean_squared_error(run.now())
        })
        .metric("output", "The plant's output at the end.", |run| run.model().position(run.now()))
        .at_end("output")
        .metric("steps", "Steps of the two integrators.", |run| run.model().steps() as f64)
        .metric("lost", "Samples that the next one pre-empted in the network.", |run| {
            run.model().lost_samples() as f64
        })
}
