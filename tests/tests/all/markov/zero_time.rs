//! States in which no time passes are removed by the model's own rules.

use devs_markov::Analysis;
use devs_models::blocks::{Generator, Router, Split};
use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use super::assert_close;
use super::models::Scripted;

/// Remembers the last bag that it got.
#[atomic(inputs(vote: char))]
#[derive(Clone, Default)]
struct Judge(Vec<char>);

impl Atomic for Judge {
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.0 = x.vote.into_iter().collect();
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("votes", &self.0);
    }
}

/// Answers a poke in no time.
fn echo() -> Scripted {
    Scripted::new(|model, _| model.sigma = NEVER).on_input(|model, _| model.sigma = 0.0)
}

macro_rules! panel {
    ($name:ident, $($select:tt)*) => {{
        #[coupled(
            inputs(call: ()),
            couplings(call -> a.poke, call -> b.poke, a.tick(_) -> judge.vote('a'), b.tick(_) -> judge.vote('b')),
            $($select)*
        )]
        #[derive(Clone)]
        struct $name {
            a: Scripted,
            b: Scripted,
            judge: Judge,
        }
        let model = $name { a: echo(), b: echo(), judge: Judge::default() };
        let solution = Analysis::new(model).input(1.0, |x| x.call.send(())).exact().unwrap();
        solution.phases("judge").unwrap().pop().unwrap()
    }};
}

#[test]
fn ties_are_settled_as_in_a_simulation() {
    let certain = |votes: &str| (format!("votes={votes}"), 1.0);
    assert_eq!(panel!(Parallel,), certain("['a', 'b']"));
    assert_eq!(panel!(Forward, select(a, b)), certain("['b']"));
    assert_eq!(panel!(Backward, select(b, a)), certain("['a']"));
    assert_eq!(panel!(Last, select = |_, imminent| imminent.len() - 1), certain("['a']"));
}

#[test]
fn a_loop_with_an_exit_counts_every_round() {
    /// Each job goes round again with probability 0.99.
    #[coupled(couplings(
        source.job -> router.job,
        router.job(r) -> back.poke(()) if r.to == 0,
        back.tick -> router.job,
    ))]
    #[derive(Clone)]
    struct Retry {
        source: Generator<()>,
        router: Router<(), Split>,
        back: Scripted,
    }
    let model = Retry {
        source: Generator::new(Exponential::new(2.0)),
        router: Router::new(Split::new(0.99)),
        back: echo(),
    };
    let solution = Analysis::new(model).exact().unwrap();
    assert_eq!(solution.states(), 1);
    assert_close(solution.output_rate("router.job").unwrap(), 200.0, 1e-12);
    assert_close(solution.output_rate("back.tick").unwrap(), 198.0, 1e-12);
}

#[test]
fn a_zero_time_walk_ends_as_the_gamblers_ruin() {
    // States 1 to 9 take no time. From either end, which lasts 1, the walk starts again at 3.
    let model = Scripted::new(|model, cx| {
        model.state = match model.state {
            0 | 10 => 3,
            state if cx.bernoulli(0.5) => state + 1,
            state => state - 1,
        };
        model.sigma = if model.state % 10 == 0 { cx.exponential(1.0) } else { 0.0 };
    });
    let solution = Analysis::new(model).exact().unwrap();
    assert_eq!(solution.states(), 2);
    assert_close(solution.probability(|model| model.state == 10).unwrap(), 0.3, 1e-13);
    // A game has 3 * 7 steps on average.
    assert_close(solution.output_rate("tick").unwrap(), 1.0 + 21.0, 1e-13);
}

#[test]
fn a_long_cascade_is_no_cycle() {
    let model = Scripted::new(|model, cx| {
        model.state = (model.state + 1) % 1000;
        model.sigma = if model.state == 0 { cx.exponential(2.0) } else { 0.0 };
    });
    assert_close(Analysis::new(model).exact().unwrap().output_rate("tick").unwrap(), 2000.0, 1e-13);
}
