use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(job: Job), inputs(stop: ()))] // wrong
pub struct Sink;

impl Atomic for Sink {}

fn main() {}
