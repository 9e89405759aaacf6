//! A small factory. With fixed times its run can be worked out by hand.

use devs_runtime::Composed;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

/// Sends 1, 2, 3 and so on, with a period of 2 or at random.
#[atomic(outputs(job: u32))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub sent: u32,
    pub wait: Time,
    pub random: bool,
}

impl Atomic for Source {
    fn init(&mut self, _: &mut Context) {
        assert_eq!(self.sent, 0, "`init` is called once");
    }
    fn time_advance(&self) -> Time {
        self.wait
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.job.send(self.sent + 1);
    }
    fn internal(&mut self, cx: &mut Context) {
        self.sent += 1;
        if self.random {
            self.wait = cx.exponential(0.5);
        }
    }
}

/// Holds a job for a time of 3, and loses those that come meanwhile. Job 999 breaks it.
#[atomic(inputs(job: u32), outputs(done: u32))]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub job: Option<u32>,
    pub timer: Timer,
}

impl Atomic for Machine {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.done.extend(self.job);
    }
    fn internal(&mut self, _: &mut Context) {
        *self = Self::default();
    }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        for job in x.job {
            if job == 999 {
                cx.fail("jammed");
            } else if self.job.is_none() {
                *self = Self { job: Some(job), timer: Timer::new(3.0) };
            }
        }
    }
    fn describe(&self, state: &mut StateView) {
        state.field("job", self.job);
    }
}

#[coupled(
    inputs(job: u32),
    outputs(done: u32),
    couplings(job(&j) -> machines[j as usize % self.machines.len()].job, machines[..].done -> done),
    select(machines),
)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub machines: Vec<Machine>,
}

#[coupled(
    inputs(rush: u32),
    outputs(done: u32),
    couplings(source.job -> cell.job, rush -> cell.job, rush -> spare.job, cell.done -> done),
)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shop {
    pub source: Source,
    pub cell: Composed<Cell>,
    pub spare: Option<Machine>,
}

/// Job `n` comes at time `2n`, goes to machine `n % 2`, and is done at `2n + 3`.
pub fn regular() -> Shop {
    Shop {
        source: Source { sent: 0, wait: 2.0, random: false },
        cell: Composed::new(Cell { machines: vec![Machine::default(); 2] }),
        spare: None,
    }
}

pub fn random() -> Shop {
    let mut shop = regular();
    shop.source.random = true;
    shop.cell.machines.push(Machine::default());
    shop
}

/// The jobs done from now until `end`, with their times.
pub fn done_until(sim: &mut Simulation<Shop>, end: Time) -> Vec<(Time, u32)> {
    let mut done = Vec::new();
    sim.on_output(|time, y| done.extend(y.done.into_iter().map(|job| (time, job))))
        .run_until(end)
        .unwrap();
    done
}
