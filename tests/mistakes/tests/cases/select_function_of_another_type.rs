use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    select = pick, // wrong
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn pick(_: &[Imminent]) -> usize {
    0
}

fn main() {}
