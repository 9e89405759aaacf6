use std::fmt::Debug;

use devs_models::devstone::{DevStone, Hi, Ho, HoMod, Li};

use super::on_both_engines;

/// Checks the atomics, transitions of each kind and events, given the row length and the number
/// of levels that have rows.
fn check<M: DevStone + Clone + Debug>(expected: impl Fn(u64, u64) -> [u64; 3]) {
    for (width, depth) in [(1, 1), (1, 4), (4, 1), (2, 2), (2, 5), (3, 3), (7, 4), (5, 9), (70, 2)]
    {
        let model = on_both_engines(M::new(width, depth), |sim| {
            sim.inject(M::stimulate).unwrap();
            sim.run().unwrap();
        });
        let counts = model.counts();
        let [atomics, transitions, events] = expected(width as u64 - 1, depth as u64 - 1);
        assert_eq!(
            [counts.atomics, counts.internals, counts.externals, counts.events],
            [atomics, transitions, transitions, events],
            "width {width}, depth {depth}"
        );
    }
}

fn chained(row: u64, levels: u64) -> [u64; 3] {
    let transitions = row * (row + 1) / 2 * levels + 1;
    [row * levels + 1, transitions, transitions]
}

#[test]
fn li_fires_each_atomic_once() {
    check::<Li>(|row, levels| [row * levels + 1; 3]);
}

#[test]
fn hi_and_ho_fire_each_atomic_as_often_as_its_place_in_the_chain() {
    check::<Hi>(chained);
    check::<Ho>(chained);
}

#[test]
fn homod_gives_the_counts_of_other_engines() {
    check::<HoMod>(|w, d| {
        if d == 0 {
            return [1; 3];
        }
        let (t, s) = (w * (w + 1) / 2, d + w * d * (d - 1) / 2);
        let events = 1 + 2 * w + 2 * w * w * (s - 1) + s * (w * w + t - w);
        [(w + t) * d + 1, 1 + d * w * w + s * (w + t), events]
    });
}
