//! Looks for what decides a model's future and is in no phase.
//!
//! The survey comes before a graph is built, and looks at what messages carry. The check of phases
//! comes after, and compares the graph with the model's behaviour after other histories.

mod phases;
pub(crate) mod survey;

use crate::error::Error;
use crate::execution::ModelState;
use crate::graph::{Dynamics, Graph};

impl Graph {
    /// Explores and checks the graph of a whole model.
    pub fn checked(
        dynamics: &mut dyn Dynamics,
        origin: &ModelState,
        may_cache: bool,
    ) -> Result<Self, Error> {
        let graph = Self::explore(dynamics, origin, may_cache)?;
        match graph.check(dynamics, origin, 1) {
            // One component's phase may settle what another's leaves out, which the cache ignores.
            Err(_) if graph.has_cached_edges => {
                drop(graph);
                Self::checked(dynamics, origin, false)
            }
            outcome => outcome.map(|()| graph),
        }
    }
}
