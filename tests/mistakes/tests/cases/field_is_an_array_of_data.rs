use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled]
pub struct Net {
    first: Server,
    weights: Vec<u32>, // wrong
}

fn main() {}
