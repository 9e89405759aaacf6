//! The integrators against theory.

use devs_models::hybrid::{Integrator, Method, Product, Quantum, Signal, Sum};
use devs_runtime::prelude::*;

use super::{METHODS, assert_within, start};
use crate::engines::ENGINES;

fn integrator(initial: f64, method: Method, quantum: f64) -> Integrator {
    Integrator::new(initial).method(method).quantum(Quantum::absolute(quantum))
}

/// x' = rate x
#[coupled(couplings(x.output(&s) -> rate.input((0, s)), rate.output -> x.derivative))]
struct Growth {
    x: Integrator,
    rate: Sum<1>,
}

fn growth(x: Integrator, rate: f64) -> Growth {
    Growth { x, rate: Sum::new([rate]) }
}

/// x'' = -stiffness x - damping x'
#[coupled(couplings(
    x.output(&s) -> force.input((0, s)),
    v.output(&s) -> force.input((1, s)),
    force.output -> v.derivative,
    v.output -> x.derivative,
))]
struct Spring {
    x: Integrator,
    v: Integrator,
    force: Sum<2>,
}

/// Let go at x = 1.
fn spring(stiffness: f64, damping: f64, methods: [Method; 2], quantum: f64) -> Spring {
    Spring {
        x: integrator(1.0, methods[0], quantum),
        v: integrator(0.0, methods[1], quantum),
        force: Sum::new([-stiffness, -damping]),
    }
}

// For x' = A x with A = V L V⁻¹ stable, the error never exceeds |V| |Re(L)⁻¹ L| |V⁻¹| times the
// quanta. That is one quantum in one dimension.

#[test]
fn a_decay_stays_within_one_quantum() {
    for (method, engine) in METHODS.into_iter().flat_map(|m| ENGINES.map(|e| (m, e))) {
        for quantum in [0.3, 1e-2, 1e-4] {
            let model = growth(integrator(1.0, method, quantum), -1.0);
            let mut sim = engine.build(Simulation::builder(model)).unwrap();
            for t in (1..=1000).map(|i| 0.03 * f64::from(i)) {
                sim.run_until(t).unwrap();
                assert_within(sim.model().x.value(t), (-t).exp(), quantum);
            }
        }
    }
}

fn assert_spring(stiffness: f64, damping: f64, bounds: [f64; 2], exact: fn(Time) -> [f64; 2]) {
    for methods in METHODS.into_iter().flat_map(|x| METHODS.map(|v| [x, v])) {
        for quantum in [0.1, 1e-2, 1e-4] {
            let mut sim = start(spring(stiffness, damping, methods, quantum));
            for t in (1..=1000).map(|i| 0.03 * f64::from(i)) {
                sim.run_until(t).unwrap();
                assert_within(sim.model().x.value(t), exact(t)[0], bounds[0] * quantum);
                assert_within(sim.model().v.value(t), exact(t)[1], bounds[1] * quantum);
            }
        }
    }
}

#[test]
fn real_eigenvalues_keep_the_global_error_bound() {
    // L is -1 and -2, and |V| |V⁻¹| is [3 2; 4 3].
    assert_spring(2.0, 3.0, [5.0, 7.0], |t| {
        let (slow, fast) = ((-t).exp(), (-2.0 * t).exp());
        [2.0 * slow - fast, 2.0 * (fast - slow)]
    });
}

#[test]
fn a_stiff_system_keeps_the_global_error_bound() {
    // L is -1 and -100, and |V| |V⁻¹| is [101 2; 200 101] / 99.
    assert_spring(100.0, 101.0, [103.0 / 99.0, 301.0 / 99.0], |t| {
        let (slow, fast) = ((-t).exp(), (-100.0 * t).exp());
        [(100.0 * slow - fast) / 99.0, 100.0 * (fast - slow) / 99.0]
    });
}

