use devs_runtime::prelude::*;

#[atomic(inputs(bytes: [u8]))] // wrong
pub struct Sink;

impl Atomic for Sink {}

fn main() {}
