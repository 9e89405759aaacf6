use devs_models::statistics::{Tally, TimeAverage};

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