#[test]
fn complex_eigenvalues_keep_the_global_error_bound() {
    // L is (-1 ± i√3) / 2, and every entry of the bound's matrix is 4 / √3.
    assert_spring(1.0, 1.0, [8.0 / 3.0_f64.sqrt(); 2], |t| {
        let pulsation = 0.75_f64.sqrt();
        let (sin, cos) = (pulsation * t).sin_cos();
        [cos + 0.5 * sin / pulsation, -sin / pulsation].map(|wave| wave * (-0.5 * t).exp())
    });
}

#[test]
fn steps_grow_as_the_quantum_to_the_power_minus_one_over_the_order() {
    for (order, method) in (1..).zip(METHODS) {
        let steps = |quantum| {
            let mut sim = start(spring(1.0, 1.0, [method; 2], quantum));
            sim.run_until(5.0).unwrap();
            (sim.model().x.steps() + sim.model().v.steps()) as f64
        };
        let (coarse, fine) = (1e-2_f64.powi(order), 1e-4_f64.powi(order));
        let exponent = (steps(fine) / steps(coarse)).ln() / (fine / coarse).ln();
        assert_within(exponent, -1.0 / f64::from(order), 0.01);
    }
}

#[test]
fn a_relative_quantum_takes_equal_steps_in_the_logarithm() {
    let x = Integrator::new(1.0).method(Method::Qss1).quantum(Quantum::new(1e-9, 0.01));
    let mut sim = start(growth(x, 1.0));
    // Each step takes 0.01 and multiplies the state by 1.01.
    sim.run_until(10.005).unwrap();
    assert_eq!(sim.model().x.steps(), 1001);
    assert_within(sim.model().x.value(10.0) / 1.01_f64.powi(1000), 1.0, 1e-9);
}

#[test]
fn a_relative_quantum_of_zero_holds_at_any_size_of_state() {
    for initial in [0.0, 1.0, -1e6] {
        let mut sim = start(integrator(initial, Method::Qss1, 0.25));
        sim.inject(|x| x.derivative.send(1.0.into())).unwrap();
        sim.run_until(10.0).unwrap();
        assert_eq!((sim.model().steps(), sim.model().value(10.0)), (41, initial + 10.0));
    }
}

#[test]
fn a_quantum_below_the_rounding_of_the_state_does_not_stall() {
    let mut sim = start(growth(integrator(1e20, Method::Qss3, 1e-9), -1.0));
    sim.run_until(0.5).unwrap();
    assert_within(sim.model().x.value(0.5) / 1e20, f64::exp(-0.5), 1e-11);
}

#[test]
fn a_state_at_rest_is_passive() {
    for method in METHODS {
        let mut sim = start(growth(integrator(0.0, method, 1e-3), -1.0));
        sim.run().unwrap();
        assert_eq!((sim.now(), sim.model().x.steps()), (0.0, 1));

        // Stopped between two steps, it keeps its state and not its last output.
        let mut sim = start(integrator(0.0, method, 0.3));
        sim.inject(|x| x.derivative.send(1.0.into())).unwrap();
        sim.run_until(1.0).unwrap();
        sim.inject(|x| x.derivative.send(Signal::ZERO)).unwrap();
        sim.run_until(2.0).unwrap();
        assert_eq!(sim.next_event(), NEVER);
        assert_within(sim.model().value(1e9), 1.0, 1e-15);
    }
}

#[test]
fn a_derivative_that_turns_at_the_edge_of_the_quantum_loses_nothing() {
    for method in METHODS {
        for turn in [1.0_f64.next_down(), 1.0, 1.0_f64.next_up()] {
            let mut sim = start(integrator(0.0, method, 1.0));
            sim.inject(|x| x.derivative.send(1.0.into())).unwrap();
            sim.run_before(turn).unwrap();
            sim.inject(|x| x.derivative.send((-1.0).into())).unwrap();
            sim.run_until(5.5).unwrap();
            assert_within(sim.model().value(5.5), -3.5, 1e-14);
            assert!(sim.model().steps() <= 6, "{} steps", sim.model().steps());
        }
    }
}

