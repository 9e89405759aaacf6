//! Replications on two cores against one, and the memory of a million short ones.

use std::path::Path;
use std::process::Command;

use devs_benches::memory::peak_mebibytes;
use devs_benches::race::{self, Answer, Lap};
use devs_lab::{Experiment, Parameters, Study};
use devs_models::load_balancer::LoadBalancer;
use devs_runtime::Time;

#[derive(Parameters)]
struct Cluster {
    #[param(default = 0.5)]
    balance: f64,
}

/// Ten jobs arrive in each unit of time.
fn experiment(replications: u64, until: Time) -> Experiment {
    let study =
        Study::new("cluster", until, |p: &Cluster| LoadBalancer::new(10.0, p.balance, [0.2; 2]))
            .metric("throughput", "", |run| run.model().throughput(run.now()));
    Experiment::new(study).replications(replications)
}

fn lap(experiment: &Experiment) -> Lap {
    let (report, seconds) = race::timed(|| experiment.run().unwrap());
    let estimate = report.estimate(0, "throughput").unwrap();
    Lap { seconds, answer: Answer { units: estimate.replications(), check: estimate.mean() } }
}

fn two_cores() {
    let columns = ["Replications", "Jobs in each", "1 thread, µs each", "2 threads", "Speed-up"];
    race::heading("Two cores against one", &columns);
    for (replications, until) in [(16, 1e5), (10_000, 100.0), (500_000, 1.0)] {
        let [one, two] = [1, 2].map(|threads| experiment(replications, until).threads(threads));
        let [one, two] = race::race(7, [&|| lap(&one), &|| lap(&two)]);
        let [alone, shared] = [&one, &two].map(|laps| laps.nanoseconds_per_unit() / 1e3);
        let (jobs, speed_up) = (until * 10.0, one.over(&two));
        println!("| {replications} | {jobs} | {alone:.2} | {shared:.2} | {speed_up:.2} |");
    }
}

/// A peak never falls, so each count gets a process of its own.
fn memory() {
    let columns = ["Replications", "Peak MB", "Seconds", "Peak MB with a folder", "Seconds"];
    race::heading("Memory of short replications", &columns);
    for replications in ["20000", "100000", "1000000"] {
        let folder = tempfile::tempdir().unwrap();
        let [plain, saved] = [None, Some(folder.path())].map(|folder| {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let output = child.args(["--peak", replications]).args(folder).output().unwrap();
            assert!(output.status.success(), "{output:?}");
            String::from_utf8(output.stdout).unwrap()
        });
        println!("| {replications} | {plain} | {saved} |");
    }
}

fn print_peak(replications: u64, folder: Option<&Path>) {
    let experiment = folder.into_iter().fold(experiment(replications, 1.0), Experiment::out);
    let Lap { seconds, answer } = lap(&experiment);
    assert_eq!(answer.units, replications);
    print!("{:.1} | {seconds:.2}", peak_mebibytes().unwrap_or(f64::NAN));
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [mode, replications, folder @ ..] = arguments.as_slice()
        && mode == "--peak"
    {
        print_peak(replications.parse().unwrap(), folder.first().map(Path::new));
    } else if race::wanted() {
        two_cores();
        memory();
    }
}
