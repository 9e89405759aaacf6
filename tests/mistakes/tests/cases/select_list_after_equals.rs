use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    select = (second, first), // wrong
)]
pub struct Net {
    first: Server,
    second: Server,
}

fn main() {}
