use devs_mistakes::*;
use devs_runtime::prelude::*;

#[one_of] // wrong
pub enum Machine {
    Lathe(Lathe),
}

#[coupled(couplings(server.done -> machine.job))]
pub struct Net {
    server: Server,
    machine: Machine,
}

fn main() {}
