//! When a polynomial of degree 3 or less first passes a level.
//!
//! Cardano's formula divides by the leading coefficient, which in a simulation is often zero or
//! rounding noise. Here a cubic is cut at its turning points, and the first piece that passes the
//! level is searched inside a bracket. Touching a level, as at a double root, is not passing it.

pub mod quick;
#[cfg(test)]
mod tests;

use std::ops::Range;

use devs_runtime::{NEVER, Time};

use crate::hybrid::support::hint::out_of_line;

/// Coefficients, constant term first.
pub type Cubic = [f64; 4];

/// Sums of products in this range have lost nothing to underflow or overflow.
const PRECISE: Range<f64> = 1e-290..1e290;

/// The same curve, with its time counted from `t`.
#[inline(always)]
pub fn shifted([c0, c1, c2, c3]: Cubic, t: Time) -> Cubic {
    let (square, triple) = (t * t, 3.0 * c3);
    [
        (c0 + c1 * t) + (c2 + c3 * t) * square,
        (c1 + (c2 + c2) * t) + triple * square,
        c2 + triple * t,
        c3,
    ]
}

/// The curve that starts at `value` and has the parabola `derivative` as its derivative.
#[inline(always)]
pub fn integral(value: f64, [u0, u1, u2]: [f64; 3]) -> Cubic {
    [value, u0, u1 * 0.5, u2 * (1.0 / 3.0)]
}

/// Horner's rule, which overflows only if the value does.
#[inline(always)]
fn value([c0, c1, c2, c3]: Cubic, t: Time) -> f64 {
    c0 + t * (c1 + t * (c2 + t * c3))
}

/// `(a / b)^(1 / degree)` within 7%, for positive normal numbers. A float's bits are nearly its
/// logarithm.
#[inline(always)]
pub fn rough_root(a: f64, b: f64, degree: i64) -> f64 {
    let logarithm = (a.to_bits() as i64).wrapping_sub(b.to_bits() as i64) / degree;
    let bits = logarithm.saturating_add(1.0_f64.to_bits() as i64);
    f64::from_bits(bits.clamp(0, f64::MAX.to_bits() as i64) as u64)
}

/// `sqrt(h² + a b)`, or `None` unless that is above 0.
#[inline(always)]
fn discriminant_root(h: f64, a: f64, b: f64) -> Option<f64> {
    let square = h * h + a * b;
    if PRECISE.contains(&square.abs()) {
        (square > 0.0).then(|| square.sqrt())
    } else {
        Some(scaled_discriminant_root(h, a, b)).filter(|&root| root > 0.0)
    }
}

out_of_line! {
    /// The root where the squares underflow or overflow. It is NaN if there is none.
    #[cold]
    fn scaled_discriminant_root(h: f64, a: f64, b: f64) -> f64 {
        let (h, mean) = (h.abs(), a.abs().sqrt() * b.abs().sqrt());
        if (a < 0.0) == (b < 0.0) {
            h.hypot(mean)
        } else if h * h == -(a * b) && (h * h).is_normal() {
            0.0
        } else {
            (h - mean).sqrt() * (h + mean).sqrt()
        }
    }
}

/// When `slope t + bend t²` first exceeds `gap`, which is 0 or more.
#[inline(always)]
pub fn climbs(gap: f64, slope: f64, bend: f64) -> Time {
    let half = 0.5 * slope;
    // Each form adds numbers of one sign, so nothing cancels. Half of the least slope is 0.
    if half > 0.0 {
        discriminant_root(half, bend, gap).map_or(NEVER, |root| gap / (half + root))
    } else if bend > 0.0 {
        discriminant_root(half, bend, gap).map_or(0.0, |root| (root - half) / bend)
    } else {
        NEVER
    }
}

/// When a polynomial with finite coefficients first lies further than `width` from 0.
#[inline(always)]
pub fn leaves_band(curve: Cubic, width: f64) -> Time {
    let [c0, c1, c2, c3] = curve;
    if c0.abs() > width {
        0.0
    } else if c3 != 0.0 {
        cubic_leaves_band(c0, c1, c2, c3, width)
    } else if c2 != 0.0 {
        climbs(width - c0, c1, c2).min(climbs(width + c0, -c1, -c2))
    } else if c1 != 0.0 {
        (width.copysign(c1) - c0) / c1 + 0.0
    } else {
        NEVER
    }
}

/// When a cubic with finite coefficients, which starts at 0 or less, first exceeds 0.
pub fn turns_positive(curve: Cubic) -> Time {
    let [c0, c1, c2, c3] = curve;
    if c3 == 0.0 {
        return climbs(-c0, c1, c2);
    }
    let mut from = 0.0;
    for to in turning_points(curve) {
        if to > from {
            if value(curve, to) > 0.0 {
                return rising_root(curve, from, to);
            }
            from = to;
        }
    }
    NEVER
}

out_of_line! {
    fn cubic_leaves_band(c0: f64, c1: f64, c2: f64, c3: f64, width: f64) -> Time {
        let curve = [c0, c1, c2, c3];
        let mut from = 0.0;
        for to in turning_points(curve) {
            if to > from {
                let reached = value(curve, to);
                if reached.abs() > width {
                    let sign = 1.0_f64.copysign(reached);
                    return rising_root([sign * c0 - width, sign * c1, sign * c2, sign * c3], from, to);
                }
                from = to;
            }
        }
        NEVER
    }
}

/// The ends of the pieces on which a cubic is monotonic, in order. Some may be 0 or less.
#[inline(always)]
fn turning_points([_, c1, c2, c3]: Cubic) -> [Time; 3] {
    let Some(root) = discriminant_root(c2, -3.0 * c3, c1) else { return [0.0, 0.0, Time::MAX] };
    let sum = -(c2 + root.copysign(c2));
    let (a, b) = (c1 / sum, sum / (3.0 * c3));
    [a.min(b).min(Time::MAX), a.max(b).min(Time::MAX), Time::MAX]
}

/// The root of a cubic that rises from 0 or less at `low` to above 0 at `high`.
#[inline(always)]
fn rising_root(curve: Cubic, mut low: Time, mut high: Time) -> Time {
    /// After this many steps only bisection is used, which ends within 64 more.
    const FAST_STEPS: u32 = 12;

    // The term that would close the gap soonest by itself gives the scale of the answer.
    let start = shifted(curve, low);
    if start[0] >= 0.0 {
        return low;
    }
    let alone = |degree: usize| {
        let term = start[degree];
        if term > 0.0 { rough_root(-start[0], term, degree as i64) } else { NEVER }
    };
    let mut t = low + alone(1).min(alone(2)).min(alone(3));

    for step in 0.. {
        if !(low < t && t < high) || step >= FAST_STEPS {
            // Halving the bits takes as few steps for 1e-300 as for 1.
            t = Time::from_bits(low.to_bits().midpoint(high.to_bits()));
            if t == low {
                break;
            }
        }
        let excess = value(curve, t);
        if excess > 0.0 {
            high = t;
        } else {
            low = t;
        }
        let [_, slope, bend, lead] = shifted(curve, t);
        let inverse = 1.0 / slope;
        let newton = excess * inverse;
        let curving = newton * (bend * inverse);
        let next = t - newton / (1.0 - curving);
        // What Halley's step leaves over is of third order.
        let left = newton * (curving * curving + (newton * newton * (lead * inverse)).abs());
        if left.abs() <= f64::EPSILON * t && slope.is_normal() && (low..=high).contains(&next) {
            return next;
        }
        t = next;
    }
    low
}
