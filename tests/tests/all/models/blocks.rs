use std::fmt::Debug;

use devs_models::blocks::*;
use devs_runtime::TestBench;
use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

use super::{after, assert_estimates, on_both_engines, replicate};
use crate::engines::both;

/// The listed durations, over and over.
#[derive(Clone, Debug)]
struct Cycle(Vec<Time>);

impl TimeSource for Cycle {
    fn draw(&mut self, _: &mut Context) -> Time {
        self.0.rotate_left(1);
        self.0[self.0.len() - 1]
    }
}

/// The letters from `a` on, at these times.
fn letters(times: &[Time]) -> Replay<char> {
    Replay::new(times.iter().copied().zip('a'..)).unwrap()
}

#[coupled(couplings(
    switch.job(_) -> generator.start(()),
    brake.job(_) -> generator.stop(()),
    generator.job -> out.job,
))]
#[derive(Clone, Debug)]
struct Switched<T: Generated, S: TimeSource> {
    switch: Replay<char>,
    brake: Replay<char>,
    generator: Generator<T, S>,
    out: Recorder<T>,
}

fn switched<T: Generated, S: TimeSource>(
    generator: Generator<T, S>,
    starts: &[Time],
    stops: &[Time],
) -> Switched<T, S> {
    Switched { switch: letters(starts), brake: letters(stops), generator, out: Recorder::new() }
}

#[test]
fn a_generator_numbers_its_messages_and_obeys_start_and_stop() {
    // The start at 2 finds it running, and the one at 7 loses to the stop.
    let model = switched(Generator::new(2.0).stopped(), &[1.0, 2.0, 7.0, 10.5], &[6.0, 7.0]);
    assert_eq!(after(model, 15.0).out.records(), [(3.0, 0_u64), (5.0, 1), (12.5, 2), (14.5, 3)]);
}

#[test]
fn a_job_is_stamped_with_the_very_time_at_which_it_is_sent() {
    let generator = Generator::<Job, _>::new(Exponential::new(3.0));
    let model = after(switched(generator, &[0.1, 0.7, 3.3], &[]), 50.0);
    assert!(model.out.records().len() > 100);
    assert!(model.out.records().iter().all(|(time, job)| *time == job.created()));
}

#[test]
fn a_reset_clears_counts_and_records_but_not_serial_numbers() {
    let model = on_both_engines(switched(Generator::new(1.0), &[], &[9.0]), |sim| {
        sim.run_until(2.5).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(4.5).unwrap();
    });
    assert_eq!(model.generator.generated(), 2);
    assert_eq!(model.out.into_records(), [(3.0, 2_u64), (4.0, 3)]);
}

#[test]
fn a_timetable_skips_only_the_times_at_which_its_generator_is_stopped() {
    let times = Timetable::new([1.0, 1.0, 3.0, 5.0, 8.0]).unwrap();
    let model = switched(Generator::new(times), &[4.0, 7.0, 9.5], &[2.0, 6.0, 9.0]);
    assert_eq!(after(model, NEVER).out.records(), [(1.0, 0_u64), (1.0, 1), (5.0, 2), (8.0, 3)]);
}

#[test]
fn a_timetable_loses_no_entry_to_rounding() {
    // Each time is more than twice the one before, so the intervals round.
    let times: Vec<Time> = (0..300).flat_map(|power| [0.1 * 2.7_f64.powi(power); 2]).collect();
    let generator = Generator::<(), _>::new(Timetable::new(times.clone()).unwrap());
    let records = after(switched(generator, &[], &[]), NEVER).out.into_records();
    assert_eq!(records.len(), times.len());
    for ((sent, ()), time) in records.iter().zip(times) {
        assert_eq!(*sent, time);
    }
}

#[test]
fn listed_times_are_met_to_the_bit() {
    // In floating point, 0.3 + (0.9 - 0.3) is above 0.9 and 0.2 + (0.9 - 0.2) is below it.
    for times in [[0.3, 0.9], [0.2, 0.9]] {
        let sent = times.map(|time| (time, Job::new(time)));
        let generator = Generator::new(Timetable::new(times).unwrap());
        assert_eq!(after(switched(generator, &[], &[]), 0.9).out.records(), sent);
        for sim in both(|| Replay::<Job>::arrivals(times).unwrap()) {
            assert_eq!(TestBench::from(sim).run_until(0.9).unwrap().sent(|y| &y.job), sent);
        }
        // The second job leaves at 0 + 0.9, whatever leaves before it.
        let model = after(pool(&[0.0, 0.0], Buffer::new().servers(2), &times), 0.9);
        assert_eq!(model.out.records(), [(times[0], 'a'), (0.9, 'b')]);
    }
}

#[test]
fn a_list_of_times_must_be_finite_and_in_order() {
    let refusal = |times: &[Time]| Replay::<Job>::arrivals(times.to_vec()).unwrap_err();
    assert_eq!(
        refusal(&[1.0, 3.0, 2.5]).to_string(),
        "entry 3 of the list of times is 2.5, which is before the 3 ahead of it"
    );
    for bad in [f64::NAN, NEVER, -NEVER] {
        let error = refusal(&[0.0, bad]);
        assert_eq!(error.position(), 1);
        assert!(error.to_string().ends_with("times must be finite"), "{error}");
    }
}

