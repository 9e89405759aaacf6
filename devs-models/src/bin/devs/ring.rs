//! The study `ring`.

use devs_lab::{Parameters, Study};
use devs_models::ring::Ring;
use devs_runtime::Time;

use crate::effort::time_for;

/// A large ring gets a shorter run.
const LONGEST: Time = 1000.0;

#[derive(Parameters)]
pub struct RingParameters {
    /// Nodes in the ring.
    #[param(default = 1024, min = 2)]
    nodes: usize,
}

pub fn study() -> Study<RingParameters, Ring> {
    Study::new("ring", LONGEST, |p: &RingParameters| Ring::new(p.nodes))
        .about("A ring of nodes that each send a token to the next, at rate 1.")
        .until(|p| time_for(1e7, p.nodes as f64).min(LONGEST))
        .components(|p| p.nodes as f64)
        .metric("fired", "Tokens sent.", |run| run.model().fired() as f64)
        .metric("received", "Tokens received.", |run| run.model().received() as f64)
        .metric("rate", "Tokens sent by a node per unit of time.", |run| {
            run.model().fired() as f64 / run.parameters().nodes as f64 / run.duration()
        })
        .exact("rate", |_| 1.0)
}
