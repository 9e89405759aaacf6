//! Times at or short of a curve's exit from a band, found with few branches and no loop.
//!
//! The band is the interval from `-width` to `width`, and its edges are its two ends. `lead` is a
//! polynomial's highest coefficient.
//!
//! A step that comes a little early keeps every error bound, and costs far less to find than a
//! cubic's root. Each curve starts in the band and stays there until the time given, if that is
//! above 0. For any other answer [`leaves_band`](super::leaves_band) is needed.

use std::hint::select_unpredictable;

use devs_runtime::Time;

use super::{Cubic, PRECISE};

const ONE: i64 = 1.0_f64.to_bits() as i64;

/// A float's bits are nearly the logarithm of its size.
#[inline(always)]
fn logarithm(x: f64) -> i64 {
    x.to_bits() as i64 & i64::MAX
}

/// A third of a logarithm, in one short multiplication.
#[inline(always)]
fn third(logarithm: i64) -> i64 {
    (logarithm >> 32) * ((1 << 32) / 3)
}

/// For the curve `lead t²`, which gets to the edge.
#[inline(always)]
pub fn square_meets_edge(lead: f64, width: f64) -> Option<Time> {
    let square = width / lead.abs();
    PRECISE.contains(&square).then(|| square.sqrt())
}

/// For a curve with no cubic term, which gets to the edge.
#[inline(always)]
pub fn parabola_meets_edge([c0, c1, c2, _]: Cubic, width: f64) -> Option<Time> {
    // Mirrored to bend upwards, it leaves by the top unless its vertex lies below the band.
    let sign = 1.0_f64.copysign(c2);
    let (start, half, bend) = (sign * c0, sign * (0.5 * c1), c2.abs());
    let (above, below) = (width - start, width + start);
    let dip = half * half - bend * below;
    let dips = dip > 0.0 && half < 0.0;
    let (gap, square) = if dips { (below, dip) } else { (above, half * half + bend * above) };
    // Each form adds numbers of one sign, so nothing cancels.
    let sum = half.abs() + square.sqrt();
    let (over, under) = select_unpredictable(dips | (half > 0.0), (gap, sum), (sum, bend));
    (c0.abs() <= width && PRECISE.contains(&square)).then_some(over / under)
}

/// For the curve `lead t³`, which gets to 98% of the width.
#[inline(always)]
pub fn cube_nears_edge(lead: f64, width: f64) -> Option<Time> {
    /// Centres the error of the rough root.
    const BIAS: i64 = (1 << 52) / 20;
    let rough = Time::from_bits((ONE - BIAS + third(logarithm(width) - logarithm(lead))) as u64);
    // Newton's step for an inverse cube root falls short from either side.
    let (rate, square) = (lead.abs() * (1.0 / 3.0) / width, rough * rough);
    (rate > 1e-300).then_some(4.0 / 3.0 * rough - rate * square * square)
}

/// For a curve that may leave at about `guess`. It gets to 75% of the width, and the error is
/// quadratic in that of the guess.
///
/// This is Newton's step in `1 / t`. There the equation is convex, so the step never passes the root.
#[inline(always)]
pub fn nears_edge_about(guess: Time, [c0, c1, c2, c3]: Cubic, width: f64) -> Option<Time> {
    /// The largest change of the guess, as a share of it, that keeps to the 75%.
    const MOST: f64 = 0.19;
    let square = guess * guess;
    let (linear, quadratic, cubic) = (c1 * guess, c2 * square, c3 * guess * square);
    // Lower terms this small make the equation convex. Up to 1.5 times the guess they also keep the inner Bézier control
    // points in the band, and a curve lies within the hull of its control points.
    let convex = c0.abs() + linear.abs() + quadratic.abs() <= width;
    // The higher terms choose the edge. A curve that heads for the other is declined below.
    let gap = width.copysign(c2 + c3 * guess) - c0;
    let (left, slope) = (gap - linear - (quadratic + cubic), (gap + gap) + (cubic - linear));
    (convex && left.abs() <= MOST * slope.abs()).then_some(guess + guess * left / slope)
}

/// For any curve. It gets to 90% of the width.
#[inline(always)]
pub fn nears_edge(curve: Cubic, width: f64) -> Option<Time> {
    let [c0, c1, c2, c3] = curve;
    let guess = soonest_term(curve, width);

    let cubic_part = c3 * guess;
    let mean_bend = c2 + cubic_part;
    let mean_slope = c1 + mean_bend * guess;
    let slope = mean_slope + (mean_bend + cubic_part) * guess;
    let bend = mean_bend + cubic_part + cubic_part;
    let margin = 0.05 * width;
    let start = c0 - (width - margin).copysign(mean_slope);
    let excess = start + mean_slope * guess;

    // One step of Householder's method of order 4.
    let curving = excess * bend;
    let halley = slope * slope - curving;
    let t = guess - excess * halley / (slope * (halley - curving) + excess * c3 * excess);

    // The Bézier control points prove the answer, however it was found.
    let (part, inner) = (t * (1.0 / 3.0), c1 + c2 * t);
    let second = c0 + c1 * part;
    let third = second + inner * part;
    let miss = start + t * (inner + c3 * t * t);
    (miss.abs() <= margin && second.abs() <= width && third.abs() <= width).then_some(t)
}

/// Roughly when the first term would reach the width by itself. Out of range this is nonsense, and
/// the caller's proof fails.
#[inline(always)]
fn soonest_term([_, c1, c2, c3]: Cubic, width: f64) -> Time {
    let alone = |term: f64| logarithm(width) - logarithm(term);
    let soonest = alone(c1).min(alone(c2) >> 1).min(third(alone(c3)));
    Time::from_bits(soonest.wrapping_add(ONE) as u64)
}
