//! Grids, against a plain loop over all cells, against theory, and by hand.

use devs_markov::Analysis;
use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

use super::resources::{benches, refusal, survives_snapshots_and_traces};
use super::{assert_close, assert_estimates, replicate};
use crate::engines::{both, fault};

/// Weighs each neighbour differently, and comes to rest in places.
fn mix(own: u8, around: impl Iterator<Item = u8>) -> u8 {
    let sum: usize = around.zip(1..).map(|(value, weight)| usize::from(value) * weight).sum();
    if sum.is_multiple_of(3) { (sum % 4) as u8 } else { own }
}

#[test]
fn every_shape_agrees_with_a_loop_over_all_cells() {
    let lopsided = vec![(0, 1), (-2, 0), (1, -3)];
    let cross = vec![(-1, 0), (0, -1), (0, 1), (1, 0)];
    let square = Vec::from_iter((0..25).filter(|&n| n != 12).map(|n| (n / 5 - 2, n % 5 - 2)));
    let neighbourhoods = [
        (Neighbourhood::of(lopsided.clone()), lopsided),
        (Neighbourhood::von_neumann(1), cross),
        (Neighbourhood::moore(2), square),
    ];
    for (neighbourhood, offsets) in neighbourhoods {
        for (rows, columns) in [(9_i32, 14_i32), (1, 70), (2, 1)] {
            for (torus, border) in [(false, None), (true, None), (false, Some(2))] {
                let first = |row: usize, column: usize| ((row * 7 + column * column) % 4) as u8;
                let rule = |cell: &mut GridCell<u8>, _: &mut Context| {
                    mix(*cell.value(), cell.neighbours().copied())
                };
                let grid = Grid::new(rows as usize, columns as usize, 0, rule).with_each(first);
                let grid = grid.neighbourhood(neighbourhood.clone());
                let grid = if torus { grid.torus() } else { grid };
                let grid = border.into_iter().fold(grid, Grid::border);

                let mut cells = grid.values().to_vec();
                for _ in 0..12 {
                    let at = |row: i32, column: i32| {
                        let (r, c) = (row.rem_euclid(rows), column.rem_euclid(columns));
                        let inside = torus || (r, c) == (row, column);
                        inside.then(|| cells[(r * columns + c) as usize]).or(border)
                    };
                    let next = |n: i32| {
                        let around =
                            offsets.iter().map(|(r, c)| (n / columns + r, n % columns + c));
                        mix(cells[n as usize], around.filter_map(|(r, c)| at(r, c)))
                    };
                    cells = (0..rows * columns).map(next).collect();
                }
                for mut sim in both(|| grid.clone()).chain(both(|| grid.clone().clocked())) {
                    sim.run_until(12.0).unwrap();
                    assert_eq!(sim.model().values(), cells, "{rows} by {columns}, {offsets:?}");
                }
            }
        }
    }
}

/// The right cell follows the left one, which only inputs change.
fn wire() -> Grid<u8> {
    Grid::new(1, 2, 0, |cell, _| *cell.at(0, -1).unwrap_or(cell.value())).delay(2.0)
}

#[test]
fn a_transport_delay_passes_a_short_pulse_and_an_inertial_one_swallows_it() {
    let passed = [(3.0, 1), (4.0, 0), (7.0, 2), (9.0, 3)];
    for (grid, expected) in [(wire(), &passed[..]), (wire().inertial(), &passed[2..])] {
        for mut bench in benches(grid) {
            // The last input comes just as the one before takes effect, and so does not cancel it.
            for (time, value) in [(1.0, 1), (2.0, 0), (5.0, 2), (7.0, 3)] {
                bench.input(time, |x| x.set.send((0, 0, value))).unwrap();
            }
            let sent = bench.run().unwrap().sent(|y| &y.changed);
            assert!(sent.into_iter().eq(expected.iter().map(|&(time, v)| (time, (0, 1, v)))));
            assert_eq!(bench.model().changes(), expected.len() as u64);
        }
    }
}

