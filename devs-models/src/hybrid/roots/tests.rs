use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};

use super::*;

#[track_caller]
fn assert_close(found: f64, exact: f64) {
    assert!((found / exact - 1.0).abs() < 1e-13, "found {found:e}, not {exact:e}");
}

#[test]
fn zero_coefficients_lower_the_degree() {
    assert_eq!(leaves_band([0.5, 0.0, -0.0, 0.0], 1.0), NEVER);
    assert_eq!(leaves_band([0.5, -3.0, 0.0, 0.0], 1.0), 0.5);
    assert_eq!(leaves_band([0.0, 0.0, -4.0, 0.0], 1.0), 0.5);
    assert_close(leaves_band([0.0, 0.0, 0.0, 8.0], 1.0), 0.5);
}

#[test]
fn a_vanishing_coefficient_does_not_move_the_root() {
    for size in [1e-17, 1e-40, 1e-160, 1e-300, 5e-324] {
        for tiny in [size, -size] {
            assert_close(leaves_band([0.0, 2.0, tiny, 0.0], 1.0), 0.5);
            assert_close(leaves_band([0.0, 2.0, tiny, -tiny], 1.0), 0.5);
            assert_close(leaves_band([0.0, 0.0, 4.0, tiny], 1.0), 0.5);
            assert_close(leaves_band([tiny, tiny, tiny, -8.0], 1.0), 0.5);
        }
    }
}

#[test]
fn the_units_of_time_and_value_do_not_matter() {
    // 1 + (t - 1)(t - 2)(t - 3) / 4 passes 1 at times 1, 2 and 3.
    for size in [1e-200, 1e-20, 1.0, 1e200] {
        for unit in [1e-30, 1.0, 1e30] {
            let cubic = [-0.5, 2.75 / unit, -1.5 / (unit * unit), 0.25 / (unit * unit * unit)];
            assert_close(leaves_band(cubic.map(|c| c * size), size), unit);
            let parabola = [0.0, 1.5 / unit, -0.5 / (unit * unit), 0.0];
            assert_close(leaves_band(parabola.map(|c| c * size), size), unit);
        }
    }
}

#[test]
fn a_double_root_touches_the_edge_and_goes_on() {
    // 1 - (t - 1)² touches 1 at time 1, and passes -1 at 1 + √2.
    assert_close(leaves_band([0.0, 2.0, -1.0, 0.0], 1.0), 1.0 + 2.0_f64.sqrt());
    // 4 + (t - 1)² (t - 4) touches 4 at time 1, and passes it at 4.
    assert_close(leaves_band([0.0, 9.0, -6.0, 1.0], 4.0), 4.0);
    let grazing = leaves_band([0.0, 9.0, -6.0, 1.0], 4.0 - 3e-12);
    assert!((grazing - (1.0 - 1e-6)).abs() < 1e-9, "{grazing}");
}

#[test]
fn a_triple_root_is_found_to_the_cube_root_of_the_precision() {
    assert!((leaves_band([0.0, 3.0, -3.0, 1.0], 1.0) - 1.0).abs() < 2e-5);
}

#[test]
fn one_rounding_error_from_the_edge_the_direction_decides() {
    let gap = 1.0 - 1.0_f64.next_down();
    for (c2, c3) in [(0.0, 0.0), (1e-20, 0.0), (0.0, 1e-20)] {
        assert_close(leaves_band([1.0 - gap, 1.0, c2, c3], 1.0), gap);
        assert_close(leaves_band([1.0 - gap, -1.0, c2, c3], 1.0), 2.0);
        assert_eq!(leaves_band([1.0, 1.0, c2, c3], 1.0), 0.0);
        assert_close(leaves_band([1.0, -1.0, c2, c3], 1.0), 2.0);
        assert_eq!(leaves_band([1.0_f64.next_up(), -1.0, c2, c3], 1.0), 0.0);
    }
}

#[test]
fn a_root_beyond_the_last_float_is_never() {
    assert_eq!(leaves_band([0.0, 1e-320, 0.0, 0.0], 1.0), NEVER);
    assert_close(leaves_band([0.0, 0.0, 0.0, 1e-300], 1e300), 1e200);
}

/// Looks at the curve itself: inside the band up to `t`, and at its edge there.
fn assert_exit(curve: Cubic, width: f64, t: Time, shortfall: f64) {
    let slack = 1e-14 * (width + value(curve.map(f64::abs), t));
    for part in 0..=50 {
        let reached = value(curve, t * (f64::from(part) / 50.0)).abs();
        assert!(reached <= width + slack, "{curve:?} leaves {width} before {t}");
    }
    let reached = value(curve, t).abs();
    assert!(reached >= width * (1.0 - shortfall) - slack, "{curve:?} is inside {width} at {t}");
}

/// A curve that starts in a band, and the band's width. Their sizes span `decades` each way.
fn random_curve(rng: &mut Xoshiro256PlusPlus, decades: f64) -> (Cubic, f64) {
    let mut draw = || match rng.random_range(0..8) {
        0 => 0.0,
        kind => [1.0, -1.0][kind % 2] * 10.0_f64.powf(rng.random_range(-decades..decades)),
    };
    let (width, c1, c2, c3) = (draw().abs().max(1e-9), draw(), draw(), draw());
    ([width * rng.random_range(-1.0..1.0), c1, c2, c3], width)
}

