use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    couplings(
        first.done -> plain.job,
        plain.done -> first.job,
    ),
)]
pub struct Net {
    first: Server,
    plain: Plain, // wrong
}

pub struct Plain;

fn main() {}
