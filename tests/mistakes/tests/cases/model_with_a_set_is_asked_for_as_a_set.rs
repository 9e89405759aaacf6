use devs_mistakes::*;
use devs_runtime::prelude::*;

pub fn machine() -> AnyModel<Lathe> {
    AnyModel::new(Lathe) // wrong
}

fn main() {}
