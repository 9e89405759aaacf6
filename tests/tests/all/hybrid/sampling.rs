//! Noise, sample-and-hold, and the two delays.

use devs_models::blocks::Recorder;
use devs_models::hybrid::{
    Constant, FixedDelay, GaussianNoise, Product, RandomDelay, SampleHold, Signal, SignalRecorder,
    Step,
};
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;
use devs_runtime::times::Uniform;

use super::{assert_within, start};

fn values(seen: &Recorder<Signal>) -> Vec<(Time, f64)> {
    seen.records().iter().map(|&(time, signal)| (time, signal.value())).collect()
}

#[coupled(couplings(
    noise.output -> sent.job,
    noise.output -> link.input,
    link.output -> received.job,
))]
struct NoisyLink {
    noise: GaussianNoise,
    link: RandomDelay,
    sent: Recorder<Signal>,
    received: Recorder<Signal>,
}

const SAMPLES: f64 = 10_000.0;

/// One sample every 0.1, delayed by up to 0.2.
fn noisy_link() -> Simulation<NoisyLink> {
    let mut sim = start(NoisyLink {
        noise: GaussianNoise::new(4.0, 0.1).mean(3.0),
        link: RandomDelay::new(Uniform::new(0.0, 0.2)),
        sent: Recorder::new(),
        received: Recorder::new(),
    });
    sim.run_before(0.1 * SAMPLES).unwrap();
    sim
}

#[test]
fn noise_has_its_mean_and_variance_on_a_grid_that_does_not_drift() {
    let mut tally = Tally::default();
    for (k, (time, value)) in (0..).zip(values(&noisy_link().model().sent)) {
        assert_eq!(time, f64::from(k) * 0.1);
        tally.record(value);
    }
    assert_eq!(tally.count() as f64, SAMPLES);
    assert_within(tally.mean(), 3.0, 4.0 * 2.0 / SAMPLES.sqrt());
    assert_within(tally.variance(), 4.0, 4.0 * 4.0 * (2.0 / SAMPLES).sqrt());
}

#[test]
fn a_random_delay_loses_what_the_next_message_overtakes() {
    let mut sim = noisy_link();
    let (sent, received) = (values(&sim.model().sent), values(&sim.model().received));
    let mut delays = Tally::default();
    for &(time, value) in &received {
        let (since, latest) = sent[sent.partition_point(|&(sent, _)| sent <= time) - 1];
        assert_eq!(value, latest);
        delays.record(time - since);
    }
    // Half are overtaken, and the delays of the rest are uniform up to 0.1.
    let lost = sim.model().link.preempted() as f64;
    assert_within(lost, 0.5 * SAMPLES, 4.0 * 0.5 * SAMPLES.sqrt());
    assert_within(lost + received.len() as f64, SAMPLES - 0.5, 0.5);
    assert_within(delays.mean(), 0.05, 4.0 * 0.1 / (12.0 * 0.5 * SAMPLES).sqrt());
    sim.reset_statistics().unwrap();
    assert_eq!(sim.model().link.preempted(), 0);
}

/// The source is selected last and the link after the sampler: the worst order for both.
#[coupled(
    couplings(
        step.output -> sampler.input,
        sampler.output -> link.input,
        link.output -> seen.job,
    ),
    select(sampler, step, link),
)]
struct Sampled {
    step: Step,
    sampler: SampleHold,
    link: RandomDelay<Time>,
    seen: Recorder<Signal>,
}

#[test]
fn ties_change_no_sample_and_lose_no_message() {
    let mut sim = start(Sampled {
        step: Step::new(2.0, 5.0, 8.0),
        sampler: SampleHold::every(1.0),
        link: RandomDelay::new(1.0),
        seen: Recorder::new(),
    });
    sim.run_until(4.0).unwrap();
    assert_eq!(values(&sim.model().seen), [(1.0, 5.0), (2.0, 5.0), (3.0, 8.0), (4.0, 8.0)]);
    assert_eq!(sim.model().link.preempted(), 0);
}

#[test]
fn a_trigger_adds_a_sample_and_leaves_the_grid() {
    let mut sim = start(SampleHold::every(1.0));
    sim.inject(|x| x.input.send(Signal::quadratic(1.0, 0.0, 1.0))).unwrap();
    sim.run_until(1.5).unwrap();
    assert_eq!(sim.model().held(), 2.0);
    sim.inject(|x| x.trigger.send(())).unwrap();
    sim.run_until(1.75).unwrap();
    assert_eq!((sim.model().held(), sim.next_event()), (3.25, 2.0));
    sim.run_until(2.5).unwrap();
    assert_eq!(sim.model().held(), 5.0);
}

#[coupled(inputs(input: Signal), couplings(input -> delay.input, delay.output -> seen.job))]
struct Delayed {
    delay: FixedDelay,
    seen: Recorder<Signal>,
}

#[test]
fn a_fixed_delay_keeps_every_piece() {
    for delay in [0.0, 1.0, 2.5] {
        let block = FixedDelay::new(delay).initial(9.0);
        let mut sim = start(Delayed { delay: block, seen: Recorder::new() });
        let mut expected = vec![(0.0, Signal::constant(9.0))];
        for time in [1.0, 2.0, 2.25, 7.0] {
            sim.run_before(time).unwrap();
            sim.inject(|x| x.input.send(Signal::linear(time, -1.0))).unwrap();
            expected.push((time + delay, Signal::linear(time, -1.0)));
        }
        sim.run().unwrap();
        assert_eq!(sim.model().seen.records(), expected);
    }
}

#[test]
fn a_recorder_forgets_the_warm_up() {
    let mut sim = start(SignalRecorder::every(1.0));
    sim.inject(|x| x.input.send(Signal::linear(0.0, 2.0))).unwrap();
    sim.run_until(1.5).unwrap();
    sim.reset_statistics().unwrap();
    sim.run_until(3.0).unwrap();
    sim.inject(|x| x.input.send(0.5.into())).unwrap();
    assert_eq!(sim.model().samples(4.0).collect::<Vec<_>>(), [(2.0, 4.0), (3.0, 0.5), (4.0, 0.5)]);
}

#[test]
fn a_sampler_or_a_product_with_a_loose_port_gets_a_warning() {
    #[coupled(couplings(one.output -> sampler.input, one.output -> product.left))]
    struct Loose {
        one: Constant,
        sampler: SampleHold,
        product: Product,
    }
    let sim = start(Loose {
        one: Constant::new(1.0),
        sampler: SampleHold::on_trigger(),
        product: Product::new(),
    });
    let warnings = sim.warnings();
    assert_eq!(Vec::from_iter(warnings.iter().map(|each| each.path())), ["sampler", "product"]);
    assert!(warnings[0].cause().contains("`trigger`") && warnings[1].cause().contains("`right`"));
}
