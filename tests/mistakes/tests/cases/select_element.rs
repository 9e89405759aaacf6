use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled(
    select(row[1], last), // wrong
)]
pub struct Net {
    row: Vec<Server>,
    last: Server,
}

fn main() {}
