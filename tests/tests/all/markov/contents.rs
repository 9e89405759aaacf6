//! What a phase leaves out: classes of job, counters, rare branches and the lengths of draws.

use std::fmt::Debug;

use devs_markov::{Analysis, ErrorKind, Solution};
use devs_models::blocks::{Buffer, Delay, Generator, Job, Router, Server};
use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use super::models::{Poked, Scripted};
use super::{assert_close, theory};

/// Two streams share a buffer and two servers, and then part by class.
#[coupled(couplings(
    reds.job(job) -> line.job((self.make)(true, job.created())),
    blues.job(job) -> line.job((self.make)(false, job.created())),
    line.job -> desk.job,
    desk.done(_) -> line.ready(()),
    desk.done(job) -> red.job(()) if (self.is_red)(job),
))]
#[derive(Clone)]
struct Shop<T: Clone + 'static> {
    reds: Generator,
    blues: Generator,
    line: Buffer<T>,
    desk: Delay<T>,
    red: Server<()>,
    #[param]
    make: fn(bool, Time) -> T,
    #[param]
    is_red: fn(&T) -> bool,
}

fn shop<T: Clone>(make: fn(bool, Time) -> T, is_red: fn(&T) -> bool) -> Analysis<Shop<T>> {
    let rate = Exponential::new;
    let shop = Shop {
        reds: Generator::new(rate(0.25)),
        blues: Generator::new(rate(0.75)),
        line: Buffer::new().servers(2).capacity(4),
        desk: Delay::new(rate(1.0)),
        red: Server::new(rate(1.0)),
        make,
        is_red,
    };
    Analysis::new(shop).synchronising("line.job", "desk.done").checked_events(4096)
}

#[test]
fn jobs_keep_their_class_where_it_decides_something() {
    #[derive(Clone)]
    enum Colour {
        Red,
        Blue,
    }
    #[derive(Clone, Debug)]
    struct Part {
        weight: f64,
        _made: Time,
    }
    fn check<T: Clone + 'static>(analysis: impl Fn() -> Analysis<Shop<T>>) {
        let served = 1.0 - theory::birth_death(4, |count| 1.0 / count.min(2.0))[4];
        for solution in [analysis().exact().unwrap(), analysis().decompose().unwrap()] {
            assert_close(solution.input_rate("red.job").unwrap(), 0.25 * served, 1e-9);
        }
    }
    let colour = |is_red, _| if is_red { Colour::Red } else { Colour::Blue };
    check(|| shop(colour, |job| matches!(job, Colour::Red)));
    check(|| shop(|is_red, time| Job::new(time).with_class(is_red.into()), |job| job.class() == 1));

    let part = |is_red, _made| Part { weight: if is_red { 1.5 } else { 2.5 }, _made };
    let parts = || shop(part, |part| part.weight < 2.0);
    check(|| parts().debug::<Part>());
    for error in [parts().exact().unwrap_err(), parts().decompose().unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::IncompletePhase);
        assert!(error.cause().contains("`Analysis::debug::<Part>()`"), "{error}");
    }
    // Where the class decides nothing, it makes no states.
    assert_eq!(shop(colour, |_| false).exact().unwrap().states(), 5);
}

#[test]
fn a_count_in_a_job_is_kept() {
    /// Each job is served three times, and one that finds the server busy is lost.
    #[coupled(couplings(
        source.job -> server.job(0),
        server.done(&visits) -> again.job(visits + 1) if visits < 2,
        again.job(r) -> server.job(r.job),
    ))]
    #[derive(Clone)]
    struct Rework {
        source: Generator<()>,
        server: Server<u8>,
        again: Router<u8, fn(&u8) -> usize>,
    }
    let rate = Exponential::new;
    let model = Rework {
        source: Generator::new(rate(1.0)),
        server: Server::new(rate(2.0)),
        again: Router::new(|_| 0),
    };
    let busy = Analysis::new(model).exact().unwrap().probability(|model| model.server.is_busy());
    assert_close(busy.unwrap(), theory::erlang_b(1, 1.5), 1e-13);
}

