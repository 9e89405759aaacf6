//! What cannot be analysed is refused by path and reason.

use devs_markov::{Analysis, Error, ErrorKind};
use devs_models::multiprocessor::Multiprocessor;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;
use devs_runtime::rand_distr::Exp1;

use super::models::{Poked, Scripted, Tandem};

#[track_caller]
fn assert_refusal(error: &Error, kind: ErrorKind, path: &str, words: &str) {
    assert_eq!((error.kind(), error.path()), (kind, Some(path)), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

/// Both methods must refuse.
#[track_caller]
fn assert_refused(model: Scripted, kind: ErrorKind, words: &str) {
    let analysis = || Analysis::new(Poked::new(model.clone())).max_states(1000);
    assert_refusal(&analysis().exact().unwrap_err(), kind, "subject", words);
    assert_refusal(&analysis().decompose().unwrap_err(), kind, "subject", words);
}

fn delay(draw: fn(&mut Context) -> Time) -> Scripted {
    Scripted::new(move |model, cx| model.sigma = draw(cx))
}

#[test]
fn a_delay_that_is_not_exponential() {
    let kind = ErrorKind::NotExponential;
    assert_refused(delay(|_| 2.5), kind, "a delay of 2.5 is not exponential");
    assert_refused(delay(|cx| cx.uniform(1.0, 2.0)), kind, "drawn with `uniform`");
    assert_refused(delay(|cx| 2.0 * cx.exponential(1.0)), kind, "computed from a draw");
    assert_refused(
        delay(|cx| cx.exponential(1.0) + cx.exponential(1.0)),
        kind,
        "computed from a draw",
    );
    assert_refused(delay(|cx| cx.exponential(1.0).min(10.0)), kind, "computed from a draw");
    // One draw is used again and again, or starts over on input.
    let once = Scripted::new(|_, _| {}).on_init(|model, cx| model.sigma = cx.exponential(1.0));
    assert_refused(once, kind, "neither a new draw nor the remainder of one");
    assert_refused(delay(|cx| cx.exponential(1.0)).on_input(|_, _| {}), kind, "nor the remainder");
}

#[test]
fn a_mean_that_cannot_be_read_off() {
    let branching = Scripted::new(|model, cx| {
        model.sigma = cx.uniform(1.0, 2.0);
        model.state = usize::from(model.sigma > 1.9);
    });
    for model in [
        delay(|cx| cx.uniform(0.0, 1.0).powi(2)),
        delay(|cx| cx.normal(1.0, 1.0).max(0.0)),
        branching,
    ] {
        let error = Analysis::new(Poked::new(model)).assume_exponential().exact().unwrap_err();
        assert_refusal(&error, ErrorKind::NotExponential, "subject", "a sum of scaled draws");
    }
}

#[test]
fn a_draw_that_cannot_be_enumerated() {
    let kind = ErrorKind::NotEnumerable;
    assert_refused(delay(|cx| cx.sample(Exp1)), kind, "`sample`");
    assert_refused(delay(|cx| cx.rng().random()), kind, "`rng`");
    assert_refused(
        delay(|cx| if cx.uniform(0.0, 1.0) < 0.3 { 0.0 } else { NEVER }),
        kind,
        "`uniform`",
    );
    assert_refused(
        delay(|cx| cx.exponential(1.0).min(cx.exponential(2.0))),
        kind,
        "`Phase::timer`",
    );
    let geometric = delay(|cx| {
        while cx.bernoulli(0.5) {}
        NEVER
    });
    assert_refused(geometric, kind, "more than 256 draws");
}

#[test]
fn a_zero_time_cycle_with_no_exit() {
    let trap =
        Scripted::new(|model, cx| model.state = 1 + cx.choose(&[1.0, 1.0])).on_init(|_, _| {});
    let trap = trap.on_input(|model, _| model.sigma = 0.0);
    assert_refused(trap, ErrorKind::ZeroTimeCycle, "has no exit");
    assert_refused(delay(|_| 0.0), ErrorKind::ZeroTimeCycle, "its phase `state=0`");
}

#[test]
fn more_states_than_the_limit() {
    let kind = ErrorKind::TooManyStates;
    let queue = || SingleServerQueue::new(0.5, 1.0);
    let error = Analysis::new(queue()).max_states(50_000).exact().unwrap_err();
    assert_refusal(
        &error,
        kind,
        "station.buffer",
        "more than 50000 states, and this component's phases keep growing",
    );
    assert_eq!(Analysis::new(queue().capacity(9)).max_states(10).exact().unwrap().states(), 10);
    assert_eq!(
        Analysis::new(queue().capacity(10)).max_states(10).exact().unwrap_err().kind(),
        kind
    );

    let error = Analysis::new(Tandem::new(1.0, [2.0, 2.0], [3, usize::MAX]))
        .max_states(20_000)
        .exact()
        .unwrap_err();
    assert_refusal(&error, kind, "stages[1].buffer", "keep growing");
    let error = Analysis::new(Multiprocessor::new(20, 0.2)).max_states(5000).exact().unwrap_err();
    assert_refusal(&error, kind, "bus", "keep growing");
    let counter = Scripted::new(|model, _| (model.state, model.sigma) = (model.state + 1, 0.0));
    assert_refused(counter, kind, "zero-time states");
}

#[test]
fn a_phase_that_leaves_out_what_matters() {
    // Every fifth delay is slow, and the phase does not count them.
    let model = Scripted::new(|model, cx| {
        model.hidden += 1.0;
        model.sigma = cx.exponential(if model.hidden % 5.0 == 0.0 { 0.1 } else { 1.0 });
    });
    assert_refused(
        model,
        ErrorKind::IncompletePhase,
        "does not always behave the same in its phase `state=0`",
    );
}

#[test]
fn a_fault_that_would_end_a_simulation() {
    assert_refused(delay(|cx| cx.exponential(-1.0)), ErrorKind::Model, "needs a rate of 0 or more");
    assert_refused(delay(|_| -1.0), ErrorKind::Model, "negative");
    assert_refused(
        delay(|_| NEVER).on_input(|_, cx| cx.fail("jammed")),
        ErrorKind::Model,
        "`subject`: jammed",
    );
}

#[test]
fn an_input_rate_that_is_not_a_rate() {
    for rate in [-1.0, f64::NAN, f64::INFINITY] {
        let error =
            Analysis::new(delay(|_| NEVER)).input(rate, |x| x.poke.send(())).chain().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongCall);
    }
}

#[test]
fn a_mean_of_what_no_phase_holds() {
    let analysis = || Analysis::new(SingleServerQueue::new(1.0, 2.0).capacity(2));
    let decomposed = analysis().synchronising("station.buffer.job", "station.server.done");
    for solution in [analysis().exact(), analysis().at(3.0), decomposed.decompose()] {
        let error = solution.unwrap().mean(|queue| queue.station.server.served() as f64);
        assert_eq!(error.unwrap_err().kind(), ErrorKind::IncompletePhase);
    }
}

#[test]
fn a_count_that_shows_only_in_a_far_state_or_late() {
    let queue =
        |rate, capacity| Analysis::new(SingleServerQueue::new(rate, 1.0).capacity(capacity));
    let lost = queue(2.0, 200).at(1000.0).unwrap().mean(|queue| queue.station.buffer.lost() as f64);
    let served = |queue: &SingleServerQueue| queue.station.server.served() >= 3000;
    let late = queue(0.5, 3).at(1e4).unwrap().probability(served);
    let passage = queue(0.5, 2).time_until(|queue| queue.station.server.served() >= 10_000);
    for error in [lost.unwrap_err(), late.unwrap_err(), passage.unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::IncompletePhase, "{error}");
    }
}
