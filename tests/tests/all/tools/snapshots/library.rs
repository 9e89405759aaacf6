//! The private fields of the library's blocks and models are part of what users store.

use devs_models::blocks::{
    Buffer, Recorder, Replay, RoundRobin, Router, Server, Timetable, Weighted,
};
use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::devstone::{DevStone, Hi, Ho, HoMod, Li};
use devs_models::gpt::{ClassicGpt, Gpt};
use devs_models::health_care::HealthCare;
use devs_models::hybrid::{
    FixedDelay, Formula, Function, Gain, Product, Ramp, SignalRecorder, Sine, Step, Threshold,
};
use devs_models::load_balancer::LoadBalancer;
use devs_models::multiprocessor::Multiprocessor;
use devs_models::networked_control::NetworkedControl;
use devs_models::ring::Ring;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::prelude::*;
use devs_runtime::snapshot::Snapshot;
use devs_runtime::times::Uniform;
use serde::{Deserialize, Serialize};

/// Written by the first release, from `under_way`. Every later release must read it.
const VERSION_1: &[u8] = include_bytes!("../../../../fixtures/library-v1.snapshot");

#[derive(Serialize, Deserialize)]
struct Square;

impl Formula<1> for Square {
    fn value(&self, [x]: [f64; 1]) -> f64 {
        x * x
    }
}

/// Every model, and each block that none of them has.
#[coupled(
    inputs(start: ()),
    couplings(
        start -> gpt.start,
        start -> classic_gpt.start,
        log.job -> turns.job,
        log.job -> lottery.job,
        turns.job(r) -> line.job(r.job),
        line.job -> desk.job,
        desk.done(_) -> line.ready(()),
        desk.done -> served.job,
        ramp.output(&s) -> square.input((0, s)),
        square.output -> product.left,
        step.output -> product.right,
        product.output -> gain.input,
        gain.output -> delay.input,
        delay.output -> seen.input,
        sine.output -> threshold.input,
    ),
)]
#[derive(Serialize, Deserialize)]
struct Library {
    queue: SingleServerQueue<Timetable>,
    gpt: Gpt,
    classic_gpt: ClassicGpt,
    ethernet: CsmaCd,
    health_care: HealthCare,
    balancer: LoadBalancer,
    multiprocessor: Multiprocessor,
    control: NetworkedControl,
    ring: Ring,
    li: Li,
    hi: Hi,
    ho: Ho,
    homod: HoMod,
    log: Replay<char>,
    turns: Router<char, RoundRobin>,
    lottery: Router<char, Weighted>,
    line: Buffer<char>,
    desk: Server<char, Time>,
    served: Recorder<char>,
    ramp: Ramp,
    step: Step,
    sine: Sine,
    square: Function<1, Square>,
    product: Product,
    gain: Gain,
    delay: FixedDelay,
    threshold: Threshold,
    seen: SignalRecorder,
}

fn under_way() -> Simulation<Library> {
    let library = Library {
        queue: SingleServerQueue::with_times(
            Timetable::new([1.0, 3.0, 3.0, 3.4, 9.0]).unwrap(),
            devs_runtime::times::Exponential::new(1.0),
        ),
        gpt: Gpt::new(1.0, 3.0, 10.5),
        classic_gpt: ClassicGpt::new(1.0, 3.0, 10.5),
        ethernet: CsmaCd::new(2, 0.01, Line::default()),
        health_care: HealthCare::new(2, 2, 0.9, 0.3),
        balancer: LoadBalancer::new(10.0, 0.3, [0.2; 2]),
        multiprocessor: Multiprocessor::new(3, 2.0),
        control: NetworkedControl::new(Uniform::new(0.5, 0.9), 0.001),
        ring: Ring::new(2),
        li: Li::new(2, 2),
        hi: Hi::new(2, 2),
        ho: Ho::new(2, 2),
        homod: HoMod::new(3, 2),
        log: Replay::new((1..=5).map(f64::from).zip('a'..)).unwrap(),
        turns: Router::new(RoundRobin::new(2)),
        lottery: Router::new(Weighted::new([1.0, 2.0])),
        line: Buffer::new().measured(),
        desk: Server::new(2.0),
        served: Recorder::new(),
        ramp: Ramp::new(0.0, 0.0, 1.0),
        step: Step::new(5.0, 1.0, 3.0),
        sine: Sine::new(1.0, 0.3),
        square: Function::from_formula(Square),
        product: Product::new(),
        gain: Gain::new(2.0),
        delay: FixedDelay::new(1.0),
        threshold: Threshold::new(0.5),
        seen: SignalRecorder::every(4.0),
    };
    let mut sim = Simulation::builder(library).seed(3).build_interpreted().unwrap();
    sim.inject(|x| x.start.send(())).unwrap();
    sim.run_until(3.25).unwrap();
    sim
}

#[test]
fn a_file_of_version_1_with_every_block_goes_on() {
    let restored = Snapshot::from_bytes(VERSION_1).unwrap().restore_interpreted().unwrap();
    let results = [restored, under_way()].map(|mut sim| {
        sim.run_until(12.0).unwrap();
        let library: Library = sim.into_model();
        assert_eq!(
            library.served.records(),
            [(3.0, 'a'), (5.0, 'b'), (7.0, 'c'), (9.0, 'd'), (11.0, 'e')]
        );
        // At time 8 the recorder sees the 2 * 3 t^2 of time 7.
        let (time, value) = library.seen.samples(12.0).nth(2).unwrap();
        assert!(time == 8.0 && (value - 294.0).abs() < 0.1, "{value} at {time}");
        let counts = [
            library.queue.frame.transducer.sojourn.count(),
            library.ethernet.delivered(),
            library.health_care.sojourn().count(),
            library.balancer.transducer.sojourn.count(),
            library.ring.fired(),
            library.threshold.crossings(),
        ];
        (counts, library.control.position(12.0))
    });
    let [(counts, position), (fresh_counts, fresh_position)] = results;
    assert_eq!(counts, fresh_counts);
    // Another release may step at other times, within the quantum.
    assert!((position - fresh_position).abs() < 1e-3, "{position} against {fresh_position}");
}
