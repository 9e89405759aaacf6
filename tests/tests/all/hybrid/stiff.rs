//! The linearly implicit methods, and the warning that calls for them.

use devs_models::hybrid::{Equation, Integrator, Method, Product, Quantum, Signal, Sum};
use devs_runtime::prelude::*;

use super::{IMPLICIT, METHODS, assert_within, start, warnings};
use crate::engines::ENGINES;

/// x' = 0.01 y and y' = 2020 - 100 x - 100 y, whose eigenvalues are near -0.01 and -100.
#[coupled(couplings(
    x.output(&s) -> rate.input((0, s - 20.2)),
    y.output(&s) -> rate.input((1, s)),
    rate.output -> y.derivative,
    y.output(&s) -> x.derivative(0.01 * s),
))]
struct Linear {
    x: Integrator,
    y: Integrator,
    rate: Sum<2>,
}

fn linear(method: Method, quantum: Quantum) -> Linear {
    let state = |initial| Integrator::new(initial).method(method).quantum(quantum);
    Linear { x: state(0.0), y: state(20.0), rate: Sum::new([-100.0; 2]) }
}

#[test]
fn a_stiff_linear_system_takes_few_steps_within_the_error_bound() {
    // Kofman's QSS Solver takes 668 and 24 steps by LIQSS2, and 40 by LIQSS1.
    let cases = [
        (Method::Liqss2, Quantum::default(), 2 * 668),
        (Method::Liqss2, Quantum::absolute(0.1), 2 * 24),
        (Method::Liqss1, Quantum::absolute(1.0), 2 * 40),
        (Method::Liqss3, Quantum::default(), 200),
    ];
    for (method, quantum, most) in cases {
        for engine in ENGINES {
            let mut sim = engine.build(Simulation::builder(linear(method, quantum))).unwrap();
            sim.run_until(500.0).unwrap();
            let Linear { x, y, .. } = sim.model();
            // |V| |V⁻¹| is about [1 0; 2 1].
            assert_within(x.value(500.0), 20.063_961_384_4, quantum.at(20.0));
            assert_within(y.value(500.0), 0.136_052_222_2, 3.0 * quantum.at(20.0));
            assert!(x.steps() + y.steps() <= most, "{method:?}: {}", x.steps() + y.steps());
            assert_eq!(warnings(&sim), "");
        }
    }
}

#[test]
fn the_steps_grow_far_more_slowly_than_the_stiffness() {
    /// x' = -rate (x - cos t) - sin t, whose solution from 1 is cos t.
    #[coupled(couplings(t.output(&s) -> x.input((1, s))))]
    struct Forced {
        t: Equation<1>,
        x: Equation<2>,
    }
    for method in [Method::Liqss2, Method::Liqss3] {
        for rate in [0.0, 1.0, 1e3, 1e6] {
            let x = Equation::new(1.0, move |[x, t]: [f64; 2]| -rate * (x - t.cos()) - t.sin());
            let x = x.method(method).quantum(Quantum::absolute(1e-3)).rate(|rate| rate.smooth());
            let mut sim = start(Forced { t: Equation::new(0.0, |_| 1.0), x });
            sim.run_until(3.0).unwrap();
            assert_within(sim.model().x.value(3.0), 3.0_f64.cos(), 3e-3);
            // A straight output misses the curve by t² / 2, so the state drifts by rate t³ / 6. An
            // explicit method would take steps of about 1 / rate.
            let (steps, length) = (sim.model().x.steps() as f64, (6e-3 / rate).cbrt());
            assert!(steps < 100.0 + 3.0 * 3.0 / length, "{method:?}, {rate}: {steps}");
        }
    }
}

