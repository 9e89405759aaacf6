use devs_models::statistics::{Distribution, LevelDistribution, Tally, TimeAverage};

use super::assert_close;

fn summary(tally: &Tally) -> [f64; 6] {
    [tally.count() as f64, tally.sum(), tally.mean(), tally.variance(), tally.min(), tally.max()]
}

#[test]
fn a_tally_summarises_its_values() {
    let tally = Tally::from_iter([4.0, -2.0, 9.0, 1.0]);
    assert_eq!(summary(&tally), [4.0, 12.0, 3.0, 22.0, -2.0, 9.0]);
}

#[test]
fn what_too_few_values_leave_undefined_is_nan() {
    let none = summary(&Tally::default());
    assert_eq!(none[..2], [0.0, 0.0]);
    assert!(none[2..].iter().all(|value| value.is_nan()), "{none:?}");
    let one = Tally::from_iter([5.0]);
    assert_eq!((one.mean(), one.min(), one.max()), (5.0, 5.0, 5.0));
    assert!(one.variance().is_nan());
}

#[test]
fn a_large_mean_does_not_swamp_the_variance() {
    let tally: Tally = [4.0, 7.0, 13.0, 16.0].into_iter().map(|value| 1e12 + value).collect();
    assert_close(tally.variance(), 30.0);
}

#[test]
fn merged_tallies_equal_the_tally_of_all_values() {
    let values = [4.0, -2.0, 9.0, 1.0];
    for cut in 0..=values.len() {
        let (left, right) = values.split_at(cut);
        let parts = [left, right].map(|part| part.iter().copied().collect::<Tally>());
        assert_eq!(summary(&parts.iter().sum()), [4.0, 12.0, 3.0, 22.0, -2.0, 9.0]);
    }
}

#[test]
fn a_time_average_weighs_each_value_by_its_duration_since_the_reset() {
    let mut level = TimeAverage::new(-2.0, 3.0);
    assert_eq!(level.mean(-2.0), 3.0);
    level.set(0.0, 1.0);
    assert_eq!((level.integral(6.0), level.mean(6.0)), (12.0, 1.5));
    level.reset(6.0);
    level.set(7.0, 5.0);
    assert_eq!((level.value(), level.mean(10.0)), (5.0, 4.0));
}

/// Two passes, with the sums taken about the second value.
fn exact_variance(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().map(|value| value - values[1]).sum::<f64>() / count;
    values.iter().map(|value| (value - values[1] - mean).powi(2)).sum::<f64>() / (count - 1.0)
}

#[test]
fn a_variance_keeps_its_digits_whatever_the_first_value_and_however_it_is_merged() {
    let series: [fn(u32) -> f64; 4] = [
        |i| if i == 0 { 0.0 } else { 0.1 },
        |i| if i == 0 { 0.0 } else { 1000.1 + 0.002 * f64::from(i % 2) },
        |i| if i == 0 { 1e9 + 3.3 } else { 1e9 + 0.001 * f64::from(i % 7) },
        |i| if i < 3 { -7e5 } else { 0.3 },
    ];
    for value in series {
        let values = Vec::from_iter((0..200_000).map(value));
        let exact = exact_variance(&values);
        assert_close(values.iter().copied().collect::<Tally>().variance(), exact);
        for size in [1, 3, 150_000] {
            let parts =
                Vec::from_iter(values.chunks(size).map(|part| part.iter().copied().collect()));
            assert_close(parts.iter().sum::<Tally>().variance(), exact);
            assert_close(parts.iter().rev().sum::<Tally>().variance(), exact);
        }
    }
}

/// Result folders of the first release hold means that were summed about the first value.
#[test]
fn an_ordinary_mean_is_that_of_stored_results_to_the_bit() {
    // The first value is eight deviations from the mean.
    let value = |i: u32| if i == 0 { 2.9 } else { f64::from(i * 7919 % 1009) / 1009.0 };
    let offsets: f64 = (0..5000).map(|i| value(i) - 2.9).sum();
    assert_eq!(Tally::from_iter((0..5000).map(value)).mean(), 2.9 + offsets / 5000.0);
}

