use devs_runtime::prelude::*;

pub struct Sink;

#[atomic]
impl Atomic for Sink {} // wrong

fn main() {}
