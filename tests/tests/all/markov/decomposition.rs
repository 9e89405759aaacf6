//! The decomposition, with each class of coupling.

use std::collections::VecDeque;

use devs_markov::{Analysis, ErrorKind, Solution};
use devs_models::blocks::Job;
use devs_models::load_balancer::LoadBalancer;
use devs_models::multiprocessor::{Multiprocessor, Processor};
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use super::models::{Pool, Scripted, Tandem};
use super::{assert_close, theory};

fn bus(model: Multiprocessor) -> Solution<Multiprocessor> {
    let analysis = Analysis::new(model).queued("processors[..].req", "bus.ack");
    analysis.synchronising("bus.ack", "processors[..].done").decompose().unwrap()
}

fn power(solution: &Solution<Multiprocessor>) -> f64 {
    solution.mean(|model| model.working() as f64).unwrap()
}

#[test]
fn the_multiprocessor_gives_both_tables() {
    let by_size = [(2, 1.621622), (5, 3.575661), (10, 4.908077), (15, 4.999214), (20, 4.999999)];
    let by_load = [(0.1, 4.360478), (0.3, 2.869313), (0.4, 2.325672), (0.5, 1.926606)];
    let cases = by_size.map(|(size, power)| (size, 0.2, power)).into_iter();
    for (processors, load, expected) in cases.chain(by_load.map(|(load, power)| (5, load, power))) {
        let solution = bus(Multiprocessor::new(processors, load));
        assert!(
            (power(&solution) - expected).abs() < 1e-6,
            "{processors} at {load}: {}",
            power(&solution)
        );
        assert!(solution.is_approximate());
    }
}

#[test]
fn the_multiprocessor_costs_the_sum_of_its_components() {
    for (processors, load) in
        [(1, 0.2), (3, 0.0), (4, 1e-9), (4, 1e-40), (4, 1e6), (120, 0.008), (120, 0.5)]
    {
        let solution = bus(Multiprocessor::new(processors, load));
        let expected = theory::machines_working(processors, load, 1);
        assert_close(power(&solution), expected, 1e-8);
        assert_close(
            solution.probability(|model| model.bus.is_busy()).unwrap(),
            load * expected,
            1e-8,
        );
        assert_close(solution.output_rate("bus.ack").unwrap(), load * expected, 1e-8);
        assert_eq!(solution.states(), if load > 0.0 { 3 * processors + 2 } else { processors + 1 });
    }
}

#[test]
fn a_local_chain_has_the_papers_waiting_time() {
    let solution = bus(Multiprocessor::new(5, 0.2));
    let processor = solution.local("processors[3]").unwrap();
    assert_eq!(processor.chain().state(1).to_string(), "activity=Wait");
    let idle = theory::birth_death(5, |count| (6.0 - count) * 0.2)[0];
    assert_close(processor.sojourn_time(1), 5.0 / (1.0 - idle) - 1.0 / 0.2 - 1.0, 1e-10);
    assert_eq!(solution.steady_state().unwrap_err().kind(), ErrorKind::WrongCall);
}

#[test]
fn unequal_clients_of_a_queue_agree_with_the_exact_method() {
    // With one service rate the queue has product form. With several it has not.
    for (access, tolerance) in [([1.5; 4], 1e-9), ([1.0, 2.0, 1.5, 3.0], 0.01)] {
        let processors = [0.1, 0.3, 0.7, 2.0]
            .into_iter()
            .zip(access)
            .map(|(load, rate)| Processor::new(load, rate));
        let model = Multiprocessor::with_processors(processors.collect());
        let (exact, decomposed) = (Analysis::new(model.clone()).exact().unwrap(), bus(model));
        for port in (0..4).map(|at| format!("processors[{at}].done")) {
            assert_close(
                decomposed.output_rate(&port).unwrap(),
                exact.output_rate(&port).unwrap(),
                tolerance,
            );
        }
    }
}

/// Repairs machines at rate 1 each, and acknowledges when one is repaired.
#[atomic(inputs(broken: usize), outputs(repaired: usize))]
#[derive(Clone, Default)]
struct Crew {
    size: usize,
    machines: VecDeque<usize>,
    timer: Timer,
}

impl Atomic for Crew {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.repaired.send(self.machines[0]);
    }
    fn internal(&mut self, cx: &mut Context) {
        self.machines.pop_front();
        self.timer.hold(cx.exponential(self.machines.len().min(self.size) as f64));
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.machines.extend(x.broken);
        self.timer.hold(cx.exponential(self.machines.len().min(self.size) as f64));
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("machines", self.machines.len());
    }
}

