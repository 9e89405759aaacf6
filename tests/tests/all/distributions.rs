//! The built-in draws follow their distributions, by Pearson's chi-squared test.

use std::f64::consts::TAU;

use devs_runtime::prelude::*;
use devs_runtime::rand_distr::Weibull;
use devs_runtime::times::{Exponential, Sampled, TimeSource, Uniform};

#[atomic]
struct Sampler {
    count: usize,
    draw: fn(&mut Context) -> f64,
    drawn: Vec<f64>,
}

impl Atomic for Sampler {
    fn init(&mut self, cx: &mut Context) {
        self.drawn = (0..self.count).map(|_| (self.draw)(cx)).collect();
    }
}

fn sample(count: usize, draw: fn(&mut Context) -> f64) -> Vec<f64> {
    let sampler = Sampler { count, draw, drawn: Vec::new() };
    Simulation::builder(sampler).seed(2024).build().unwrap().into_model().drawn
}

/// How far the counts are from those expected, as a standard normal number (Wilson and Hilferty).
fn misfit(bins: impl Iterator<Item = usize>, chances: &[f64]) -> f64 {
    let mut counts = vec![0.0; chances.len()];
    bins.for_each(|bin| counts[bin] += 1.0);
    let total: f64 = counts.iter().sum();
    let terms = counts.iter().zip(chances).map(|(n, p)| (n - total * p).powi(2) / (total * p));
    let freedom = (chances.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    ((terms.sum::<f64>() / freedom).cbrt() - 1.0 + variance) / variance.sqrt()
}

/// Over bins of equal chance.
fn misfit_to(sample: &[f64], bins: usize, cumulative: impl Fn(f64) -> f64) -> f64 {
    let bin = |&x: &f64| (cumulative(x) * bins as f64) as usize;
    misfit(sample.iter().map(bin), &vec![1.0 / bins as f64; bins])
}

#[track_caller]
fn assert_fits(misfit: f64) {
    assert!(misfit.abs() < 4.0, "{misfit} standard deviations off");
}

fn exponential(rate: f64) -> impl Fn(f64) -> f64 {
    move |x| 1.0 - (-rate * x).exp()
}

/// By the series 1/2 + density(z) (z + z^3/3 + z^5/15 + ..).
fn standard_normal(z: f64) -> f64 {
    let (mut sum, mut term, mut odd) = (0.0, z, 1.0);
    while sum + term != sum {
        sum += term;
        odd += 2.0;
        term *= z * z / odd;
    }
    0.5 + sum * (-z * z / 2.0).exp() / TAU.sqrt()
}

#[test]
fn exponential_draws_fit_in_the_body_and_in_the_tail() {
    let drawn = sample(4_000_000, |cx| cx.exponential(1.0));
    // More bins than the ziggurat has layers, so that a fault at their edges would show.
    assert_fits(misfit_to(&drawn, 2000, exponential(1.0)));

    // Beyond its base the ziggurat draws in another way. The excess is exponential again.
    for start in [4.0, 7.697_117, 9.0] {
        let excess: Vec<f64> = drawn.iter().map(|x| x - start).filter(|&x| x > 0.0).collect();
        let expected = drawn.len() as f64 * f64::exp(-start);
        assert_fits((excess.len() as f64 - expected) / expected.sqrt());
        assert_fits(misfit_to(&excess, 20, exponential(1.0)));
    }
}

#[test]
fn the_test_rejects_a_rate_that_is_three_per_cent_off() {
    let drawn = sample(200_000, |cx| cx.exponential(2.5));
    assert_fits(misfit_to(&drawn, 20, exponential(2.5)));
    assert!(misfit_to(&drawn, 20, exponential(2.575)) > 4.0);
}

#[test]
fn uniform_draws_fit() {
    let drawn = sample(200_000, |cx| cx.uniform(-2.0, 6.0));
    assert_fits(misfit_to(&drawn, 200, |x| (x + 2.0) / 8.0));
}

#[test]
fn successive_draws_are_independent() {
    let drawn = sample(200_000, |cx| cx.exponential(1.0));
    let tenth = |x: f64| (exponential(1.0)(x) * 10.0) as usize;
    assert_fits(misfit(drawn.chunks(2).map(|xy| tenth(xy[0]) * 10 + tenth(xy[1])), &[0.01; 100]));
}

#[test]
fn normal_draws_fit_in_the_body_and_in_the_tails() {
    let drawn = sample(400_000, |cx| cx.normal(3.0, 0.5));
    let scores: Vec<f64> = drawn.iter().map(|x| (x - 3.0) / 0.5).collect();
    assert_fits(misfit_to(&scores, 200, standard_normal));
    let expected = 0.002_699_796 * scores.len() as f64;
    let beyond_three = scores.iter().filter(|z| z.abs() > 3.0).count() as f64;
    assert_fits((beyond_three - expected) / expected.sqrt());
}

#[test]
fn bernoulli_and_choose_fit() {
    let flips = sample(100_000, |cx| f64::from(cx.bernoulli(0.3)));
    assert_fits(misfit(flips.iter().map(|&flip| flip as usize), &[0.7, 0.3]));

    let choices = sample(100_000, |cx| cx.choose(&[1.0, 6.0, 0.5, 2.5, 0.0]) as f64);
    assert_fits(misfit(choices.iter().map(|&choice| choice as usize), &[0.1, 0.6, 0.05, 0.25]));
}

#[test]
fn sources_of_times_fit() {
    let drawn = sample(50_000, |cx| Exponential::with_mean(4.0).draw(cx));
    assert_fits(misfit_to(&drawn, 50, exponential(0.25)));
    let drawn = sample(50_000, |cx| Uniform::new(2.0, 3.0).draw(cx));
    assert_fits(misfit_to(&drawn, 50, |x| x - 2.0));
    let drawn = sample(50_000, |cx| Sampled(Weibull::new(2.0, 1.5).unwrap()).draw(cx));
    assert_fits(misfit_to(&drawn, 50, |x| 1.0 - (-(x / 2.0).powf(1.5)).exp()));
}
