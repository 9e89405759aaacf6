//! The pulse source, the blocks that change over, and the integrator with limits.

use std::f64::consts::{PI, TAU};

use devs_models::blocks::Recorder;
use devs_models::hybrid::{
    Comparator, Equation, FixedDelay, Gain, Integrator, Method, Pulse, Quantum, Saturation, Signal,
    SignalFilter, SignalRecorder, SignalSource, Sine, Step, Switch,
};
use devs_runtime::prelude::*;

use super::{IMPLICIT, METHODS, assert_within, start};

/// Any source through any filter.
#[coupled(couplings(source.output -> filter.input, filter.output -> seen.input))]
struct Filtered<S: Fits<SignalSource>, F: Fits<SignalFilter>> {
    source: S,
    filter: F,
    seen: SignalRecorder,
}

#[track_caller]
fn assert_filtered(
    source: impl Fits<SignalSource>,
    filter: impl Fits<SignalFilter>,
    exact: impl Fn(Time) -> f64,
) {
    let mut sim = start(Filtered { source, filter, seen: SignalRecorder::every(0.0137) });
    sim.run_until(4.0).unwrap();
    for (time, value) in sim.model().seen.samples(4.0) {
        assert_within(value, exact(time), 3e-5);
    }
}

#[test]
fn sources_and_filters_fit_one_frame() {
    let wave = |t: Time| (TAU * t).sin();
    for (low, high) in [(-0.3, 0.7), (0.0, f64::INFINITY), (0.2, 0.2), (-2.0, 2.0)] {
        assert_filtered(Sine::new(1.0, 1.0), Saturation::new(low, high), |t| {
            wave(t).clamp(low, high)
        });
    }
    assert_filtered(Step::new(1.0, 0.0, 2.0), Gain::new(3.0), |t| 6.0 * f64::from(t >= 1.0));
    assert_filtered(Pulse::new(NEVER, 1.0), FixedDelay::new(2.0), |t| {
        (2.0..3.0).contains(&t).into()
    });
}

#[coupled(couplings(pulse.output(s) -> seen.job(s.value())))]
struct Edges {
    pulse: Pulse,
    seen: Recorder<f64>,
}

fn edges(pulse: Pulse, from: Time, to: Time) -> Vec<(Time, f64)> {
    let model = Edges { pulse, seen: Recorder::new() };
    let mut sim = Simulation::builder(model).start_at(from).build().unwrap();
    sim.run_until(to).unwrap();
    sim.into_model().seen.into_records()
}

#[test]
fn a_pulse_has_its_edges_from_any_start() {
    let pulse = || Pulse::new(4.0, 1.0).starting_at(2.0).levels(-1.0, 5.0);
    assert_eq!(edges(pulse(), 0.0, 6.0), [(0.0, -1.0), (2.0, 5.0), (3.0, -1.0), (6.0, 5.0)]);
    assert_eq!(edges(pulse(), 3.0, 6.0), [(3.0, -1.0), (6.0, 5.0)]);
    assert_eq!(edges(pulse(), 4e9 + 2.5, 4e9 + 4.0), [(4e9 + 2.5, 5.0), (4e9 + 3.0, -1.0)]);
    assert_eq!(edges(Pulse::new(1.0, 0.0), 0.0, 9.0), [(0.0, 0.0)]);
    assert_eq!(edges(Pulse::new(1.0, 1.0).starting_at(1.0), 0.0, 9.0), [(0.0, 0.0), (1.0, 1.0)]);
}

