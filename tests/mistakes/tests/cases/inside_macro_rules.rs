use devs_mistakes::*;
use devs_runtime::prelude::*;

macro_rules! pair {
    ($name:ident, $from:ident -> $to:ident) => {
        #[coupled(couplings($from.done -> $to.job))]
        pub struct $name {
            first: Server,
            second: Server,
        }
    };
}

pair!(Net, first -> secnd); // wrong

fn main() {}
