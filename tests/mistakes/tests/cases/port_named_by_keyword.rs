use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(inputs(in: Job), couplings(r#in -> server.job))] // wrong
pub struct Net {
    server: Server,
}

fn main() {}
