//! A resolution, absolute event times and agendas.

use devs_runtime::prelude::*;
use devs_runtime::{AgendaKey, ErrorKind, TestBench};
use proptest::prelude::*;

use crate::engines::{ENGINES, both_from, fault};
use crate::puppets::Event::{Confluent, External, Internal};
use crate::puppets::{Metronome, Puppet};

#[coupled(couplings(fast.out -> slow.input))]
#[derive(Clone)]
struct Pair {
    fast: Metronome,
    slow: Puppet,
}

#[test]
fn three_tenths_tie_with_one_step_of_three_tenths() {
    let pair = || Pair { fast: Metronome::new(0.1), slow: Puppet::after(0.3, &[]) };
    for unit in [1e-9, 1e-3, 0.05, 0.1] {
        for sim in both_from(|| Simulation::builder(pair()).resolution(unit)) {
            let mut sim = sim.clone();
            sim.run_until(0.1 + 0.2).unwrap();
            let log =
                [External(0.1, 0.1, vec![1]), External(0.2, 0.1, vec![1]), Confluent(0.3, vec![1])];
            assert_eq!((sim.now(), &sim.model().slow.log[..]), (0.3, &log[..]));
        }
    }
}

#[test]
fn each_time_is_the_float_of_its_literal() {
    for (unit, period, digits) in [(1e-9, 0.1, 1), (0.01, 0.07, 2), (0.3, 0.3, 1), (2.5, 7.5, 1)] {
        let mut sim = Simulation::builder(Metronome::new(period)).resolution(unit).build().unwrap();
        for beat in 1..=3000 {
            let literal: Time = format!("{:.digits$}", period * f64::from(beat)).parse().unwrap();
            assert_eq!(sim.step().unwrap(), Some(literal));
        }
    }
    let mut sim =
        Simulation::builder(Metronome::new(1.0 / 60.0)).resolution(1.0 / 60.0).build().unwrap();
    sim.run_until(100.0).unwrap();
    assert_eq!((sim.model().beats, sim.next_event()), (6000, 6001.0 / 60.0));
}

#[test]
fn the_start_the_horizon_and_a_short_delay_are_rounded() {
    let puppet = || Puppet::after(0.04, &[]).then(0.26, &[]);
    for mut sim in both_from(|| Simulation::builder(puppet()).resolution(0.1).start_at(-0.04)) {
        assert_eq!((sim.now().to_bits(), sim.next_event()), (0, 0.0));
        sim.run_before(0.31).unwrap();
        assert_eq!((sim.now(), sim.model().log.len()), (0.3, 1));
        sim.run_until(0.27).unwrap();
        assert_eq!(sim.model().log, [Internal(0.0), Internal(0.3)]);
    }
}

#[test]
fn a_bad_resolution_is_refused() {
    for unit in [0.0, -1.0, NEVER, Time::NAN] {
        let error = fault(|| Simulation::builder(Puppet::default()).resolution(unit));
        assert!(error.cause().starts_with("the resolution must be positive and finite"), "{error}");
    }
}

#[test]
fn a_time_too_large_for_the_resolution_names_a_coarser_one() {
    let builder =
        |unit| Simulation::builder(Puppet::after(1.0, &[]).then(1e9, &[])).resolution(unit);
    // 2^50 units of 1e-6 are 1.1e9, and of 1e-7 too few.
    let advice = "use a resolution of 1e-6 or coarser";
    for engine in ENGINES {
        let error = engine.build(builder(1e-9).start_at(-1e9)).unwrap_err();
        assert!(error.kind() == ErrorKind::WrongCall && error.cause().ends_with(advice), "{error}");
        let mut sim = engine.build(builder(1e-9)).unwrap();
        let error = sim.run_until(1e9).unwrap_err();
        assert!(error.kind() == ErrorKind::WrongCall && error.cause().ends_with(advice), "{error}");
        assert_eq!(sim.step(), Ok(Some(1.0)));
        sim.run_until(1e5).unwrap();
        for error in [
            sim.clone().run_while(|_| true).unwrap_err(),
            sim.clone().step().unwrap_err(),
            sim.run().unwrap_err(),
        ] {
            assert!(
                error.kind() == ErrorKind::Resolution && error.cause().ends_with(advice),
                "{error}"
            );
        }
        engine.build(builder(1e-6)).unwrap().run().unwrap();
    }
}

