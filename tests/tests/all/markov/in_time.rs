//! Chains at a time and first passages, against closed forms and simulation.

use devs_markov::{Analysis, ErrorKind};
use devs_models::multiprocessor::Multiprocessor;
use devs_models::single_server_queue::SingleServerQueue;
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;

use super::models::Scripted;
use super::{assert_close, theory};

type Rates = Vec<(usize, f64)>;

fn chain(rates: impl Fn(usize) -> Rates + Copy + 'static) -> Analysis<Scripted> {
    Analysis::new(Scripted::chain(rates)).checked_events(64)
}

/// Goes down at the first rate and up at the second.
fn machine(fail: f64, repair: f64) -> Analysis<Scripted> {
    chain(move |state| vec![(1 - state, if state == 0 { fail } else { repair })])
}

#[test]
fn a_machine_follows_its_closed_form_at_any_time() {
    let times = [3.0, 0.0, 1e-9, 0.25, 40.0, 3.0, 1e7, 1e300];
    for (fail, repair) in [(0.3, 2.0), (1e-9, 1e6), (1e6, 1e-9), (1.0, 1.0)] {
        let total = fail + repair;
        for (solution, time) in machine(fail, repair).at_times(&times).unwrap().iter().zip(times) {
            let settled = -(-total * time).exp_m1();
            let down = solution.probability(|model| model.state == 1).unwrap();
            assert_close(down, fail / total * settled, 1e-12);
            assert!(solution.time() == Some(time) && solution.error().unwrap() < 1e-10);
            assert_close(
                solution.output_rate("tick").unwrap(),
                fail + (repair - fail) * down,
                1e-6_f64.max(1e-15 * fail / repair),
            );
            if total * time > 1e-3 {
                let downtime = solution.accumulated(|model| model.state as f64).unwrap();
                assert_close(downtime, fail / total * (time - settled / total), 1e-11);
            }
        }
    }
}

#[test]
fn a_stiff_chain_is_solved_on_its_slow_scale() {
    // A fast pair leaks from one of its states, so at half that rate.
    let rates = |state| match state {
        0 => vec![(1, 1e9)],
        1 => vec![(0, 1e9), (2, 2e-9)],
        _ => vec![],
    };
    let gone = chain(rates).at(1e9).unwrap().probability(|model| model.state == 2).unwrap();
    assert_close(gone, 1.0 - (-1.0_f64).exp(), 1e-12);
}

#[test]
fn a_small_probability_keeps_its_digits_at_a_short_time() {
    let solution = chain(|state| vec![((state + 1).min(600), 1.0)]).at(0.01).unwrap();
    let poisson = (-0.01_f64).exp() * 1e-20 / 3_628_800.0;
    assert_close(solution.probability(|model| model.state == 10).unwrap(), poisson, 1e-12);
}

#[test]
fn a_large_chain_stops_at_its_steady_state() {
    let queue =
        || Analysis::new(SingleServerQueue::new(1.0, 4.0).capacity(5000)).checked_events(64);
    let jobs = |model: &SingleServerQueue| {
        (model.station.buffer.waiting() + model.station.buffer.in_service()) as f64
    };
    for solution in queue().at_times(&[300.0, 1e15]).unwrap() {
        assert_close(solution.mean(jobs).unwrap(), 1.0 / 3.0, 1e-11);
        // From empty, the integral falls short of the long run by rho / (mu (1 - rho)^3).
        let expected = solution.time().unwrap() / 3.0 - 0.25 / (4.0 * 0.75_f64.powi(3));
        assert_close(solution.accumulated(jobs).unwrap(), expected, 1e-11);
        assert!(solution.error().unwrap() < 1e-9);
    }
}

#[test]
fn the_multiprocessor_starts_with_all_at_work() {
    let times = [0.0, 1.0, 2.0, 5.0, 1e4];
    let power = [5.0, 4.368182266, 4.067202593, 3.713072251, theory::machines_working(5, 0.2, 1)];
    let solutions = Analysis::new(Multiprocessor::new(5, 0.2)).at_times(&times).unwrap();
    for (solution, power) in solutions.iter().zip(power) {
        assert_close(solution.mean(|model| model.working() as f64).unwrap(), power, 2e-10);
    }
    assert_eq!(solutions[1].steady_state().unwrap_err().kind(), ErrorKind::WrongCall);
}

