//! The timing of the network.

use devs_runtime::Time;

/// The size of the frames and of the network. The default has frames of 1,000 bytes and a
/// propagation delay of 10 µs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Line {
    pub(super) frame_bytes: u32,
    pub(super) propagation: Time,
}

impl Line {
    /// Bits per second.
    pub const BIT_RATE: f64 = 10e6;
    /// The silence that comes before each transmission.
    pub const GAP: Time = 9.6e-6;
    /// How long a station goes on sending once it has heard a collision.
    pub const JAM: Time = 3.2e-6;
    /// The unit of back-off.
    pub const SLOT: Time = 51.2e-6;
    /// The shortest frame, which lasts one slot.
    pub const MIN_FRAME_BYTES: u32 = 64;

    /// Sets the length of every frame, with its preamble and headers. One below
    /// [`MIN_FRAME_BYTES`](Self::MIN_FRAME_BYTES) fails the run at its start.
    #[must_use]
    pub const fn frame_bytes(self, frame_bytes: u32) -> Self {
        Self { frame_bytes, ..self }
    }

    /// Sets the time that a signal takes from any station to any other.
    #[must_use]
    pub const fn propagation(self, propagation: Time) -> Self {
        Self { propagation, ..self }
    }

    /// How long a frame takes to send.
    #[must_use]
    pub fn frame_time(&self) -> Time {
        f64::from(self.frame_bytes) * 8.0 / Self::BIT_RATE
    }

    /// Whether a frame outlasts a round trip. If not, its sender could miss a collision.
    #[must_use]
    pub fn detects_collisions(&self) -> bool {
        (0.0..self.frame_time()).contains(&(2.0 * self.propagation))
    }
}

impl Default for Line {
    fn default() -> Self {
        Self { frame_bytes: 1000, propagation: 10e-6 }
    }
}