/// Rings at the times that it is told, unless it is told to cancel the latest.
#[atomic(inputs(at: Time, after: Time, cancel: ()), outputs(ring: usize))]
#[derive(Default)]
struct Alarm {
    agenda: Agenda<usize>,
    keys: Vec<AgendaKey>,
}

impl Atomic for Alarm {
    fn event_time(&self) -> Option<Time> {
        Some(self.agenda.next_time())
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.ring.extend(self.agenda.due().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.agenda.take_due();
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        for time in x.at {
            self.keys.push(self.agenda.add_at(time, self.keys.len(), cx));
        }
        for delay in x.after {
            self.keys.push(self.agenda.add_after(delay, self.keys.len(), cx));
        }
        for ((), key) in x.cancel.into_iter().zip(self.keys.iter().step_by(2)) {
            self.agenda.cancel(*key);
        }
    }
}

#[test]
fn an_event_time_is_met_to_the_bit_whatever_came_before() {
    // 0.3 + (0.9 - 0.3) is above 0.9, and 0.2 + (0.9 - 0.2) below.
    for first in [0.2, 0.3] {
        for sim in both_from(|| Simulation::builder(Alarm::default())) {
            let mut bench = TestBench::from(sim);
            bench.input(0.0, |x| x.at.extend([first, 0.9])).unwrap().run_until(0.9).unwrap();
            assert_eq!(bench.sent(|y| &y.ring), [(first, 0), (0.9, 1)]);
        }
    }
}

#[test]
fn under_a_resolution_an_agendas_events_tie_after_rounding() {
    let mut bench =
        TestBench::from(Simulation::builder(Alarm::default()).resolution(1e-6).build().unwrap());
    bench
        .input(0.1, |x| x.after.send(0.2))
        .unwrap()
        .input(0.2, |x| x.at.send(0.3))
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(bench.sent(|y| &y.ring), [(0.3, 0), (0.3, 1)]);
    assert_eq!(bench.take_outputs().len(), 1);
}

#[test]
fn a_time_in_the_past_fails_the_run() {
    #[atomic]
    struct Late(Time);

    impl Atomic for Late {
        fn event_time(&self) -> Option<Time> {
            Some(self.0)
        }
    }
    for (time, text) in [(4.0, "4"), (Time::NAN, "NaN")] {
        let error = fault(|| Simulation::builder(Late(time)).start_at(5.0));
        assert_eq!(error.kind(), ErrorKind::TimeAdvance);
        assert_eq!(
            error.cause(),
            format!("the event time is {text}; it must be now or later, or NEVER")
        );
    }
    let started = || Simulation::builder(Alarm::default()).start_at(5.0).build().unwrap();
    let error = started().inject(|x| x.at.send(4.0)).unwrap_err();
    assert_eq!(error.cause(), "an agenda takes times from 5 on, but got 4");
    let error = started().inject(|x| x.after.send(-1.0)).unwrap_err();
    assert_eq!(error.cause(), "a delay must be 0 or more, but is -1");
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(100) })]

    #[test]
    fn an_agenda_is_a_stably_sorted_list(
        early in prop::collection::vec(1..12_u8, 0..40),
        late in prop::collection::vec(6..12_u8, 0..40),
        cancelled in 0..30_usize,
    ) {
        let times = |list: &[u8]| Vec::from_iter(list.iter().map(|&time| Time::from(time)));
        let mut bench = TestBench::new(Alarm::default()).unwrap();
        bench.input(0.0, |x| x.at.extend(times(&early))).unwrap();
        bench.input(5.5, |x| {
            x.at.extend(times(&late));
            x.cancel.extend(vec![(); cancelled]);
        }).unwrap().run().unwrap();

        // The key of an event that has rung cancels nothing, though its slot is in use again.
        let mut expected = Vec::from_iter(times(&[early, late].concat()).into_iter().zip(0..));
        expected.retain(|&(time, number)| time < 5.5 || number % 2 == 1 || number / 2 >= cancelled);
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));
        prop_assert_eq!(bench.sent(|y| &y.ring), expected);
    }
}
