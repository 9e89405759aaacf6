//! One day in a call centre, whose calls come at a rate that changes each hour. Time is in minutes.

use devs_lab::prelude::*;
use devs_models::prelude::*;

const CALLS_PER_HOUR: [f64; 24] = [
    6.0, 4.0, 3.0, 3.0, 3.0, 5.0, 10.0, 20.0, 36.0, 48.0, 52.0, 50.0, 44.0, 46.0, 48.0, 44.0, 38.0,
    32.0, 26.0, 22.0, 18.0, 14.0, 10.0, 8.0,
];

#[derive(Parameters)]
struct Plan {
    /// Agents on duty all day.
    #[param(default = 5, min = 1)]
    agents: usize,
    /// A file with the calls per hour, from hour 0.
    rates: Option<Rates>,
}

#[coupled(couplings(calls.job -> desk.job))]
struct Centre {
    calls: Arrivals,
    desk: Station,
}

fn centre(plan: &Plan) -> Centre {
    let rates = plan.rates.as_deref().unwrap_or(&CALLS_PER_HOUR);
    Centre {
        calls: Arrivals::new(RateTable::per_window(60.0, rates)),
        desk: Station::new(Exponential::with_mean(5.0)).servers(plan.agents).distributions(),
    }
}

fn main() -> ExitCode {
    Study::new("call-centre", 1440.0, centre)
        .replications(1000)
        .metric("wait", "The mean wait.", |run| run.desk.total().wait.mean())
        .metric("wait_p95", "The wait that 95% do not exceed.", |run| {
            run.desk.waits().quantile(0.95)
        })
        .metric("prompt", "The share who wait under 2.", |run| run.desk.waits().share_below(2.0))
        .mean_curve("queue", "Calls waiting.", 60.0, |run| run.desk.total().waiting.mean(run.now()))
        .histogram("wait", "Waits.", 0.0..20.0, 20, |run, limit| {
            run.desk.waits().weight_below(limit)
        })
        .main()
}
