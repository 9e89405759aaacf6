//! Two ways to draw an exponential time, for models and baselines alike.

use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Model, Stream};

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
        stream.standard_exponential() * (1.0 / self.rate())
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

/// Keeps the stream that a component at its path starts with.
#[atomic]
#[derive(Clone, Default)]
pub(crate) struct Witness(Option<Stream>);

impl Atomic for Witness {
    fn init(&mut self, cx: &mut Context) {
        self.0 = Some(cx.rng().clone());
    }
}

impl Witness {
    pub fn stream(self) -> Stream {
        self.0.expect("the model has started")
    }
}

/// A model of witnesses, each with its stream.
pub(crate) fn started<M: Model>(model: M) -> M {
    Simulation::builder(model).seed(SEED).build().expect("witnesses start").into_model()
}

/// The streams of the queue's generator and server.
#[must_use]
pub fn queue_streams() -> (Stream, Stream) {
    #[coupled]
    #[derive(Default)]
    struct Half {
        generator: Witness,
        server: Witness,
    }
    #[coupled]
    #[derive(Default)]
    struct Queue {
        frame: Half,
        station: Half,
    }
    let Queue { frame, station } = started(Queue::default());
    (frame.generator.stream(), station.server.stream())
}

/// The streams of an array named `nodes`.
#[must_use]
pub fn node_streams(nodes: usize) -> Vec<Stream> {
    #[coupled]
    struct Ring {
        nodes: Vec<Witness>,
    }
    let ring = started(Ring { nodes: vec![Witness::default(); nodes] });
    ring.nodes.into_iter().map(Witness::stream).collect()
}
