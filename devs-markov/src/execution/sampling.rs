//! Estimates the mean of a distribution that can only be sampled.

use std::collections::HashMap;

use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{Rng, SeedableRng};
use devs_runtime::{NEVER, Stream, Time};

/// There are 2^BITS samples.
const BITS: u32 = 20;

/// What the samples of a distribution show.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub mean: Time,
    pub least: Time,
    pub largest: Time,
}

/// The means found so far. A distribution is known by a few of its samples.
#[derive(Default)]
pub(super) struct Means(HashMap<[u64; 32], Option<Summary>>);

impl Means {
    /// There is none if one sample makes up much of the sum, as when the mean is infinite.
    pub fn of(&mut self, sample: &dyn Fn(&mut Stream) -> Time) -> Option<Summary> {
        // Each stream's first word falls in its own part of the range, which makes the estimate
        // very close for a distribution that is drawn by inversion. Samplers use the low bits too.
        let at = |part: u64, bits: u32| {
            let low = Xoshiro256PlusPlus::seed_from_u64(part).next_u64() >> bits;
            sample(&mut Stream::starting_with(part << (64 - bits) | low))
        };
        *self.0.entry(std::array::from_fn(|part| at(part as u64, 5).to_bits())).or_insert_with(
            || {
                let samples = (0..1 << BITS).map(|part| at(part, BITS));
                let (sum, least, largest) = samples
                    .fold((0.0, NEVER, 0.0), |(sum, least, largest), time| {
                        (sum + time, time.min(least), time.max(largest))
                    });
                let summary = Summary { mean: sum / f64::from(1 << BITS), least, largest };
                (sum.is_finite() && largest <= 0.005 * sum).then_some(summary)
            },
        )
    }
}
