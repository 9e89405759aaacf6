//! What it costs to make a component swappable: the same queue with its station written out, in a
//! generic frame, as a variant of a `one_of`, and in an `AnyModel`.

use devs_benches::race::{Answer, Lap, Laps, heading, race, wanted};
use devs_benches::workloads::Engine::{self, Composed, Interpreted};
use devs_models::blocks::{Buffer, Generator, Job, Server, Transducer};
use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

#[ports(inputs(job: Job), outputs(done: Job))]
struct Stage;

#[coupled(
    ports = Stage,
    couplings(
        job -> buffer.job,
        buffer.job -> server.job,
        server.done -> buffer.ready(()),
        server.done -> done,
    ),
)]
struct Queue {
    buffer: Buffer,
    server: Server,
}

/// Serves one job at a time, and loses those that come meanwhile.
#[atomic(ports = Stage)]
#[derive(Default)]
struct Lathe {
    job: Option<Job>,
    timer: Timer,
}

#[atomic]
impl Atomic for Lathe {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.extend(self.job);
    }
    fn internal(&mut self, _: &mut Context) {
        self.job = None;
        self.timer.passivate();
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        if self.job.is_none() {
            self.job = x.job.into_iter().next();
            self.timer.hold(cx.exponential(100.0));
        }
    }
}

#[one_of(ports = Stage)]
enum Machine {
    Queue(Queue),
    Lathe(Lathe),
}

/// A model between a source of jobs and their exit.
trait Measured: Model {
    fn exit(&self) -> &Transducer;
}

macro_rules! frame {
    ($name:ident $(<$parameter:ident>)?: $system:ty, $($couplings:tt)*) => {
        #[coupled(couplings($($couplings)*))]
        struct $name $(<$parameter: Fits<Stage>>)? {
            source: Generator,
            system: $system,
            exit: Transducer,
        }

        impl $(<$parameter: Fits<Stage>>)? $name $(<$parameter>)? {
            fn new(system: $system) -> Self {
                let source = Generator::new(Exponential::new(0.9));
                Self { source, system, exit: Transducer::default() }
            }
        }

        impl $(<$parameter: Fits<Stage>>)? Measured for $name $(<$parameter>)? {
            fn exit(&self) -> &Transducer {
                &self.exit
            }
        }
    };
    (single $($head:tt)*) => {
        frame!($($head)*, source.job -> system.job, system.done -> exit.job);
    };
    (array $($head:tt)*) => {
        frame!(
            $($head)*,
            source.job -> system[0].job,
            system[i].done -> system[i + 1].job if i + 1 < STAGES,
            system[STAGES - 1].done -> exit.job,
        );
    };
}

const STAGES: usize = 64;

frame!(single WrittenQueue: Queue);
frame!(single WrittenLathe: Lathe);
frame!(single Frame<M>: M);
frame!(array WrittenLine: Vec<Lathe>);
frame!(array Line<M>: Vec<M>);

fn queue() -> Queue {
    Queue { buffer: Buffer::new(), server: Server::new(Exponential::new(1.0)) }
}

fn stages<M>(hold: fn(Lathe) -> M) -> Vec<M> {
    (0..STAGES).map(|_| hold(Lathe::default())).collect()
}

fn lap(engine: Engine, model: impl Measured, end: Time) -> Lap {
    engine.lap(model, end, |model| {
        let sojourn = &model.exit().sojourn;
        Answer { units: sojourn.count(), check: sojourn.mean() }
    })
}

/// Races the five ways to run one design.
macro_rules! row {
    ($title:literal, $end:expr, $written:expr, $generic:expr, $variant:expr, $boxed:expr) => {
        let laps = race(
            31,
            [
                &|| lap(Composed, $written, $end),
                &|| lap(Composed, $generic, $end),
                &|| lap(Composed, $variant, $end),
                &|| lap(Composed, $boxed, $end),
                &|| lap(Interpreted, $written, $end),
            ],
        );
        print_row($title, &laps);
    };
}

fn print_row(title: &str, [written, others @ ..]: &[Laps; 5]) {
    let ratios = others.each_ref().map(|laps| format!("{:.2}", laps.over(written)));
    println!("| {title} | {:.1} | {} |", written.nanoseconds_per_unit(), ratios.join(" | "));
}

fn main() {
    if !wanted() {
        return;
    }
    heading(
        "Swapping, per job (targets: generic 1, one_of 1.1, AnyModel below the interpreter)",
        &["design", "written out, ns", "generic", "one_of", "AnyModel", "interpreter"],
    );
    row!(
        "a coupled queue",
        5e4,
        WrittenQueue::new(queue()),
        Frame::new(queue()),
        Frame::new(Machine::Queue(queue())),
        Frame::new(AnyModel::new(queue()))
    );
    row!(
        "an atomic server",
        5e4,
        WrittenLathe::new(Lathe::default()),
        Frame::new(Lathe::default()),
        Frame::new(Machine::Lathe(Lathe::default())),
        Frame::new(AnyModel::new(Lathe::default()))
    );
    row!(
        "64 servers in an array",
        2e3,
        WrittenLine::new(stages(|lathe| lathe)),
        Line::new(stages(|lathe| lathe)),
        Line::new(stages(Machine::Lathe)),
        Line::new(stages(AnyModel::new))
    );
}
