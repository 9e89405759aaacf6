//! DEVStone in xdevs, with the counts of the library's.

use std::cell::Cell;

use devs_benches::race::{Answer, Lap, timed};
use devs_runtime::{NEVER, Time};
use xdevs_std::modeling::Coupled;
use xdevs_std::simulation::Simulator;

use super::{Rules, add, run};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Li,
    Hi,
    Ho,
    HoMod,
}

thread_local! {
    /// Atomic models, internal transitions, and external transitions plus messages.
    static COUNTS: Cell<[u64; 3]> = Cell::default();
}

struct Stone {
    sigma: Time,
    internals: u64,
    externals: u64,
    events: u64,
}

impl Rules<u32> for Stone {
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self) -> u32 {
        1
    }
    fn internal(&mut self) {
        self.internals += 1;
        self.sigma = NEVER;
    }
    fn external<'a>(&mut self, _: Time, x: impl Fn(usize) -> &'a [u32]) {
        self.externals += 1;
        self.events += x(0).len() as u64;
        self.sigma = 0.0;
    }
    fn stop(&self) {
        let [atomics, internals, rest] = COUNTS.get();
        COUNTS.set([atomics + 1, internals + self.internals, rest + self.externals + self.events]);
    }
}

/// Sends the first message, at time 0.
struct Seed(Time);

impl Rules<u32> for Seed {
    fn time_advance(&self) -> Time {
        self.0
    }
    fn output(&self) -> u32 {
        0
    }
    fn internal(&mut self) {
        self.0 = NEVER;
    }
    fn external<'a>(&mut self, _: Time, _: impl Fn(usize) -> &'a [u32]) {}
}

/// The set-up and the run, counted as in the library's workload.
pub fn devstone(kind: Kind, width: usize, depth: usize) -> [Lap; 2] {
    let (mut top, set_up) = timed(|| {
        let mut top = Coupled::new("top");
        let model = (1..depth).fold(innermost(kind), |inner, _| enclosed(kind, inner, width - 1));
        top.add_component(Box::new(model));
        add(&mut top, "seed", Seed(0.0));
        for input in inputs(kind) {
            top.add_ic("seed", "out", "inner", input);
        }
        top.start(0.0);
        top
    });
    let seconds = run(&mut top, 0.0);
    let [atomics, internals, rest] = COUNTS.take();
    [
        Lap { seconds: set_up, answer: Answer { units: atomics, check: 0.0 } },
        Lap { seconds, answer: Answer { units: internals, check: rest as f64 } },
    ]
}

fn inputs(kind: Kind) -> &'static [&'static str] {
    if matches!(kind, Kind::Li | Kind::Hi) { &["in1"] } else { &["in1", "in2"] }
}

fn level(kind: Kind) -> Coupled {
    let mut level = Coupled::new("inner");
    for input in inputs(kind) {
        level.add_in_port::<u32>(input);
    }
    level.add_out_port::<u32>("out1");
    if kind == Kind::Ho {
        level.add_out_port::<u32>("out2");
    }
    level
}

fn add_row(level: &mut Coupled, row: usize, length: usize) -> Vec<String> {
    let names: Vec<String> = (0..length).map(|at| format!("{row}.{at}")).collect();
    for name in &names {
        add(level, name, Stone { sigma: NEVER, internals: 0, externals: 0, events: 0 });
    }
    names
}

fn innermost(kind: Kind) -> Coupled {
    let mut level = level(kind);
    let core = &add_row(&mut level, 0, 1)[0];
    level.add_eic("in1", core, "in");
    level.add_eoc(core, "out", "out1");
    level
}

fn enclosed(kind: Kind, inner: Coupled, length: usize) -> Coupled {
    let mut level = level(kind);
    level.add_component(Box::new(inner));
    level.add_eic("in1", "inner", "in1");
    level.add_eoc("inner", "out1", "out1");
    let row = add_row(&mut level, 0, length);
    for name in &row {
        level.add_eic(inputs(kind)[inputs(kind).len() - 1], name, "in");
    }
    if matches!(kind, Kind::Hi | Kind::Ho) {
        for pair in row.windows(2) {
            level.add_ic(&pair[0], "out", &pair[1], "in");
        }
    }
    if kind == Kind::Ho {
        level.add_eic("in1", "inner", "in2");
        row.iter().for_each(|name| level.add_eoc(name, "out", "out2"));
    }
    if kind == Kind::HoMod {
        row.iter().for_each(|name| level.add_ic(name, "out", "inner", "in2"));
        add_triangle(&mut level, row);
    }
    level
}

fn add_triangle(level: &mut Coupled, mut above: Vec<String>) {
    let longest = above.len();
    for number in 0..longest {
        let row = add_row(level, number + 1, longest - number);
        level.add_eic("in2", &row[0], "in");
        for (at, name) in row.iter().enumerate() {
            let fed = if number == 0 { &above[..] } else { &above[at + 1..=at + 1] };
            fed.iter().for_each(|to| level.add_ic(name, "out", to, "in"));
        }
        above = row;
    }
}
