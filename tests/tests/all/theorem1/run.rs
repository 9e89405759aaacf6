//! Plays a case on an engine or on the oracle, and gives the trajectory.

use devs_runtime::trace::{Observer, Trace};
use devs_runtime::{Error, Fits, NEVER, Simulation, Time};

use super::actor::{Mail, Record, record, take_trajectory};
use super::case::{Call, Case, Kind, Tree};
use super::models::{ALIVE, Chosen, Leaf, Listed, Parallel, Part, Reordered, Three, fill_inputs};
use super::oracle::{Node, Outcome, is_empty, rounded};
use super::oracle_models;
use crate::engines::Engine;

pub fn on_engine(case: &Case, engine: Engine) -> Vec<Record> {
    on_engine_with(case, engine, None)
}

/// An observer, with what it traces.
pub type Watch<'a> = Option<(&'a Trace, &'a mut dyn Observer)>;

pub fn on_engine_with(case: &Case, engine: Engine, watch: Watch<'_>) -> Vec<Record> {
    // A case that panicked may have left these behind.
    take_trajectory();
    ALIVE.set(0);
    let outcome = match &case.root {
        Tree::Leaf(actor) => play(Leaf { actor: actor.clone() }, case, engine, watch),
        Tree::Net(net) => match net.kind {
            Kind::Parallel => play(Parallel::new(net), case, engine, watch),
            Kind::Reordered => play(Reordered::new(net), case, engine, watch),
            Kind::Listed => play(Listed::new(net), case, engine, watch),
            Kind::Chosen => play(Chosen::new(net), case, engine, watch),
        },
        tree => play(Part::new(tree), case, engine, watch),
    };
    if let Err(error) = outcome {
        assert_eq!(error.cause(), "as planned");
        record(Record::Failed { path: error.path().unwrap().to_owned(), time: error.time() });
    }
    assert_eq!(ALIVE.get(), 0, "messages outlive the simulation on {engine:?}");
    take_trajectory()
}

fn play<M: Fits<Three> + Clone>(
    model: M,
    case: &Case,
    engine: Engine,
    mut watch: Watch<'_>,
) -> Result<(), Error> {
    let builder = Simulation::builder(model).seed(case.seed).replication(case.replication);
    let builder = if case.in_tenths { builder.resolution(0.1) } else { builder };
    let mut sim = engine.build(builder.start_at(case.start))?;
    macro_rules! make {
        ($call:expr, $sim:expr) => {
            match $call {
                Call::Step => drop($sim.step()?),
                Call::RunFor(span) => $sim.run_until($sim.now() + span)?,
                Call::RunBeforeEndOf(span) => $sim.run_before($sim.now() + span)?,
                Call::RunBeforeNextEvent => $sim.run_before($sim.next_event())?,
                Call::Inject(mail) => $sim.inject(|x| fill_inputs(x, mail))?,
                Call::Fork => {}
                Call::Run => $sim.run()?,
            }
        };
    }
    for call in &case.calls {
        if let Some((trace, observer)) = &mut watch {
            let mut observed = sim.observe_with(trace, *observer)?;
            make!(call, observed);
        } else {
            make!(call, sim);
        }
        if let Call::Fork = call {
            sim = sim.clone();
        }
        assert_eq!(ALIVE.get(), 0, "messages outlive their step on {engine:?}");
        record(Record::Returned { now: sim.now(), next_event: sim.next_event() });
    }
    Ok(())
}

pub fn on_oracle(case: &Case) -> Vec<Record> {
    take_trajectory();
    let mut run = OracleRun {
        root: oracle_models::root(case),
        now: rounded(case.start, case.in_tenths),
        in_tenths: case.in_tenths,
    };
    if let Err(path) = run.play(&case.calls) {
        record(Record::Failed { path, time: run.now });
    }
    take_trajectory()
}

struct OracleRun {
    root: Node,
    now: Time,
    in_tenths: bool,
}

impl OracleRun {
    fn play(&mut self, calls: &[Call]) -> Outcome {
        self.root.init(self.now)?;
        for call in calls {
            let (now, next) = (self.now, self.root.next());
            match call {
                Call::Step if next < NEVER => self.fire(next, Mail::default())?,
                Call::RunFor(span) => self.run(now + span, Time::le)?,
                Call::RunBeforeEndOf(span) => self.run(now + span, Time::lt)?,
                Call::RunBeforeNextEvent => self.run(next, Time::lt)?,
                Call::Run => self.run(NEVER, Time::lt)?,
                Call::Inject(x) if is_empty(x) => {}
                Call::Inject(x) if next == now => self.fire(now, x.clone())?,
                Call::Inject(x) => self.root.external(now, x.clone())?,
                Call::Step | Call::Fork => {}
            }
            record(Record::Returned { now: self.now, next_event: self.root.next() });
        }
        Ok(())
    }

    fn run(&mut self, end: Time, within: fn(&Time, &Time) -> bool) -> Outcome {
        let end = rounded(end, self.in_tenths);
        while let Some(next) = Some(self.root.next()).filter(|next| within(next, &end)) {
            self.fire(next, Mail::default())?;
        }
        if end < NEVER {
            self.now = end;
        }
        Ok(())
    }

    fn fire(&mut self, now: Time, x: Mail) -> Outcome {
        self.now = now;
        self.root.output(now);
        self.root.fire(now, x)
    }
}