#[test]
fn a_change_that_is_overtaken_is_put_right() {
    let rises_slowly = Grid::new(1, 2, 0, |cell, _| {
        let next = *cell.at(0, -1).unwrap_or(cell.value());
        cell.delay(if next == 1 { 5.0 } else { 1.0 });
        next
    });
    for mut bench in benches(rises_slowly) {
        bench.input(0.0, |x| x.set.send((0, 0, 1))).unwrap();
        bench.input(1.0, |x| x.set.send((0, 0, 0))).unwrap();
        let sent = bench.run().unwrap().sent(|y| &y.changed);
        assert_eq!(sent, [(5.0, (0, 1, 1)), (6.0, (0, 1, 0))]);
    }
}

#[test]
fn a_clocked_grid_takes_its_chance_at_every_step() {
    let decay = Grid::new(10, 10, true, |cell, cx| *cell.value() && cx.bernoulli(0.9));
    let runs = replicate(&decay.delay(0.5).clocked(), 5.0);
    assert_estimates(&runs, 100.0 * 0.9_f64.powi(10), |grid| grid.count(true) as f64);
    let after_warm_up = 100.0 * (0.9 - 0.9_f64.powi(10));
    assert_estimates(&runs, after_warm_up, |grid| grid.changes() as f64);
}

/// A cell falls ill at rate 1, and 2 more for each ill neighbour. It recovers at rate 1.
#[derive(Clone, Serialize, Deserialize)]
struct Contact;

impl Rule<bool> for Contact {
    fn next_value(&self, cell: &mut GridCell<bool>, cx: &mut Context) -> bool {
        let rate = if *cell.value() { 1.0 } else { 1.0 + 2.0 * cell.count(true) as f64 };
        cell.cancel_pending();
        cell.delay(cx.exponential(rate));
        !cell.value()
    }
}

#[test]
fn exponential_delays_make_a_markov_chain() {
    // No, one and two ill cells have the weights 1, 2 and 3.
    let pair = Grid::with_rule(1, 2, false, Contact);
    let solution = Analysis::new(pair.clone()).exact().unwrap();
    assert_close(solution.mean(|grid| grid.count(true) as f64).unwrap(), 8.0 / 6.0);
    assert_estimates(&replicate(&pair, 200.0), 180.0 * 16.0 / 6.0, |grid| grid.changes() as f64);
    survives_snapshots_and_traces(&Grid::with_rule(4, 5, false, Contact).torus(), 10.0);

    let blinking = Grid::new(1, 1, false, |cell, _| !cell.value());
    assert_eq!(Analysis::new(blinking).exact().unwrap_err().path(), Some(""));
}

#[test]
fn mistakes_are_named() {
    let still = |rows, columns| Grid::new(rows, columns, 0.0, |cell, _| *cell.value());
    assert!(refusal(still(0, 3)).ends_with("is to have 0 by 3"));
    assert!(refusal(still(usize::MAX, 2)).starts_with("a grid needs from 1 to"));
    assert!(refusal(still(2, 3).with(0, 3, 1.0)).ends_with("no cell in row 0 and column 3"));
    assert!(refusal(still(2, 3).with_pattern("####", |_| 1.0)).contains("1 by 4 does not fit"));
    assert!(refusal(still(2, 3).delay(-1.0)).ends_with("but is -1"));
    assert!(refusal(still(2, 3).delay(0.0).clocked()).ends_with("a delay above 0"));
    assert_eq!(refusal(still(2, 3).with(1, 2, f64::NAN)), "the rule gives NaN for the cell (1, 2)");
    let stray = wire().neighbourhood(Neighbourhood::of([(0, 1)]));
    assert!(fault(|| Simulation::builder(stray.clone())).cause().contains("the cell at (0, -1)"));

    let mut sim = Simulation::builder(wire()).build().unwrap();
    assert!(sim.snapshot().unwrap_err().to_string().contains("`Grid::with_rule`"));
    assert!(
        sim.inject(|x| x.set.send((1, 0, 1))).unwrap_err().cause().contains("no cell in row 1")
    );
}
