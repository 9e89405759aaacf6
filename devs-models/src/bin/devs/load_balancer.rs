//! The study `load-balancer`.

use devs_lab::{Parameters, Study};
use devs_models::load_balancer::LoadBalancer;
use devs_runtime::{NEVER, Time};

use crate::effort::time_for;
use crate::theory::erlang_loss;

#[derive(Parameters)]
pub struct ClusterParameters {
    /// Poisson arrivals per unit of time.
    #[param(default = 10.0, min = 0)]
    rate: f64,
    /// Probability that a job goes to server 1.
    #[param(default = 0.5, min = 0, max = 1)]
    balance: f64,
    /// Mean service time of server 1.
    #[param(default = 0.2, min = 0)]
    service1: Time,
    /// Mean service time of server 2.
    #[param(default = 0.2, min = 0)]
    service2: Time,
}

impl ClusterParameters {
    fn loss1(&self) -> f64 {
        erlang_loss(self.balance * self.rate * self.service1, 1)
    }

    fn loss2(&self) -> f64 {
        erlang_loss((1.0 - self.balance) * self.rate * self.service2, 1)
    }

    fn loss(&self) -> f64 {
        self.balance * self.loss1() + (1.0 - self.balance) * self.loss2()
    }
}

pub fn study() -> Study<ClusterParameters, LoadBalancer> {
    let build =
        |p: &ClusterParameters| LoadBalancer::new(p.rate, p.balance, [p.service1, p.service2]);
    Study::new("load-balancer", NEVER, build)
        .about("A balancer that splits jobs at random between two servers with no queue.")
        .until(|p| time_for(1e6, p.rate))
        .metric("loss", "Share of all jobs that find their server busy.", |run| run.model().loss())
        .metric("loss1", "Share of server 1's jobs that find it busy.", |run| {
            run.model().cluster.servers[0].loss()
        })
        .metric("loss2", "Share of server 2's jobs that find it busy.", |run| {
            run.model().cluster.servers[1].loss()
        })
        .metric("throughput", "Jobs served per unit of time.", |run| {
            run.model().throughput(run.now())
        })
        .exact("loss", ClusterParameters::loss)
        .exact("loss1", ClusterParameters::loss1)
        .exact("loss2", ClusterParameters::loss2)
        .exact("throughput", |p| p.rate * (1.0 - p.loss()))
        // Poisson arrivals find a server busy for the share of time that it is.
        .solved("loss", |p, solution| {
            solution.mean(|model| {
                let [first, second] =
                    model.cluster.servers.each_ref().map(|server| f64::from(server.is_busy()));
                p.balance * first + (1.0 - p.balance) * second
            })
        })
        .solved("loss1", |_, solution| {
            solution.probability(|model| model.cluster.servers[0].is_busy())
        })
        .solved("loss2", |_, solution| {
            solution.probability(|model| model.cluster.servers[1].is_busy())
        })
        .solved("throughput", |_, solution| solution.output_rate("cluster.done"))
}
