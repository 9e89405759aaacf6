//! The chain of one atomic model, and chains that are hard to solve.

use devs_markov::{Analysis, Solution};
use devs_models::multiprocessor::Processor;
use devs_runtime::NEVER;

use super::models::Scripted;
use super::{assert_close, theory};

fn solve(rates: impl Fn(usize) -> Vec<(usize, f64)> + Copy + 'static) -> Solution<Scripted> {
    Analysis::new(Scripted::chain(rates)).exact().unwrap()
}

fn chance(solution: &Solution<Scripted>, state: usize) -> f64 {
    solution.probability(|model| model.state == state).unwrap()
}

#[test]
fn the_processor_transforms_into_the_papers_matrix() {
    let chain =
        Analysis::new(Processor::new(0.2, 1.0)).input(1.5, |x| x.ack.send(())).chain().unwrap();
    let names: Vec<String> = chain.states().map(|state| state.to_string()).collect();
    assert_eq!(names, ["activity=Local", "activity=Wait", "activity=Active"]);
    let matrix = [0, 1, 2].map(|from| [0, 1, 2].map(|to| chain.rate(from, to)));
    assert_eq!(matrix, [[-0.2, 0.2, 0.0], [0.0, -1.5, 1.5], [1.0, 0.0, -1.0]]);
    assert_eq!(chain.initial().collect::<Vec<_>>(), [(0, 1.0)]);

    let mut file = Vec::new();
    chain.write_matrix_market(&mut file).unwrap();
    let expected = "%%MatrixMarket matrix coordinate real general\n\
                    % Rates of a continuous-time Markov chain, from row to column.\n\
                    3 3 6\n3 1 1.0\n1 2 0.2\n2 3 1.5\n1 1 -0.2\n2 2 -1.5\n3 3 -1.0\n";
    assert_eq!(String::from_utf8(file).unwrap(), expected);
}

#[test]
fn a_periodic_chain_spends_time_by_its_mean_stays() {
    let solution = solve(|state| vec![((state + 1) % 4, 1.0 / (state + 1) as f64)]);
    (0..4)
        .for_each(|state| assert_close(chance(&solution, state), (state + 1) as f64 / 10.0, 1e-14));
}

#[test]
fn rates_far_apart_lose_no_digits() {
    // Two fast pairs, joined by slow transitions.
    let solution = solve(|state| match state {
        0 => vec![(1, 1e6)],
        1 => vec![(0, 1e6), (2, 1e-6)],
        2 => vec![(3, 1e6), (1, 3e-6)],
        _ => vec![(2, 1e6)],
    });
    for (state, eighths) in [3.0, 3.0, 1.0, 1.0].into_iter().enumerate() {
        assert_close(chance(&solution, state), eighths / 8.0, 1e-14);
    }
}

#[test]
fn a_valley_deeper_than_floats_reach_is_crossed() {
    // The middle state has probability 10^-400, and the two ends mirror each other.
    let solution = solve(|state| {
        let up = (state < 400).then_some((state + 1, if state < 200 { 0.01 } else { 1.0 }));
        let down = (state > 0).then(|| (state - 1, if state > 200 { 0.01 } else { 1.0 }));
        up.into_iter().chain(down).collect()
    });
    assert_close(chance(&solution, 0), 0.495, 1e-12);
    assert_close(chance(&solution, 400), 0.495, 1e-12);
}

#[test]
fn closed_classes_count_by_the_chance_of_ending_in_them() {
    // From 0 the chain ends in 2 with chance a = 1/4 + 3/4 * 1/2 * a, which is 2/5.
    let solution = solve(|state| match state {
        0 => vec![(2, 1.0), (1, 3.0)],
        1 => vec![(0, 1e9), (3, 1e9)],
        2 => vec![],
        3 => vec![(4, 1.0)],
        _ => vec![(3, 2.0)],
    });
    for (state, expected) in [0.0, 0.0, 0.4, 0.4, 0.2].into_iter().enumerate() {
        assert_close(chance(&solution, state), expected, 1e-14);
    }
    let steady = solution.steady_state().unwrap();
    let index = |state| {
        steady.chain().states().position(|own| own.to_string() == format!("state={state}")).unwrap()
    };
    assert_eq!(steady.closed_classes(), 2);
    assert_eq!(
        [0, 1, 2, 3].map(|state| steady.is_transient(index(state))),
        [true, true, false, false]
    );
    assert_eq!([steady.recurrence_time(index(1)), steady.sojourn_time(index(2))], [NEVER; 2]);
    assert_close(steady.recurrence_time(index(3)), 1.5, 1e-14);
}

#[test]
fn a_random_start_weights_the_classes() {
    let model = Scripted::new(|model, cx| model.state = cx.choose(&[1.0, 0.0, 3.0]));
    let solution = Analysis::new(model).exact().unwrap();
    assert_eq!(solution.states(), 2);
    assert_close(chance(&solution, 2), 0.75, 1e-15);
}

