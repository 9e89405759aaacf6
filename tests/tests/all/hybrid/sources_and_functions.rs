//! Sources and static blocks, against the functions that they stand for.

use std::f64::consts::TAU;

use devs_models::hybrid::{
    Constant, Function, Gain, Product, Quantum, Ramp, Signal, SignalRecorder, Sine, SquareIntegral,
    Step, Sum,
};
use devs_runtime::prelude::*;

use super::{assert_within, start};

const QUANTUM: f64 = 1e-4;

/// Compares all that a recorder has seen up to `end` with a function of time.
#[track_caller]
fn assert_follows(seen: &SignalRecorder, end: Time, exact: impl Fn(Time) -> f64, tolerance: f64) {
    assert!(seen.samples(end).count() > 100);
    for (time, value) in seen.samples(end) {
        assert_within(value, exact(time), tolerance);
    }
}

fn recorder() -> SignalRecorder {
    SignalRecorder::every(1.0 / 512.0)
}

#[coupled(couplings(
    constant.output(&s) -> sum.input((0, s)),
    step.output(&s) -> sum.input((1, s)),
    ramp.output(&s) -> sum.input((2, s)),
    sum.output -> gain.input,
    gain.output -> seen.input,
))]
struct Mix {
    constant: Constant,
    step: Step,
    ramp: Ramp,
    sum: Sum<3>,
    gain: Gain,
    seen: SignalRecorder,
}

#[test]
fn sources_sums_and_gains_are_exact_from_any_start() {
    for begin in [-1.0, 0.0, 1.0, 1.5, 3.0] {
        let mix = Mix {
            constant: Constant::new(7.0),
            step: Step::new(2.0, -1.0, 4.0),
            ramp: Ramp::new(1.0, 0.5, 3.0),
            sum: Sum::new([1.0, 2.0, -1.0]),
            gain: Gain::new(0.5),
            seen: recorder(),
        };
        let mut sim = Simulation::builder(mix).start_at(begin).build().unwrap();
        sim.run().unwrap();
        assert_eq!(sim.now(), f64::max(begin, 2.0));
        let step = |t| if t < 2.0 { -1.0 } else { 4.0 };
        let exact = |t| 0.5 * (7.0 + 2.0 * step(t) - (0.5 + 3.0 * f64::max(t - 1.0, 0.0)));
        assert_follows(&sim.model().seen, 5.0, exact, 0.0);
    }
}

#[coupled(couplings(sine.output -> seen.input, sine.output -> power.input))]
struct Wave {
    sine: Sine,
    seen: SignalRecorder,
    power: SquareIntegral,
}

fn wave(sine: Sine) -> Simulation<Wave> {
    start(Wave { sine, seen: recorder(), power: SquareIntegral::new() })
}

#[test]
fn a_sine_stays_within_its_quantum_and_has_half_its_squared_amplitude() {
    let mut sim = wave(Sine::new(3.0, 0.5).phase(1.0).quantum(Quantum::absolute(QUANTUM)));
    sim.run_until(4.0).unwrap();
    assert_follows(&sim.model().seen, 4.0, |t| 3.0 * (0.5 * TAU * t + 1.0).sin(), QUANTUM);
    assert_within(sim.model().power.mean(4.0), 4.5, 6.0 * QUANTUM);
}

#[test]
fn a_sine_of_no_amplitude_or_no_frequency_is_passive() {
    for (sine, value) in [(Sine::new(0.0, 1.0), 0.0), (Sine::new(2.0, 0.0).phase(TAU / 4.0), 2.0)] {
        let mut sim = wave(sine);
        sim.run().unwrap();
        assert_follows(&sim.model().seen, 1.0, |_| value, 0.0);
    }
}

#[test]
fn the_integral_of_a_square_is_exact_and_restarts_after_a_warm_up() {
    let mut sim = start(SquareIntegral::new());
    // (1 - t)⁴ has the integral (t - 1)⁵ / 5.
    sim.inject(|x| x.input.send(Signal::quadratic(1.0, -2.0, 1.0))).unwrap();
    sim.run_until(2.0).unwrap();
    assert_within(sim.model().integral(2.0), 0.4, 1e-15);
    sim.reset_statistics().unwrap();
    sim.run_until(3.0).unwrap();
    sim.inject(|x| x.input.send((-2.0).into())).unwrap();
    assert_within(sim.model().mean(4.0), (6.2 + 4.0) / 2.0, 1e-14);
}

