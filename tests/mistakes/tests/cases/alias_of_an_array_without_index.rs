use devs_mistakes::*;
use devs_runtime::prelude::*;

type Row = Vec<Server>;

#[coupled(
    couplings(
        row.done -> last.job, // wrong
    ),
)]
pub struct Net {
    row: Row,
    last: Server,
}

fn main() {}
