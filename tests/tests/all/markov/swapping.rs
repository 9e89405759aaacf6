//! Components that can be swapped or that come and go, and events at absolute times.

use devs_markov::{Analysis, ErrorKind};
use devs_models::blocks::{Generator, Replay};
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;
use devs_runtime::{Model, Phase};

use super::{assert_close, theory};

#[ports(inputs(job: ()), outputs(done: ()))]
struct Stage;

/// Serves this many jobs at once at rate 1, and loses the others. It keeps absolute times.
#[atomic(ports = Stage)]
#[derive(Clone)]
struct Desks {
    count: usize,
    ends: Agenda<()>,
    lists_timers: bool,
}

fn desks(count: usize) -> Desks {
    Desks { count, ends: Agenda::new(), lists_timers: true }
}

impl Atomic for Desks {
    fn event_time(&self) -> Option<Time> {
        Some(self.ends.next_time())
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.send(());
    }
    fn internal(&mut self, _: &mut Context) {
        self.ends.pop();
    }
    fn external(&mut self, _: Time, _: Inputs<Self>, cx: &mut Context) {
        if self.ends.len() < self.count {
            self.ends.add_after(cx.exponential(1.0), (), cx);
        }
    }
    fn phase(&self, phase: &mut Phase) {
        if self.lists_timers {
            let left = Vec::from_iter(self.ends.iter().map(|(end, ())| phase.time_until(end)));
            phase.like_timers(left);
        }
    }
}

#[coupled(ports = Stage, couplings(job -> desks.job, desks.done -> done))]
#[derive(Clone)]
struct Room {
    desks: Desks,
}

#[one_of(ports = Stage)]
#[derive(Clone)]
enum Design {
    Desks(Desks),
    Room(Room),
}

#[coupled(couplings(source.job -> systems[..].job))]
#[derive(Clone)]
struct Frame<M: Fits<Stage>> {
    source: Generator<()>,
    systems: Vec<M>,
}

fn frame<M: Fits<Stage> + Model + Clone + 'static>(systems: Vec<M>) -> Analysis<Frame<M>> {
    let source = Generator::new(Exponential::new(2.0));
    Analysis::new(Frame { source, systems }).checked_events(2048)
}

#[test]
fn a_frame_of_designs_with_agendas_is_solved() {
    let designs = || frame(vec![Design::Desks(desks(1)), Design::Room(Room { desks: desks(3) })]);
    for solution in [designs().exact().unwrap(), designs().decompose().unwrap()] {
        for (port, count) in [("systems[0].done", 1), ("systems[1].desks.done", 3)] {
            let served = 2.0 * (1.0 - theory::erlang_b(count, 2.0));
            assert_close(solution.output_rate(port).unwrap(), served, 1e-12);
        }
    }
}

#[test]
fn an_absolute_time_is_never_taken_for_no_event() {
    let error = frame(vec![Desks { lists_timers: false, ..desks(2) }]).exact().unwrap_err();
    assert!(
        error.path() == Some("systems[0]") && error.cause().contains("`Phase::timer`"),
        "{error}"
    );
    let error = Analysis::new(Replay::new([(2.5, ())]).unwrap()).exact().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotExponential);
}

#[test]
fn open_and_changing_components_are_refused_by_name() {
    #[coupled]
    #[derive(Clone, Default)]
    struct Hotel {
        guests: Population<Desks>,
    }
    let open = || frame(vec![AnyModel::<Stage>::new(desks(1))]);
    let hotel = || Analysis::new(Hotel::default());
    for (error, path, name) in [
        (open().exact().unwrap_err(), "systems", "`AnyModel`"),
        (open().decompose().unwrap_err(), "systems", "`AnyModel`"),
        (hotel().at(1.0).unwrap_err(), "guests", "`Population`"),
        (hotel().time_until(|_| true).unwrap_err(), "guests", "`Population`"),
    ] {
        assert_eq!((error.kind(), error.path()), (ErrorKind::Unsupported, Some(path)));
        assert!(error.cause().contains(name), "{error}");
    }
}
