//! The sets of ports that blocks share, so that one can stand for another.

use devs_runtime::Warnings;
use devs_runtime::prelude::*;

use super::Job;

/// The ports of [`Generator`](super::Generator) and [`Arrivals`](super::Arrivals).
#[ports(
    inputs(
        /// Begins a fresh interval, unless one is running.
        start: (),
        /// Cancels the pending message.
        stop: (),
    ),
    outputs(
        /// New jobs.
        job: T,
    ),
)]
pub struct SourcePorts<T = Job>;

/// The warning of a source that has been stopped from the beginning.
pub(super) fn warn_if_never_started(warnings: &mut Warnings) {
    let cause = "it is stopped, and so sends nothing; couple `start`, or drop `stopped`";
    warnings.if_loose("start", cause);
}

/// The ports of [`Server`](super::Server) and [`Delay`](super::Delay).
#[ports(
    inputs(
        /// Jobs to serve.
        job: T,
    ),
    outputs(
        /// Jobs that were served.
        done: T,
    ),
)]
pub struct ServerPorts<T = Job>;

/// The port of [`Transducer`](super::Transducer), [`Departures`](super::Departures) and
/// [`Recorder`](super::Recorder).
#[ports(inputs(
    /// Jobs that leave the system.
    job: T,
))]
pub struct SinkPorts<T = Job>;
