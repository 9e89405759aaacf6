//! A function steps over no pulse, or says that it may have.

use std::f64::consts::PI;

use devs_models::hybrid::{Function, Integrator, Ramp, Sine};
use devs_runtime::prelude::*;

use super::{assert_within, start, warnings};

type Formula = fn([f64; 2]) -> f64;

#[coupled(couplings(
    clock.output(&s) -> f.input((0, s)),
    wave.output(&s) -> f.input((1, s)),
    f.output -> total.derivative,
))]
struct Area {
    clock: Ramp,
    wave: Sine,
    f: Function<2>,
    total: Integrator,
}

/// The integral of a function of the time and of a wave with the period 10, and the run's warnings.
fn area(f: Function<2>, amplitude: f64, end: Time) -> (f64, String) {
    let (clock, wave) = (Ramp::new(0.0, 0.0, 1.0), Sine::new(amplitude, 0.1));
    let mut sim = start(Area { clock, wave, f, total: Integrator::new(0.0) });
    sim.run_until(end).unwrap();
    (sim.model().total.value(end), warnings(&sim))
}

#[track_caller]
fn assert_area(formula: Formula, amplitude: f64, end: Time, exact: f64) {
    let (found, warnings) = area(Function::new(formula), amplitude, end);
    assert_within(found / exact, 1.0, 1e-3);
    assert_eq!(warnings, "");
}

#[test]
fn one_pulse_in_time_is_found_at_any_scale() {
    assert_area(|[t, _]| (1.0..1.05).contains(&t).into(), 0.0, 2.0, 0.05);
    assert_area(|[t, _]| (5.0..5.0005).contains(&t).into(), 0.0, 6.0, 0.0005);
    assert_area(|[t, _]| (1e-4..1.01e-4).contains(&t).into(), 0.0, 1e-3, 1e-6);
    assert_area(|[t, _]| (-((t - 3.0) / 1e-3).powi(2)).exp(), 0.0, 4.0, 1e-3 * PI.sqrt());
    let on_a_curve: Formula = |[t, _]| t.sin() + 1e3 * f64::from((2.0..2.001).contains(&t));
    assert_area(on_a_curve, 0.0, PI, 3.0);
}

#[test]
fn a_pulse_that_repeats_is_found_long_after_the_clock_has_outrun_it() {
    assert_area(|[t, _]| (t % 24.0 < 1.0).into(), 0.0, 720.0, 30.0);
    // From the fifth on, these are narrower than 10⁻⁵ of the time.
    assert_area(|[t, _]| ((t + 0.5) % 1.0 < 5e-5).into(), 0.0, 12.0, 12.0 * 5e-5);
}

#[test]
fn pulses_in_a_wave_or_beside_one_are_found() {
    let window = 20.0 * (0.505_f64.asin() - 0.5_f64.asin()) / PI;
    assert_area(|[_, x]| (0.5..0.505).contains(&x).into(), 1.0, 20.0, window);
    assert_area(|[t, x]| f64::from((2.5..2.501).contains(&t)) * x, 1.0, 4.0, 0.001);
}

#[test]
fn a_pulse_too_narrow_to_find_gets_a_warning_that_names_the_way_out() {
    let needle: Formula = |[t, _]| (0.002..0.002_000_02).contains(&(t - 1e-7)).into();
    let (_, warning) = area(Function::new(needle), 0.0, 0.004);
    assert!(warning.starts_with("`f`") && warning.contains("max_step"), "{warning}");

    let (found, _) = area(Function::new(needle).max_step(5e-8), 0.0, 0.0021);
    assert_within(found, 2e-8, 1e-12);
    assert_eq!(area(Function::new((|_| 2.0) as Formula).smooth(), 0.0, 1e9), (2e9, String::new()));
}

#[test]
fn a_clock_that_outruns_the_search_gets_a_warning_though_the_formula_changes() {
    let late: Formula = |[t, _]| 1e-6 * t + f64::from((9e6..9e6 + 2.0).contains(&t));
    let (_, warning) = area(Function::new(late), 0.0, 1e7);
    assert!(warning.starts_with("`f`") && warning.contains("max_step"), "{warning}");
    assert_eq!(area(Function::new(late), 0.0, 1e3).1, "");
}
