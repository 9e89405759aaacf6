//! The bundled models lose nothing when they are saved, cloned or traced halfway.

use devs_models::csma_cd::{CsmaCd, Line};
use devs_models::devstone::{DevStone, HoMod};
use devs_models::health_care::HealthCare;
use devs_models::load_balancer::LoadBalancer;
use devs_models::networked_control::NetworkedControl;
use devs_models::ring::Ring;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::times::Uniform;
use devs_runtime::trace::Event;
use devs_runtime::{Model, Simulation};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn step<M: Model>(sim: &mut Simulation<M>, steps: usize) {
    (0..steps).for_each(|_| assert!(sim.step().unwrap().is_some()));
}

/// Takes `5 * stretch` steps, with a change of hands after each stretch, and in one go.
fn check<M: Model + Clone + Serialize + DeserializeOwned>(mut sim: Simulation<M>, stretch: usize) {
    step(&mut sim, stretch);
    let mut relay = sim.snapshot().unwrap().restore_interpreted::<M>().unwrap();
    step(&mut relay, stretch);
    relay = relay.snapshot().unwrap().restore().unwrap();
    step(&mut relay, stretch);
    relay = relay.clone();
    let mut observer = |_: &Event| {};
    (0..stretch).for_each(|_| _ = relay.observe(&mut observer).step().unwrap());
    step(&mut relay, stretch);

    step(&mut sim, 4 * stretch);
    let [whole, relayed] = [sim, relay].map(|sim| sim.snapshot().unwrap());
    assert!(whole.as_bytes() == relayed.as_bytes(), "{whole:?} differs");
}

fn started<M: Model>(model: M) -> Simulation<M> {
    Simulation::builder(model).seed(2).build().unwrap()
}

#[test]
fn every_state_comes_back() {
    check(started(SingleServerQueue::new(0.9, 1.0)), 101);
    check(started(LoadBalancer::new(10.0, 0.3, [0.2; 2])), 101);
    check(started(HealthCare::new(3, 2, 0.9, 0.5)), 101);
    check(started(CsmaCd::new(5, 1.5, Line::default())), 101);
    check(started(NetworkedControl::new(Uniform::new(0.0, 0.4), 0.001)), 101);
    check(started(Ring::new(100)), 101);
}

#[test]
fn a_cascade_can_be_cut_at_one_instant() {
    let mut sim = started(HoMod::new(5, 5));
    sim.inject(HoMod::stimulate).unwrap();
    check(sim, 1);
}