#[test]
fn a_simulation_of_the_same_struct_agrees() {
    let model = Multiprocessor::new(3, 0.5);
    let analysis = || Analysis::new(model.clone()).checked_events(64);
    let then = analysis().at(2.0).unwrap();
    let stalled = analysis().time_until(|model| model.working() == 0).unwrap();
    let mut tallies = [(); 4].map(|()| Tally::default());
    for replication in 0..3000 {
        let build = || Simulation::builder(model.clone()).replication(replication).build().unwrap();
        let (mut first, mut second) = (build(), build());
        first.run_until(2.0).unwrap();
        while second.model().working() > 0 {
            second.run_until(second.next_event()).unwrap();
        }
        let (working, power) = (first.model().working() as f64, first.model().power(2.0));
        let values = [working, 2.0 * power, second.now(), f64::from(second.now() <= 4.0)];
        tallies.iter_mut().zip(values).for_each(|(tally, value)| tally.record(value));
    }
    let working = |model: &Multiprocessor| model.working() as f64;
    let within = stalled.probability_within(4.0).unwrap();
    let solved =
        [then.mean(working).unwrap(), then.accumulated(working).unwrap(), stalled.mean(), within];
    for (tally, solved) in tallies.iter().zip(solved) {
        let reach = 4.0 * tally.deviation() / 3000.0_f64.sqrt();
        assert!((tally.mean() - solved).abs() < reach, "{solved} against {}", tally.mean());
    }
}

#[test]
fn two_machines_and_a_mechanic_are_both_down_in_the_end() {
    let rates = |state| match state {
        0 => vec![(1, 0.02)],
        1 => vec![(0, 1.0), (2, 0.01)],
        _ => vec![(1, 1.0)],
    };
    let down = chain(rates).time_until(|model| model.state == 2).unwrap();
    assert_close(down.mean(), 5150.0, 1e-13);
    assert_eq!((down.probability(), down.probability_within(0.0).unwrap()), (1.0, 0.0));
    assert_close(down.probability_within(1000.0).unwrap(), 0.176360849, 3e-9);
    assert_close(down.probability_within(1e12).unwrap(), 1.0, 1e-14);
}

#[test]
fn a_passage_may_be_over_at_the_start_or_never_happen() {
    let summary = |analysis: Analysis<Scripted>, target: usize| {
        let passage = analysis.time_until(|model| model.state == target).unwrap();
        [passage.mean(), passage.probability(), passage.probability_within(0.0).unwrap()]
    };
    assert_eq!(summary(machine(1.0, 2.0), 0), [0.0, 1.0, 1.0]);
    assert_eq!(summary(machine(1.0, 2.0), 7), [NEVER, 0.0, 0.0]);

    let fork = || chain(|state| if state == 0 { vec![(1, 1.0), (2, 3.0)] } else { vec![] });
    assert_eq!(summary(fork(), 1), [NEVER, 0.25, 0.0]);
    let passage = fork().time_until(|model| model.state == 1).unwrap();
    assert_close(passage.probability_within(0.5).unwrap(), 0.25 * -(-2.0_f64).exp_m1(), 1e-13);

    // It starts in the target with chance 1/4, and otherwise gets there at rate 2.
    let by_chance = Scripted::new(|model, _| (model.state, model.sigma) = (1, NEVER));
    let by_chance = by_chance.on_init(|model, cx| {
        (model.state, model.sigma) = (usize::from(cx.bernoulli(0.25)), cx.exponential(2.0));
    });
    let found = summary(Analysis::new(by_chance), 1);
    found.into_iter().zip([0.375, 1.0, 0.25]).for_each(|(a, b)| assert_close(a, b, 1e-14));
}

#[test]
fn a_passage_needs_no_bound_on_a_queue_and_may_be_the_first_of_a_count() {
    let queue = || SingleServerQueue::new(1.0, 2.0);
    // From n to n + 1 jobs takes 2^(n + 1) - 1 on average.
    let long = Analysis::new(queue()).time_until(|model| model.station.buffer.waiting() == 39);
    assert_close(long.unwrap().mean(), 2.0_f64.powi(41) - 42.0, 1e-12);
    let lost = |count| {
        Analysis::new(queue().capacity(2))
            .time_until(move |model| model.station.buffer.lost() >= count)
    };
    assert_close(lost(1).unwrap().mean(), 1.0 + 3.0 + 7.0, 1e-13);
    assert_eq!(lost(5).unwrap_err().kind(), ErrorKind::IncompletePhase);
}

#[test]
fn a_time_that_is_none_or_takes_too_long_is_refused() {
    let passage = machine(1.0, 1.0).time_until(|model| model.state == 1).unwrap();
    for time in [-1.0, f64::NAN, NEVER] {
        assert_eq!(machine(1.0, 1.0).at(time).unwrap_err().kind(), ErrorKind::WrongCall);
        assert_eq!(passage.probability_within(time).unwrap_err().kind(), ErrorKind::WrongCall);
    }
    // A slow line of 3000 fast pairs.
    let stiff = chain(|state| vec![(state ^ 1, 1e6), ((state + 2).min(5998 + state % 2), 1e-3)]);
    let error = stiff.max_work(1e9).at(1e6).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooMuchWork);
    assert!(error.cause().contains("above the limit of 1e9"), "{error}");
}

#[test]
fn time_accumulates_however_fast_the_rates() {
    let then = machine(1e200, 3e200).at(2.0).unwrap();
    assert_close(then.accumulated(|model| f64::from(model.state == 0)).unwrap(), 1.5, 1e-9);
}
