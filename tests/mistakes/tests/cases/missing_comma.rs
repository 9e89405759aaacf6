use devs_mistakes::*;
use devs_runtime::prelude::*;

#[atomic(inputs(job: Job stop: ()))] // wrong
pub struct Sink(usize);

impl Atomic for Sink {
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        self.0 += x.job.len() + x.stop.len();
    }
}

fn main() {}
