use devs_models::gpt::{ClassicGpt, Gpt, Report};
use devs_runtime::prelude::*;

use super::on_both_engines;

fn values(report: Report) -> (u64, u64, Time) {
    (report.arrived, report.solved, report.turnaround)
}

#[coupled(inputs(start: ()), couplings(start -> gpt.start, gpt.report -> out.job))]
#[derive(Clone, Debug)]
struct Reported {
    gpt: Gpt,
    out: devs_models::blocks::Recorder<Report>,
}

#[test]
fn parallel_gpt_solves_33_jobs_reports_once_and_stops() {
    let model = Reported { gpt: Gpt::new(1.0, 3.0, 100.5), out: Default::default() };
    let model = on_both_engines(model, |sim| {
        sim.inject(|x| x.start.send(())).unwrap();
        sim.run().unwrap();
        assert_eq!(sim.now(), 103.0);
    });
    assert_eq!(model.out.records(), [(100.5, model.gpt.report())]);
    assert_eq!(values(model.gpt.report()), (100, 33, 3.0));
    assert_eq!(model.gpt.report().throughput, 33.0 / 100.5);
}

#[test]
fn classic_gpt_with_the_generator_first_solves_25() {
    let model = on_both_engines(ClassicGpt::new(1.0, 3.0, 100.5), |sim| {
        sim.inject(|x| x.start.send(())).unwrap();
        sim.run().unwrap();
    });
    assert_eq!(values(model.report()), (100, 25, 3.0));
}

#[test]
fn nothing_arrives_without_start() {
    let report = on_both_engines(Gpt::new(1.0, 3.0, 100.5), |sim| sim.run().unwrap()).report();
    assert_eq!((report.arrived, report.solved), (0, 0));
}

#[test]
fn the_report_leaves_out_a_warm_up_and_its_own_instant() {
    let model = on_both_engines(Gpt::new(1.0, 3.0, 100.0), |sim| {
        sim.inject(|x| x.start.send(())).unwrap();
        sim.run_until(50.0).unwrap();
        sim.reset_statistics().unwrap();
        sim.run().unwrap();
    });
    // Arrivals at 51 to 99, and finishes at 52, 55, .., 97.
    assert_eq!(values(model.report()), (49, 16, 3.0));
}
