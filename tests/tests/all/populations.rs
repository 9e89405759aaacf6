//! The five rules of a `Population`, by hand. The random models of `theorem1` have populations too.

use devs_runtime::prelude::*;
use devs_runtime::snapshot::Snapshot;
use devs_runtime::trace::{Component, Event, Observer, Trace};
use devs_runtime::{ErrorKind, MAX_DEPTH};
use devs_tests::allocations;
use serde::{Deserialize, Serialize};

use crate::documented_stream::DocumentedStream;
use crate::engines::{ENGINES, both, both_from, fault};

/// Stays for a while, and then says goodbye.
#[atomic(inputs(call: u32), outputs(bye: ()))]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Guest {
    stay: Timer,
    arrived: Time,
    luck: f64,
    calls: Vec<u32>,
}

impl Guest {
    fn new(stay: Time) -> Self {
        Self { stay: Timer::new(stay), ..Self::default() }
    }
}

impl Atomic for Guest {
    fn init(&mut self, cx: &mut Context) {
        (self.arrived, self.luck) = (cx.now(), cx.uniform(0.0, 1.0));
    }
    fn time_advance(&self) -> Time {
        self.stay.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.bye.send(());
    }
    fn internal(&mut self, _: &mut Context) {
        self.stay.passivate();
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.stay.resume(elapsed);
        if x.call.iter().any(|&call| call == 13) {
            cx.fail("unlucky");
        }
        self.calls.extend(x.call);
    }
}

#[coupled(
    inputs(book: Time, call: (usize, u32), evict: usize, announce: u32),
    outputs(gone: usize),
    couplings(
        book(&stay) -> guests.join(Guest::new(stay)),
        call(&(number, text)) -> guests[number].call(text),
        announce -> guests[..].call,
        evict -> guests.leave,
        guests[i].bye -> guests.leave(i),
        guests[i].bye -> gone(i),
    ),
)]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Hotel {
    guests: Population<Guest>,
}

fn numbers(sim: &Simulation<Hotel>) -> Vec<usize> {
    sim.model().guests.iter().map(|(number, _)| number).collect()
}

#[test]
fn members_keep_their_numbers_and_their_streams_whoever_has_left() {
    let hotel = || Hotel { guests: [1.0, NEVER].map(Guest::new).into_iter().collect() };
    for mut sim in both_from(|| Simulation::builder(hotel()).seed(5).replication(2)) {
        for day in 1..=100 {
            sim.run_until(f64::from(day)).unwrap();
            sim.inject(|x| x.book.send(if day % 40 == 0 { NEVER } else { 1.5 })).unwrap();
            sim = sim.clone();
        }
        assert_eq!(numbers(&sim), [1, 41, 81, 100, 101]);
        let guests = &sim.model().guests;
        assert_eq!((guests.len(), guests.joined(), guests.is_empty()), (5, 102, false));
        assert!(guests.contains(41) && !guests.contains(42) && guests.get(102).is_none());
        let word = DocumentedStream::new(5, 2, "guests[81]").word();
        let guest = guests.get(81).unwrap();
        assert_eq!((guest.arrived, guest.luck), (80.0, (word >> 11) as f64 / 2_f64.powi(53)));
    }
}

#[test]
fn tied_members_fire_in_order_of_number() {
    for mut sim in both(Hotel::default) {
        sim.inject(|x| x.book.extend((0..30).map(|n| if n % 4 == 0 { 9.0 } else { 1.0 }))).unwrap();
        sim.run_until(2.0).unwrap();
        sim.inject(|x| x.book.extend([7.0; 40])).unwrap();
        let mut gone = Vec::new();
        sim.on_output(|_, y| gone.push(Vec::from_iter(y.gone))).run().unwrap();
        assert_eq!(gone, [Vec::from_iter((0..30).step_by(4).chain(30..70))]);
    }
}

#[test]
fn leaving_and_joining_come_after_the_mail_of_their_step() {
    for mut sim in both(|| Hotel { guests: [Guest::new(NEVER)].into_iter().collect() }) {
        let mut other = sim.clone();
        sim.inject(|x| {
            x.book.send(NEVER);
            x.announce.send(7);
        })
        .unwrap();
        let calls = |number| sim.model().guests.get(number).unwrap().calls.clone();
        assert_eq!((calls(0), calls(1)), (vec![7], vec![]));

        let evicted_and_called = other.inject(|x| {
            x.evict.send(0);
            x.call.send((0, 13));
        });
        assert_eq!(evicted_and_called.unwrap_err().path(), Some("guests[0]"));
    }
}

#[test]
fn mail_for_one_who_has_left_is_counted_and_a_number_not_yet_given_is_a_fault() {
    for mut sim in both(Hotel::default) {
        sim.inject(|x| x.book.extend([NEVER; 3])).unwrap();
        sim.inject(|x| x.evict.extend([1, 1])).unwrap();
        sim.inject(|x| {
            x.evict.send(1);
            x.call.extend([(1, 4), (2, 5), (1, 6)]);
            x.announce.send(7);
        })
        .unwrap();
        assert_eq!((numbers(&sim), sim.model().guests.undelivered()), (vec![0, 2], 2));

        let too_soon = sim.clone().inject(|x| {
            x.book.send(1.0);
            x.call.send((3, 0));
        });
        assert_eq!(too_soon.unwrap_err().kind(), ErrorKind::Routing);
        let error = sim.inject(|x| x.evict.send(3)).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Routing, Some("guests")));
        assert_eq!(error.cause(), "`leave` got the number 3, but only 3 members have joined");
    }
}

