//! Every block and model can be saved, cloned and traced.

use std::fmt::Debug;

use devs_models::blocks::{Buffer, Delay, Recorder, Replay, RoundRobin, Router, Server, Timetable};
use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::devstone::{DevStone, Hi, Ho, HoMod, Li};
use devs_models::gpt::{ClassicGpt, Gpt};
use devs_models::health_care::HealthCare;
use devs_models::load_balancer::LoadBalancer;
use devs_models::ring::Ring;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::trace::Event;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[coupled(couplings(
    log.job -> router.job,
    router.job(r) -> buffer.job(r.job) if r.to == 0,
    router.job(r) -> delay.job(r.job) if r.to == 1,
    buffer.job -> server.job,
    server.done(_) -> buffer.ready(()),
    delay.done -> out.job,
))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Post {
    log: Replay<char>,
    router: Router<char, RoundRobin>,
    buffer: Buffer<char>,
    server: Server<char, Time>,
    delay: Delay<char, Time>,
    out: Recorder<char>,
}

fn post() -> Post {
    Post {
        log: Replay::new((1..=8).map(f64::from).zip('a'..)).unwrap(),
        router: Router::new(RoundRobin::new(2)),
        buffer: Buffer::new().measured(),
        server: Server::new(5.0),
        delay: Delay::new(3.0),
        out: Recorder::new(),
    }
}

/// After each of the first steps, a snapshot and a clone end in the state of an unbroken run.
fn goes_on<M>(model: M, input: fn(&mut Inputs<M>), end: Time)
where
    M: Model + Clone + Debug + Serialize + DeserializeOwned,
{
    let finish = |mut sim: Simulation<M>| {
        sim.run_until(end).unwrap();
        format!("{:?}", sim.model())
    };
    let start = || {
        let mut sim = Simulation::builder(model.clone()).seed(3).build().unwrap();
        sim.inject(input).unwrap();
        sim
    };
    let (unbroken, mut sim) = (finish(start()), start());
    for _ in 0..25 {
        assert_eq!(finish(sim.snapshot().unwrap().restore().unwrap()), unbroken);
        assert_eq!(finish(sim.clone()), unbroken);
        sim.step().unwrap();
    }
}

#[test]
fn a_saved_or_cloned_model_goes_on_as_the_original() {
    goes_on(post(), |_| {}, 30.0);
    goes_on(SingleServerQueue::new(0.9, 1.0).capacity(3), |_| {}, 50.0);
    let log = Timetable::new([0.1, 0.7, 0.7, 9.0]).unwrap();
    goes_on(SingleServerQueue::with_times(log, 2.0), |_| {}, 20.0);
    goes_on(Gpt::new(1.0, 3.0, 10.5), |x| x.start.send(()), 20.0);
    goes_on(ClassicGpt::new(1.0, 3.0, 10.5), |x| x.start.send(()), 20.0);
    goes_on(CsmaCd::new(3, 2.0, Line::default()), |_| {}, 0.02);
    goes_on(HealthCare::new(2, 2, 0.9, 0.3), |_| {}, 20.0);
    goes_on(LoadBalancer::new(10.0, 0.3, [0.2, 0.1]), |_| {}, 5.0);
    goes_on(Ring::new(10), |_| {}, 10.0);
    goes_on(Li::new(4, 3), Li::stimulate, 1.0);
    goes_on(Hi::new(4, 3), Hi::stimulate, 1.0);
    goes_on(Ho::new(4, 3), Ho::stimulate, 1.0);
    goes_on(HoMod::new(4, 3), HoMod::stimulate, 1.0);
}

#[test]
fn a_trace_shows_the_jobs_inside_generic_blocks() {
    let mut sim = Simulation::builder(post()).build().unwrap();
    let mut lines = Vec::new();
    sim.observe(&mut |event: &Event| lines.push(event.to_string())).run_until(5.0).unwrap();
    for line in [
        "1 log internal { sent: 1, next: Some('b') } next 2",
        "1 server external { job: Some('a'), served: 0, lost: 0 } next 6",
        "2 router external { leaving: ['b'], to: [1], routed: 1 } next 2",
        "4 delay external { held: ['b', 'd'], served: 0 } next 5",
        "5 out external { records: 1, last: Some('b') } passive",
        "5 buffer external { waiting: ['c', 'e'], in_service: 1, lost: 0 } passive",
    ] {
        assert!(lines.iter().any(|seen| seen == line), "no {line} in {lines:#?}");
    }
}