const DECADES: [f64; 4] = [0.5, 3.0, 20.0, 100.0];

#[test]
fn random_cubics_stay_inside_until_the_time_found() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut proved = 0;
    for case in 0..60_000 {
        let (curve, width) = random_curve(&mut rng, DECADES[case % 4]);
        let t = leaves_band(curve, width);
        if curve[1..] == [0.0; 3] {
            assert_eq!(t, NEVER);
            continue;
        }
        assert_exit(curve, width, t, 0.0);
        if let Some(near) = quick::nears_edge(curve, width).filter(|&near| near > 0.0) {
            assert_exit(curve, width, near, 0.1);
            proved += 1;
        }
    }
    assert!(proved > 50_000, "the quick way served only {proved} times");
}

#[test]
fn the_quick_ways_meet_the_edge_of_a_parabola() {
    // 1 - (t - 1)² touches 1 at time 1. It passes 0.75 at 0.5, and -1 at 1 + √2.
    let exit = |width| quick::parabola_meets_edge([0.0, 2.0, -1.0, 0.0], width).unwrap();
    assert_close(exit(0.75), 0.5);
    assert_close(exit(1.0), 1.0 + 2.0_f64.sqrt());
    assert_eq!(quick::square_meets_edge(-4.0, 9.0), Some(1.5));

    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    let mut served = 0;
    for case in 0..60_000 {
        let ([c0, c1, c2, _], width) = random_curve(&mut rng, DECADES[case % 4]);
        if let Some(t) = quick::parabola_meets_edge([c0, c1, c2, 0.0], width) {
            assert_exit([c0, c1, c2, 0.0], width, t, 0.0);
            served += 1;
        }
    }
    assert!(served > 58_000, "the quick way served only {served} times");
}

#[test]
fn no_guess_makes_a_step_late_or_far_too_early() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut served = 0;
    for case in 0..400_000 {
        let (curve, width) = random_curve(&mut rng, DECADES[case % 4]);
        let spread = [0.1_f64, 0.5, 30.0][case % 3];
        let guess = leaves_band(curve, width) * 10.0_f64.powf(rng.random_range(-spread..spread));
        if let Some(near) = quick::nears_edge_about(guess, curve, width) {
            assert_exit(curve, width, near, 0.25);
            served += 1;
        }
    }
    assert!(served > 50_000, "a guess served only {served} times");
}

#[test]
fn the_error_is_quadratic_in_that_of_the_guess() {
    // t³ reaches 8 at time 2. From a guess g, Newton's step in 1 / t gives 24 g / (16 + g³).
    let from = |guess| quick::nears_edge_about(guess, [0.0, 0.0, 0.0, 1.0], 8.0);
    assert_eq!(from(2.0), Some(2.0));
    assert_close(from(1.8).unwrap(), 43.2 / 21.832);
    assert_close(from(1.98).unwrap(), 47.52 / 23.762_392);
    assert_eq!([from(1.0), from(3.0), from(NEVER)], [None; 3]);
}

#[test]
fn the_quick_cube_root_is_never_late() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..20_000 {
        let [lead, width] = [(); 2].map(|()| 10.0_f64.powf(rng.random_range(-140.0..140.0)));
        let t = quick::cube_nears_edge(-lead, width).unwrap();
        assert_exit([0.0, 0.0, 0.0, -lead], width, t, 0.02);
    }
}

#[test]
fn the_quick_ways_decline_what_is_out_of_their_range() {
    let declined = |t: Option<Time>| !t.is_some_and(|t| t > 0.0);
    for lead in [0.0, -0.0, 5e-324, NEVER, f64::NAN] {
        assert!(declined(quick::cube_nears_edge(lead, 1.0)), "{lead}");
        assert!(declined(quick::square_meets_edge(lead, 1.0)), "{lead}");
    }
    for width in [NEVER, f64::NAN] {
        assert!(declined(quick::cube_nears_edge(1.0, width)), "{width}");
        assert!(declined(quick::square_meets_edge(1.0, width)), "{width}");
    }
    let level = [0.5, 1.0, 1.0_f64.next_up()].map(|c0| [c0, 0.0, 0.0, 0.0]);
    let broken = [NEVER, f64::NAN].into_iter().flat_map(|bad| {
        [0, 1, 2, 3].map(|at| std::array::from_fn(|term| if term == at { bad } else { 0.25 }))
    });
    for curve in level.into_iter().chain(broken) {
        assert!(declined(quick::nears_edge(curve, 1.0)), "{curve:?}");
        assert!(declined(quick::nears_edge_about(1.0, curve, 1.0)), "{curve:?}");
        if curve[3].is_finite() {
            assert!(declined(quick::parabola_meets_edge(curve, 1.0)), "{curve:?}");
        }
    }
    assert!(declined(quick::parabola_meets_edge([1.5, -1.0, 0.1, 0.0], 1.0)));
}
