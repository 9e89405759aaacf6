//! Exponential numbers of mean 1, by Marsaglia and Tsang, "The Ziggurat Method for Generating
//! Random Variables".
//!
//! The sampler is the runtime's own for two reasons: its values cannot change with a dependency,
//! and only its common case is inlined, so a composed model keeps its registers.

use rand::Rng;

use crate::Stream;

const LAYERS: usize = 256;
/// Where the tail begins, and the area of each layer, for 256 layers.
const TAIL: f64 = 7.697_117_470_131_05;
const AREA: f64 = 3.949_659_822_581_557e-3;

/// Layer `i` is `widths[i]` wide, and lies between `heights[i]` and `heights[i + 1]`. Layer 0 is
/// the base, made wider to stand for the tail.
struct Layers {
    widths: [f64; LAYERS + 1],
    heights: [f64; LAYERS + 1],
}

static ZIGGURAT: Layers = {
    let mut layers = Layers { widths: [0.0; LAYERS + 1], heights: [1.0; LAYERS + 1] };
    // The base's area is (TAIL + 1) times its height.
    (layers.widths[0], layers.heights[0]) = (TAIL + 1.0, 0.0);
    (layers.widths[1], layers.heights[1]) = (TAIL, AREA / (TAIL + 1.0));
    let mut i = 2;
    while i < LAYERS {
        layers.heights[i] = layers.heights[i - 1] + AREA / layers.widths[i - 1];
        layers.widths[i] = minus_ln(layers.heights[i]);
        i += 1;
    }
    layers
};

impl Stream {
    /// An exponential draw with mean 1, which is above 0. [`Context::exponential`] divides the
    /// same draw by its rate, so code without a context can follow a model's numbers.
    ///
    /// [`Context::exponential`]: crate::Context::exponential
    #[inline(always)]
    pub fn standard_exponential(&mut self) -> f64 {
        exponential(self)
    }
}

/// A number above 0.
#[inline(always)]
pub fn exponential(stream: &mut Stream) -> f64 {
    let (layer, x) = point(stream.next_u64());
    if x < ZIGGURAT.widths[layer + 1] { x } else { near_the_curve(stream, layer, x) }
}

/// The low byte picks a layer, and the high 52 bits a point strictly inside it.
#[inline(always)]
fn point(bits: u64) -> (usize, f64) {
    let layer = (bits & 0xFF) as usize;
    (layer, open_unit(bits) * ZIGGURAT.widths[layer])
}

#[inline(always)]
fn open_unit(bits: u64) -> f64 {
    f64::from_bits(1_f64.to_bits() | bits >> 12) - (1.0 - f64::EPSILON / 2.0)
}

/// About one draw in 45. The C ABI says that it cannot unwind, so callers need no clean-up code.
#[cold]
#[inline(never)]
extern "C" fn near_the_curve(stream: &mut Stream, mut layer: usize, mut x: f64) -> f64 {
    loop {
        let u = open_unit(stream.next_u64());
        if layer == 0 {
            return TAIL - u.ln();
        }
        let (low, high) = (ZIGGURAT.heights[layer], ZIGGURAT.heights[layer + 1]);
        if low + u * (high - low) < (-x).exp() {
            return x;
        }
        (layer, x) = point(stream.next_u64());
        if x < ZIGGURAT.widths[layer + 1] {
            return x;
        }
    }
}

/// -ln(y) for y in (0, 1), at compile time: y is doubled into [3/4, 3/2), where the series
/// ln(y) = 2 (z + z^3/3 + ..) in z = (y - 1) / (y + 1) is short.
const fn minus_ln(mut y: f64) -> f64 {
    let mut doublings = 0.0;
    while y < 0.75 {
        y *= 2.0;
        doublings += 1.0;
    }
    let z = (y - 1.0) / (y + 1.0);
    let (mut sum, mut odd) = (0.0, 31.0);
    while odd > 0.0 {
        sum = sum * z * z + 1.0 / odd;
        odd -= 2.0;
    }
    doublings * std::f64::consts::LN_2 - 2.0 * z * sum
}

#[cfg(test)]
mod tests {
    use super::{AREA, LAYERS, ZIGGURAT};

    #[test]
    fn each_layer_has_the_same_area_and_its_corner_on_the_curve() {
        let (widths, heights) = (&ZIGGURAT.widths, &ZIGGURAT.heights);
        for i in 0..LAYERS {
            assert!((widths[i] * (heights[i + 1] - heights[i]) / AREA - 1.0).abs() < 1e-11, "{i}");
            assert!(((-widths[i + 1]).exp() / heights[i + 1] - 1.0).abs() < 1e-14, "{i}");
        }
    }
}
