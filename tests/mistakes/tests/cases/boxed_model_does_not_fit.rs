use devs_mistakes::*;
use devs_runtime::prelude::*;

pub fn line() -> Vec<AnyModel<Stage>> {
    vec![AnyModel::new(Lathe), AnyModel::new(Shop)] // wrong
}

fn main() {}
