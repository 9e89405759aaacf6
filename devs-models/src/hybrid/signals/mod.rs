//! What blocks exchange: pieces of polynomials, each good to within a quantum.

mod quantum;
mod signal;

pub use self::quantum::Quantum;
pub use self::signal::Signal;