#[coupled(couplings(machines[i].tick(_) -> crew.broken(i), crew.repaired(&i) -> machines[i].poke(())))]
#[derive(Clone)]
struct Workshop {
    machines: Vec<Scripted>,
    crew: Crew,
}

#[test]
fn a_queue_may_have_several_servers_that_keep_the_time() {
    let run = |model: &mut Scripted, cx: &mut Context| model.sigma = cx.exponential(0.3);
    let machine = Scripted::new(|model, _| model.sigma = NEVER).on_init(run).on_input(run);
    for size in [1, 3, 12] {
        let model =
            Workshop { machines: vec![machine.clone(); 9], crew: Crew { size, ..Crew::default() } };
        let analysis = Analysis::new(model.clone()).queued("machines[..].tick", "crew.repaired");
        let solution = analysis.servers("crew", size).decompose().unwrap();
        let expected = 0.3 * theory::machines_working(9, 0.3, size);
        assert_close(solution.output_rate("machines[..].tick").unwrap(), expected, 1e-9);
        assert_close(solution.output_rate("crew.repaired").unwrap(), expected, 1e-9);
        // The crew's phase hides whom it serves, which only the decomposition allows.
        assert_eq!(Analysis::new(model).exact().unwrap_err().kind(), ErrorKind::IncompletePhase);
    }
}

#[test]
fn the_numbers_of_many_clients_are_not_taken_for_serial_numbers() {
    let run = |model: &mut Scripted, cx: &mut Context| model.sigma = cx.exponential(0.002);
    let machine = Scripted::new(|model, _| model.sigma = NEVER).on_init(run).on_input(run);
    let crew = Crew { size: 1, ..Crew::default() };
    let analysis = Analysis::new(Workshop { machines: vec![machine; 400], crew });
    let solution = analysis.queued("machines[..].tick", "crew.repaired").decompose().unwrap();
    let expected = 0.002 * theory::machines_working(400, 0.002, 1);
    assert_close(solution.output_rate("crew.repaired").unwrap(), expected, 1e-9);
}

#[test]
fn notices_give_the_load_balancers_table() {
    let throughputs = [3.333333, 4.047619, 4.505495, 4.791667, 4.949495, 5.0];
    for (tenths, expected) in (0..).zip(throughputs) {
        for balance in [f64::from(tenths) / 10.0, 1.0 - f64::from(tenths) / 10.0] {
            let solution =
                Analysis::new(LoadBalancer::new(10.0, balance, [0.2, 0.2])).decompose().unwrap();
            assert!((solution.input_rate("transducer.job").unwrap() - expected).abs() < 1e-6);
        }
    }
}

#[test]
fn a_buffer_synchronised_with_its_servers_is_exact() {
    for (arrival, servers, capacity) in [(1.5, 1, 8), (5.0, 3, 7), (5.0, 4, 4), (40.0, 1, 400)] {
        let analysis = Analysis::new(Pool::new(arrival, Exponential::new(2.0), servers, capacity));
        let solution = analysis.synchronising("buffer.job", "servers.done").decompose().unwrap();
        let expected =
            theory::birth_death(capacity, |count| arrival / 2.0 / count.min(servers as f64));
        assert_close(
            solution.probability(|pool| pool.buffer.is_full()).unwrap(),
            expected[capacity],
            1e-9,
        );
        let held = solution.mean(|pool| pool.servers.held() as f64).unwrap();
        assert_close(held, arrival * (1.0 - expected[capacity]) / 2.0, 1e-9);
        assert_eq!(solution.states(), 1 + (capacity + 1) + (servers + 1));
    }
}

#[test]
fn the_second_queue_of_a_tandem_sees_poisson_arrivals() {
    let analysis = Analysis::new(Tandem::new(0.9, [1.0, 1.2], [4, 3]));
    let solution = analysis
        .synchronising("stages[..].buffer.job", "stages[..].server.done")
        .decompose()
        .unwrap();
    let passed = 1.0 - theory::birth_death(4, |_| 0.9)[0];
    let second = theory::birth_death(3, |_| passed / 1.2);
    assert_close(
        solution.mean(|model| model.stages[1].jobs() as f64).unwrap(),
        theory::mean(&second),
        1e-9,
    );
    assert_close(solution.input_rate("sink.job").unwrap(), 1.2 * (1.0 - second[0]), 1e-9);
    let both = solution.probability(|model| model.stages.iter().all(|stage| stage.jobs() > 0));
    assert!(both.unwrap_err().cause().contains("no joint states"));
}

