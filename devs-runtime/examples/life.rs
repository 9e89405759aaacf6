//! Conway's Life, on a torus whose size is chosen at run time.
//!
//! The lesson: one coupling with `for` wires a whole grid, and Parallel DEVS makes a generation
//! simultaneous. Only cells that change have events, so a quiet region costs nothing.
//!
//! ```text
//! cells[i].change --> cells[j].change, for each of the eight j around i
//!
//! cargo run -p devs-runtime --example life -- WIDTH HEIGHT GENERATIONS
//! ```

use std::fmt;
use std::process::ExitCode;

use devs_runtime::prelude::*;

/// Sends 1 when it is born and -1 when it dies, and adds up what its neighbours send.
#[atomic(inputs(change: i8), outputs(change: i8))]
struct Cell {
    alive: bool,
    neighbours: i8,
    sigma: Time,
}

impl Cell {
    /// A seed is born at time 0, which is how its neighbours learn of it.
    fn new(seed: bool) -> Self {
        Self { alive: false, neighbours: 0, sigma: if seed { 0.0 } else { NEVER } }
    }

    fn plan(&mut self) {
        let will_live = self.neighbours == 3 || (self.alive && self.neighbours == 2);
        self.sigma = if will_live == self.alive { NEVER } else { 1.0 };
    }
}

#[atomic]
impl Atomic for Cell {
    fn time_advance(&self) -> Time {
        self.sigma
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.change.send(if self.alive { -1 } else { 1 });
    }

    fn internal(&mut self, _: &mut Context) {
        self.alive = !self.alive;
        self.plan();
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.neighbours += x.change.iter().sum::<i8>();
        self.plan();
    }
}

/// The cells, row by row. Generation `n` stands at time `n`.
#[coupled(couplings(cells[i].change -> cells[j].change for j in self.around(i)))]
struct Life {
    cells: Vec<Cell>,
    #[param]
    width: usize,
    #[param]
    height: usize,
}

impl Life {
    /// Each side must be 3 or more, so that eight other cells lie around each one.
    fn new(width: usize, height: usize, seed: impl Fn(usize, usize) -> bool) -> Self {
        let cells = (0..width * height).map(|i| Cell::new(seed(i % width, i / width))).collect();
        Self { cells, width, height }
    }

    fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        let (width, height) = (self.width, self.height);
        let beside = |at: usize, len: usize| [(at + len - 1) % len, at, (at + 1) % len];
        let columns = beside(cell % width, width);
        let rows = beside(cell / width, height).into_iter();
        rows.flat_map(move |y| columns.map(|x| y * width + x)).filter(move |&other| other != cell)
    }
}

impl fmt::Display for Life {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cells.chunks(self.width).try_for_each(|row| {
            let row: String = row.iter().map(|cell| if cell.alive { '#' } else { '.' }).collect();
            writeln!(f, "{row}")
        })
    }
}

/// It moves one cell down and to the right in four generations.
fn glider(x: usize, y: usize) -> bool {
    matches!((x, y), (1, 0) | (2, 1) | (0..=2, 2))
}

fn run(arguments: &[String]) -> Result<Life, Box<dyn std::error::Error>> {
    let numbers: Result<Vec<u16>, _> = arguments.iter().map(|text| text.parse()).collect();
    let [width, height, generations] = match numbers.as_deref() {
        Ok([]) => [24, 12, 20],
        Ok(&[width @ 3..=2000, height @ 3..=2000, generations]) => [width, height, generations],
        _ => {
            return Err("give a width and a height (3 to 2000) and generations (0 to 65535)".into());
        }
    };
    let mut sim = Simulation::builder(Life::new(width.into(), height.into(), glider)).build()?;
    sim.run_until(generations.into())?;
    Ok(sim.into_model())
}

fn main() -> ExitCode {
    match run(&Vec::from_iter(std::env::args().skip(1))) {
        Ok(life) => {
            print!("{life}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Life, Simulation, run};

    fn picture(arguments: &str) -> Option<String> {
        let arguments: Vec<String> = arguments.split(' ').map(String::from).collect();
        run(&arguments).ok().map(|life| life.to_string())
    }

    #[test]
    fn a_glider_moves_diagonally_and_comes_round_the_torus() {
        assert_eq!(picture("6 5 4").unwrap(), "......\n..#...\n...#..\n.###..\n......\n");
        assert_eq!(picture("6 5 120").unwrap(), ".#....\n..#...\n###...\n......\n......\n");
    }

    #[test]
    fn wrong_arguments_are_refused() {
        assert_eq!(["2 5 1", "5 5", "5 five 1"].map(picture), [None, None, None]);
    }

    /// The textbook method: count around every cell of a table.
    fn next_generation(rows: &[Vec<bool>]) -> Vec<Vec<bool>> {
        let (height, width) = (rows.len(), rows[0].len());
        let lives = |x: usize, y: usize| {
            let at =
                |k: usize| rows[(y + height + k / 3 - 1) % height][(x + width + k % 3 - 1) % width];
            let block = (0..9).filter(|&k| at(k)).count();
            block == 3 || (block == 4 && rows[y][x])
        };
        (0..height).map(|y| (0..width).map(|x| lives(x, y)).collect()).collect()
    }

    #[test]
    fn a_soup_follows_the_textbook_method_on_grids_of_several_sizes() {
        let soup = |x: usize, y: usize| (x * x * 7 + y * y * y + x * y) % 11 < 4;
        for (width, height) in [(3, 3), (17, 4), (31, 23)] {
            let builder = || Simulation::builder(Life::new(width, height, soup));
            let sims = [
                builder().build(),
                #[cfg(feature = "interpreter")]
                builder().build_interpreted(),
            ];
            for mut sim in sims.map(Result::unwrap) {
                let row = |y| (0..width).map(|x| soup(x, y)).collect();
                let mut rows: Vec<Vec<bool>> = (0..height).map(row).collect();
                for generation in 0..40 {
                    sim.run_until(generation.into()).unwrap();
                    let alive = sim.model().cells.iter().map(|cell| cell.alive);
                    assert!(alive.eq(rows.concat()), "generation {generation}:\n{}", sim.model());
                    rows = next_generation(&rows);
                }
            }
        }
    }
}
