//! Each component's random stream, and the values of the named draws.
//!
//! The pinned numbers come from tests/oracles/streams.py, which shares no code with the runtime.

use std::collections::HashSet;

use devs_runtime::prelude::*;
use devs_runtime::rand::Rng;
use devs_runtime::{Composed, Model};

use crate::documented_stream::DocumentedStream;
use crate::engines::{ENGINES, both_from};

/// Draws one value at the start, and one at each whole time after it.
#[atomic]
#[derive(Clone)]
struct Sampler<T> {
    draw: fn(&mut Context) -> T,
    values: Vec<T>,
}

impl<T> Atomic for Sampler<T> {
    fn init(&mut self, cx: &mut Context) {
        self.internal(cx);
    }
    fn time_advance(&self) -> Time {
        1.0
    }
    fn internal(&mut self, cx: &mut Context) {
        self.values.push((self.draw)(cx));
    }
}

fn words() -> Sampler<u64> {
    Sampler { draw: |cx| cx.rng().next_u64(), values: Vec::new() }
}

/// The model from each engine, once each sampler has `count` values.
fn sampled<M: Model>(
    model: impl Fn() -> M,
    (seed, replication): (u64, u64),
    count: u32,
) -> impl Iterator<Item = M> {
    let builder = move || Simulation::builder(model()).seed(seed).replication(replication);
    both_from(builder).map(move |mut sim| {
        sim.run_before(count.into()).unwrap();
        sim.into_model()
    })
}

fn draws<T>(draw: fn(&mut Context) -> T, count: u32) -> impl Iterator<Item = Vec<T>> {
    let sampler = move || Sampler { draw, values: Vec::new() };
    sampled(sampler, (7, 3), count).map(|sampler| sampler.values)
}

#[coupled]
struct Station {
    sender: Sampler<u64>,
    r#type: Sampler<u64>,
}

#[coupled]
struct Network {
    sender: Sampler<u64>,
    stations: Vec<Station>,
}

