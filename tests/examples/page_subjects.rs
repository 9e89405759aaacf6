//! The studies on which the browser tests in `devs-lab/web/tests` try the pages. With their fixed
//! times, what the pages must show can be worked out by hand.

use std::fmt;
use std::process::ExitCode;

use devs_lab::{Lab, Parameters, Study};
use devs_models::blocks::{Grid, GridCell};
use devs_runtime::prelude::*;

#[path = "../tests/all/tools/shop.rs"]
#[allow(dead_code)]
mod shop;

#[path = "../tests/all/tools/hotel.rs"]
mod hotel;

/// Would run a script, load an image or end a comment, if any page took it for markup.
const HOSTILE: &str = "</script><!--<script><img src=x onerror=\"document.title='hacked'\">&amp;'";

#[derive(Clone)]
struct Hostile;

impl fmt::Debug for Hostile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HOSTILE)
    }
}

/// Speaks at times 1, 2 and so on, and fails at time 3.
#[atomic(inputs(word: Hostile), outputs(word: Hostile))]
struct Heckler;

impl Atomic for Heckler {
    fn time_advance(&self) -> Time {
        1.0
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.word.send(Hostile);
    }
    fn internal(&mut self, cx: &mut Context) {
        if cx.now() == 3.0 {
            cx.fail(HOSTILE);
        }
    }
    fn describe(&self, state: &mut StateView) {
        state.field(HOSTILE, Hostile).field("__proto__", 1);
    }
}

#[coupled(outputs(word: Hostile), couplings(heckler.word -> word if !"</script>".is_empty()))]
struct Stage {
    heckler: Heckler,
}

/// The rows and columns of a glider in the top left corner.
const GLIDER: [(usize, usize); 5] = [(0, 1), (1, 2), (2, 0), (2, 1), (2, 2)];

/// A cell of Conway's Life, which tells its neighbours of each change.
#[atomic(inputs(change: i8), outputs(change: i8))]
#[derive(Debug)]
struct Cell {
    alive: bool,
    neighbours: i8,
    wait: Time,
}

impl Cell {
    fn plan(&mut self) {
        let will_live = self.neighbours == 3 || (self.alive && self.neighbours == 2);
        self.wait = if will_live == self.alive { NEVER } else { 1.0 };
    }
}

impl Atomic for Cell {
    fn time_advance(&self) -> Time {
        self.wait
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

#[coupled(couplings(cells[i].change -> cells[j].change for j in self.around(i)))]
struct Life {
    cells: Vec<Cell>,
    #[param]
    width: usize,
}

impl Life {
    /// The glider is born at time 0.
    fn new(&Torus { width, height }: &Torus) -> Self {
        let cell = |i| {
            let is_seed = GLIDER.contains(&(i / width, i % width));
            Cell { alive: false, neighbours: 0, wait: if is_seed { 0.0 } else { NEVER } }
        };
        Self { cells: (0..width * height).map(cell).collect(), width }
    }

    fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        let (width, height) = (self.width, self.cells.len() / self.width);
        let (x, y) = (cell % width + width - 1, cell / width + height - 1);
        let others = (0..9).filter(|&k| k != 4);
        others.map(move |k| (y + k / 3) % height * width + (x + k % 3) % width)
    }
}

/// Has no `Debug`, like its `case`. It strikes at times 1, 2 and so on.
#[atomic]
struct Clock {
    strikes: u32,
    case: Heckler,
}

impl Atomic for Clock {
    fn time_advance(&self) -> Time {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.strikes += 1;
    }
}

#[atomic]
enum Lamp {
    Off,
    On { watts: u32 },
}

impl Atomic for Lamp {
    fn time_advance(&self) -> Time {
        if matches!(self, Self::Off) { 1.5 } else { NEVER }
    }
    fn internal(&mut self, _: &mut Context) {
        *self = Self::On { watts: 40 };
    }
}

#[coupled]
struct Room {
    clock: Clock,
    lamp: Lamp,
}

#[derive(Parameters)]
struct Torus {
    /// The number of columns.
    #[param(default = 8, min = 3)]
    width: usize,
    /// The number of rows.
    #[param(default = 8, min = 3)]
    height: usize,
}

#[derive(Parameters)]
struct Labelled {
    /// Any text.
    #[param(default = String::new())]
    label: String,
    /// Any number.
    #[param(default = 0.0)]
    x: f64,
    /// Any number.
    #[param(default = 0.0)]
    y: f64,
}

fn main() -> ExitCode {
    let shop = Study::new("shop", 20.0, |_: &Labelled| shop::regular())
        .metric("sent", "Jobs sent.", |run| run.model().source.sent.into())
        .metric("product", "x times y.", |run| run.parameters().x * run.parameters().y)
        .curve("sent", "Jobs sent so far.", 2.0, |run| run.model().source.sent.into())
        .histogram("x", "The one value x.", 0.0..4.0, 4, |run, limit| {
            f64::from(run.parameters().x < limit)
        });
    let hostile = Study::new("hostile", 5.0, |_: &Labelled| Stage { heckler: Heckler })
        .about(HOSTILE)
        .metric(HOSTILE, HOSTILE, |_| 1.0)
        .metric("undefined", "Never a number.", |_| f64::NAN);
    let grid = Study::new("grid", 12.0, |p: &Torus| {
        let rule = |cell: &mut GridCell<bool>, _: &mut Context| match cell.count(true) {
            2 => *cell.value(),
            alive => alive == 3,
        };
        let grid = Grid::new(p.height, p.width, false, rule).torus();
        GLIDER.into_iter().fold(grid, |grid, (row, column)| grid.with(row, column, true))
    });
    let hotel = Study::new("hotel", 7.0, |_: &Labelled| hotel::hotel());
    let room = |_: &()| Room { clock: Clock { strikes: 0, case: Heckler }, lamp: Lamp::Off };
    Lab::new()
        .add(Study::new("room", 3.0, room))
        .add(shop)
        .add(hotel)
        .add(grid)
        .add(hostile)
        .add(Study::new("life", 12.0, Life::new))
        .main()
}