/// Seven independent counters of four values: too wide a chain to eliminate.
#[test]
fn a_wide_stiff_chain_is_solved_by_iteration() {
    const SPEEDS: [f64; 7] = [1.0, 1e-9, 3.0, 1e-4, 1.0, 0.5, 1e-9];
    let solution = solve(|state| {
        let mut moves = Vec::new();
        for (digit, speed) in SPEEDS.into_iter().enumerate() {
            let (value, step) = (state >> (2 * digit) & 3, 1 << (2 * digit));
            moves.extend((value < 3).then_some((state + step, 0.4 * speed)));
            moves.extend((value > 0).then(|| (state - step, speed)));
        }
        moves
    });
    assert_eq!(solution.states(), 1 << 14);
    let each = theory::birth_death(3, |_| 0.4);
    for (phase, found) in solution.phases("").unwrap() {
        let state: usize = phase["state=".len()..].parse().unwrap();
        assert_close(found, (0..7).map(|digit| each[state >> (2 * digit) & 3]).product(), 1e-8);
    }
}

/// Fourteen independent switches have enough transitions to be swept in two halves.
#[test]
fn a_chain_that_is_swept_on_two_cores_has_its_product_form() {
    let up = |switch: usize| 0.2 + 0.1 * switch as f64;
    let solution = solve(move |state| {
        let rate = |switch: usize| if state >> switch & 1 == 0 { up(switch) } else { 1.0 };
        (0..14).map(|switch| (state ^ 1 << switch, rate(switch))).collect()
    });
    for (phase, found) in solution.phases("").unwrap() {
        let state: usize = phase["state=".len()..].parse().unwrap();
        let each = |switch| up(switch).powi((state >> switch & 1) as i32) / (1.0 + up(switch));
        assert_close(found, (0..14).map(each).product(), 1e-8);
    }
}

/// The length of every cycle on this torus is a multiple of its side.
#[test]
fn a_wide_periodic_chain_is_solved_by_iteration() {
    const SIDE: usize = 24;
    let speed = |value: usize| 1.0 + (value % 3) as f64;
    let solution = solve(move |state| {
        let turn = |step: usize| {
            let value = state / step % SIDE;
            (state - value * step + (value + 1) % SIDE * step, speed(value))
        };
        [1, SIDE, SIDE * SIDE].map(turn).into()
    });
    let each = |value: usize| 1.0 / speed(value) / (8.0 * (1.0 + 1.0 / 2.0 + 1.0 / 3.0));
    for (phase, found) in solution.phases("").unwrap() {
        let state: usize = phase["state=".len()..].parse().unwrap();
        assert_close(
            found,
            each(state % SIDE) * each(state / SIDE % SIDE) * each(state / SIDE / SIDE),
            1e-8,
        );
    }
}

#[test]
fn a_long_chain_may_reset_from_every_state() {
    // Away from the far end, each probability is r times the one before, where
    // 0.9 r^2 - (1 + 0.9 + 0.001) r + 1 = 0.
    let solution = solve(|state| {
        vec![((state + 1).min(5000), 1.0), (state.saturating_sub(1), 0.9), (0, 0.001)]
    });
    let ratio = (1.901 - (1.901_f64.powi(2) - 3.6).sqrt()) / 1.8;
    for state in [0, 1, 700] {
        assert_close(chance(&solution, state), (1.0 - ratio) * ratio.powi(state as i32), 1e-10);
    }
}

/// A reversible chain on a cube. Each edge carries a flow that is drawn from nine decades.
#[test]
fn a_wide_chain_with_erratic_rates_is_solved_by_iteration() {
    const SIDE: usize = 22;
    let scatter = |n: usize| {
        ((n as u64 + 1)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .rotate_left(29)
            .wrapping_mul(0xBF58_476D_1CE4_E5B9)
            >> 11) as f64
            / (1_u64 << 53) as f64
    };
    let weight = move |state: usize| 1e-3_f64.powf(scatter(4 * state));
    let solution = solve(move |state| {
        let mut moves = Vec::new();
        for (axis, step) in [1, SIDE, SIDE * SIDE].into_iter().enumerate() {
            let rate = |lower: usize| 1e-9_f64.powf(scatter(4 * lower + axis + 1)) / weight(state);
            moves.extend((state / step % SIDE + 1 < SIDE).then(|| (state + step, rate(state))));
            moves.extend((state / step % SIDE > 0).then(|| (state - step, rate(state - step))));
        }
        moves
    });
    let total: f64 = (0..SIDE.pow(3)).map(weight).sum();
    for (phase, found) in solution.phases("").unwrap() {
        assert_close(found, weight(phase["state=".len()..].parse().unwrap()) / total, 1e-7);
    }
}
