//! Conway's Life on a torus, wired by hand: a cell that changes tells its eight neighbours.

use std::hint::black_box;

use devs_runtime::prelude::*;
use devs_runtime::rand::RngExt;

use crate::race::{Answer, Lap, timed};
use crate::samplers::node_streams;
use crate::workloads::Engine;

#[atomic(inputs(change: i8), outputs(change: i8))]
struct Cell {
    is_alive: bool,
    living_neighbours: i8,
    flips: u64,
}

#[atomic]
impl Cell {
    fn is_due(&self) -> bool {
        let will_live = self.living_neighbours == 3 || self.is_alive && self.living_neighbours == 2;
        will_live != self.is_alive
    }

    fn change(&self) -> i8 {
        if self.is_alive { -1 } else { 1 }
    }

    fn flip(&mut self) {
        self.is_alive = !self.is_alive;
        self.flips += 1;
    }
}

#[atomic]
impl Atomic for Cell {
    fn time_advance(&self) -> Time {
        if self.is_due() { 1.0 } else { NEVER }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.change.send(self.change());
    }

    fn internal(&mut self, _: &mut Context) {
        self.flip();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        for change in x.change {
            self.living_neighbours += change;
        }
    }
}

#[coupled(couplings(cells[i].change -> cells[j].change for j in neighbours(i, self.side)))]
struct Life {
    cells: Vec<Cell>,
    #[param]
    side: usize,
}

#[inline]
fn neighbours(index: usize, side: usize) -> [usize; 8] {
    let before = |at| if at == 0 { side - 1 } else { at - 1 };
    let after = |at| if at + 1 == side { 0 } else { at + 1 };
    let (row, column) = (index / side, index % side);
    let (above, own, below) = (before(row) * side, row * side, after(row) * side);
    let (left, right) = (before(column), after(column));
    [
        above + left,
        above + column,
        above + right,
        own + left,
        own + right,
        below + left,
        below + column,
        below + right,
    ]
}

/// A random start, with 35% of the cells alive.
fn soup(side: usize) -> Vec<Cell> {
    let mut stream = node_streams(1).remove(0);
    let alive = Vec::from_iter((0..black_box(side) * side).map(|_| stream.random_bool(0.35)));
    let cell = |index| Cell {
        is_alive: alive[index],
        living_neighbours: neighbours(index, side).iter().map(|&at| i8::from(alive[at])).sum(),
        flips: 0,
    };
    (0..alive.len()).map(cell).collect()
}

fn answer(cells: &[Cell]) -> Answer {
    let check = cells.iter().filter(|cell| cell.is_alive).count() as f64;
    Answer { units: cells.iter().map(|cell| cell.flips).sum(), check }
}

/// The model, counted in changes of cells.
#[must_use]
pub fn run(engine: Engine, side: usize, generations: u32) -> Lap {
    engine.lap(Life { cells: soup(side), side }, generations.into(), |life| answer(&life.cells))
}

/// A list of the cells that change, and a bit for each cell that a change has touched.
#[must_use]
pub fn by_hand(side: usize, generations: u32) -> Lap {
    let mut cells = soup(side);
    let mut due = Vec::from_iter((0..cells.len()).filter(|&index| cells[index].is_due()));
    let mut touched = vec![0_u64; cells.len().div_ceil(64)];
    let ((), seconds) = timed(|| {
        for _ in 0..generations {
            for index in due.drain(..) {
                let change = cells[index].change();
                cells[index].flip();
                touched[index / 64] |= 1 << (index % 64);
                for neighbour in neighbours(index, side) {
                    cells[neighbour].living_neighbours += change;
                    touched[neighbour / 64] |= 1 << (neighbour % 64);
                }
            }
            for (word, bits) in touched.iter_mut().enumerate() {
                while *bits != 0 {
                    let index = 64 * word + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    if cells[index].is_due() {
                        due.push(index);
                    }
                }
            }
        }
    });
    Lap { seconds, answer: answer(&cells) }
}
