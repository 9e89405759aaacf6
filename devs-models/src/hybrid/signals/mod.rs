//! What blocks exchange: pieces of polynomials, each good to within a quantum.

mod ports;
mod quantum;
mod signal;

pub use self::ports::{SignalCombiner, SignalFilter, SignalMeter, SignalOperator, SignalSource};
pub use self::quantum::Quantum;
pub use self::signal::Signal;
