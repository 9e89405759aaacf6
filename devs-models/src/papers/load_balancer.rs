//! The load balancer of Castro, Kofman and Wainer's paper on stochastic DEVS, in Classic DEVS.
//!
//! ```
//! use devs_models::load_balancer::LoadBalancer;
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(LoadBalancer::new(10.0, 0.5, [0.2, 0.2])).build()?;
//! sim.run_until(1e4)?;
//! assert!((sim.model().loss() - 0.5).abs() < 0.01);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

use devs_runtime::prelude::*;
use devs_runtime::times::Exponential;

use crate::blocks::{Generator, Job, Router, Server, Split, Transducer};
use crate::statistics::share;

/// A balancer in front of two servers that have no queue.
#[coupled(
    inputs(job: Job),
    outputs(done: Job),
    couplings(
        job -> balancer.job,
        balancer.job(r) -> servers[r.to].job(r.job),
        servers[..].done -> done,
    ),
    select(servers, balancer),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cluster {
    /// Picks a server for each job.
    pub balancer: Router<Job, Split>,
    /// Each loses the jobs that find it busy.
    pub servers: [Server; 2],
}

/// A cluster fed by a Poisson generator.
#[coupled(
    couplings(generator.job -> cluster.job, cluster.done -> transducer.job),
    select(cluster, generator),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LoadBalancer {
    /// Makes the jobs.
    pub generator: Generator,
    /// Serves them or loses them.
    pub cluster: Cluster,
    /// Measures those served.
    pub transducer: Transducer,
}

impl LoadBalancer {
    /// Jobs come at `rate`, and go to the first server with probability `balance`. Service is
    /// exponential, with each server's mean time.
    #[must_use]
    pub fn new(rate: f64, balance: f64, mean_service: [Time; 2]) -> Self {
        Self {
            generator: Generator::new(Exponential::new(rate)),
            cluster: Cluster {
                balancer: Router::new(Split::new(balance)),
                servers: mean_service.map(|mean| Server::new(Exponential::with_mean(mean))),
            },
            transducer: Transducer::new(),
        }
    }

    /// The share of all jobs that found their server busy.
    #[must_use]
    pub fn loss(&self) -> f64 {
        let lost: u64 = self.cluster.servers.iter().map(Server::lost).sum();
        share(lost as f64, self.cluster.balancer.routed() as f64)
    }

    /// Jobs served per unit of time, up to `now`.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        self.transducer.throughput(now)
    }
}
