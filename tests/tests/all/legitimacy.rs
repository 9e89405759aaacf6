//! A run in which time stops advancing ends with an error, and honest cascades pass.

use devs_runtime::prelude::*;
use devs_runtime::{Composed, Error, ErrorKind, Model};

use crate::engines::{both, both_from, fault};
use crate::puppets::{Countdown, Metronome, Puppet, Rally};

const LIMIT: u64 = 1_000;

fn stalled<M: Model>(model: impl Fn() -> M) -> Error {
    let error = fault(|| Simulation::builder(model()).zero_time_limit(LIMIT));
    assert_eq!(error.kind(), ErrorKind::Illegitimate);
    error
}

fn endless(from: Time) -> Rally {
    Rally::new(Puppet::after(from, &[i32::MAX]))
}

#[test]
fn a_zero_time_loop_names_those_that_keep_firing_and_no_bystander() {
    #[coupled(couplings(open.out -> ear.input, marked.out -> ear.input), select(open, marked))]
    struct Court {
        starved: Puppet,
        open: Rally,
        marked: Composed<Rally>,
        ear: Puppet,
    }
    for (name, open, marked) in [("open", 4.0, 5.0), ("marked", 5.0, 4.0)] {
        let error = stalled(|| Court {
            starved: Puppet::after(4.0, &[]),
            open: endless(open),
            marked: Composed::new(endless(marked)),
            ear: Puppet::default(),
        });
        let text = format!(
            "`{name}.ping` at time 4: the model is not legitimate: time has stopped advancing for \
             more than 1000 steps; `{name}.ping`, `{name}.pong` keep firing. Look for a zero-time \
             loop, or for time advances of 4.4e-16 or less, which rounding loses at this time. If \
             the cascade does end, raise `zero_time_limit`"
        );
        assert_eq!(error.to_string(), text);
    }
}

#[test]
fn a_long_loop_names_a_few_of_its_members() {
    #[coupled(couplings(nodes[i].out -> nodes[(i + 1) % self.nodes.len()].input))]
    struct Ring {
        nodes: Vec<Countdown>,
    }
    for tokens in [1, 500] {
        let node = |i| if i < tokens { Countdown::holding(i32::MAX) } else { Countdown::default() };
        let ring = || Ring { nodes: (0..500).map(node).collect() };
        let error = fault(|| Simulation::builder(ring()).zero_time_limit(20));
        assert_eq!(error.cause().matches("`nodes[").count(), 8, "{error}");
        assert!(error.cause().contains("]` and others keep firing"), "{error}");
    }
}

#[test]
fn steps_lost_in_rounding_at_a_large_time_are_a_stall() {
    // Floats from 2^53 on are 2 apart, and a half-way case rounds to the even one.
    let end = (1_u64 << 53) as Time;
    let metronome = || Simulation::builder(Metronome::new(1.0)).start_at(end - 300.0);
    let error = fault(|| metronome().zero_time_limit(LIMIT));
    assert_eq!((error.kind(), error.time()), (ErrorKind::Illegitimate, end));
    assert!(error.cause().contains("the root model keeps firing"), "{error}");
    assert!(error.cause().contains("time advances of 1.0e0 or less"), "{error}");
}

/// Each time advance follows from the one before.
#[atomic]
struct Sequence {
    sigma: Time,
    next: fn(Time, &mut Context) -> Time,
    events: u64,
}

impl Atomic for Sequence {
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn internal(&mut self, cx: &mut Context) {
        self.sigma = (self.next)(self.sigma, cx);
        self.events += 1;
    }
}

#[test]
fn a_zeno_model_stalls_at_the_sum_of_its_series() {
    let error = stalled(|| Sequence { sigma: 1.0, next: |sigma, _| sigma / 2.0, events: 0 });
    assert_eq!(error.time(), 2.0);
}

/// M_L of Castro, Kofman and Wainer, "A Formal Framework for Stochastic Discrete Event System
/// Specification Modeling and Simulation".
#[test]
fn a_model_that_is_legitimate_with_probability_one_runs() {
    let model = || Sequence { sigma: 0.0, next: |_, cx| cx.uniform(0.0, 1.0), events: 0 };
    for mut sim in both_from(|| Simulation::builder(model()).zero_time_limit(2)) {
        sim.run_until(30_000.0).unwrap();
        // A renewal count: mean t / (1/2), and variance t (1/12) / (1/2)^3 = 141^2.
        assert!(sim.model().events.abs_diff(60_000) < 4 * 141, "{}", sim.model().events);
    }
}

#[test]
fn every_way_to_run_meets_the_limit() {
    type Run = fn(&mut Simulation<Rally>) -> Result<(), Error>;
    let runs: [Run; 5] = [
        |sim| sim.run_until(1.0),
        |sim| sim.run_before(2.0),
        |sim| sim.run_while(|_| true),
        |sim| (0..2 * LIMIT).try_for_each(|_| sim.step().map(drop)),
        |sim| (0..LIMIT).try_for_each(|n| sim.run_while(|rally| rally.strokes() < 7 * n)),
    ];
    for run in runs {
        for mut sim in both_from(|| Simulation::builder(endless(1.0)).zero_time_limit(LIMIT)) {
            let error = run(&mut sim).unwrap_err();
            assert_eq!((error.kind(), sim.now()), (ErrorKind::Illegitimate, 1.0));
            assert_eq!(sim.step(), Err(error));
        }
    }
}

#[test]
fn the_limit_is_for_one_instant_and_input_starts_the_count_again() {
    for limit in [2, 127, 128, 129, 1_000] {
        // The starter's step and the rally's make exactly `limit`.
        let number = limit as i32 - 2;
        let starter =
            || [0.0, 1.0, 1.0].iter().fold(Puppet::default(), |p, &at| p.then(at, &[number]));
        let builder = || Simulation::builder(Rally::new(starter())).zero_time_limit(limit);
        for mut sim in both_from(builder) {
            sim.run().unwrap();
            for _ in 0..3 {
                sim.inject(|x| x.input.send(number + 1)).unwrap();
                sim.run().unwrap();
            }
            assert_eq!((sim.now(), sim.model().strokes()), (2.0, 6 * limit - 3));
        }
    }
}

#[test]
fn by_default_millions_of_steps_at_one_instant_pass_and_an_endless_loop_does_not() {
    for mut sim in both(|| Metronome::new(0.0)) {
        sim.run_while(|metronome| metronome.beats < 10_000_000).unwrap();
        let error = sim.run().unwrap_err();
        assert!(error.cause().contains("more than 10000000 steps"), "{error}");
        assert!(sim.model().beats < 10_001_000);
    }
}
