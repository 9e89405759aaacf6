use devs_mistakes::*;
use devs_runtime::prelude::*;

#[one_of(ports = Stage)]
pub enum Machine {
    Lathe(Lathe),
}

impl Atomic for Machine {} // wrong

fn main() {}
