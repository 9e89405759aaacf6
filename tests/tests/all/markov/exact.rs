//! The exact method on queueing models.

use devs_markov::{Analysis, ErrorKind};
use devs_models::blocks::Buffer;
use devs_models::load_balancer::LoadBalancer;
use devs_models::multiprocessor::Multiprocessor;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Composed;
use devs_runtime::times::Exponential;

use super::models::{Pool, Tandem};
use super::{assert_close, theory};

fn jobs(buffer: &Buffer) -> f64 {
    (buffer.waiting() + buffer.in_service()) as f64
}

#[test]
fn a_finite_queue_has_geometric_probabilities() {
    for (load, capacity) in [(0.9, 1), (0.9, 10), (1.0, 7), (2.5, 40), (0.999, 3000)] {
        let solution = Analysis::new(SingleServerQueue::new(2.0 * load, 2.0).capacity(capacity))
            .exact()
            .unwrap();
        let expected = theory::birth_death(capacity, |_| load);
        let found = solution.steady_state().unwrap().probabilities();
        assert_eq!(found.len(), capacity + 1);
        found
            .iter()
            .zip(&expected)
            .for_each(|(&found, &expected)| assert_close(found, expected, 1e-11));
        assert_close(
            solution.mean(|model| jobs(&model.station.buffer)).unwrap(),
            theory::mean(&expected),
            1e-11,
        );
        assert_close(
            solution.output_rate("station.done").unwrap(),
            2.0 * (1.0 - expected[0]),
            1e-11,
        );
        assert_close(solution.input_rate("station.buffer.job").unwrap(), 2.0 * load, 1e-11);
        assert!(solution.residual() < 1e-13 && !solution.is_approximate());
    }
}

#[test]
fn states_have_sojourn_and_recurrence_times() {
    let solution = Analysis::new(SingleServerQueue::new(1.0, 2.0).capacity(2)).exact().unwrap();
    let steady = solution.steady_state().unwrap();
    // The probabilities are 4/7, 2/7 and 1/7. A lost arrival does not leave the last state.
    for (state, (sojourn, recurrence)) in
        [(1.0, 1.75), (1.0 / 3.0, 7.0 / 6.0), (0.5, 3.5)].into_iter().enumerate()
    {
        assert_close(steady.sojourn_time(state), sojourn, 1e-14);
        assert_close(steady.recurrence_time(state), recurrence, 1e-14);
    }
    let full = steady.chain().state(2);
    assert_eq!(full.phase("station.buffer").unwrap(), "waiting=1, in_service=1");
    assert!(
        full.to_string()
            .ends_with("station.buffer: waiting=1, in_service=1; station.server: busy=true")
    );
    let phases = solution.phases("station.server").unwrap();
    assert_eq!([&phases[0].0, &phases[1].0], ["busy=false", "busy=true"]);
    assert_close(phases[1].1, 3.0 / 7.0, 1e-14);
}

#[test]
fn a_loss_system_follows_erlangs_formula() {
    for (servers, load) in [(1, 0.5), (5, 3.0), (120, 100.0)] {
        let pool = Pool::new(2.0 * load, Exponential::new(2.0), servers, servers);
        let solution = Analysis::new(pool).exact().unwrap();
        assert_eq!(solution.states(), servers + 1);
        assert_close(
            solution.probability(|pool| pool.buffer.is_full()).unwrap(),
            theory::erlang_b(servers, load),
            1e-11,
        );
    }
}

#[test]
fn a_tandem_matches_a_matrix_built_by_hand() {
    let solution = Analysis::new(Tandem::new(0.9, [1.0, 1.2], [4, 3])).exact().unwrap();
    for (first, row) in theory::tandem(0.9, [1.0, 1.2], [4, 3]).into_iter().enumerate() {
        for (second, expected) in row.into_iter().enumerate() {
            let found = solution.probability(|model| {
                model.stages.each_ref().map(|stage| stage.jobs()) == [first, second]
            });
            assert_close(found.unwrap(), expected, 1e-11);
        }
    }
}

#[test]
fn a_long_first_queue_is_unaffected_by_the_second() {
    let solution = Analysis::new(Tandem::new(0.99, [1.0, 1.2], [700, 2])).exact().unwrap();
    assert_eq!(solution.states(), 701 * 3);
    let expected = theory::mean(&theory::birth_death(700, |_| 0.99));
    assert_close(solution.mean(|model| model.stages[0].jobs() as f64).unwrap(), expected, 1e-10);
}

#[test]
fn the_load_balancer_is_two_loss_systems() {
    for tenths in 0..=10 {
        let balance = f64::from(tenths) / 10.0;
        let solution = Analysis::new(LoadBalancer::new(10.0, balance, [0.2, 0.3])).exact().unwrap();
        let served = |rate: f64, mean: f64| rate * (1.0 - theory::erlang_b(1, rate * mean));
        let expected = served(10.0 * balance, 0.2) + served(10.0 * (1.0 - balance), 0.3);
        assert_close(solution.output_rate("cluster.servers[..].done").unwrap(), expected, 1e-13);
    }
}

#[test]
fn up_to_eight_processors_match_the_finite_source_queue() {
    let mut orders = 1;
    for processors in 1..=8 {
        orders = processors * orders + 1;
        let solution = Analysis::new(Multiprocessor::new(processors, 0.2)).exact().unwrap();
        assert_eq!(solution.states(), orders);
        let power = solution.mean(|model| model.working() as f64).unwrap();
        assert_close(power, theory::machines_working(processors, 0.2, 1), 1e-9);
        assert_close(solution.output_rate("bus.ack").unwrap(), 0.2 * power, 1e-9);
    }
}

#[test]
fn a_model_marked_to_run_composed_is_opened() {
    let solution =
        Analysis::new(Composed::new(SingleServerQueue::new(1.0, 2.0).capacity(2))).exact().unwrap();
    assert_close(solution.output_rate("station.server.done").unwrap(), 6.0 / 7.0, 1e-14);
}

#[test]
fn an_unknown_name_is_refused_with_the_known_ones() {
    let solution = Analysis::new(Multiprocessor::new(1, 0.2)).exact().unwrap();
    let error = solution.output_rate("bus.req").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongCall);
    assert_eq!(
        error.to_string(),
        "no output port is named `bus.req`; the model has `processors[0].req`, `processors[0].done`, `bus.ack`"
    );
    assert_eq!(solution.phases("buss").unwrap_err().kind(), ErrorKind::WrongCall);
    assert_eq!(solution.local("bus").unwrap_err().kind(), ErrorKind::WrongCall);
}
