//! Looks for what decides a model's future and is in no phase.
//!
//! The survey comes before a graph is built, and looks at what messages carry. The check of phases
//! comes after, and compares the graph with the model's behaviour after other histories.

mod phases;
pub(crate) mod survey;

use crate::error::Error;
use crate::execution::ModelState;
use crate::graph::{Dynamics, Graph};
use crate::solver::two_cores;

impl Graph {
    /// Explores and checks the graph of a whole model. The check needs the model, which stays on
    /// this thread, so another one can meanwhile do what needs only the graph.
    pub fn checked<T: Send>(
        dynamics: &mut dyn Dynamics,
        origin: &ModelState,
        may_cut_short: bool,
        meanwhile: fn(&Self) -> T,
    ) -> Result<(Self, T), Error> {
        let graph = Self::explore(dynamics, origin, may_cut_short)?;
        let check = || graph.check(dynamics, origin, 1);
        match two_cores::both_if_large(graph.edge_count(), check, || meanwhile(&graph)) {
            // One component's phase may settle what another's leaves out, which the cache ignores.
            (Err(_), needless) if graph.has_cached_edges => {
                drop((graph, needless));
                Self::checked(dynamics, origin, false, meanwhile)
            }
            (outcome, done) => outcome.map(|()| (graph, done)),
        }
    }
}