#[track_caller]
fn assert_incomplete<M>(outcome: Result<Solution<M>, devs_markov::Error>, words: &str)
where
    Solution<M>: Debug,
{
    let error = outcome.unwrap_err();
    assert!(error.kind() == ErrorKind::IncompletePhase && error.cause().contains(words), "{error}");
}

#[test]
fn a_serial_number_that_decides_is_refused() {
    #[coupled(couplings(source.job(&n) -> rare.job(n) if n % self.every == self.every - 1))]
    #[derive(Clone)]
    struct Sampled {
        source: Generator<u64>,
        rare: Server<u64>,
        #[param]
        every: u64,
    }
    #[coupled(couplings(source.job -> router.job, router.job(r) -> rare.job(r.job) if r.to == 1))]
    #[derive(Clone)]
    struct Routed {
        source: Generator<u64>,
        router: Router<u64, fn(&u64) -> usize>,
        rare: Server<u64>,
    }
    let (source, rare) =
        (Generator::new(Exponential::new(1.0)), Server::new(Exponential::new(1.0)));
    for every in [2, 2000, 1_000_000_007] {
        let analysis =
            || Analysis::new(Sampled { source: source.clone(), rare: rare.clone(), every });
        assert_incomplete(analysis().exact(), "decides by the number on `source.job`");
        assert_incomplete(analysis().decompose(), "decides by the number on `source.job`");
    }
    // No coupling shows this one, and it lies beyond the usual run.
    let router = Router::new((|&n| usize::from(n % 12_000 == 11_999)) as fn(&u64) -> usize);
    assert_incomplete(Analysis::new(Routed { source, router, rare }).exact(), "leaves out");
}

#[test]
fn a_count_in_no_phase_is_found_within_the_checked_events() {
    let model = Scripted::new(|model, cx| {
        model.hidden += 1.0;
        model.sigma = cx.exponential(if model.hidden % 10_000.0 == 0.0 { 1e-6 } else { 1.0 });
    });
    assert_incomplete(Analysis::new(model).exact(), "leaves out");
}

#[test]
fn a_rare_branch_is_followed_wherever_it_is() {
    // Deep in a long chain, one event in a billion leaves a mark that shows five events later.
    let model = Scripted::new(|model, cx| {
        let is_marked = model.state == 3000 && cx.bernoulli(1e-9);
        model.hidden = if is_marked { 5.0 } else { (model.hidden - 1.0).max(0.0) };
        model.state = if cx.bernoulli(0.5) { 0 } else { (model.state + 1).min(4000) };
        model.sigma = cx.exponential(if model.hidden == 1.0 { 1e-12 } else { 1.0 });
    });
    assert_incomplete(Analysis::new(model).exact(), "leaves out");
}

#[test]
fn a_delay_that_is_cut_off_gets_its_own_mean() {
    let analysis = |draw: fn(&mut Context) -> Time| {
        let model = Scripted::new(move |model, cx| model.sigma = draw(cx));
        Analysis::new(Poked::new(model)).checked_events(256)
    };
    let mean = |draw| {
        let solution = analysis(draw).assume_exponential().exact().unwrap();
        assert!(solution.is_approximate());
        1.0 / solution.output_rate("subject.tick").unwrap()
    };
    let kept = |cap: f64| -(-cap).exp_m1();
    assert_close(mean(|cx| cx.exponential(1.0).min(2.0)), kept(2.0), 1e-7);
    assert_close(mean(|cx| cx.exponential(0.01).min(500.0)), 100.0 * kept(5.0), 1e-7);
    assert_close(mean(|cx| 1.0 + cx.exponential(100.0).min(0.03)), 1.0 + 0.01 * kept(3.0), 1e-7);
    // Two stages of rate 1, cut off at c, have the mean 2 - (2 + c) e^-c.
    let two = 2.0 - 7.0 * (-5.0_f64).exp();
    assert_close(mean(|cx| (cx.exponential(1.0) + cx.exponential(1.0)).min(5.0)), two, 1e-3);
    // The normal loss function at 3 is 0.00038215.
    assert_close(mean(|cx| cx.normal(10.0, 1.0).min(13.0)), 10.0 - 0.00038215, 1e-7);
    assert_eq!(
        analysis(|cx| cx.exponential(1.0).min(2.0)).exact().unwrap_err().kind(),
        ErrorKind::NotExponential
    );

    let timeout = Scripted::new(|model, cx| {
        model.sigma = 2.0 * cx.exponential(1.0);
        model.state = usize::from(model.sigma > 12.0);
    });
    let error = Analysis::new(timeout).assume_exponential().exact().unwrap_err();
    assert!(error.cause().contains("decides nothing else"), "{error}");
}

