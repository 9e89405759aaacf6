//! The (s, S) inventory system of Law, "Simulation Modeling and Analysis": once a month, a low
//! stock is ordered up to a target. Time is in months.
//!
//! ```text
//! demand --> stock <-- review
//!            |   ^
//!            v   |
//!          supplier
//! ```

use devs_lab::prelude::*;
use devs_models::prelude::*;

#[derive(Clone, Parameters)]
struct Plan {
    /// An order is placed when the level is below this.
    #[param(default = 20.0)]
    reorder: f64,
    /// The level that an order aims for.
    #[param(default = 40.0)]
    target: f64,
}

#[coupled(couplings(
    demand.job(&job) -> stock.take((job.data, ())),
    review.tick -> stock.check,
    stock.level(&level) -> supplier.job(self.plan.target - level) if level < self.plan.reorder,
    supplier.done -> stock.put,
))]
struct Store {
    demand: Arrivals<f64>,
    stock: Stock<()>,
    review: Clock,
    supplier: Delay<f64, Uniform>,
    #[param]
    plan: Plan,
}

fn store(plan: &Plan) -> Store {
    let items = Empirical::weighted([(1.0, 1.0), (2.0, 2.0), (3.0, 2.0), (4.0, 1.0)]);
    Store {
        demand: Arrivals::poisson(10.0).sizes(items),
        stock: Stock::new(60.0).backlogged(),
        review: Clock::every(1.0).first_at(0.0),
        supplier: Delay::new(Uniform::new(0.5, 1.0)),
        plan: plan.clone(),
    }
}

fn main() -> ExitCode {
    Study::new("inventory", 120.0, store)
        .replications(1000)
        .check(|plan| match plan.target < plan.reorder {
            true => Err("`target` must be at least `reorder`".into()),
            false => Ok(()),
        })
        // An order is paid for when it comes, which is within the month of its review.
        .metric("cost", "Cost of orders, stock and backlog per month.", |run| {
            let (orders, now) = (run.stock.deliveries(), run.now());
            let ordering = (32.0 * orders.count() as f64 + 3.0 * orders.sum()) / run.duration();
            ordering + run.stock.mean_on_hand(now) + 5.0 * run.stock.mean_shortage(now)
        })
        .main()
}
