//! The ways in which a model may keep its timers.

use devs_markov::{Analysis, ErrorKind};
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::rand_distr::{Gamma, Pareto, Weibull};
use devs_runtime::times::{Exponential, Sampled, TimeSource, Uniform};

use super::models::{Poked, Pool, Scripted};
use super::{assert_close, theory};

#[test]
fn a_timer_may_be_drawn_again_on_input() {
    // The M/M/inf queue, cut at 12, with one timer at the total rate.
    let redraw = |model: &mut Scripted, cx: &mut Context| {
        model.sigma = cx.exponential(0.5 * model.state as f64)
    };
    let model = Scripted::new(move |model, cx| {
        model.state = model.state.saturating_sub(1);
        redraw(model, cx);
    });
    let model = model.on_input(move |model, cx| {
        model.state = 12.min(model.state + 1);
        redraw(model, cx);
    });
    let held =
        Analysis::new(Poked::new(model)).exact().unwrap().mean(|model| model.subject.state as f64);
    assert_close(held.unwrap(), 2.0 * (1.0 - theory::erlang_b(12, 2.0)), 1e-13);
}

#[test]
fn a_timer_may_be_put_aside_and_resumed() {
    // Work at rate 3 is interrupted at rate 1, for no time or for a mean of 1/2.
    for (pause_rate, working) in [(f64::INFINITY, 1.0), (2.0, 2.0 / 3.0)] {
        let model = Scripted::new(|model, cx| {
            model.sigma = if model.state == 1 { model.hidden } else { cx.exponential(3.0) };
            model.state = 0;
        });
        let model = model.on_input(move |model, cx| {
            model.sigma -= model.elapsed;
            if model.state == 0 {
                (model.state, model.hidden, model.sigma) =
                    (1, model.sigma, cx.exponential(pause_rate));
            }
        });
        let solution = Analysis::new(Poked::new(model)).exact().unwrap();
        assert_close(solution.output_rate("subject.tick").unwrap(), (3.0 + 1.0) * working, 1e-13);
    }
}

/// Three lamps that each go on at rate 1 and off at their own rate.
#[atomic]
#[derive(Clone, Default)]
struct Lamps {
    on: [bool; 3],
    left: [Time; 3],
}

impl Atomic for Lamps {
    fn init(&mut self, cx: &mut Context) {
        self.left = [(); 3].map(|()| cx.exponential(1.0));
    }
    fn time_advance(&self) -> Time {
        self.left.into_iter().fold(NEVER, f64::min)
    }
    fn internal(&mut self, cx: &mut Context) {
        let elapsed = self.time_advance();
        for lamp in 0..3 {
            self.left[lamp] -= elapsed;
            if self.left[lamp] == 0.0 {
                self.on[lamp] ^= true;
                self.left[lamp] =
                    cx.exponential(if self.on[lamp] { 2.0 + lamp as f64 } else { 1.0 });
            }
        }
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("on", self.on).timer(self.left[0]).timer(self.left[1]).timer(self.left[2]);
    }
}

#[test]
fn listed_timers_race() {
    let solution = Analysis::new(Lamps::default()).exact().unwrap();
    let found = solution.probability(|lamps| lamps.on == [true, false, true]).unwrap();
    assert_close(found, 1.0 / 3.0 * (3.0 / 4.0) * (1.0 / 5.0), 1e-13);
}

/// A constant and two exponential stages, with a mean of 0.5.
#[derive(Clone)]
struct Stages;

impl TimeSource for Stages {
    fn draw(&mut self, cx: &mut Context) -> Time {
        0.1 + cx.exponential(10.0) + 0.3 * cx.exponential(1.0)
    }
}

#[test]
fn other_delays_can_be_assumed_exponential_with_their_mean() {
    fn check(service: impl TimeSource + Clone + 'static) {
        let model = SingleServerQueue::with_times(1.0 / 1.5, service).capacity(6);
        let solution = Analysis::new(model).assume_exponential().exact().unwrap();
        assert!(solution.is_approximate());
        let idle = solution.probability(|model| !model.station.server.is_busy()).unwrap();
        assert_close(idle, theory::birth_death(6, |_| 0.75)[0], 1e-12);
    }
    check(0.5);
    check(Uniform::new(0.2, 0.8));
    check(Stages);
    check(Exponential::new(2.0));

    let solution = Analysis::new(Pool::new(3.0, 0.7, 4, 4)).assume_exponential().exact().unwrap();
    assert_close(
        solution.probability(|pool| pool.buffer.is_full()).unwrap(),
        theory::erlang_b(4, 2.1),
        1e-9,
    );
    let exponential = SingleServerQueue::new(1.0, 2.0).capacity(3);
    assert!(!Analysis::new(exponential).assume_exponential().exact().unwrap().is_approximate());
}

#[test]
fn the_mean_of_a_sampled_delay_is_estimated() {
    fn analysis(source: impl TimeSource + Copy + 'static) -> Analysis<Scripted> {
        Analysis::new(Scripted::new(move |model, cx| model.sigma = { source }.draw(cx)))
    }
    let mean = |analysis: Analysis<Scripted>| {
        1.0 / analysis.assume_exponential().exact().unwrap().output_rate("tick").unwrap()
    };
    let weibull = Sampled(Weibull::new(3.0, 2.0).unwrap());
    assert_close(mean(analysis(weibull)), 1.5 * std::f64::consts::PI.sqrt(), 1e-6);
    // Four standard errors of 2^20 independent samples.
    assert_close(mean(analysis(Sampled(Gamma::new(4.0, 0.5).unwrap()))), 2.0, 0.002);

    assert_eq!(analysis(weibull).exact().unwrap_err().kind(), ErrorKind::NotExponential);
    let no_mean = analysis(Sampled(Pareto::new(1.0, 0.9).unwrap())).assume_exponential();
    assert!(no_mean.exact().unwrap_err().cause().contains("too heavy"));
}