#[test]
fn the_decomposition_tells_different_sizes_apart_however_many() {
    /// Sends its level, which goes round 0, 1, .., 39.
    #[atomic(outputs(level: f64))]
    #[derive(Clone)]
    struct Gauge(u8, Time);
    impl Atomic for Gauge {
        fn init(&mut self, cx: &mut Context) {
            self.1 = cx.exponential(1.0);
        }
        fn time_advance(&self) -> Time {
            self.1
        }
        fn output(&self, y: &mut Outputs<Self>) {
            y.level.send(self.0.into());
        }
        fn internal(&mut self, cx: &mut Context) {
            self.0 = (self.0 + 1) % 40;
            self.init(cx);
        }
        fn phase(&self, phase: &mut Phase) {
            phase.add("level", self.0);
        }
    }
    #[atomic(inputs(level: f64))]
    #[derive(Clone)]
    struct Alarm(bool);
    impl Atomic for Alarm {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            x.level.into_iter().for_each(|level| self.0 = level > 29.5);
        }
        fn phase(&self, phase: &mut Phase) {
            phase.add("on", self.0);
        }
    }
    #[coupled(couplings(gauge.level -> alarm.level))]
    #[derive(Clone)]
    struct Tank {
        gauge: Gauge,
        alarm: Alarm,
    }
    let solution = Analysis::new(Tank { gauge: Gauge(0, NEVER), alarm: Alarm(false) }).decompose();
    assert_close(solution.unwrap().probability(|tank| tank.alarm.0).unwrap(), 0.25, 1e-12);
}

#[test]
fn the_decomposition_shows_its_error_on_bursts() {
    #[coupled(couplings(
        switch.tick -> toggle.job,
        toggle.job(r) -> source.start(()) if r.to == 0,
        toggle.job(r) -> source.stop(()) if r.to == 1,
        source.job -> buffer.job,
        buffer.job -> server.job,
        server.done(_) -> buffer.ready(()),
    ))]
    #[derive(Clone)]
    struct Bursty {
        switch: Scripted,
        toggle: Router<(), devs_models::blocks::RoundRobin>,
        source: Generator,
        buffer: Buffer,
        server: Server,
    }
    let model = Bursty {
        switch: Scripted::new(|model, cx| model.sigma = cx.exponential(0.01)),
        toggle: Router::new(devs_models::blocks::RoundRobin::new(2)),
        source: Generator::new(Exponential::new(1.2)).stopped(),
        buffer: Buffer::new().capacity(20),
        server: Server::new(Exponential::new(1.0)),
    };
    let analysis = || Analysis::new(model.clone()).synchronising("buffer.job", "server.done");
    let (exact, decomposed) = (analysis().exact().unwrap(), analysis().decompose().unwrap());
    let [right, found] = [&exact, &decomposed].map(|own| own.phases("buffer").unwrap());
    let distance: f64 = right.iter().zip(&found).map(|(a, b)| (a.1 - b.1).abs() / 2.0).sum();
    assert!((decomposed.residual() - distance).abs() < 0.1 && distance > 0.2, "{decomposed:?}");
    assert!(decomposed.error().unwrap() > 0.9 * distance);
    assert!(
        decomposed.warnings()[0].contains("is off")
            && decomposed.warnings()[0].contains("`buffer`")
    );
    assert!(exact.warnings().is_empty() && exact.error().is_none());
}
