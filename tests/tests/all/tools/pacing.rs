//! A paced run keeps step with a clock, which is a fake one here.

use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use devs_runtime::ErrorKind;
use devs_runtime::pacing::{Pacer, WallClock};
use devs_runtime::prelude::*;

use super::shop::{self, Machine, Shop};
use crate::engines::ENGINES;

type Alarm = (Duration, Box<dyn FnOnce() + Send>);

/// Jumps over each wait, and then oversleeps. An alarm cuts a wait short.
#[derive(Clone, Default)]
struct FakeClock {
    now: Arc<Mutex<Duration>>,
    oversleep: Duration,
    alarm: Arc<Mutex<Option<Alarm>>>,
}

impl FakeClock {
    fn pass(&self, time: Duration) {
        *self.now.lock().unwrap() += time;
    }

    fn at(&self, moment: Duration, action: impl FnOnce() + Send + 'static) {
        *self.alarm.lock().unwrap() = Some((moment, Box::new(action)));
    }
}

impl WallClock for FakeClock {
    fn now(&self) -> Duration {
        *self.now.lock().unwrap()
    }

    fn wait(&self, timeout: Duration) {
        let alarm = self.alarm.lock().unwrap().take_if(|(at, _)| *at <= self.now() + timeout);
        let Some((moment, action)) = alarm else { return self.pass(timeout + self.oversleep) };
        self.pass(moment - self.now());
        action();
    }
}

fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

fn regular() -> Simulation<Shop> {
    Simulation::builder(shop::regular()).build().unwrap()
}

#[test]
fn each_event_waits_for_its_moment_at_any_speed() {
    for engine in ENGINES {
        for (speed, unit) in [(1.0, ms(1000)), (1000.0, ms(1)), (1.0 / 131_072.0, ms(131_072_000))]
        {
            let clock = FakeClock::default();
            let builder = Simulation::builder(shop::regular()).start_at(100.0);
            let mut sim = engine.build(builder).unwrap();
            let mut moments = Vec::new();
            let report = sim
                .on_output(|_, _| moments.push(clock.now()))
                .run_paced(&mut Pacer::with_clock(speed, clock.clone()), 107.5)
                .unwrap();
            assert_eq!(moments, [unit * 5, unit * 7]);
            assert_eq!((sim.now(), clock.now()), (107.5, unit * 15 / 2));
            assert_eq!((report.steps, report.max_lag, report.stopped), (5, ms(0), false));
        }
    }
}

#[test]
fn late_wake_ups_do_not_add_up_even_from_run_to_run() {
    let clock = FakeClock { oversleep: ms(30), ..FakeClock::default() };
    let (mut sim, mut pacer) = (regular(), Pacer::with_clock(1.0, clock.clone()));
    for frame in 1..=100 {
        let report = sim.run_paced(&mut pacer, f64::from(frame) * 10.0).unwrap();
        assert_eq!([report.max_lag, report.mean_lag, report.final_lag], [ms(30); 3]);
    }
    assert_eq!(clock.now(), ms(1_000_030));
}

#[test]
fn a_run_that_falls_behind_reports_it_and_catches_up() {
    let (clock, mut sim) = (FakeClock::default(), regular());
    // The output at time 5 holds the run up until 7.5, so the events at 6 and 7 are late.
    let report = sim
        .on_output(|time, _| clock.pass(ms(if time == 5.0 { 2500 } else { 0 })))
        .run_paced(&mut Pacer::with_clock(1.0, clock.clone()), 11.0)
        .unwrap();
    assert_eq!((report.steps, report.max_lag, report.final_lag), (9, ms(1500), ms(0)));
    assert_eq!((report.mean_lag, clock.now()), (ms(1500 + 500) / 9, ms(11_000)));
}

#[test]
fn a_restart_forgives_a_pause() {
    let (clock, mut sim) = (FakeClock::default(), regular());
    let mut pacer = Pacer::with_clock(1.0, clock.clone());
    sim.run_paced(&mut pacer, 1.0).unwrap();
    clock.pass(ms(60_000));
    pacer.set_speed(2.0);
    assert_eq!(sim.run_paced(&mut pacer, 9.0).unwrap().max_lag, ms(0));
    assert_eq!(clock.now(), ms(65_000));
}

#[test]
fn input_arrives_at_the_time_that_stands_for_its_moment() {
    let clock = FakeClock::default();
    let mut pacer = Pacer::<Machine>::with_clock(4.0, clock.clone());
    let remote = pacer.remote();
    clock.at(ms(625), move || assert!(remote.inject(|x| x.job.send(8))));
    let mut sim = Simulation::builder(Machine::default()).build().unwrap();
    let mut times = Vec::new();
    let report = sim.on_output(|time, _| times.push(time)).run_paced(&mut pacer, NEVER).unwrap();
    assert_eq!((times, report.inputs, clock.now()), (vec![5.5], 1, ms(1375)));
}

#[test]
fn a_stop_leaves_the_run_at_its_moment() {
    let (clock, mut sim) = (FakeClock::default(), regular());
    let mut pacer = Pacer::with_clock(1.0, clock.clone());
    let remote = pacer.remote();
    clock.at(ms(4500), move || remote.stop());
    assert!(sim.run_paced(&mut pacer, NEVER).unwrap().stopped);
    assert_eq!((sim.now(), sim.next_event()), (4.5, 5.0));
    assert!(!sim.run_paced(&mut pacer, 6.0).unwrap().stopped);
}

#[test]
fn another_thread_wakes_a_run_on_the_real_clock() {
    let mut pacer = Pacer::<Machine>::new(1e6);
    let (remote, (done, replies)) = (pacer.remote(), mpsc::channel());
    let client = thread::spawn(move || {
        let ask = |job| remote.inject(move |x| x.job.send(job)).then(|| replies.recv().unwrap());
        [1, 2, 3].map(ask)
    });
    let mut sim = Simulation::builder(Machine::default()).build().unwrap();
    sim.on_output(|_, y| y.done.into_iter().for_each(|job| done.send(job).unwrap()))
        .run_paced(&mut pacer, NEVER)
        .unwrap();
    assert_eq!(client.join().unwrap(), [Some(1), Some(2), Some(3)]);

    let orphan = pacer.remote();
    drop(pacer);
    assert!(!orphan.inject(|x| x.job.send(4)));
}

#[test]
fn a_bad_speed_is_a_wrong_call() {
    for speed in [0.0, -1.0, NEVER, Time::NAN] {
        let error = regular().run_paced(&mut Pacer::new(speed), 1.0).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongCall);
        assert!(error.to_string().starts_with("the speed must be positive"), "{error}");
    }
}
