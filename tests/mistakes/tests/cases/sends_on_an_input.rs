use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(job: Job), outputs(done: Job))]
pub struct Echo;

impl Atomic for Echo {
    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(Job { size: 1 }); // wrong
    }
}

fn main() {}
