//! A service that starts an instance whenever a request finds none idle. Idle instances expire.
//!
//! ```text
//! requests --> balancer --assign--> instances[i] --idle, expired--> balancer
//!                       `--start--> instances.join      `--expired--> instances.leave
//! ```

use std::collections::BTreeSet;

use devs_lab::prelude::*;
use devs_models::prelude::*;

#[derive(Parameters)]
struct Plan {
    /// Requests per unit of time. Each takes an exponential time of mean 1.
    #[param(default = 5.0, min = 0)]
    rate: f64,
    /// The rate at which an idle instance leaves.
    #[param(default = 0.5, min = 0)]
    expiry: f64,
}

/// It starts with the request for which it was made.
#[atomic(inputs(request: ()), outputs(idle: (), expired: ()))]
#[derive(Debug)]
struct Instance {
    expiry: f64,
    busy: bool,
    timer: Timer,
}

impl Instance {
    fn new(expiry: f64) -> Self {
        Self { expiry, busy: true, timer: Timer::default() }
    }
}

#[atomic]
impl Atomic for Instance {
    fn init(&mut self, cx: &mut Context) {
        self.timer.hold(cx.exponential(1.0));
    }

    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        if self.busy { y.idle.send(()) } else { y.expired.send(()) }
    }

    fn internal(&mut self, cx: &mut Context) {
        self.busy = false;
        self.timer.hold(cx.exponential(self.expiry));
    }

    fn external(&mut self, _: Time, _: Inputs<Self>, cx: &mut Context) {
        self.busy = true;
        self.timer.hold(cx.exponential(1.0));
    }
}

/// Knows which instances are idle, and gives each request to the newest of them.
#[atomic(inputs(request: Job, idle: usize, expired: usize), outputs(assign: usize, start: ()))]
#[derive(Debug, Default)]
struct Balancer {
    idle: BTreeSet<usize>,
    /// The instance for each request that is about to be passed on, or `None` for a new one.
    chosen: Vec<Option<usize>>,
    alive: TimeAverage,
    created: u64,
}

#[atomic]
impl Atomic for Balancer {
    fn time_advance(&self) -> Time {
        if self.chosen.is_empty() { NEVER } else { 0.0 }
    }

    fn output(&self, y: &mut Outputs<Self>) {
        for chosen in &self.chosen {
            match chosen {
                Some(instance) => y.assign.send(*instance),
                None => y.start.send(()),
            }
        }
    }

    fn internal(&mut self, cx: &mut Context) {
        let started = self.chosen.drain(..).filter(Option::is_none).count();
        self.created += started as u64;
        self.alive.change(cx.now(), started as f64);
    }

    fn external(&mut self, _: Time, x: Inputs<Self>, cx: &mut Context) {
        self.idle.extend(x.idle);
        for instance in x.expired {
            self.idle.remove(&instance);
            self.alive.change(cx.now(), -1.0);
        }
        self.chosen.extend(x.request.iter().map(|_| self.idle.pop_last()));
    }

    fn reset_statistics(&mut self, now: Time) {
        self.alive.reset(now);
        self.created = 0;
    }
}

#[coupled(couplings(
    requests.job -> balancer.request,
    balancer.assign(&i) -> instances[i].request(()),
    balancer.start -> instances.join(Instance::new(self.expiry)),
    instances[i].idle -> balancer.idle(i),
    instances[i].expired -> balancer.expired(i),
    instances[i].expired -> instances.leave(i),
))]
struct Cloud {
    requests: Arrivals,
    balancer: Balancer,
    instances: Population<Instance>,
    #[param]
    expiry: f64,
}

fn cloud(plan: &Plan) -> Cloud {
    let (balancer, instances) = Default::default();
    Cloud { requests: Arrivals::poisson(plan.rate), balancer, instances, expiry: plan.expiry }
}

fn main() -> ExitCode {
    Study::new("autoscaler", 10_100.0, cloud)
        .warmup(100.0)
        .replications(20)
        .metric("alive", "The mean number of instances.", |run| run.balancer.alive.mean(run.now()))
        .metric("created", "Instances started per unit of time.", |run| {
            run.balancer.created as f64 / run.duration()
        })
        .main()
}
