use devs_mistakes::*;
use devs_runtime::prelude::*;

#[ports(inputs(job: Job))]
pub struct Intake(pub u32); // wrong

#[atomic(ports = Intake)]
pub struct Machine;

impl Atomic for Machine {
    fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
        let _ = x.job.len();
    }
}

fn main() {}
