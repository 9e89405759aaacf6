//! A stock with waiting takers.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::{assert_close, assert_estimates, replicate};
use super::{benches, refusal, survives_snapshots_and_traces};

#[test]
fn a_small_taker_waits_behind_a_large_one_that_needs_all_at_once() {
    for mut bench in benches(Stock::new(5.0).capacity(10.0)) {
        bench.input(1.0, |x| x.take.extend([(8.0, 'a'), (1.0, 'b')])).unwrap();
        bench.input(2.0, |x| x.put.send(2.0)).unwrap().input(2.5, |x| x.check.send(())).unwrap();
        bench.input(3.0, |x| x.put.send(15.0)).unwrap().run_until(4.0).unwrap();
        assert_eq!(bench.sent(|y| &y.served), [(3.0, 'a'), (3.0, 'b')]);
        assert_eq!(bench.sent(|y| &y.level), [(2.5, 7.0)]);
        let stock = bench.model();
        assert_eq!((stock.level(), stock.spilled(), stock.wait().mean()), (10.0, 3.0, 2.0));
        assert_eq!((stock.mean_on_hand(4.0), stock.mean_shortage(4.0)), (27.0 / 4.0, 18.0 / 4.0));
    }
}

#[test]
fn a_backlog_is_served_in_parts_and_counts_against_the_level() {
    for mut bench in benches(Stock::new(5.0).capacity(6.0).backlogged()) {
        bench.input(1.0, |x| x.take.extend([(8.0, 'a'), (1.0, 'b')])).unwrap();
        bench.input(2.0, |x| x.put.send(3.0)).unwrap().input(2.5, |x| x.check.send(())).unwrap();
        bench.input(3.0, |x| x.fill.send(())).unwrap().run_until(4.0).unwrap();
        assert_eq!(bench.sent(|y| &y.served), [(2.0, 'a'), (3.0, 'b')]);
        assert_eq!(bench.sent(|y| &y.level), [(2.5, -1.0)]);
        let stock = bench.model();
        assert_eq!((stock.level(), stock.deliveries().sum()), (6.0, 10.0));
        assert_eq!((stock.mean_on_hand(4.0), stock.mean_shortage(4.0)), (11.0 / 4.0, 5.0 / 4.0));
    }
}

#[test]
fn within_a_step_deliveries_come_first_and_the_check_last() {
    for mut bench in benches(Stock::new(1.0).capacity(10.0)) {
        let all = |x: &mut Inputs<Stock<()>>| {
            x.check.extend([(), ()]);
            x.take.send((4.0, ()));
            x.fill.send(());
            x.put.send(2.0);
        };
        assert_eq!(bench.input(1.0, all).unwrap().run().unwrap().sent(|y| &y.level), [(1.0, 6.0)]);
        assert_eq!((bench.model().deliveries().max(), bench.model().spilled()), (7.0, 0.0));
    }
}

#[test]
fn rounding_keeps_no_taker_waiting_and_gives_nothing_away() {
    for (level, needs, waiting) in [(0.3, [0.1; 3], 0), (1e15, [1e15 - 1.0, 1.0, 1.0], 1)] {
        let mut sim = Simulation::builder(Stock::new(level)).build().unwrap();
        sim.inject(|x| x.take.extend(needs.map(|need| (need, ())))).unwrap();
        assert_eq!((sim.model().waiting(), sim.model().level()), (waiting, 0.0));
    }
}

/// Each demand orders one item anew. Demands are turned away while `room` orders are open.
#[coupled(couplings(
    demand.job -> gate.job,
    gate.job(&job) -> stock.take((1.0, job)),
    gate.job -> supplier.job,
    supplier.done -> stock.put(1.0),
    supplier.done -> gate.ready(()),
))]
#[derive(Clone, Serialize, Deserialize)]
struct BaseStock {
    demand: Arrivals,
    gate: Buffer,
    stock: Stock,
    supplier: Delay,
}

fn base_stock(room: usize) -> BaseStock {
    BaseStock {
        demand: Arrivals::poisson(2.0),
        gate: Buffer::new().servers(room).capacity(room),
        stock: Stock::new(2.0).backlogged(),
        supplier: Delay::new(Exponential::new(1.0)),
    }
}

#[test]
fn a_base_stock_has_a_poisson_number_of_open_orders() {
    // By Palm's theorem, 2 p(0) + p(1) are on hand, and as the mean order equals the base, the
    // backlog is the same.
    let (runs, on_hand) = (replicate(&base_stock(100), 1_000.0), 4.0 * (-2.0_f64).exp());
    assert_estimates(&runs, on_hand, |shop| shop.stock.mean_on_hand(1_000.0));
    assert_estimates(&runs, on_hand, |shop| shop.stock.mean_shortage(1_000.0));
    assert_estimates(&runs, on_hand / 2.0, |shop| shop.stock.wait().mean());
    assert_estimates(&runs, 1_800.0, |shop| shop.stock.deliveries().sum());
    survives_snapshots_and_traces(&base_stock(100), 50.0);

    // With at most 3 orders, the weights are 1, 2, 2 and 4/3.
    let solution = Analysis::new(base_stock(3)).exact().unwrap();
    assert_close(solution.mean(|shop| shop.stock.level()).unwrap(), 8.0 / 19.0);
}

#[test]
fn mistakes_are_named() {
    assert!(refusal(Stock::<()>::new(-1.0)).starts_with("the first level must be finite"));
    assert!(refusal(Stock::<()>::new(3.0).capacity(2.0)).starts_with("the capacity 2 cannot"));
    let cause = |stock: Stock<()>, input: fn(&mut Inputs<Stock<()>>)| {
        Simulation::builder(stock).build().unwrap().inject(input).unwrap_err().cause().to_owned()
    };
    assert!(cause(Stock::full(5.0), |x| x.take.send((6.0, ()))).starts_with("a taker needs 6"));
    assert!(cause(Stock::new(5.0), |x| x.take.send((f64::NAN, ()))).ends_with("is NaN"));
    assert!(cause(Stock::new(5.0), |x| x.put.send(-1.0)).ends_with("is -1"));
    assert!(cause(Stock::new(5.0), |x| x.fill.send(())).starts_with("`fill` needs"));
}
