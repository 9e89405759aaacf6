use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        grid[..].done -> first.job,
    ),
)]
pub struct Net {
    first: Server,
    grid: Vec<Vec<Server>>, // wrong
}

fn main() {}
