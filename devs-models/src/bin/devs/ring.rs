//! The study `ring`.

use devs_lab::{Parameters, Study};
use devs_models::ring::Ring;

#[derive(Parameters)]
pub struct RingParameters {
    /// Nodes in the ring.
    #[param(default = 1024, min = 2)]
    nodes: usize,
}

pub fn study() -> Study<RingParameters, Ring> {
    Study::new("ring", 1000.0, |p: &RingParameters| Ring::new(p.nodes))
        .about("A ring of nodes that each send a token to the next, at rate 1.")
        .components(|p| p.nodes as f64)
        .metric("fired", "Tokens sent.", |run| run.model().fired() as f64)
        .metric("received", "Tokens received.", |run| run.model().received() as f64)
}
