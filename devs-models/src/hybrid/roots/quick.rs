//! Times just short of a cubic's exit from a band, with no loop and no branch on the data.
//!
//! A step that comes a little early keeps every error bound, and costs far less to find than the
//! root itself. Where these functions give `None`, [`leaves_band`](super::leaves_band) is needed.

use std::hint::select_unpredictable;

use devs_runtime::Time;

use super::{Cubic, shifted};

/// The share of the band's width by which a curve may stop short of the edge.
pub const SHORTFALL: f64 = 0.02;

/// For the curve `lead t³`.
#[inline(always)]
pub fn cube_nears_edge(lead: f64, width: f64) -> Option<Time> {
    const ONE: u64 = 1.0_f64.to_bits();
    /// Centres the error of the rough root, which is then under 3.5%.
    const BIAS: u64 = (1 << 52) / 15;
    let rate = (lead / width).abs();
    let rough = Time::from_bits(ONE + ONE / 3 - BIAS - rate.to_bits() / 3);
    // Newton's step for an inverse cube root falls short from either side.
    let t = rough * (4.0 / 3.0 - (rate * (1.0 / 3.0) * rough) * (rough * rough));
    (1e-300..1e300).contains(&rate).then_some(t)
}

/// For any cubic. It gives a time only if it can prove that the curve stays in the band until then,
/// and is near the edge there.
#[inline(always)]
pub fn nears_edge(curve: Cubic, width: f64) -> Option<Time> {
    let [c0, c1, c2, c3] = curve;
    let guess = soonest_term(curve, width);

    // One step of Householder's method of order 4.
    let [reached, slope, bend, _] = shifted(curve, guess);
    let aim = width * (1.0 - 0.5 * SHORTFALL);
    let excess = reached - aim.copysign(reached);
    let (square, curving) = (slope * slope, excess * bend);
    let halley = square - curving;
    let t = guess - excess * halley / (slope * (halley - curving) + excess * excess * c3);

    // A curve lies within the hull of its Bézier control points.
    let (rise, bow) = (c1 * t, c2 * t * t);
    let second = c0 + rise * (1.0 / 3.0);
    let third = second + (rise + bow) * (1.0 / 3.0);
    let last = (c0 + rise) + (bow + c3 * t * (t * t));
    let inside = [c0, second, third, last].iter().all(|point| point.abs() <= width);
    (inside && last.abs() >= width * (1.0 - SHORTFALL) && t > 0.0).then_some(t)
}

/// Roughly when the first term would reach the edge by itself. A float's bits are nearly its
/// logarithm. Out of range they wrap, and the caller's proof fails.
#[inline(always)]
fn soonest_term([c0, c1, c2, c3]: Cubic, width: f64) -> Time {
    let bits = |x: f64| x.to_bits() as i64;
    let (above, below) = (bits(width - c0), bits(-width - c0));
    let logarithm =
        |term: f64| select_unpredictable(bits(term) < 0, below, above).wrapping_sub(bits(term));
    let third = (logarithm(c3) >> 16) * ((1 << 16) / 3);
    let soonest = logarithm(c1).min(logarithm(c2) >> 1).min(third);
    Time::from_bits(soonest.wrapping_add(bits(1.0)) as u64)
}