#[test]
fn input_from_outside_is_a_notice() {
    let station = SingleServerQueue::new(0.0, 2.0).capacity(2).station;
    let analysis = Analysis::new(station).input(1.0, |x| x.job.send(Job::new(0.0)));
    let solution = analysis.synchronising("buffer.job", "server.done").decompose().unwrap();
    assert_close(solution.output_rate("done").unwrap(), 6.0 / 7.0, 1e-10);
    assert_close(solution.input_rate("buffer.job").unwrap(), 1.0, 1e-15);
}

#[test]
fn mail_in_both_directions_needs_a_class() {
    let analysis = || Analysis::new(Multiprocessor::new(2, 0.2));
    let error = analysis().decompose().unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Coupling, Some("processors[0]")));
    assert!(error.cause().contains("declare the class of `processors[0].req`"), "{error}");
    let error = analysis().queued("processors[..].req", "bus.ack").decompose().unwrap_err();
    assert!(error.cause().contains("declare the class of `processors[0].done`"), "{error}");
    let error = analysis().queued("processors[..].request", "bus.ack").decompose().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongCall);
}

#[test]
fn notices_may_feed_back() {
    #[coupled(couplings(a.tick -> b.poke, b.tick -> a.poke))]
    #[derive(Clone)]
    struct Rivals {
        a: Scripted,
        b: Scripted,
    }
    // Each ticks at rate 1, or at rate 2 once it has been poked since its last tick.
    let wait = |state| {
        move |model: &mut Scripted, cx: &mut Context| {
            (model.state, model.sigma) = (state, cx.exponential(1.0 + state as f64))
        }
    };
    let rival = Scripted::new(wait(0)).on_input(wait(1));
    let analysis = Analysis::new(Rivals { a: rival.clone(), b: rival });
    let solution = analysis.notifying("a.tick").notifying("b.tick").decompose().unwrap();
    // Pokes at rate x give ticks at rate (2 + 2x) / (2 + x).
    assert_close(solution.output_rate("a.tick").unwrap(), 2.0_f64.sqrt(), 1e-10);
}

#[test]
fn mail_with_no_long_run_rate_is_left_to_the_exact_method() {
    #[coupled(couplings(parts[i].tick -> parts[(i + 1) % 3].poke if i < 2 || self.closed))]
    #[derive(Clone)]
    struct Relay {
        parts: Vec<Scripted>,
        #[param]
        closed: bool,
    }
    let hold = |model: &mut Scripted, cx: &mut Context| model.sigma = cx.exponential(3.0);
    let once = Scripted::new(|model, _| model.sigma = NEVER).on_input(hold);
    let for_ever = Scripted::new(hold).on_init(|_, _| {}).on_input(hold);
    let cases = [(once.clone(), true, "parts[0]", 1.0), (for_ever, false, "parts[2]", 3.0)];
    for (last, closed, path, rate) in cases {
        let model = Relay { parts: vec![once.clone().on_init(hold), once.clone(), last], closed };
        let error = Analysis::new(model.clone()).decompose().unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Coupling, Some(path)), "{error}");
        assert_close(
            Analysis::new(model).exact().unwrap().output_rate("parts[2].tick").unwrap(),
            rate,
            1e-14,
        );
    }
}

#[test]
fn a_small_probability_keeps_its_digits() {
    let idle = bus(Multiprocessor::new(20, 0.4)).probability(|model| !model.bus.is_busy()).unwrap();
    assert_close(idle, theory::erlang_b(20, 2.5), 1e-9);
}

#[test]
fn the_manual_gives_the_error_on_the_tandem() {
    let cases = [(0.5, [4, 3]), (0.9, [4, 3]), (2.0, [4, 3]), (0.9, [1, 1]), (0.9, [40, 40])];
    for (arrival, capacity @ [first, second]) in cases {
        let analysis = || Analysis::new(Tandem::new(arrival, [1.0, 1.2], capacity));
        let paired = analysis().synchronising("stages[..].buffer.job", "stages[..].server.done");
        let solutions = [analysis().exact().unwrap(), paired.decompose().unwrap()];
        let [states, local_states] = solutions.each_ref().map(Solution::states);
        let cells = |[exact, decomposed]: [f64; 2]| {
            format!("{exact:.4} | {:+.2}%", 100.0 * (decomposed / exact - 1.0))
        };
        let throughput = cells(solutions.each_ref().map(|own| own.input_rate("sink.job").unwrap()));
        let jobs =
            cells(solutions.map(|own| own.mean(|model| model.stages[1].jobs() as f64).unwrap()));
        let row = format!(
            "| {arrival} | {first}, {second} | {states} | {local_states} | {throughput} | {jobs} |"
        );
        assert!(include_str!("../../../../docs/markov.md").contains(&row), "{row}");
    }
}
