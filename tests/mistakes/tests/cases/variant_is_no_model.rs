use devs_mistakes::*;
use devs_runtime::prelude::*;

#[one_of(ports = Stage)]
pub enum Machine {
    Lathe(Lathe),
    Job(Job), // wrong
}

#[coupled(couplings(server.done -> machine.job))]
pub struct Net {
    server: Server,
    machine: Machine,
}

fn main() {}
