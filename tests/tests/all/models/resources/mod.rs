//! Resources, stocks, batches, forks and clocks, by hand and against theory.

mod batches;
mod clocks;
mod forks;
mod stocks;
mod units;

use devs_runtime::trace::Event;
use devs_runtime::{Model, Simulation, TestBench, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engines::{both, fault};

/// A bench with the block on each engine in turn.
pub fn benches<M: Model + Clone>(block: M) -> impl Iterator<Item = TestBench<M>> {
    both(move || block.clone()).map(TestBench::from)
}

/// The cause of the fault with which the block is refused at the start.
pub fn refusal<M: Model + Clone>(block: M) -> String {
    assert!(Simulation::builder(block.clone()).build().is_err());
    fault(|| Simulation::builder(block.clone())).cause().to_owned()
}

/// A run that is saved and restored before each of its first steps, on the engines in turn, and
/// then traced, ends as one that is left alone.
pub fn survives_snapshots_and_traces<M>(model: &M, end: Time)
where
    M: Model + Clone + Serialize + DeserializeOwned,
{
    let mut whole = Simulation::builder(model.clone()).build().unwrap();
    let mut relay = whole.clone();
    for step in 0..40 {
        let saved = relay.snapshot().unwrap();
        relay = if step % 2 == 0 { saved.restore() } else { saved.restore_interpreted() }.unwrap();
        relay.step().unwrap();
    }
    let mut events = 0;
    relay.observe(&mut |_: &Event| events += 1).run_until(end).unwrap();
    whole.run_until(end).unwrap();
    assert!(events > 0);
    assert!(relay.snapshot().unwrap().as_bytes() == whole.snapshot().unwrap().as_bytes());
}
