//! Conway's Life on a torus, with one generation in each unit of time.

use devs_lab::prelude::*;
use devs_models::prelude::*;

/// A picture with a word for each row, in which `#` is alive.
#[derive(Clone, Copy, PartialEq)]
struct Pattern(&'static str);

const R_PENTOMINO: Pattern = Pattern(".## ##. .#.");
const ACORN: Pattern = Pattern(".#..... ...#... ##..###");

#[derive(Parameters)]
struct Plan {
    /// Cells along each side.
    #[param(default = 640, min = 1, max = 30_000)]
    size: usize,
    /// What lives at the start.
    #[param(default = R_PENTOMINO, choices("r-pentomino" = R_PENTOMINO, "acorn" = ACORN))]
    pattern: Pattern,
}

fn life(plan: &Plan) -> Grid<bool> {
    let grid = Grid::new(plan.size, plan.size, false, |cell, _| match cell.count(true) {
        2 => *cell.value(),
        3 => true,
        _ => false,
    });
    grid.torus().with_pattern(plan.pattern.0, |character| character == '#')
}

fn main() -> ExitCode {
    Study::new("life-grid", 1103.0, life)
        .replications(1)
        .metric("alive", "Living cells at the end.", |run| run.count(true) as f64)
        .at_end("alive")
        .main()
}
