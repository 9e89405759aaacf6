//! The `devs` command: the bundled models, each as a study of `devs-lab`.

mod ring;

use std::process::ExitCode;

use devs_lab::Lab;

fn main() -> ExitCode {
    let mut lab = Lab::new();
    lab.add(ring::study());
    lab.main()
}
