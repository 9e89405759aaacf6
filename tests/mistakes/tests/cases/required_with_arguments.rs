use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(#[required(true)] job: Job))] // wrong
pub struct Sink;

impl Atomic for Sink {}

fn main() {}
