//! Studies, diagrams and Markov analysis of swapped designs.

use devs_lab::{Diagram, Experiment, Parameters, Study};
use devs_markov::Analysis;
use devs_runtime::prelude::*;

use super::{Bench, Lathe, Machine, Stage, boxes, frame, hall, variants};

#[test]
fn a_study_sweeps_over_designs_with_common_random_numbers() {
    #[derive(Parameters)]
    struct Design {
        #[param(choices("lathe" = 0, "bench" = 1))]
        machine: usize,
    }
    let study = Study::new("shop", 200.0, |p: &Design| frame(variants().remove(p.machine)))
        .metric("sent", "", |run| f64::from(run.model().customer.sent))
        .metric("back", "", |run| run.model().customer.back.len() as f64);
    let experiment = Experiment::new(study).sweep("machine", ["lathe", "bench"]);
    let report = experiment.replications(4).run().unwrap();
    let means = |metric| [0, 1].map(|point| report.estimate(point, metric).unwrap().mean());
    assert_eq!(means("sent")[0], means("sent")[1]);
    assert!(means("back")[0] > means("back")[1]);
}

#[test]
fn a_diagram_shows_the_model_that_is_held() {
    let inside = |text: String| text.lines().skip(2).collect::<Vec<_>>().join("\n");
    let expected = inside(Diagram::new(&frame(Bench::default())).mermaid());
    assert!(expected.contains("rough<br>Lathe"), "{expected}");
    assert_eq!(inside(Diagram::new(&frame(Machine::Bench(Bench::default()))).mermaid()), expected);
    assert_eq!(inside(Diagram::new(&frame(AnyModel::new(Bench::default()))).mermaid()), expected);

    for mixed in [Diagram::new(&hall(variants())).mermaid(), Diagram::new(&hall(boxes())).mermaid()]
    {
        assert!(mixed.contains("Lathe") && mixed.contains("Bench"), "{mixed}");
    }
}

/// Erlang's loss formula for one server: of jobs at rate 1, a share 1 / (1 + 2) finds it busy.
#[test]
fn markov_analysis_solves_a_generic_frame_and_a_one_of() {
    fn throughput<M: Fits<Stage> + Clone + 'static>(system: M) -> f64 {
        Analysis::new(frame(system)).exact().unwrap().output_rate("system.done").unwrap()
    }
    for rate in [throughput(Lathe::default()), throughput(Machine::Lathe(Lathe::default()))] {
        assert!((rate - 2.0 / 3.0).abs() < 1e-12, "{rate}");
    }
}
