//! Elapsed time stays within the time advance, and interruptions move no event.

use devs_runtime::prelude::*;

use crate::engines::{both, both_from, finished};
use crate::puppets::Event::{External, Internal};
use crate::puppets::{Metronome, Puppet};

#[test]
fn elapsed_time_counts_from_the_last_transition_of_any_kind() {
    for mut sim in both(|| Puppet::after(5.0, &[])) {
        for time in [1.0, 3.0, 3.0, 9.0] {
            sim.run_until(time).unwrap();
            sim.inject(|x| x.input.send(0)).unwrap();
        }
        let input = |time, elapsed| External(time, elapsed, vec![0]);
        let log =
            [input(1.0, 1.0), input(3.0, 2.0), input(3.0, 0.0), Internal(5.0), input(9.0, 4.0)];
        assert_eq!(sim.model().log, log);
    }
}

#[test]
fn an_imminent_component_gets_exactly_its_time_advance_whatever_the_subtraction_gives() {
    #[coupled(couplings(a.out -> b.input), select(a))]
    struct Tie {
        a: Puppet,
        b: Puppet,
    }
    // (0.1 + 0.2) - 0.1 is above 0.2, (0.7 + 0.1) - 0.7 is below 0.1, and 1 + 1e-20 is 1.
    for (start, delay) in [(0.1, 0.2), (0.7, 0.1), (1.0, 1e-20)] {
        let due = start + delay;
        assert_ne!(due - start, delay);
        let tie = || Tie { a: Puppet::after(delay, &[1]), b: Puppet::after(delay, &[]) };
        for mut sim in both_from(|| Simulation::builder(tie()).start_at(start)) {
            sim.run().unwrap();
            assert_eq!(sim.model().b.log, [External(due, delay, vec![1]), Internal(due)]);
        }
    }
}

#[test]
fn just_before_an_event_elapsed_time_stays_below_the_time_advance() {
    // The event is at 0, and the subtraction -1e-20 - -1 rounds to the whole time advance.
    for mut sim in both_from(|| Simulation::builder(Puppet::after(1.0, &[])).start_at(-1.0)) {
        sim.run_until(-1e-20).unwrap();
        sim.inject(|x| x.input.send(1)).unwrap();
        sim.run().unwrap();
        assert_eq!(sim.model().log, [External(-1e-20, 1_f64.next_down(), vec![1]), Internal(0.0)]);
    }
}

#[test]
fn a_job_interrupted_a_thousand_times_ends_on_time_and_keeps_its_tie() {
    #[coupled(couplings(noise.out -> pestered.input, pestered.out -> ear.input, calm.out -> ear.input))]
    struct Workshop {
        noise: Puppet,
        pestered: Puppet,
        calm: Puppet,
        ear: Puppet,
    }
    for step in [0.1, 0.01, 0.07, 1.0 / 30.0] {
        let workshop = || Workshop {
            noise: (0..1000).fold(Puppet::default(), |noise, _| noise.then(step, &[0])),
            pestered: Puppet::after(100.3, &[1]),
            calm: Puppet::after(100.3, &[2]),
            ear: Puppet::default(),
        };
        for workshop in finished(workshop) {
            assert_eq!(workshop.pestered.log.len(), 1001);
            assert_eq!(workshop.ear.log, [External(100.3, 100.3, vec![1, 2])]);
        }
    }
}

#[test]
fn the_default_external_keeps_the_pending_event() {
    for mut sim in both(|| Metronome::new(2.0)) {
        for (time, next_event) in [(0.5, 2.0), (1.9, 2.0), (3.0, 4.0)] {
            sim.run_until(time).unwrap();
            sim.inject(|x| x.input.send(0)).unwrap();
            assert_eq!(sim.next_event(), next_event);
        }
    }
}

#[test]
fn after_a_models_own_external_the_time_advance_counts_from_now() {
    #[atomic(inputs(kick: ()))]
    struct Timeout;

    impl Atomic for Timeout {
        fn time_advance(&self) -> Time {
            2.0
        }
        fn external(&mut self, _: Time, _: Inputs<Self>, _: &mut Context) {}
    }
    for mut sim in both(|| Timeout) {
        sim.run_until(1.5).unwrap();
        sim.inject(|x| x.kick.send(())).unwrap();
        assert_eq!(sim.next_event(), 3.5);
    }
}

#[test]
fn whole_times_are_exact_up_to_two_to_the_53() {
    let last = (1_u64 << 53) as Time;
    for mut sim in both_from(|| Simulation::builder(Metronome::new(1.0)).start_at(last - 5.0)) {
        sim.run_before(last).unwrap();
        assert_eq!((sim.model().beats, sim.next_event()), (4, last));
    }
}
