//! The kanban system as a coupled model: four cells, and a transfer before and after the middle two.

use devs_runtime::Phase;
use devs_runtime::prelude::*;

/// Works on its parts, and tells whether it has a finished one and room for another.
#[atomic(inputs(put: (), take: ()), outputs(finished: bool, room: bool))]
#[derive(Clone)]
pub struct Cell {
    /// The parts in machining, in rework and finished.
    parts: [u8; 3],
    cards: u8,
    /// The rates of spoiling, finishing, reworking, entering from outside and leaving to outside.
    rates: [f64; 5],
    told: [bool; 2],
    timer: Timer,
}

impl Cell {
    /// Whether another part may come in.
    #[must_use]
    pub fn has_room(&self) -> bool {
        self.parts.iter().sum::<u8>() < self.cards
    }

    /// Whether a part waits to leave.
    #[must_use]
    pub fn has_finished(&self) -> bool {
        self.parts[2] > 0
    }

    fn status(&self) -> [bool; 2] {
        [self.has_finished(), self.has_room()]
    }

    fn present_rates(&self) -> [f64; 5] {
        let [machining, rework, finished] = self.parts.map(|count| count > 0);
        let possible = [machining, machining, rework, self.has_room(), finished];
        std::array::from_fn(|event| f64::from(possible[event]) * self.rates[event])
    }
}

impl Atomic for Cell {
    fn init(&mut self, cx: &mut Context) {
        let has_news = self.status() != self.told;
        self.timer.hold(if has_news {
            0.0
        } else {
            cx.exponential(self.present_rates().iter().sum())
        });
    }
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        let [finished, room] = self.status();
        y.finished.extend((finished != self.told[0]).then_some(finished));
        y.room.extend((room != self.told[1]).then_some(room));
    }
    fn internal(&mut self, cx: &mut Context) {
        if self.status() == self.told {
            let [x, y, z] = self.parts;
            self.parts = match cx.choose(&self.present_rates()) {
                0 => [x - 1, y + 1, z],
                1 => [x - 1, y, z + 1],
                2 => [x + 1, y - 1, z],
                3 => [x + 1, y, z],
                _ => [x, y, z - 1],
            };
        } else {
            self.told = self.status();
        }
        self.init(cx);
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.parts[0] += x.put.len() as u8;
        self.parts[2] -= x.take.len() as u8;
        self.init(cx);
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("parts", self.parts);
    }
}

/// Moves parts at its rate while three conditions hold.
#[atomic(inputs(condition: (usize, bool)), outputs(moved: ()))]
#[derive(Clone)]
struct Transfer {
    conditions: [bool; 3],
    rate: f64,
    timer: Timer,
}

impl Atomic for Transfer {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.moved.send(());
    }
    fn internal(&mut self, cx: &mut Context) {
        self.timer.hold(cx.exponential(if self.conditions == [true; 3] { self.rate } else { 0.0 }));
    }
    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        x.condition.into_iter().for_each(|(number, holds)| self.conditions[number] = holds);
        self.internal(cx);
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("conditions", self.conditions);
    }
}

/// The same chain as [`kanban`](super::kanban).
#[coupled(couplings(
    cells[i].finished(&holds) -> fork.condition((0, holds)) if i == 0,
    cells[i].room(&holds) -> fork.condition((i, holds)) if i == 1 || i == 2,
    fork.moved -> cells[0].take,
    fork.moved -> cells[i].put for i in 1..3,
    cells[i].finished(&holds) -> join.condition((i, holds)) if i == 1 || i == 2,
    cells[i].room(&holds) -> join.condition((0, holds)) if i == 3,
    join.moved -> cells[i].take for i in 1..3,
    join.moved -> cells[3].put,
))]
#[derive(Clone)]
pub struct Cells {
    /// From the entry to the exit.
    pub cells: [Cell; 4],
    fork: Transfer,
    join: Transfer,
}

impl Cells {
    /// The system, empty.
    #[must_use]
    pub fn new(cards: u8) -> Self {
        let rates = [
            [0.36, 0.84, 0.3, 1.0, 0.0],
            [0.42, 0.98, 0.3, 0.0, 0.0],
            [0.39, 0.91, 0.3, 0.0, 0.0],
            [0.33, 0.77, 0.3, 0.0, 0.9],
        ];
        let timer = Timer::default();
        let cell = |rates| Cell { parts: [0; 3], cards, rates, told: [false; 2], timer };
        let transfer = |rate| Transfer { conditions: [false; 3], rate, timer };
        Self { cells: rates.map(cell), fork: transfer(0.4), join: transfer(0.5) }
    }
}
