use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled]
pub struct Net {
    server: Server,
}

impl Atomic for Net {} // wrong

fn main() {}
