//! A design gives the same run however it is held: written out, in a generic frame, as a variant
//! of a `one_of`, or in an `AnyModel`.

mod forms;
mod runs;
mod saving;
#[cfg(feature = "libraries")]
mod tools;

use devs_runtime::Phase;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

#[ports(inputs(job: ()), outputs(done: ()))]
struct Stage;

/// Serves one job at a time at rate 2, and loses those that come meanwhile.
#[atomic(ports = Stage)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Lathe {
    timer: Timer,
    served: u32,
}

impl Atomic for Lathe {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.send(());
    }
    fn internal(&mut self, _: &mut Context) {
        self.served += 1;
        self.timer.passivate();
    }
    fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        if self.timer.remaining() == NEVER {
            self.timer.hold(cx.exponential(2.0));
        }
    }
    fn reset_statistics(&mut self, _: Time) {
        self.served = 0;
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("busy", self.timer.remaining() < NEVER);
    }
}

#[coupled(
    ports = Stage,
    couplings(job -> rough.job, rough.done -> fine.job, fine.done -> done),
    select(fine),
)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Bench {
    rough: Lathe,
    fine: Lathe,
}

#[one_of(ports = Stage)]
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Machine {
    Lathe(Lathe),
    Bench(Bench),
}

/// Sends jobs at rate 1, and counts those that come back.
#[atomic(inputs(done: ()), outputs(job: ()))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Customer {
    timer: Timer,
    sent: u32,
    back: Vec<Time>,
}

impl Atomic for Customer {
    fn init(&mut self, cx: &mut Context) {
        self.timer.hold(cx.exponential(1.0));
    }
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(());
    }
    fn internal(&mut self, cx: &mut Context) {
        self.sent += 1;
        self.init(cx);
    }
    fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        self.back.push(cx.now());
    }
}

#[coupled(couplings(customer.job -> system.job, system.done -> customer.done))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Frame<M: Fits<Stage>> {
    customer: Customer,
    system: M,
}

#[coupled(couplings(customer.job -> systems[..].job, systems[..].done -> customer.done), select())]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Hall<M: Fits<Stage>> {
    customer: Customer,
    systems: Vec<M>,
}

fn frame<M: Fits<Stage>>(system: M) -> Frame<M> {
    Frame { customer: Customer::default(), system }
}

fn hall<M: Fits<Stage>>(systems: Vec<M>) -> Hall<M> {
    Hall { customer: Customer::default(), systems }
}

fn variants() -> Vec<Machine> {
    vec![Machine::Lathe(Lathe::default()), Machine::Bench(Bench::default())]
}

fn boxes() -> Vec<AnyModel<Stage>> {
    vec![AnyModel::new(Lathe::default()), AnyModel::new(Bench::default())]
}