#[coupled(couplings(source.job -> server.job, server.done -> out.job))]
#[derive(Clone, Debug)]
struct Served {
    source: Replay<char>,
    server: Server<char, Time>,
    out: Recorder<char>,
}

fn served(times: &[Time]) -> Served {
    Served { source: letters(times), server: Server::new(2.0), out: Recorder::new() }
}

#[test]
fn a_server_loses_the_jobs_that_find_it_busy() {
    let model = after(served(&[1.0, 2.0, 3.0, 7.0]), 8.0);
    assert_eq!(model.out.records(), [(3.0, 'a'), (5.0, 'c')]);
    let server = model.server;
    assert!(server.is_busy());
    assert_eq!((server.served(), server.lost(), server.loss()), (2, 1, 0.25));
    assert_eq!(server.utilization(8.0), 5.0 / 8.0);
}

#[test]
fn a_reset_in_mid_service_keeps_the_job_but_does_not_count_its_arrival() {
    let model = on_both_engines(served(&[0.0, 0.5, 1.5, 4.0]), |sim| {
        sim.run_until(1.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run_until(9.0).unwrap();
    });
    assert_eq!(model.source.sent(), 2);
    assert_eq!(model.out.records(), [(2.0, 'a'), (6.0, 'd')]);
    assert_eq!((model.server.loss(), model.server.utilization(9.0)), (0.5, 3.0 / 8.0));
}

#[test]
fn a_run_that_starts_late_skips_earlier_messages_and_averages_from_its_start() {
    let mut sim = Simulation::builder(served(&[1.0, 10.0])).start_at(10.0).build().unwrap();
    sim.run_until(14.0).unwrap();
    assert_eq!(sim.model().out.records(), [(12.0, 'b')]);
    assert_eq!(sim.model().server.utilization(14.0), 0.5);
}

#[coupled(couplings(
    source.job -> buffer.job,
    buffer.job -> delay.job,
    delay.done(_) -> buffer.ready(()),
    delay.done -> out.job,
))]
#[derive(Clone, Debug)]
struct Pool {
    source: Replay<char>,
    buffer: Buffer<char>,
    delay: Delay<char, Cycle>,
    out: Recorder<char>,
}

fn pool(times: &[Time], buffer: Buffer<char>, delays: &[Time]) -> Pool {
    let delay = Delay::new(Cycle(delays.to_vec()));
    Pool { source: letters(times), buffer, delay, out: Recorder::new() }
}

#[test]
fn jobs_overtake_in_a_delay_and_ties_leave_in_order_of_arrival() {
    let model = pool(&[0.0, 1.0, 2.0, 3.0], Buffer::new().servers(9), &[5.0, 1.5, 3.0, NEVER]);
    let model = after(model, 10.0);
    assert_eq!(model.out.records(), [(2.5, 'b'), (5.0, 'a'), (5.0, 'c')]);
    assert_eq!((model.delay.served(), model.delay.held()), (3, 1));
    assert_eq!(model.delay.mean_held(10.0), (5.0 + 1.5 + 3.0 + 7.0) / 10.0);
}

#[test]
fn a_delay_refuses_a_bad_time_even_behind_a_good_one() {
    for bad in [-1.0, f64::NAN] {
        let model = pool(&[0.0, 1.0], Buffer::new().servers(2), &[5.0, bad]);
        let error = Simulation::builder(model).build().unwrap().run().unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("`delay` at time 1: a delay must be 0 or more, but is {bad}")
        );
    }
}

#[test]
fn a_buffer_feeds_its_servers_in_order_and_counts_their_jobs_against_its_capacity() {
    let buffer = Buffer::new().servers(2).capacity(4).measured();
    let model = after(pool(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.5], buffer, &[5.0]), 16.0);
    assert_eq!(
        model.out.records(),
        [(5.0, 'a'), (6.0, 'b'), (10.0, 'c'), (11.0, 'd'), (15.0, 'f')]
    );
    assert_eq!(model.buffer.lost(), 1);
    assert_eq!(model.buffer.mean_waiting(16.0), Some((3.0 + 3.0 + 4.5) / 16.0));
}

#[test]
fn ready_makes_room_for_the_jobs_that_come_with_it_and_is_not_saved_up() {
    let buffer = on_both_engines(Buffer::new().capacity(2), |sim| {
        sim.inject(|x| x.ready.extend([(), ()])).unwrap();
        sim.inject(|x| x.job.extend([1, 2])).unwrap();
        sim.run().unwrap();
        assert_eq!((sim.model().in_service(), sim.model().waiting()), (1, 1));
        sim.inject(|x| {
            x.job.extend([3, 4]);
            x.ready.send(());
        })
        .unwrap();
    });
    assert_eq!((buffer.in_service(), buffer.waiting(), buffer.lost()), (0, 2, 1));
    assert_eq!(buffer.mean_waiting(1.0), None);
}

