//! Two classes of customers in a network of three nodes, with priorities, pre-emption, impatience,
//! blocking and shifts.
//!
//! ```text
//! A, B --> node 1 --0.7--> node 2 --0.6--> node 3 -->
//!                 `--------0.3------------^
//! ```

use devs_lab::prelude::*;
use devs_models::prelude::*;

const A: usize = 0;
const B: usize = 1;

#[derive(Parameters)]
struct Load {
    /// Arrivals of class A per unit of time.
    #[param(default = 0.5, min = 0)]
    rate_a: f64,
    /// Arrivals of class B per unit of time.
    #[param(default = 1.0, min = 0)]
    rate_b: f64,
}

#[coupled(couplings(doors[..].job -> nodes.job))]
struct System {
    doors: [Arrivals; 2],
    nodes: Network,
}

fn system(load: &Load) -> System {
    let node = |rate| Station::new(Exponential::new(rate)).priority_by_class();
    let nodes = [
        node(1.0).servers(2).room(6).patience_of(B, Exponential::new(0.2)),
        node(0.8).service_of(B, Exponential::new(0.6)).servers(2).room(2).preemptive(),
        node(1.0).shifts([(2, 40.0), (1, 20.0)]).handover(Handover::NewCrew),
    ];
    System {
        doors: [Arrivals::poisson(load.rate_a).class(A), Arrivals::poisson(load.rate_b).class(B)],
        nodes: Network::new(nodes).routing([[0.0, 0.7, 0.3], [0.0, 0.0, 0.6], [0.0, 0.0, 0.0]]),
    }
}

fn main() -> ExitCode {
    let stays = |node: &Station| [A, B].map(|class| node.of_class(class).stay.mean());
    Study::new("priority-network", 3300.0, system)
        .warmup(300.0)
        .replications(100)
        .metrics(["stay1a", "stay1b"], move |run| stays(&run.nodes[0]))
        .metrics(["stay2a", "stay2b"], move |run| stays(&run.nodes[1]))
        .metrics(["stay3a", "stay3b"], move |run| stays(&run.nodes[2]))
        .metric("blocked1", "Time blocked at node 1.", |run| run.nodes[0].total().blocked.mean())
        .metrics(["lost", "reneged", "preempted"], |run| {
            let (first, second) = (run.nodes[0].total(), run.nodes[1].total());
            [first.lost, first.reneged, second.preempted].map(|count| count as f64 / run.duration())
        })
        .main()
}
