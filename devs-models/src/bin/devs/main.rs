//! The `devs` command: the bundled models, each as a study of `devs-lab`.

mod csma_cd;
mod devstone;
mod effort;
mod gpt;
mod health_care;
mod load_balancer;
mod multiprocessor;
mod networked_control;
mod ring;
mod single_server_queue;
mod theory;

use std::process::ExitCode;

use devs_lab::Lab;

fn main() -> ExitCode {
    let mut lab = Lab::new();
    lab.add(single_server_queue::study());
    lab.add(gpt::parallel());
    lab.add(gpt::classic());
    lab.add(csma_cd::study());
    lab.add(health_care::study());
    lab.add(load_balancer::study());
    lab.add(networked_control::study());
    lab.add(multiprocessor::study());
    lab.add(devstone::study());
    lab.add(ring::study());
    lab.main()
}
