//! What sources and transducers ask of a message, and one that has it.

use devs_runtime::Time;

/// A message that a [`Generator`](super::Generator) can make.
pub trait Generated: 'static {
    /// The generator's message `number`, counted from 0, which is sent at `time`.
    fn generated(number: u64, time: Time) -> Self;
}

/// A message whose age a [`Transducer`](super::Transducer) can measure.
pub trait Stamped: 'static {
    /// When the message entered the system.
    fn created(&self) -> Time;
}

/// A unit of work that carries only its time of creation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Job {
    created: Time,
}

impl Job {
    /// A job created at this time.
    #[inline]
    #[must_use]
    pub const fn new(created: Time) -> Self {
        Self { created }
    }

    /// When the job was created.
    #[inline]
    #[must_use]
    pub const fn created(&self) -> Time {
        self.created
    }
}

impl Generated for Job {
    #[inline]
    fn generated(_: u64, time: Time) -> Self {
        Self::new(time)
    }
}

impl Stamped for Job {
    #[inline]
    fn created(&self) -> Time {
        self.created
    }
}

/// A bare signal.
impl Generated for () {
    #[inline]
    fn generated(_: u64, _: Time) {}
}

/// The serial number.
impl Generated for u64 {
    #[inline]
    fn generated(number: u64, _: Time) -> Self {
        number
    }
}
