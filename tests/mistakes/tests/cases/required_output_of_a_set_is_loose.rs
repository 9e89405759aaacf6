use devs_mistakes::*;
use devs_runtime::prelude::*;

#[ports(inputs(job: Job), outputs(#[required] done: Job))]
pub struct Strict;

#[coupled(
    couplings(
        server.done -> system.job,
    ),
)]
pub struct Frame<M: Fits<Strict>> {
    server: Server,
    system: M, // wrong
}

fn main() {}