#[coupled(couplings(source.job -> router.job, router.job(r) -> out[r.to].job(r.job)))]
#[derive(Clone, Debug)]
struct Fork<P: Policy<u64>> {
    source: Generator<u64, Time>,
    router: Router<u64, P>,
    out: [Recorder<u64>; 3],
}

fn fork<P: Policy<u64>>(policy: P) -> Fork<P> {
    Fork { source: Generator::new(1.0), router: Router::new(policy), out: Default::default() }
}

fn first_five<P: Policy<u64> + Clone + Debug + 'static>(policy: P) -> [Vec<u64>; 3] {
    let model = after(fork(policy), 5.0);
    assert_eq!(model.router.routed(), 5);
    model.out.map(|out| out.records().iter().map(|&(_, job)| job).collect())
}

#[test]
fn a_router_follows_turns_or_the_content() {
    assert_eq!(first_five(RoundRobin::new(3)), [vec![0, 3], vec![1, 4], vec![2]]);
    let by_size: fn(&u64) -> usize = |&job| if job < 2 { 2 } else { 0 };
    assert_eq!(first_five(by_size), [vec![2, 3, 4], vec![], vec![0, 1]]);
}

#[test]
fn a_router_follows_weights() {
    let runs = replicate(&fork(Weighted::new([1.0, 0.0, 3.0])), 1000.0);
    for (to, share) in [0.25, 0.0, 0.75].into_iter().enumerate() {
        assert_estimates(&runs, 900.0 * share, |fork| fork.out[to].records().len() as f64);
    }
}

#[test]
fn a_round_robin_over_nothing_fails_the_run() {
    let mut sim = Simulation::builder(fork(RoundRobin::new(0))).build().unwrap();
    assert_eq!(sim.run().unwrap_err().cause(), "a round robin needs at least one destination");
}

#[test]
fn a_transducer_measures_the_jobs_that_leave_after_a_reset() {
    let transducer = on_both_engines(Transducer::new(), |sim| {
        sim.inject(|x| x.job.send(Job::new(-9.0))).unwrap();
        sim.run_until(2.0).unwrap();
        sim.reset_statistics().unwrap();
        assert_eq!(sim.model().throughput(2.0), 0.0);
        sim.run_until(5.0).unwrap();
        sim.inject(|x| x.job.extend([Job::new(1.0), Job::new(4.0)])).unwrap();
    });
    assert_eq!((transducer.sojourn.mean(), transducer.throughput(10.0)), (2.5, 0.25));
}

#[coupled(couplings(source.job -> middle.job, middle.done -> sink.job))]
#[derive(Clone, Debug)]
struct Frame<A: Fits<SourcePorts>, M: Fits<ServerPorts>, Z: Fits<SinkPorts>> {
    source: A,
    middle: M,
    sink: Z,
}

#[test]
fn blocks_with_equal_ports_stand_for_one_another() {
    let (source, middle) = (Generator::<Job, _>::new(1.0), Server::<Job, _>::new(1.5));
    let model = after(Frame { source, middle, sink: Recorder::<Job>::new() }, 4.0);
    assert_eq!(model.sink.records(), [(2.5, Job::new(1.0))]);
    let (source, middle) = (Arrivals::new(1.0), Delay::<Job, _>::new(1.5));
    let model = after(Frame { source, middle, sink: Transducer::<Job>::new() }, 4.0);
    assert_eq!(model.sink.sojourn.count(), 2);
}

#[coupled(couplings(source.job -> buffer.job))]
struct Unanswered {
    source: Generator<Job, Time>,
    buffer: Buffer,
}

#[test]
fn a_block_warns_of_a_loose_port_only_if_it_cannot_work_without_it() {
    let warned = |source, buffer| {
        let warnings =
            Simulation::builder(Unanswered { source, buffer }).build().unwrap().warnings();
        Vec::from_iter(warnings.iter().map(|warning| warning.path().to_owned()))
    };
    assert_eq!(warned(Generator::new(1.0), Buffer::new()), ["buffer"]);
    assert_eq!(
        warned(Generator::new(1.0).stopped(), Buffer::new().servers(usize::MAX)),
        ["source"]
    );
    let coupled = Simulation::builder(pool(&[0.0], Buffer::new(), &[1.0])).build().unwrap();
    assert_eq!(coupled.warnings(), []);
}

#[coupled(couplings(clock.tick -> boxes.job))]
struct Packing {
    clock: Clock,
    boxes: Batch<()>,
}

#[test]
fn a_clock_that_nothing_starts_and_a_batch_that_nothing_ends_warn() {
    let warned = |clock, boxes| {
        let warnings = Simulation::builder(Packing { clock, boxes }).build().unwrap().warnings();
        Vec::from_iter(warnings.iter().map(|warning| warning.path().to_owned()))
    };
    let endless = || Batch::new(usize::MAX);
    assert_eq!(warned(Clock::every(1.0).stopped(), endless().timeout(5.0)), ["clock"]);
    assert_eq!(warned(Clock::every(1.0), endless()), ["boxes"]);
}
