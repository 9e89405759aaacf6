use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(ports(Stage))] // wrong
pub struct Machine;

impl Atomic for Machine {
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        let _ = x.job.len();
    }
}

#[coupled(couplings(server.done -> machine.job))]
pub struct Net {
    server: Server,
    machine: Machine,
}

fn main() {}
