use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(job: &'a Job))] // wrong
pub struct Sink<'a>(Option<&'a Job>);

impl Atomic for Sink<'_> {}

fn main() {}