#[test]
fn nan_spoils_an_integral_only_if_it_lasts_and_only_until_a_warm_up_ends() {
    let mut sim = start(SquareIntegral::new());
    for (time, value) in [(0.0, f64::NAN), (0.0, 2.0), (1.0, f64::NAN)] {
        sim.run_until(time).unwrap();
        sim.inject(|x| x.input.send(value.into())).unwrap();
    }
    assert_eq!(sim.model().integral(1.0), 4.0);
    sim.run_until(2.0).unwrap();
    sim.inject(|x| x.input.send(3.0.into())).unwrap();
    assert!(sim.model().integral(3.0).is_nan() && sim.model().mean(3.0).is_nan());
    sim.reset_statistics().unwrap();
    assert_eq!(sim.model().mean(3.0), 9.0);
}

#[coupled(
    inputs(left: Signal, right: Signal),
    couplings(left -> product.left, right -> product.right, product.output -> seen.input),
)]
struct Multiplied {
    product: Product,
    seen: SignalRecorder,
}

#[test]
fn a_product_follows_terms_that_a_signal_cannot_carry() {
    let product = Product::new().quantum(Quantum::absolute(QUANTUM));
    let mut sim = start(Multiplied { product, seen: recorder() });
    // The product starts with a fourth power alone.
    sim.inject(|x| x.left.send(Signal::quadratic(0.0, 0.0, 1.0))).unwrap();
    sim.inject(|x| x.right.send(Signal::quadratic(0.0, 0.0, -2.0))).unwrap();
    sim.run_until(2.0).unwrap();
    sim.inject(|x| x.right.send(3.0.into())).unwrap();
    sim.run().unwrap();
    let exact = |t: f64| t * t * if t < 2.0 { -2.0 * t * t } else { 3.0 };
    assert_follows(&sim.model().seen, 4.0, exact, QUANTUM);
}

#[coupled(
    inputs(input: (usize, Signal)),
    couplings(input -> function.input, function.output -> seen.input),
)]
struct Applied {
    function: Function<2>,
    seen: SignalRecorder,
}

/// A function of t - 2 and the constant 3.
fn applied(function: Function<2>) -> Simulation<Applied> {
    let function = function.quantum(Quantum::absolute(QUANTUM));
    let mut sim = start(Applied { function, seen: recorder() });
    sim.inject(|x| x.input.extend([(0, Signal::linear(-2.0, 1.0)), (1, 3.0.into())])).unwrap();
    sim
}

#[test]
fn a_function_is_followed_through_curves_kinks_and_jumps() {
    let formulas: [fn([f64; 2]) -> f64; 7] = [
        |[x, a]| (a * x).sin(),
        |[x, a]| x.exp() / a,
        |[x, _]| (x + 2.0).powi(5),
        |[x, _]| x.abs().sqrt(),
        |[x, _]| x.clamp(-0.3, 0.7),
        |[x, a]| if x < 0.1 { -a } else { a },
        |[x, a]| (a * x + 0.1).floor(),
    ];
    for formula in formulas {
        let mut sim = applied(Function::new(formula));
        sim.run_until(6.0).unwrap();
        assert_follows(&sim.model().seen, 6.0, |t| formula([t - 2.0, 3.0]), QUANTUM);
    }
}

#[test]
fn a_longest_step_catches_a_narrow_peak() {
    let peak: fn([f64; 2]) -> f64 = |[x, _]| f64::max(0.0, 1.0 - 50.0 * (x - 3.0).abs());
    let mut sim = applied(Function::new(peak).max_step(0.01));
    sim.run_until(6.0).unwrap();
    assert_follows(&sim.model().seen, 6.0, |t| peak([t - 2.0, 3.0]), QUANTUM);
}

#[test]
fn a_function_of_constants_is_passive() {
    let mut sim = applied(Function::new(|[x, a]| x / a));
    sim.inject(|x| x.input.send((0, 6.0.into()))).unwrap();
    sim.run().unwrap();
    assert_follows(&sim.model().seen, 1.0, |_| 2.0, 0.0);
}

#[test]
fn leaving_the_domain_of_a_function_fails_the_run_at_that_time() {
    let error = applied(Function::new(|[x, _]| (-x).sqrt())).run_until(6.0).unwrap_err();
    assert_eq!(error.path(), Some("function"));
    assert!(error.cause().starts_with("the function is NaN for the inputs"), "{error}");
    assert_within(error.time(), 2.0, 1e-12);
}

#[coupled(couplings(
    source.output(&s) -> sum.input((0, s)),
    sum.output -> gain.input,
    gain.output(&s) -> sum.input((1, s)),
))]
struct AlgebraicLoop {
    source: Constant,
    sum: Sum<2>,
    gain: Gain,
}

#[test]
fn a_loop_without_an_integrator_is_an_error_that_names_its_blocks() {
    let model =
        AlgebraicLoop { source: Constant::new(1.0), sum: Sum::new([1.0; 2]), gain: Gain::new(0.5) };
    let mut sim = Simulation::builder(model).zero_time_limit(1000).build().unwrap();
    let error = sim.run_until(1.0).unwrap_err().to_string();
    assert!(error.contains("sum") && error.contains("gain"), "{error}");
}
