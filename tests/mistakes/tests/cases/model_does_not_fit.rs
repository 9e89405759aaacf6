use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(couplings(server.done -> system.job))]
pub struct Frame<M: Fits<Stage>> {
    server: Server,
    system: M,
}

fn main() {
    let server = Server { busy: false };
    let _frame = Frame { server, system: Shop }; // wrong
}
