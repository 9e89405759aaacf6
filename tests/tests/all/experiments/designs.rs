//! A study sweeps over designs, with common random numbers, and warns of a loose port.

use devs_lab::Experiment;
use devs_lab::prelude::*;
use devs_models::prelude::*;

#[coupled(couplings(door.job -> layout.job, layout.done -> exit.job))]
struct Shop<M: Fits<ServerPorts>> {
    door: Arrivals,
    layout: M,
    exit: Transducer,
}

#[coupled(ports = ServerPorts, couplings(job -> desk.job, desk.done -> done))]
struct Pooled {
    desk: Station,
}

#[coupled(
    ports = ServerPorts,
    couplings(job -> first.job, first.done -> second.job, second.done -> done),
)]
struct Line {
    first: Station,
    second: Station,
}

#[one_of(ports = ServerPorts)]
#[allow(clippy::large_enum_variant, reason = "a run has one")]
enum Layout {
    Pooled(Pooled),
    Line(Line),
}

#[derive(PartialEq)]
enum Design {
    Pooled,
    Line,
}

#[derive(Parameters)]
struct Plan {
    #[param(default = Design::Pooled, choices(Design::Pooled, Design::Line))]
    design: Design,
}

fn compared<M: Fits<ServerPorts> + 'static>(wrap: fn(Layout) -> M) -> devs_lab::Report {
    let shop = move |plan: &Plan| {
        let clerk = |mean| Station::new(Exponential::with_mean(mean));
        let layout = match plan.design {
            Design::Pooled => Layout::Pooled(Pooled { desk: clerk(1.0).servers(2) }),
            Design::Line => Layout::Line(Line { first: clerk(0.5), second: clerk(0.5) }),
        };
        Shop { door: Arrivals::poisson(1.0), layout: wrap(layout), exit: Transducer::new() }
    };
    let study = Study::new("shop", 1000.0, shop)
        .warmup(50.0)
        .metrics(["stay", "came"], |run| [run.exit.sojourn.mean(), run.door.generated() as f64]);
    let sweep = Experiment::new(study).sweep("design", ["pooled", "line"]);
    sweep.baseline("design=pooled").replications(12).run().unwrap()
}

#[test]
fn designs_see_the_same_arrivals_and_differ_as_theory_says() {
    let report = compared(|layout| layout);
    assert_eq!(report.difference(1, "came").unwrap().interval(), Some((0.0, 0.0)));
    // Two M/M/1 queues of rate 2 take 1 each, and M/M/2 at a load of 1 takes 4/3.
    let (low, high) = report.difference(1, "stay").unwrap().interval().unwrap();
    assert!(low > 0.4 && (low..high).contains(&(2.0 - 4.0 / 3.0)), "{report}");
    assert_eq!(report.warnings(), [""; 0]);
    assert_eq!(compared(AnyModel::new).to_string(), report.to_string());
}

#[test]
fn a_study_warns_once_of_a_buffer_whose_ready_is_loose() {
    #[coupled(couplings(door.job -> buffer.job))]
    struct Stuck {
        door: Arrivals,
        buffer: Buffer,
    }

    let stuck = |(): &()| Stuck { door: Arrivals::poisson(1.0), buffer: Buffer::new() };
    let experiment = Experiment::new(Study::new("stuck", 50.0, stuck)).replications(5);
    let warnings = experiment.run().unwrap().warnings();
    assert!(
        warnings.len() == 1 && warnings[0].contains("`buffer`") && warnings[0].contains("`ready`"),
        "{warnings:?}"
    );
}