#[test]
fn van_der_pol_needs_no_equation_block() {
    #[coupled(couplings(
        x.output -> square.left,
        x.output -> square.right,
        square.output(&s) -> damping.left(1.0 - s),
        y.output -> damping.right,
        damping.output(&s) -> rate.input((0, s)),
        x.output(&s) -> rate.input((1, s)),
        rate.output -> y.derivative,
        y.output -> x.derivative,
    ))]
    struct VanDerPol {
        x: Integrator,
        y: Integrator,
        square: Product,
        damping: Product,
        rate: Sum<2>,
    }
    for method in [Method::Liqss2, Method::Liqss3] {
        let [x, y] = [2.0, 0.0].map(|initial| Integrator::new(initial).method(method));
        let (square, damping, rate) = (Product::new(), Product::new(), Sum::new([1000.0, -1.0]));
        let mut sim = start(VanDerPol { x, y, square, damping, rate });
        sim.run_until(4000.0).unwrap();
        let VanDerPol { x, y, .. } = sim.model();
        assert_within(x.value(4000.0), 1.194_414_67, 2e-4);
        assert_within(y.value(4000.0), -0.002_799_59, 2e-5);
        assert!(x.steps() + y.steps() <= 2 * 17_173);
    }
}

fn growth(initial: f64, rate: f64, method: Method, quantum: Quantum) -> Simulation<Equation<1>> {
    start(Equation::new(initial, move |[x]| rate * x).method(method).quantum(quantum))
}

#[test]
fn a_decay_stays_within_a_quantum_and_comes_to_rest() {
    for method in IMPLICIT {
        for quantum in [0.3, 1e-2, 1e-3] {
            let mut sim = growth(1.0, -1.0, method, Quantum::absolute(quantum));
            for t in (1..=300).map(|i| 0.1 * f64::from(i)) {
                sim.run_until(t).unwrap();
                assert_within(sim.model().value(t), (-t).exp(), quantum);
            }
            let steps = sim.model().steps();
            sim.run_until(1e6).unwrap();
            assert!(sim.model().steps() < steps + 20, "{method:?}: {}", sim.model().steps());
        }
    }
}

#[test]
fn an_unstable_state_leaves_its_equilibrium_on_the_right_side() {
    for method in IMPLICIT {
        for initial in [-3e-4, 3e-4] {
            let mut sim = growth(initial, 1.0, method, Quantum::new(1e-3, 1e-2));
            sim.run_until(15.0).unwrap();
            let ratio = sim.model().value(15.0) / (initial * 15.0_f64.exp());
            assert!((0.01..3.0).contains(&ratio), "{method:?}: {ratio}");
        }
    }
}

#[test]
fn an_implicit_method_takes_a_reset_and_fails_on_nan() {
    for method in IMPLICIT {
        let mut sim = growth(1.0, -1000.0, method, Quantum::absolute(1e-3));
        sim.run_until(1.0).unwrap();
        sim.inject(|x| x.reset.send(2.0)).unwrap();
        sim.run_until(1.001).unwrap();
        assert_within(sim.model().value(1.001), 2.0 / std::f64::consts::E, 1e-3);

        let mut sim = start(Integrator::new(0.0).method(method));
        let nan = sim.inject(|x| x.derivative.send(Signal::linear(0.0, f64::NAN)));
        let error = nan.and_then(|()| sim.run_until(1.0)).unwrap_err();
        assert!(error.cause().contains("not finite"), "{error}");
    }
}

#[test]
fn an_explicit_method_says_that_a_system_is_stiff() {
    for (method, quantum) in METHODS.into_iter().zip([1.0, 1e-5, 1e-5]) {
        let mut sim = start(linear(method, Quantum::absolute(quantum)));
        sim.run_until(if method == Method::Qss1 { 200.0 } else { 40.0 }).unwrap();
        let [warning] = &sim.warnings()[..] else { panic!("{method:?}: {}", warnings(&sim)) };
        assert_eq!(warning.path(), "y");
        assert!(warning.cause().contains("stiff") && warning.cause().contains("Liqss2"));
    }
}

#[test]
fn many_steps_for_accuracy_are_no_sign_of_stiffness() {
    for (method, quantum) in METHODS.into_iter().zip([2e-4, 2e-8, 1e-12]) {
        let mut sim = growth(1.0, -1.0, method, Quantum::absolute(quantum));
        sim.run_until(100.0).unwrap();
        assert!(sim.model().steps() > 4096);
        assert_eq!(warnings(&sim), "");
    }
}

#[test]
fn an_equation_refuses_an_input_in_the_place_of_its_state() {
    let mut sim = start(Equation::new(0.0, |[x, u]| u - x));
    let error = sim.inject(|x| x.input.send((0, Signal::ZERO))).unwrap_err();
    assert!(error.cause().contains("the equation's own state"), "{error}");
}
