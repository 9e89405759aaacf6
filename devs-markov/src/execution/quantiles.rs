//! Puts the continuous draws of one transition at chosen values, to measure the delay that the
//! model makes of them.

/// The draws that a [`Placement`] sets one by one. Later ones are scattered by chance.
pub(crate) const PLACED: usize = 4;

/// The share of a distribution that is left out at either end.
pub(crate) const TAIL: f64 = 1e-11;

/// Where the draws fall.
#[derive(Clone, Copy)]
pub(crate) enum Placement {
    /// From -1 to 1, across the bulk of each distribution. At 0 each draw is its mean.
    Bulk(f64),
    /// Each draw goes this share of the way from its mean to its own quantile.
    Towards { quantiles: [f64; PLACED], share: f64 },
}

impl Placement {
    /// The value of a transition's draw of this number, counted from 0. Its bulk reaches `spread`
    /// to either side of its mean.
    pub fn value(
        self,
        number: u32,
        (mean, spread): (f64, f64),
        quantile: impl FnOnce(f64) -> f64,
    ) -> f64 {
        match self {
            // Draws differ a little, so that their effects do not cancel.
            Self::Bulk(side) => mean + spread * side * 0.999 * 0.97_f64.powi(number as i32),
            Self::Towards { quantiles, share } => {
                let scattered = || {
                    let seed = quantiles[0].to_bits().wrapping_add(u64::from(number) << 32);
                    let mixed = (0..3).fold(seed, |bits, _| {
                        (bits ^ bits >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15)
                    });
                    (mixed >> 11) as f64 / (1_u64 << 53) as f64
                };
                let level = quantiles.get(number as usize).copied().unwrap_or_else(scattered);
                mean + share * (quantile(level.clamp(TAIL, 1.0 - TAIL)) - mean)
            }
        }
    }
}

/// A stand-in for a quantile of the standard normal distribution, which has no closed form: that of
/// a logistic distribution, and the ratio of the two densities there.
pub(super) fn weighted_normal(level: f64) -> (f64, f64) {
    const SCALE: f64 = 0.6;
    let value = SCALE * (level / (1.0 - level)).ln();
    let density = (-value * value / 2.0).exp() / std::f64::consts::TAU.sqrt();
    (value.clamp(-6.5, 6.5), density * SCALE / (level * (1.0 - level)))
}