#[test]
fn one_nan_makes_every_summary_nan_wherever_it_comes() {
    for at in 0..4 {
        let mut values = [1.0, 9.0, 3.0, 5.0];
        values[at] = f64::NAN;
        let halves = [&values[..2], &values[2..]].map(|half| half.iter().copied());
        let merged = halves.clone().map(Tally::from_iter).iter().sum();
        for tally in [Tally::from_iter(values), merged] {
            assert_eq!(tally.count(), 4);
            assert!(summary(&tally)[1..].iter().all(|value| value.is_nan()), "{tally:?}");
        }
        let all: Distribution = halves.map(Distribution::from_iter).iter().sum();
        let results = [all.quantile(0.0), all.share_below(4.0), all.histogram(&[0.0, 4.0])[0]];
        assert!(all.weight() == 4.0 && results.iter().all(|value| value.is_nan()), "{results:?}");
    }
    let (mut average, mut levels) = (TimeAverage::default(), LevelDistribution::default());
    for (now, value) in [(1.0, f64::NAN), (1.0, 2.0)] {
        average.set(now, value);
        levels.set(now, value);
    }
    assert!(average.mean(3.0).is_nan() && levels.until(3.0).quantile(0.5).is_nan());
    average.reset(3.0);
    levels.reset(3.0);
    assert_eq!((average.mean(4.0), levels.until(4.0).quantile(0.5)), (2.0, 2.0));
}

#[test]
fn an_infinite_value_gives_an_infinite_mean_wherever_it_comes() {
    for values in [[f64::INFINITY, 1.0, 2.0], [1.0, f64::INFINITY, 2.0], [1.0, 2.0, f64::INFINITY]]
    {
        let merged = values.map(|value| Tally::from_iter([value])).iter().sum();
        for tally in [Tally::from_iter(values), merged] {
            assert_eq!(
                [tally.mean(), tally.min(), tally.max()],
                [f64::INFINITY, 1.0, f64::INFINITY]
            );
        }
        let all = Distribution::from_iter(values);
        assert_eq!((all.quantile(0.6), all.quantile(0.7)), (2.0, f64::INFINITY));
    }
}

#[test]
fn a_small_sample_has_its_exact_percentiles_and_shares() {
    let all: Distribution = (1..=100).rev().map(|i| 1e6 + 0.001 * f64::from(i)).collect();
    assert!(all.is_exact());
    for i in 1..=100 {
        let (value, share) = (1e6 + 0.001 * f64::from(i), f64::from(i) / 100.0);
        assert_eq!((all.quantile(share), all.share_at_most(value)), (value, share));
        assert_eq!(all.share_below(value), f64::from(i - 1) / 100.0);
    }
    let none = Distribution::default();
    assert!(none.quantile(0.5).is_nan() && none.share_below(1.0).is_nan());
}

#[test]
fn a_large_sample_keeps_the_stated_error_in_few_bins_also_when_merged() {
    let shapes: [fn(f64) -> f64; 4] = [
        |u| if u < 0.4 { 0.0 } else { -(1.0 - u).ln() },
        |u| (60.0 * u - 30.0).exp(),
        |u| (3.0 * u - 1.5).tan(),
        |u| 1e6 + u,
    ];
    for shape in shapes {
        let unit = |i: u32| (f64::from(i) * 0.618_033_988_749_895).fract();
        let mut values = Vec::from_iter((1..=30_000).map(|i| shape(unit(i))));
        let parts = [&values[..100], &values[100..20_000], &values[20_000..]];
        let merged: Distribution = parts.map(|part| part.iter().copied().collect()).iter().sum();
        let whole: Distribution = values.iter().copied().collect();
        values.sort_by(f64::total_cmp);
        let share = |limit: f64| values.partition_point(|&value| value <= limit) as f64 / 30_000.0;
        for all in [whole, merged] {
            assert!(!all.is_exact() && all.weight() == 30_000.0);
            for rank in [1, 30, 7_500, 12_000, 15_001, 28_500, 29_970, 30_000] {
                let (exact, found) = (values[rank - 1], all.quantile(rank as f64 / 30_000.0));
                let error = 0.008 * exact.abs();
                assert!((found - exact).abs() <= error, "{found} is not {exact}");
                let found = all.share_at_most(exact);
                assert!((share(exact - error)..=share(exact + error)).contains(&found));
                assert!((found - share(exact)).abs() < 0.001, "{found} at {exact}");
            }
            let text = serde_json::to_string(&all).unwrap();
            assert!(text.matches("between").count() <= 128 * 88);
            assert_eq!(serde_json::from_str::<Distribution>(&text).unwrap(), all);
        }
    }
}

#[test]
fn a_level_counts_for_as_long_as_it_holds_since_the_reset() {
    let mut level = LevelDistribution::new(-2.0, 3.0);
    level.set(0.0, 9.0);
    level.set(0.0, 1.0);
    assert_eq!([1.0, 3.0, 4.0].map(|limit| level.until(6.0).weight_below(limit)), [0.0, 6.0, 8.0]);
    level.reset(6.0);
    level.set(7.0, 5.0);
    assert_eq!(level.until(10.0).histogram(&[0.0, 1.0, 5.0, 6.0]), [0.0, 0.25, 0.75]);
}
