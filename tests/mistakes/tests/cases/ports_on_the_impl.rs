use devs_runtime::prelude::*;

#[atomic]
pub struct Sink;

#[atomic(inputs(job: u32))] // wrong
impl Atomic for Sink {}

fn main() {}
