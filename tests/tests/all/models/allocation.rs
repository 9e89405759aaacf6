//! Once its queues have reached their greatest length, a run allocates nothing.

use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::devstone::{DevStone, Hi, Ho, HoMod, Li};
use devs_models::gpt::Gpt;
use devs_models::health_care::HealthCare;
use devs_models::load_balancer::LoadBalancer;
use devs_models::ring::Ring;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::{Model, Simulation, Time};
use devs_tests::allocations::measure;

/// The allocations between two times.
fn allocations<M: Model>(model: M, warm: Time, end: Time) -> u64 {
    let mut sim = Simulation::builder(model).build().unwrap();
    sim.run_until(warm).unwrap();
    measure(|| sim.run_until(end).unwrap()).1.allocations
}

#[test]
fn a_warm_run_does_not_allocate() {
    assert_eq!(allocations(SingleServerQueue::new(0.9, 1.0), 40_000.0, 50_000.0), 0);
    assert_eq!(allocations(SingleServerQueue::new(2.0, 1.0).capacity(9), 100.0, 5000.0), 0);
    assert_eq!(allocations(LoadBalancer::new(10.0, 0.5, [0.2, 0.2]), 1.0, 500.0), 0);
    assert_eq!(allocations(Ring::new(100), 1.0, 100.0), 0);
    assert_eq!(allocations(HealthCare::new(2, 2, 0.2, 0.7), 20_000.0, 22_000.0), 0);
    assert_eq!(allocations(CsmaCd::new(3, 0.3, Line::default()), 30.0, 33.0), 0);
}

#[test]
fn simultaneous_events_do_not_allocate() {
    let mut sim = Simulation::builder(Gpt::new(1.0, 3.0, 1000.0)).build().unwrap();
    sim.inject(|x| x.start.send(())).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!(measure(|| sim.run_until(900.0).unwrap()).1.allocations, 0);
}

/// The allocations of a second cascade, which is as large as the first.
fn second_cascade<M: DevStone>(width: usize, depth: usize) -> u64 {
    let mut sim = Simulation::builder(M::new(width, depth)).build().unwrap();
    let mut cascade = || {
        sim.inject(M::stimulate).unwrap();
        sim.run().unwrap();
    };
    cascade();
    measure(cascade).1.allocations
}

#[test]
fn larger_bags_reuse_their_storage() {
    assert_eq!(second_cascade::<Li>(70, 5), 0);
    assert_eq!(second_cascade::<Hi>(70, 5), 0);
    // Bags of up to 69 messages, and in HOmod many of them at once.
    assert_eq!(second_cascade::<Ho>(70, 5), 0);
    assert_eq!(second_cascade::<HoMod>(40, 3), 0);
}
