use devs_mistakes::*;
use devs_runtime::prelude::*;

#[coupled]
pub struct Net(Server, #[param] u32); // wrong

fn main() {}