#[test]
fn a_late_start_is_as_accurate() {
    // At 1e12 the clock ticks in steps of 1.2e-4.
    for (method, quantum) in METHODS.into_iter().zip([1e-3, 1e-6, 1e-9]) {
        for begin in [-1e9, 1e6, 1e12] {
            let model = growth(integrator(1.0, method, quantum), -1.0);
            let mut sim = Simulation::builder(model).start_at(begin).build().unwrap();
            for t in [0.5, 1.0, 4.0] {
                sim.run_until(begin + t).unwrap();
                assert_within(sim.model().x.value(sim.now()), (-t).exp(), quantum);
            }
        }
    }
}

#[test]
fn steps_finer_than_the_clock_take_one_tick() {
    let begin = 2.0_f64.powi(52);
    let mut sim =
        Simulation::builder(integrator(0.0, Method::Qss1, 1e-6)).start_at(begin).build().unwrap();
    sim.inject(|x| x.derivative.send(1.0.into())).unwrap();
    sim.run_until(begin + 100.0).unwrap();
    assert_eq!((sim.model().steps(), sim.model().value(sim.now())), (101, 100.0));
}

#[test]
fn a_reset_replaces_the_state_and_keeps_the_derivative() {
    for method in METHODS {
        let mut sim = start(integrator(0.0, method, 0.3));
        sim.inject(|x| x.derivative.send(Signal::linear(0.0, 2.0))).unwrap();
        sim.run_until(2.0).unwrap();
        sim.inject(|x| x.reset.send(-1.0)).unwrap();
        assert_eq!(sim.next_event(), 2.0);
        sim.run_until(3.0).unwrap();
        assert_within(sim.model().value(3.0), -1.0 + 9.0 - 4.0, 1e-13);
    }
}

#[test]
fn a_state_that_overflows_fails_the_run() {
    for method in METHODS {
        let x = Integrator::new(1.0).method(method).quantum(Quantum::new(0.1, 0.1));
        let error = start(growth(x, 1.0)).run_until(1000.0).unwrap_err();
        assert_eq!(error.path(), Some("x"));
        assert!(error.cause().contains("unstable"), "{error}");
    }
}

/// prey' = prey - prey predators, and predators' = prey predators - predators
#[coupled(couplings(
    prey.output -> meetings.left,
    predators.output -> meetings.right,
    prey.output(&s) -> prey_rate.input((0, s)),
    predators.output(&s) -> predator_rate.input((0, s)),
    meetings.output(&s) -> prey_rate.input((1, s)),
    meetings.output(&s) -> predator_rate.input((1, s)),
    prey_rate.output -> prey.derivative,
    predator_rate.output -> predators.derivative,
))]
struct LotkaVolterra {
    prey: Integrator,
    predators: Integrator,
    meetings: Product,
    prey_rate: Sum<2>,
    predator_rate: Sum<2>,
}

#[test]
fn lotka_volterra_keeps_its_invariant() {
    const END: Time = 20.0;
    let invariant = |x: f64, y: f64| x - x.ln() + y - y.ln();
    for (method, quantum) in METHODS.into_iter().zip([1e-3, 1e-6, 1e-8]) {
        let mut sim = start(LotkaVolterra {
            prey: integrator(2.0, method, quantum),
            predators: integrator(1.0, method, quantum),
            meetings: Product::new().quantum(Quantum::absolute(quantum)),
            prey_rate: Sum::new([1.0, -1.0]),
            predator_rate: Sum::new([-1.0, 1.0]),
        });
        let mut fewest = f64::MAX;
        for t in (1..=2000).map(|i| END * f64::from(i) / 2000.0) {
            sim.run_until(t).unwrap();
            let (x, y) = (sim.model().prey.value(t), sim.model().predators.value(t));
            // Nothing damps an error on a closed orbit, so it may grow with time.
            assert_within(invariant(x, y), invariant(2.0, 1.0), quantum * (1.0 + t));
            fewest = fewest.min(x);
        }
        // The far side of the orbit is the other root of x - ln x = 2 - ln 2.
        assert_within(fewest, 0.406_375_7, 1e-5 + quantum * END);
    }
}
