use devs_runtime::prelude::*;

#[atomic] // wrong
pub fn server() {}

fn main() {}
