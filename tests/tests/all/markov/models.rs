//! Models for the tests of Markov analysis.

use std::rc::Rc;

use devs_models::blocks::{Buffer, Delay, Generator, Job, Server, Transducer};
use devs_runtime::Phase;
use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

type Rule = dyn Fn(&mut Scripted, &mut Context);

/// An atomic model whose transitions are closures. `state` is its phase, and `hidden` is not.
#[atomic(inputs(poke: ()), outputs(tick: ()))]
#[derive(Clone)]
pub struct Scripted {
    pub state: usize,
    pub hidden: f64,
    pub sigma: Time,
    pub elapsed: Time,
    rules: [Rc<Rule>; 3],
}

impl Scripted {
    /// One rule for `init` and `internal`. Input keeps the pending event.
    pub fn new(rule: impl Fn(&mut Self, &mut Context) + 'static) -> Self {
        let rule: Rc<Rule> = Rc::new(rule);
        let resume: Rc<Rule> = Rc::new(|model, _| model.sigma -= model.elapsed);
        Self {
            state: 0,
            hidden: 0.0,
            sigma: NEVER,
            elapsed: 0.0,
            rules: [rule.clone(), rule, resume],
        }
    }

    pub fn on_init(mut self, rule: impl Fn(&mut Self, &mut Context) + 'static) -> Self {
        self.rules[0] = Rc::new(rule);
        self
    }

    pub fn on_input(mut self, rule: impl Fn(&mut Self, &mut Context) + 'static) -> Self {
        self.rules[2] = Rc::new(rule);
        self
    }

    /// The chain with these rates out of each state, from state 0. An infinite total takes no time.
    pub fn chain(rates: impl Fn(usize) -> Vec<(usize, f64)> + Copy + 'static) -> Self {
        let wait = move |model: &mut Self, cx: &mut Context| {
            model.sigma = cx.exponential(rates(model.state).iter().map(|&(_, rate)| rate).sum());
        };
        let jump = move |model: &mut Self, cx: &mut Context| {
            let (targets, weights): (Vec<usize>, Vec<f64>) = rates(model.state).into_iter().unzip();
            model.state = targets[cx.choose(&weights)];
            wait(model, cx);
        };
        Self::new(jump).on_init(wait)
    }
}

impl Atomic for Scripted {
    fn init(&mut self, cx: &mut Context) {
        self.rules[0].clone()(self, cx);
    }
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.tick.send(());
    }
    fn internal(&mut self, cx: &mut Context) {
        self.rules[1].clone()(self, cx);
    }
    fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
        self.elapsed = elapsed;
        self.rules[2].clone()(self, cx);
    }
    fn phase(&self, phase: &mut Phase) {
        phase.add("state", self.state);
    }
}

/// A scripted model that is poked at rate 1.
#[coupled(couplings(source.job -> subject.poke))]
#[derive(Clone)]
pub struct Poked {
    source: Generator<()>,
    pub subject: Scripted,
}

impl Poked {
    pub fn new(subject: Scripted) -> Self {
        Self { source: Generator::new(Exponential::new(1.0)), subject }
    }
}

/// The M/G/c/K queue.
#[coupled(couplings(
    source.job -> buffer.job,
    buffer.job -> servers.job,
    servers.done(_) -> buffer.ready(()),
))]
#[derive(Clone)]
pub struct Pool<S: TimeSource = Exponential> {
    pub source: Generator,
    pub buffer: Buffer,
    pub servers: Delay<Job, S>,
}

impl<S: TimeSource> Pool<S> {
    pub fn new(arrival: f64, service: S, servers: usize, capacity: usize) -> Self {
        Self {
            source: Generator::new(Exponential::new(arrival)),
            buffer: Buffer::new().servers(servers).capacity(capacity),
            servers: Delay::new(service),
        }
    }
}

#[coupled(
    inputs(job: Job),
    outputs(done: Job),
    couplings(job -> buffer.job, buffer.job -> server.job, server.done(_) -> buffer.ready(()), server.done -> done),
)]
#[derive(Clone)]
pub struct Stage {
    pub buffer: Buffer,
    pub server: Server,
}

impl Stage {
    pub fn jobs(&self) -> usize {
        self.buffer.waiting() + self.buffer.in_service()
    }
}

#[coupled(couplings(source.job -> stages[0].job, stages[0].done -> stages[1].job, stages[1].done -> sink.job))]
#[derive(Clone)]
pub struct Tandem {
    source: Generator,
    pub stages: [Stage; 2],
    pub sink: Transducer,
}

impl Tandem {
    pub fn new(arrival: f64, service: [f64; 2], capacity: [usize; 2]) -> Self {
        let stage = |at: usize| Stage {
            buffer: Buffer::new().capacity(capacity[at]),
            server: Server::new(Exponential::new(service[at])),
        };
        Self {
            source: Generator::new(Exponential::new(arrival)),
            stages: [0, 1].map(stage),
            sink: Transducer::new(),
        }
    }
}
