//! Continuous and sampled signals as DEVS models.

mod integrator;
mod linear;
mod quantum;
mod require;
mod roots;
mod signal;
mod timing;

pub use self::integrator::{Integrator, Qss1, Qss2, Qss3};
pub use self::linear::{Gain, Sum};
pub use self::quantum::Quantum;
pub use self::signal::Signal;
