//! Two ways to draw an exponential time, for models and baselines alike.

use devs_runtime::__private::{Start, standard_exponential};
use devs_runtime::rand::RngExt;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Context, Stream, Time};

/// The seed of every benchmark.
pub const SEED: u64 = 7;

/// Exponential times that a baseline can draw without a [`Context`].
pub trait Sampler: TimeSource + Copy + 'static {
    /// For tables.
    const NAME: &str;

    /// Times of mean `1 / rate`.
    fn with_rate(rate: f64) -> Self;

    /// What [`TimeSource::draw`] gives for this stream, with no check.
    fn draw_from(self, stream: &mut Stream) -> Time;
}

impl Sampler for Exponential {
    const NAME: &str = "ziggurat";

    fn with_rate(rate: f64) -> Self {
        Self::new(rate)
    }

    #[inline(always)]
    fn draw_from(self, stream: &mut Stream) -> Time {
        standard_exponential(stream) * (1.0 / self.rate())
    }
}

/// The textbook's way, which other engines' benchmarks use.
#[derive(Clone, Copy, Debug)]
pub struct Logarithm {
    rate: f64,
}

impl Sampler for Logarithm {
    const NAME: &str = "-ln(u)";

    fn with_rate(rate: f64) -> Self {
        Self { rate }
    }

    #[inline(always)]
    fn draw_from(self, stream: &mut Stream) -> Time {
        -(1.0 - stream.random::<f64>()).ln() / self.rate
    }
}

impl TimeSource for Logarithm {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        self.draw_from(cx.rng())
    }
}

/// The streams of the queue's generator and server.
#[must_use]
pub fn queue_streams() -> (Stream, Stream) {
    let start = Start::fresh(0.0, SEED, 0);
    let stream = |outer, inner| start.origin().field(outer).field(inner).stream();
    (stream("frame", "generator"), stream("station", "server"))
}

/// The streams of the ring's nodes.
#[must_use]
pub fn ring_streams(nodes: usize) -> Vec<Stream> {
    let start = Start::fresh(0.0, SEED, 0);
    (0..nodes).map(|index| start.origin().field("nodes").element(index).stream()).collect()
}
