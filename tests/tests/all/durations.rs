//! The sources of durations follow their distribution functions, are saved, and refuse bad
//! parameters.

use devs_runtime::ErrorKind;
use devs_runtime::prelude::*;
use devs_runtime::times::{
    Empirical, Erlang, Exponential, Gamma, LogNormal, Sampled, TimeSource, Triangular,
    TruncatedNormal, Uniform, Weibull, WholeNumbers,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::engines::fault;

/// Draws once in each unit of time.
#[atomic]
#[derive(Serialize, Deserialize)]
struct Drawer<S> {
    source: S,
    checks_first: bool,
    drawn: Vec<Time>,
}

impl<S: TimeSource> Atomic for Drawer<S> {
    fn init(&mut self, cx: &mut Context) {
        if self.checks_first {
            self.source.check_parameters(cx);
        }
    }
    fn time_advance(&self) -> Time {
        1.0
    }
    fn internal(&mut self, cx: &mut Context) {
        self.drawn.push(self.source.draw(cx));
    }
}

/// Draws from a source that has been through a snapshot, and compares with `cumulative` at 41
/// points from `low` to `high`. By Kolmogorov's bound a right source fails once in a million.
fn follows<S>(source: S, [low, high]: [f64; 2], cumulative: impl Fn(f64) -> f64)
where
    S: TimeSource + Serialize + DeserializeOwned,
{
    const DRAWS: f64 = 30_000.0;
    let drawer = Drawer { source, checks_first: true, drawn: Vec::new() };
    let saved = Simulation::builder(drawer).build().unwrap().snapshot().unwrap();
    let mut sim = saved.restore::<Drawer<S>>().unwrap();
    sim.run_until(DRAWS).unwrap();
    let mut drawn = sim.into_model().drawn;
    drawn.sort_by(f64::total_cmp);
    assert!(drawn[0] >= low, "{} is below {low}", drawn[0]);
    for time in (0..=40).map(|step| low + (high - low) * f64::from(step) / 40.0) {
        let share = drawn.partition_point(|&value| value <= time) as f64 / DRAWS;
        let expected = cumulative(time);
        assert!((share - expected).abs() < 2.7 / DRAWS.sqrt(), "{share} for {expected} at {time}");
    }
}

/// The distribution function of a density that is known up to a factor, by the midpoint rule.
fn integral(density: impl Fn(f64) -> f64, [low, high]: [f64; 2]) -> impl Fn(f64) -> f64 {
    move |time| {
        let up_to = |end: f64| {
            let step = (end - low) / 2000.0;
            (0..2000).map(|i| density(low + (f64::from(i) + 0.5) * step) * step).sum::<f64>()
        };
        if time > low { up_to(time) / up_to(high) } else { 0.0 }
    }
}

#[test]
fn the_continuous_families_have_their_textbook_forms() {
    follows(Triangular::new(1.0, 2.0, 5.0), [1.0, 5.0], |t| {
        if t < 2.0 { (t - 1.0).powi(2) / 4.0 } else { 1.0 - (5.0 - t).powi(2) / 12.0 }
    });
    follows(Triangular::new(3.0, 3.0, 3.0), [3.0, 3.0], |_| 1.0);
    let three_stages = |t: f64| 1.0 - (-2.0 * t).exp() * (1.0 + 2.0 * t + 2.0 * t * t);
    follows(Erlang::new(3, 2.0), [0.0, 5.0], three_stages);
    follows(Erlang::with_mean(3, 1.5), [0.0, 5.0], three_stages);
    follows(Gamma::with_mean(1.5, 0.75_f64.sqrt()), [0.0, 5.0], three_stages);
    let density = |t: f64| t.powf(1.5) * (-t / 2.0).exp();
    follows(Gamma::new(2.5, 2.0), [0.0, 20.0], integral(density, [0.0, 60.0]));
    let wear = |t: f64| 1.0 - (-(t / 2.8).powf(1.5)).exp();
    follows(Weibull::new(2.8, 1.5), [0.0, 9.0], wear);
    follows(Sampled(devs_runtime::rand_distr::Weibull::new(2.8, 1.5).unwrap()), [0.0, 9.0], wear);

    let lognormal = integral(|t| (-2.0 * (t.ln() - 1.0).powi(2)).exp() / t, [0.0, 40.0]);
    follows(LogNormal::from_logarithm(1.0, 0.5), [0.0, 10.0], &lognormal);
    let mean = 1.125_f64.exp();
    follows(LogNormal::with_mean(mean, mean * 0.25_f64.exp_m1().sqrt()), [0.0, 10.0], &lognormal);
}

#[test]
fn shape_one_is_exponential() {
    let exponential = |t: f64| 1.0 - (-t / 4.0).exp();
    follows(Erlang::new(1, 0.25), [0.0, 16.0], exponential);
    follows(Gamma::new(1.0, 4.0), [0.0, 16.0], exponential);
    follows(Weibull::new(4.0, 1.0), [0.0, 16.0], exponential);
}

#[test]
fn a_truncated_normal_is_right_in_the_middle_and_far_out_in_either_tail() {
    let ranges = [[0.0, 30.0], [9.9, 11.8], [11.0, 13.0], [13.0, 17.0], [50.0, 51.0], [1.0, 6.0]];
    for range @ [low, high] in ranges {
        let normal = integral(|t| (-(t - 10.0).powi(2) / 8.0).exp(), range);
        follows(TruncatedNormal::new(10.0, 2.0).between(low, high), range, normal);
    }
    let normal = integral(|t| (-(t - 1.0).powi(2) / 8.0).exp(), [0.0, 20.0]);
    follows(TruncatedNormal::new(1.0, 2.0), [0.0, 8.0], normal);
    follows(TruncatedNormal::new(3.0, 0.0), [3.0, 3.0], |_| 1.0);
    follows(TruncatedNormal::new(-1.0, 1e-300), [0.0, 0.0], |_| 1.0);
}

#[test]
fn lists_give_each_value_its_share() {
    follows(WholeNumbers::new(3, 7), [3.0, 7.0], |t| (t.floor() - 2.0) / 5.0);
    follows(Empirical::new([4.0, 1.0, 3.0, 2.0]), [1.0, 4.0], |t| t.floor() / 4.0);
    let table = Empirical::weighted([(0.5, 0.0), (1.0, 3.0), (2.0, 0.0), (3.0, 1.0)]);
    follows(table, [1.0, 3.0], |t| if t < 3.0 { 0.75 } else { 1.0 });
    follows(Empirical::interpolated([6.0, 1.0, 2.0]), [1.0, 6.0], |t| {
        if t < 2.0 { (t - 1.0) / 2.0 } else { 0.5 + (t - 2.0) / 8.0 }
    });
    follows(Empirical::interpolated([2.0]), [2.0, 2.0], |_| 1.0);
}

#[test]
fn bad_parameters_are_refused_at_the_start_or_at_the_first_draw() {
    fn refusal<S: TimeSource + Clone>(source: &S, checks_first: bool) -> (Time, String) {
        let source = || Box::new(source.clone());
        let drawer = || Drawer { source: source(), checks_first, drawn: Vec::new() };
        let error = fault(|| Simulation::builder(drawer()));
        assert_eq!(error.kind(), ErrorKind::Distribution);
        (error.time(), error.cause().to_owned())
    }
    macro_rules! refused {
        ($($source:expr => $given:literal,)*) => {$(
            let (time, cause) = refusal(&$source, true);
            assert!(time == 0.0 && cause.ends_with($given), "{cause}");
            assert_eq!(refusal(&$source, false), (1.0, cause));
        )*};
    }
    refused! {
        Exponential::new(-1.0) => "-1.0",
        Triangular::new(1.0, 5.0, 2.0) => "1.0, 5.0, 2.0",
        Triangular::new(-1.0, 0.0, 2.0) => "-1.0, 0.0, 2.0",
        Triangular::new(1.0, f64::NAN, 2.0) => "1.0, NaN, 2.0",
        LogNormal::with_mean(0.0, 1.0) => "0.0, 1.0",
        LogNormal::with_mean(2.0, -1.0) => "2.0, -1.0",
        Erlang::new(0, 1.0) => "0.0, 1.0",
        Erlang::new(1, -1.0) => "1.0, -1.0",
        Gamma::with_mean(2.0, -1.0) => "-4.0, 0.5",
        Weibull::new(NEVER, 2.0) => "inf, 2.0",
        TruncatedNormal::new(1.0, -2.0) => "1.0, -2.0, 0.0, inf",
        TruncatedNormal::new(-1.0, 0.0) => "-1.0, 0.0, 0.0, inf",
        TruncatedNormal::new(1.0, 1.0).between(3.0, 2.0) => "3.0, 2.0",
        WholeNumbers::new(5, 4) => "5.0, 4.0",
        Empirical::new([]) => "none",
        Empirical::weighted([(1.0, 1.0), (2.0, -1.0)]) => "2.0, -1.0",
        Empirical::interpolated([1.0, f64::NAN]) => "NaN",
    }
    assert_eq!(refusal(&-2.0, true).0, 0.0);
    assert_eq!(refusal(&Uniform::new(-1.0, 1.0), true).0, 0.0);
}
