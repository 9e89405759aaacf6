//! What each call of `Simulation` does, and where it leaves the clock.

use devs_runtime::prelude::*;

use crate::engines::{both, both_from};
use crate::puppets::Event::{Confluent, External, Internal};
use crate::puppets::{Metronome, Puppet, Rally};

/// Cascades of 4 steps at time 2 and of 6 steps at time 5.
fn rally() -> Rally {
    Rally::new(Puppet::after(2.0, &[3]).then(3.0, &[5]))
}

fn progress(sim: &Simulation<Rally>) -> (Time, Time, u64) {
    (sim.now(), sim.next_event(), sim.model().strokes())
}

#[test]
fn run_until_makes_the_events_and_cascades_at_its_end() {
    for mut sim in both(rally) {
        sim.run_until(2.0).unwrap();
        assert_eq!(progress(&sim), (2.0, 5.0, 4));
    }
}

#[test]
fn run_before_leaves_the_events_at_its_end_pending() {
    for mut sim in both(rally) {
        sim.run_before(5.0).unwrap();
        assert_eq!(progress(&sim), (5.0, 5.0, 4));
        sim.run_before(5.0).unwrap();
        assert_eq!(progress(&sim), (5.0, 5.0, 4));
        sim.run_until(5.0).unwrap();
        assert_eq!(progress(&sim), (5.0, NEVER, 10));
    }
}

#[test]
fn the_horizon_is_exact_to_the_bit() {
    for mut sim in both(rally) {
        sim.run_until(2_f64.next_down()).unwrap();
        assert_eq!(progress(&sim), (2_f64.next_down(), 2.0, 0));
        sim.run_before(2_f64.next_up()).unwrap();
        assert_eq!(progress(&sim), (2_f64.next_up(), 5.0, 4));
    }
}

#[test]
fn events_at_the_start_wait_for_the_first_run() {
    for mut sim in both(|| Rally::new(Puppet::after(0.0, &[3]))) {
        sim.run_before(0.0).unwrap();
        assert_eq!(progress(&sim), (0.0, 0.0, 0));
        sim.run_until(-0.0).unwrap();
        assert_eq!(progress(&sim), (0.0, NEVER, 4));
        assert!(sim.now().is_sign_positive());
    }
}

#[test]
fn the_clock_stops_at_the_horizon_between_events_and_after_the_last() {
    for mut sim in both(rally) {
        sim.run_until(4.5).unwrap();
        assert_eq!(progress(&sim), (4.5, 5.0, 4));
        sim.run_until(4.5).unwrap();
        assert_eq!(progress(&sim), (4.5, 5.0, 4));
        sim.run_until(100.0).unwrap();
        assert_eq!(progress(&sim), (100.0, NEVER, 10));
        sim.run().unwrap();
        assert_eq!(sim.now(), 100.0);
    }
}

#[test]
fn a_run_without_a_horizon_ends_at_the_last_event() {
    let runs: [fn(&mut Simulation<Rally>) -> _; 4] = [
        |sim| sim.run(),
        |sim| sim.run_until(NEVER),
        |sim| sim.run_before(NEVER),
        |sim| sim.run_while(|_| true),
    ];
    for run in runs {
        for mut sim in both(rally) {
            run(&mut sim).unwrap();
            assert_eq!(progress(&sim), (5.0, NEVER, 10));
        }
    }
}

#[test]
fn run_while_tests_before_each_step_even_within_a_cascade() {
    for mut sim in both(rally) {
        sim.run_while(|_| false).unwrap();
        assert_eq!(progress(&sim), (0.0, 2.0, 0));
        sim.run_while(|rally| rally.strokes() < 3).unwrap();
        assert_eq!(progress(&sim), (2.0, 2.0, 3));
        sim.run_while(|rally| rally.strokes() < 4).unwrap();
        assert_eq!(progress(&sim), (2.0, 5.0, 4));
    }
}

#[test]
fn step_makes_one_transition_of_the_root() {
    for mut sim in both(rally) {
        let times: Vec<Time> = std::iter::from_fn(|| sim.step().unwrap()).collect();
        assert_eq!(times, [[2.0; 5].as_slice(), &[5.0; 7]].concat());
        assert_eq!(progress(&sim), (5.0, NEVER, 10));
    }
}

#[test]
fn input_before_a_pending_timer_is_one_external_bag_and_keeps_the_timer() {
    for mut sim in both(|| Puppet::after(5.0, &[])) {
        sim.run_until(2.0).unwrap();
        sim.inject(|x| x.input.extend([1, 2])).unwrap();
        assert_eq!((sim.now(), sim.next_event()), (2.0, 5.0));
        sim.run().unwrap();
        assert_eq!(sim.model().log, [External(2.0, 2.0, vec![1, 2]), Internal(5.0)]);
    }
}