fn station() -> Station {
    Station { sender: words(), r#type: words() }
}

fn network() -> Network {
    Network { sender: words(), stations: (0..3).map(|_| station()).collect() }
}

#[test]
fn the_roots_stream_is_pinned() {
    for (run, first) in [
        ((0, 0), [0x8591_a91b_25f4_ae30, 0x6d87_99da_89ad_fa33]),
        ((7, 0), [0x6caa_57da_70a0_8106, 0x4e71_05e7_544c_3fbf]),
        ((0, 7), [0x96f6_af46_5da4_fd65, 0xbd95_3838_d43e_9a8c]),
        ((u64::MAX, u64::MAX), [0x9f68_118b_008a_7cf5, 0xc666_ebd0_62a4_8951]),
    ] {
        for root in sampled(words, run, 2) {
            assert_eq!(root.values, first);
        }
    }
    for sim in both_from(|| Simulation::builder(words())) {
        assert_eq!(sim.model().values, [0x8591_a91b_25f4_ae30], "both defaults are 0");
    }
}

#[test]
fn the_stream_of_a_path_is_pinned() {
    for Network { sender, stations } in sampled(network, (7, 3), 2) {
        assert_eq!(sender.values, [0x22c6_b5a3_4354_19ea, 0xd4fe_a46a_7026_3cdc]);
        assert_eq!(stations[0].sender.values, [0x31da_b201_6458_b648, 0x2d3f_6b1b_f56d_df82]);
        assert_eq!(stations[2].sender.values, [0x3940_7b8c_42de_a24f, 0xe97c_8f84_ca5b_c328]);
        assert_eq!(stations[2].r#type.values, [0xa197_860c_5f1e_4474, 0x7939_a38c_bc3f_2e22]);
    }
}

/// The last value shows that the rare branches of a sampler used as many words as they should.
#[test]
fn the_named_draws_are_pinned() {
    /// The first two of 50,000 values, the last, and the sum.
    fn check(draw: fn(&mut Context) -> f64, pinned: [f64; 4]) {
        for values in draws(draw, 50_000) {
            let found = [values[0], values[1], values[49_999], values.iter().sum()];
            // The two programs round their ziggurat tables differently.
            let close = |(a, b): (&f64, f64)| (a - b).abs() <= 1e-11 * b.abs();
            assert!(found.iter().zip(pinned).all(close), "{found:?} is not {pinned:?}");
        }
    }
    check(
        |cx| cx.exponential(4.0),
        [0.055034269394944546, 0.2058445784897359, 0.29437689643021625, 12541.257638132378],
    );
    check(
        |cx| cx.uniform(2.0, 5.0),
        [2.589069314495992, 2.5111040224459518, 2.6296971355937355, 174674.64461023218],
    );
    check(
        |cx| cx.normal(10.0, 2.0),
        [8.528963874540725, 6.277957196201589, 7.797904713023131, 499619.77508841205],
    );
    check(|cx| cx.bernoulli(0.3).into(), [1.0, 1.0, 1.0, 15179.0]);
    check(|cx| cx.choose(&[1.0, 0.0, 2.0, 3.0]) as f64, [2.0, 2.0, 2.0, 107841.0]);
}

#[test]
fn exponential_draws_follow_their_distribution_into_the_tail() {
    let mut values = draws(|cx| cx.exponential(4.0), 200_000).next().unwrap();
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    let gap = |(rank, x): (usize, &f64)| (1.0 - (-4.0 * x).exp() - rank as f64 / count).abs();
    let widest = values.iter().enumerate().map(gap).fold(0.0, f64::max);
    assert!(widest * count.sqrt() < 1.95, "Kolmogorov's test fails at the 0.1% level");
    // Beyond the ziggurat's base: 200,000 e^-8 = 67, with a deviation of 8.2.
    let far = values.iter().filter(|&&x| x > 2.0).count();
    assert!(far.abs_diff(67) < 30, "{far}");
}

#[test]
fn parameters_at_the_edge_of_their_range_give_the_certain_value() {
    let certain = |cx: &mut Context| {
        let times = [0.0, -0.0, f64::INFINITY].map(|rate| cx.exponential(rate));
        let numbers = [cx.uniform(2.0, 2.0), cx.uniform(2.0, 2_f64.next_up()), cx.normal(2.0, 0.0)];
        (times, numbers, [cx.bernoulli(0.0), cx.bernoulli(1.0)], cx.choose(&[0.0, 5e-324, 0.0]))
    };
    for values in draws(certain, 100) {
        assert_eq!(values, [([NEVER, NEVER, 0.0], [2.0; 3], [false, true], 1); 100]);
    }
}

#[test]
fn rate_zero_draws_nothing() {
    for values in draws(|cx| (cx.exponential(0.0), cx.rng().next_u64()), 1) {
        assert_eq!(values, [(NEVER, DocumentedStream::new(7, 3, "").word())]);
    }
}

#[test]
fn only_the_path_decides_and_not_order_neighbours_wrappers_or_formalism() {
    #[coupled(select(stations))]
    struct Rebuilt {
        added: Sampler<u64>,
        stations: [Option<Composed<Station>>; 4],
        sender: Box<Sampler<u64>>,
    }
    let rebuilt = || Rebuilt {
        added: words(),
        stations: [false, false, true, true].map(|some| some.then(|| Composed::new(station()))),
        sender: Box::new(words()),
    };
    for (old, new) in sampled(network, (7, 3), 20).zip(sampled(rebuilt, (7, 3), 20)) {
        assert_eq!(old.sender.values, new.sender.values);
        assert_eq!(old.stations[2].sender.values, new.stations[2].as_ref().unwrap().sender.values);
    }
}

/// Among 64-bit words, one that occurs twice shows an overlap, at whatever offset.
#[test]
fn streams_do_not_overlap_between_seeds_replications_or_components() {
    let runs = (0..8).flat_map(|seed| (0..8).map(move |replication| (seed, replication)));
    let mut seen = [HashSet::new(), HashSet::new()];
    for run in runs.chain([(1 << 32, 0), (0, 1 << 32), (u64::MAX, 0), (0, u64::MAX)]) {
        for (network, seen) in sampled(network, run, 100).zip(&mut seen) {
            let samplers = network.stations.into_iter().flat_map(|one| [one.sender, one.r#type]);
            seen.extend(samplers.chain([network.sender]).flat_map(|sampler| sampler.values));
        }
    }
    assert_eq!(seen.map(|seen| seen.len()), [68 * 7 * 100; 2]);
}

#[test]
fn results_depend_on_no_address_hash_order_or_thread() {
    #[atomic(inputs(news: u64), outputs(news: u64))]
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Gossip {
        digest: u64,
        sigma: Time,
    }
    impl Atomic for Gossip {
        fn time_advance(&self) -> Time {
            self.sigma
        }
        fn output(&self, y: &mut Outputs<Self>) {
            y.news.send(self.digest);
        }
        fn internal(&mut self, cx: &mut Context) {
            self.sigma = cx.choose(&[1.0; 3]) as Time;
            self.digest ^= cx.rng().next_u64();
        }
        fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
            self.sigma -= elapsed;
            self.digest = x.news.iter().fold(self.digest, |sum, news| sum.rotate_left(7) ^ news);
        }
    }
    #[coupled(couplings(people[..].news -> people[..].news))]
    #[allow(clippy::vec_box, reason = "the boxes give each component an address of its own")]
    struct Village {
        people: Vec<Box<Gossip>>,
    }
    let village = |arrange: fn(&mut [Box<Gossip>])| {
        let mut people = vec![Box::default(); 30];
        people.sort_by_key(|person| &raw const **person);
        arrange(&mut people);
        Simulation::builder(Village { people })
    };
    let arrangements: [fn(&mut [Box<Gossip>]); 3] =
        [|_| {}, |people| people.reverse(), |people| people.rotate_left(11)];
    let mut results = Vec::new();
    for (engine, arrange) in ENGINES.into_iter().flat_map(|one| arrangements.map(|by| (one, by))) {
        let mut sim = engine.build(village(arrange)).unwrap();
        sim.run_until(5.0).unwrap();
        let elsewhere = std::thread::spawn(move || sim.run_until(10.0).map(|()| sim.into_model()));
        results.push(elsewhere.join().unwrap().unwrap().people);
    }
    assert!(results.iter().all(|people| *people == results[0]));
    assert_eq!(results[0].iter().map(|person| person.digest).collect::<HashSet<_>>().len(), 30);
}