#[test]
fn a_switch_changes_over_at_both_roots_of_its_control() {
    #[coupled(
        inputs(control: Signal),
        couplings(
            control -> switch.control,
            control(_) -> switch.on(Signal::linear(0.0, 1.0)),
            control(_) -> switch.off(Signal::constant(-1.0)),
            switch.output -> seen.job,
        ),
    )]
    struct Switched {
        switch: Switch,
        seen: Recorder<Signal>,
    }
    let mut sim = start(Switched { switch: Switch::new(2.0), seen: Recorder::new() });
    // 2 + (t - 1)(t - 3)
    sim.inject(|x| x.control.send(Signal::quadratic(5.0, -4.0, 1.0))).unwrap();
    sim.run().unwrap();
    let on = |time| (time, Signal::linear(time, 1.0));
    assert_eq!(sim.model().seen.records(), [on(0.0), (1.0, Signal::constant(-1.0)), on(3.0)]);
}

#[test]
fn a_comparator_is_on_for_the_share_of_time_that_a_wave_exceeds_a_level() {
    #[coupled(couplings(
        wave.output -> above.left,
        wave.output(_) -> above.right(Signal::constant(0.5)),
        above.output -> total.derivative,
    ))]
    struct Modulator {
        wave: Sine,
        above: Comparator,
        total: Integrator,
    }
    let above = Comparator::new().levels(-1.0, 3.0);
    let mut sim =
        start(Modulator { wave: Sine::new(1.0, 1.0), above, total: Integrator::new(0.0) });
    sim.run_until(9.0).unwrap();
    assert_within(sim.model().total.value(9.0), 3.0 * 3.0 - 6.0, 3e-4);
}

#[coupled(couplings(wave.output -> x.derivative, x.output -> seen.input))]
struct Limited {
    wave: Sine,
    x: Integrator,
    seen: SignalRecorder,
}

#[test]
fn a_limited_state_leaves_a_limit_as_soon_as_its_derivative_turns() {
    // The integral of sin t from 0, kept from 0.5 to 1.5.
    let exact = |t: Time| match (t % TAU < PI, t.cos()) {
        (true, cos) => (1.5 - cos).min(1.5),
        (false, cos) => (0.5 - cos).max(0.5),
    };
    for method in METHODS.into_iter().chain(IMPLICIT) {
        let x =
            Integrator::new(0.5).limits(0.5, 1.5).method(method).quantum(Quantum::absolute(1e-3));
        let wave = Sine::new(1.0, 1.0 / TAU);
        let mut sim = start(Limited { wave, x, seen: SignalRecorder::every(0.01) });
        sim.run_until(2.0 * TAU).unwrap();
        for (time, output) in sim.model().seen.samples(sim.now()) {
            assert!((0.5..=1.5).contains(&output), "{method:?}: {output} at {time}");
            assert_within(output, exact(time), 2.1e-3);
        }
        assert_eq!(sim.model().x.saturations(), 4, "{method:?}");
        sim.reset_statistics().unwrap();
        assert_eq!(sim.model().x.saturations(), 0);
    }
}

#[test]
fn a_tank_drains_to_its_limit_and_rests() {
    for method in [Method::Qss2, Method::Qss3, Method::Liqss2, Method::Liqss3] {
        let tank = Equation::new(4.0, |[h]| -h.sqrt()).method(method).limits(0.0, f64::INFINITY);
        let mut sim = start(tank);
        sim.run_until(2.0).unwrap();
        assert_within(sim.model().value(2.0), 1.0, 1e-4);
        sim.run_until(9.0).unwrap();
        assert_eq!((sim.model().value(9.0), sim.next_event()), (0.0, NEVER), "{method:?}");
    }
}

#[test]
fn a_reset_frees_a_state_from_its_limit_and_cannot_pass_one() {
    let mut sim = start(Integrator::new(0.0).limits(-1.0, 1.0));
    sim.inject(|x| x.derivative.send(1.0.into())).unwrap();
    for (time, before, reset) in
        [(2.0, 1.0, 0.25), (2.5, 0.75, -7.0), (3.0, -0.5, 7.0), (4.0, 1.0, 0.0)]
    {
        sim.run_until(time).unwrap();
        assert_eq!(sim.model().value(time), before);
        sim.inject(|x| x.reset.send(reset)).unwrap();
    }
}
