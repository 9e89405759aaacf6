//! The record of a signal that bounces on a level.

use devs_runtime::Time;

/// A run of ever lower flights on one side of the level, with hardly any depth between them. A
/// flight goes up once and down once, and is well above the quantum.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounces {
    pub flights: u32,
    /// The height and duration of the last flight, and its height over that of the one before.
    pub height: f64,
    pub duration: Time,
    pub ratio: f64,
    /// Whether three flights have shrunk like a geometric series.
    pub geometric: bool,
    /// A height that is nothing beside that of the first flight.
    pub negligible: f64,
    /// How many rebounds have followed that were too low for flights.
    pub low_rebounds: u32,
    /// Whether the model has turned the signal back after a flight.
    pub turned: bool,
    /// The term in t² of the last flight that was a parabola. It is 0 if none was.
    pull: f64,
}

impl Bounces {
    pub fn new(height: f64, duration: Time) -> Self {
        Self {
            flights: 1,
            height,
            duration,
            ratio: 1.0,
            geometric: false,
            negligible: 1e-9 * height,
            low_rebounds: 0,
            turned: false,
            pull: 0.0,
        }
    }

    /// The run after one more flight.
    pub fn with_flight(self, height: f64, duration: Time) -> Self {
        let ratio = height / self.height;
        let is_near = |share: f64, least: f64, most: f64| 0.9 * least < share && share < 1.1 * most;
        // Durations shrink as the heights do at a constant speed, and as their roots under gravity.
        let regular = self.flights >= 2
            && is_near(ratio.ln() / self.ratio.ln(), 1.0, 1.0)
            && is_near((duration / self.duration).ln() / ratio.ln(), 0.5, 1.0);
        let (flights, geometric) = (self.flights.saturating_add(1), self.geometric || regular);
        Self { flights, height, duration, ratio, geometric, ..self }
    }

    /// The run, once its last flight has come down with this speed and term in t².
    pub fn landed(self, speed: f64, pull: f64) -> Self {
        let is_parabola = is_close(4.0 * pull * self.height, speed * speed);
        if is_parabola { Self { pull, ..self } } else { self }
    }

    /// The run after a rebound that was too low for a flight, and came down with `speed`.
    pub fn with_low_rebound(self, height: f64, speed: f64) -> Self {
        // A relay throws the signal back, so it comes down faster than it could have fallen.
        let pull = if speed * speed <= 6.0 * self.pull * height { self.pull } else { 0.0 };
        Self { low_rebounds: self.low_rebounds.saturating_add(1), pull, ..self }
    }

    /// Whether a signal with this term in t² is still under the force that bent the flights. The
    /// model has then only kicked it at each crossing, and nothing else will hold it.
    pub fn falls_freely(&self, bend: f64) -> bool {
        is_close(bend, self.pull)
    }
}

/// Whether the value is within a tenth of a number above 0.
pub fn is_close(value: f64, positive: f64) -> bool {
    (value - positive).abs() < 0.1 * positive
}