#[test]
fn memory_follows_the_living() {
    for engine in ENGINES {
        let mut sim = engine.build(Simulation::builder(Hotel::default())).unwrap();
        let mut pass_through = |guests: u32, stay: Time| {
            let days = || {
                for _ in 0..guests {
                    sim.inject(|x| x.book.send(stay)).unwrap();
                    sim.run_until(sim.now() + 1.0).unwrap();
                }
            };
            allocations::measure(days).1
        };
        let small = pass_through(2_000, 50.0).bytes;
        let warm = pass_through(10_000, 50.0);
        assert_eq!(warm.bytes, 0);
        assert!(warm.allocations == 0 || engine != ENGINES[0]);
        let crowd = pass_through(4_000, 2_000.0).bytes;
        let after = pass_through(4_000, 50.0).bytes;
        assert!(crowd > 10 * small && small + crowd + after < 5 * small, "{small} {crowd} {after}");
    }
}

#[test]
fn an_interpreter_finds_its_members_on_each_thread() {
    let mut sim = Simulation::builder(Hotel::default()).build_interpreted().unwrap();
    sim.inject(|x| x.book.send(NEVER)).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| sim.inject(|x| x.book.extend([NEVER; 20])).unwrap()).join().unwrap()
    });
    sim.inject(|x| x.call.send((20, 1))).unwrap();
    assert_eq!(sim.model().guests.get(20).unwrap().calls, [1]);
}

/// A hotel in tenths, after guests have come and gone.
fn under_way() -> Simulation<Hotel> {
    let mut sim = Simulation::builder(Hotel::default())
        .seed(9)
        .replication(4)
        .resolution(0.1)
        .build()
        .unwrap();
    sim.inject(|x| x.book.extend([0.1, 0.74, 0.2, 5.0])).unwrap();
    sim.run_until(0.3).unwrap();
    sim.inject(|x| x.call.extend([(0, 1), (3, 2)])).unwrap();
    sim
}

#[test]
fn a_snapshot_keeps_the_numbers_the_seed_and_the_resolution() {
    const VERSION_2: &[u8] = include_bytes!("../../fixtures/hotel-v2.snapshot");
    let go_on = |mut sim: Simulation<Hotel>| {
        sim.inject(|x| x.book.extend([0.36, 9.0])).unwrap();
        sim.run_until(0.7).unwrap();
        assert_eq!((numbers(&sim), sim.model().guests.undelivered()), (vec![3, 5], 1));
        sim.into_model()
    };
    let expected = go_on(under_way());
    for snapshot in [under_way().snapshot().unwrap(), Snapshot::from_bytes(VERSION_2).unwrap()] {
        assert_eq!(go_on(snapshot.restore().unwrap()), expected);
        assert_eq!(go_on(snapshot.restore_interpreted().unwrap()), expected);
    }
}

#[test]
fn a_trace_follows_members_that_join_later() {
    struct Log(Vec<String>);

    impl Observer for Log {
        fn event(&mut self, event: &Event<'_>) {
            self.0.push(format!("{} {} {}", event.time(), event.path(), event.kind()));
        }
        fn joined(&mut self, time: Time, component: &Component) {
            self.0.push(format!("{time} {} joined as {}", component.path(), component.index()));
        }
        fn left(&mut self, time: Time, component: &Component) {
            self.0.push(format!("{time} {} left", component.path()));
        }
    }
    for mut sim in both(Hotel::default) {
        let mut log = Log(Vec::new());
        let mut run = sim.observe_with(&Trace::new().path("guests[1]"), &mut log).unwrap();
        run.inject(|x| x.book.extend([1.0, 2.0, 3.0])).unwrap();
        run.run().unwrap();
        drop(run);
        let expected = [
            "0 guests[1] joined as 0",
            "0 guests[1] initial",
            "2 guests[1] output",
            "2 guests[1] internal",
            "2 guests[1] left",
        ];
        assert_eq!(log.0, expected);
    }
}

#[test]
fn a_model_that_grows_without_end_is_refused_at_the_greatest_depth() {
    #[coupled(couplings(parent.bye(_) -> children.join(Family::new())))]
    struct Family {
        parent: Guest,
        children: Population<Self>,
    }

    impl Family {
        fn new() -> Self {
            Self { parent: Guest::new(1.0), children: Population::new() }
        }
    }
    let run = || {
        let error = fault(|| Simulation::builder(Family::new()));
        assert_eq!((error.kind(), error.time()), (ErrorKind::TooDeep, MAX_DEPTH as Time));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn members_that_replace_each_other_in_zero_time_are_named() {
    #[coupled(couplings(guests[i].bye -> guests.leave(i), guests[..].bye -> guests.join(Guest::new(0.0))))]
    struct Door {
        guests: Population<Guest>,
    }
    let door = || Door { guests: [Guest::new(1.0)].into_iter().collect() };
    let error = fault(|| Simulation::builder(door()).zero_time_limit(100));
    assert_eq!(error.kind(), ErrorKind::Illegitimate);
    assert!(error.path().unwrap().starts_with("guests["), "{error}");
}
