//! Life as a `Grid`, against an array of cells that is wired by hand and counts its neighbours.

use devs_benches::race::{Answer, Lap, heading, race, timed, wanted};
use devs_models::prelude::*;
use devs_runtime::Model;
use devs_runtime::rand::rngs::Xoshiro256PlusPlus;
use devs_runtime::rand::{RngExt, SeedableRng};

/// Tells its neighbours by how much their counts change.
#[atomic(inputs(step: i8), outputs(step: i8))]
struct Counter {
    alive: bool,
    neighbours: i8,
    flips: u64,
}

#[atomic]
impl Atomic for Counter {
    fn time_advance(&self) -> Time {
        let lives = self.neighbours == 3 || self.alive && self.neighbours == 2;
        if lives == self.alive { NEVER } else { 1.0 }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.step.send(if self.alive { -1 } else { 1 });
    }
    fn internal(&mut self, _: &mut Context) {
        (self.alive, self.flips) = (!self.alive, self.flips + 1);
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.neighbours += x.step.into_iter().sum::<i8>();
    }
}

#[coupled(couplings(cells[i].step -> cells[j].step for j in ring(i, self.size)))]
struct Wired {
    cells: Vec<Counter>,
    #[param]
    size: usize,
}

fn ring(cell: usize, size: usize) -> [usize; 8] {
    let sides = |at: usize| {
        [if at == 0 { size - 1 } else { at - 1 }, at, if at + 1 == size { 0 } else { at + 1 }]
    };
    let ([up, row, down], [left, column, right]) =
        (sides(cell / size).map(|row| row * size), sides(cell % size));
    let [a, b, c] = [left, column, right];
    [up + a, up + b, up + c, row + a, row + c, down + a, down + b, down + c]
}

/// Fifty generations, with the number of flips and of living cells.
fn lap<M: Model>(model: M, result: impl Fn(&M) -> (u64, usize)) -> Lap {
    let mut sim = Simulation::builder(model).build().unwrap();
    let ((), seconds) = timed(|| sim.run_until(50.0).unwrap());
    let (units, alive) = result(sim.model());
    Lap { seconds, answer: Answer { units, check: alive as f64 } }
}

fn wired(size: usize, soup: &[bool]) -> Lap {
    let counter = |cell: usize| {
        let neighbours = ring(cell, size).map(|other| i8::from(soup[other])).iter().sum();
        Counter { alive: soup[cell], neighbours, flips: 0 }
    };
    lap(Wired { cells: (0..soup.len()).map(counter).collect(), size }, |Wired { cells, .. }| {
        (cells.iter().map(|cell| cell.flips).sum(), cells.iter().filter(|cell| cell.alive).count())
    })
}

fn grid(size: usize, soup: &[bool]) -> Lap {
    let life = Grid::new(size, size, false, |cell, _| match cell.count(true) {
        2 => *cell.value(),
        alive => alive == 3,
    });
    let life = life.torus().with_each(|row, column| soup[row * size + column]);
    lap(life, |grid| (grid.changes(), grid.count(true)))
}

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "Life from a random start, per flip",
        &["cells", "wired array, ns", "`Grid`, ns", "ratio"],
    );
    for size in [100, 500] {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
        let soup = Vec::from_iter((0..size * size).map(|_| random.random_bool(0.35)));
        let [array, grid] = race(5, [&|| wired(size, &soup), &|| grid(size, &soup)]);
        println!(
            "| {size} by {size} | {:.0} | {:.0} | {:.2} |",
            array.nanoseconds_per_unit(),
            grid.nanoseconds_per_unit(),
            grid.over(&array)
        );
    }
}
