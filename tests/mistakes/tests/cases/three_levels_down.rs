use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    inputs(job: Job),
    outputs(done: Job),
    couplings(
        job -> frist.job, // wrong
        first.don -> second.job, // wrong
        first.done -> counter.count, // wrong
        second.job -> first.job, // wrong
        second.done -> second.job, // wrong
        second.done -> row.job, // wrong
        row[..].done -> done if self.first.busy, // wrong
    ),
    select(second, second), // wrong
)]
pub struct Cell {
    first: Server,
    second: Server,
    row: Vec<Server>,
    counter: Counter,
    template: Job, // wrong
}

#[coupled(inputs(job: Job), outputs(done: Job), couplings(job -> cells[..].job, cells[..].done -> done))]
pub struct Line {
    cells: Vec<Cell>,
}

#[coupled(inputs(job: Job), couplings(job -> line.job))]
pub struct Plant {
    line: Option<Box<Line>>,
}

#[coupled(couplings(server.done -> plant.job))]
pub struct Net {
    server: Server,
    plant: Plant,
}

pub fn run(net: Net) {
    Simulation::builder(net).build().unwrap().run().unwrap();
}

fn main() {}