#[test]
fn input_is_confluent_if_the_root_is_imminent_and_external_once_it_has_fired() {
    for mut sim in both(|| Puppet::after(5.0, &[]).then(1.0, &[])) {
        sim.run_before(5.0).unwrap();
        sim.inject(|x| x.input.send(1)).unwrap();
        sim.run_until(6.0).unwrap();
        sim.inject(|x| x.input.send(2)).unwrap();
        let log = [Confluent(5.0, vec![1]), Internal(6.0), External(6.0, 0.0, vec![2])];
        assert_eq!(sim.into_model().log, log);
    }
}

#[test]
fn input_can_bring_the_next_event_forward_and_wake_a_passive_model() {
    for mut sim in both(rally) {
        for (time, strokes) in [(1.0, 0), (7.0, 12)] {
            sim.run_until(time).unwrap();
            sim.inject(|x| x.input.send(1)).unwrap();
            assert_eq!(progress(&sim), (time, time, strokes));
        }
    }
}

#[test]
fn an_empty_bag_does_nothing_even_to_an_imminent_root() {
    for mut sim in both(|| Puppet::after(0.0, &[])) {
        sim.inject(|_| {}).unwrap();
        assert_eq!((sim.model().log.len(), sim.next_event()), (0, 0.0));
    }
}

#[test]
fn a_run_may_start_at_any_finite_time() {
    for start in [-7.5, -2.0, 1e9] {
        let puppet = || Puppet::after(2.0, &[]).then(1.0, &[]);
        for mut sim in both_from(|| Simulation::builder(puppet()).start_at(start)) {
            assert_eq!((sim.now(), sim.next_event()), (start, start + 2.0));
            sim.run_until(start + 0.5).unwrap();
            sim.inject(|x| x.input.send(1)).unwrap();
            sim.run().unwrap();
            let log =
                [External(start + 0.5, 0.5, vec![1]), Internal(start + 2.0), Internal(start + 3.0)];
            assert_eq!(sim.model().log, log);
        }
    }
}

#[test]
fn init_and_reset_statistics_reach_every_atomic_component_once() {
    #[atomic]
    #[derive(Clone, Default)]
    struct Meter(Vec<(&'static str, Time)>);

    impl Atomic for Meter {
        fn init(&mut self, cx: &mut Context) {
            self.0.push(("init", cx.now()));
        }
        fn reset_statistics(&mut self, now: Time) {
            self.0.push(("reset", now));
        }
    }
    #[coupled]
    #[derive(Clone, Default)]
    struct Panel {
        row: [Meter; 2],
        island: devs_runtime::Composed<Meter>,
        inner: Option<Box<Self>>,
    }
    let panel = || Panel { inner: Some(Box::default()), ..Panel::default() };
    for mut sim in both_from(|| Simulation::builder(panel()).start_at(-1.0)) {
        sim.run_until(3.0).unwrap();
        let mut sim = sim.clone();
        sim.reset_statistics().unwrap();
        for panel in [sim.model(), sim.model().inner.as_ref().unwrap()] {
            for meter in [&panel.row[0], &panel.row[1], &panel.island] {
                assert_eq!(meter.0, [("init", -1.0), ("reset", 3.0)]);
            }
        }
    }
}

#[test]
fn split_runs_equal_one_run() {
    #[atomic(outputs(out: i32))]
    struct Clicks(Time);

    impl Atomic for Clicks {
        fn time_advance(&self) -> Time {
            self.0
        }
        fn output(&self, y: &mut Outputs<Self>) {
            y.out.send(2);
        }
        fn internal(&mut self, cx: &mut Context) {
            self.0 = cx.exponential(3.0);
        }
    }
    #[coupled(couplings(clicks.out -> ear.input, beat.out -> ear.input, beat.out -> rally.input))]
    struct Busy {
        clicks: Clicks,
        beat: Metronome,
        rally: Rally,
        ear: Puppet,
    }
    let busy = || Busy {
        clicks: Clicks(0.0),
        beat: Metronome::new(0.1),
        rally: Rally::default(),
        ear: Puppet::default(),
    };
    for (mut whole, mut split) in both(busy).zip(both(busy)) {
        whole.run_until(50.0).unwrap();
        for piece in 0..50 {
            let end = Time::from(piece);
            split.run_before(end).unwrap();
            split.run_until(end).unwrap();
            split.run_until(end).unwrap();
            split.step().unwrap();
            split.reset_statistics().unwrap();
        }
        split.run_until(50.0).unwrap();
        assert!(whole.model().ear.log.len() > 600);
        assert_eq!(whole.model().ear.log, split.model().ear.log);
        assert_eq!(whole.model().rally.strokes(), split.model().rally.strokes());
        assert_eq!(whole.next_event(), split.next_event());
    }
}
