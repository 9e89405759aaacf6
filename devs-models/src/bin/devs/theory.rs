//! Steady states from queueing theory, for the studies' exact values.

use devs_runtime::Time;

/// The steady state of a queue with one server and Poisson arrivals.
#[derive(Clone, Copy, Debug)]
pub struct Queue {
    /// The mean time from arrival to departure, if jobs leave and it is finite.
    pub sojourn: Option<Time>,
    /// The mean number that wait, if it is finite.
    pub queue_length: Option<f64>,
    pub throughput: f64,
    pub utilization: f64,
    pub loss: f64,
}

impl Queue {
    /// M/G/1, by Pollaczek and Khinchine. `variability` is the variance of the service time over
    /// its squared mean: 1 if it is exponential, and 0 if it is constant.
    pub fn unbounded(arrival_rate: f64, service_rate: f64, variability: f64) -> Self {
        if arrival_rate == 0.0 {
            return Self::UNUSED;
        }
        let load = arrival_rate / service_rate;
        let wait =
            (load < 1.0).then(|| load * (1.0 + variability) / 2.0 / (service_rate - arrival_rate));
        Self {
            sojourn: wait.map(|wait| wait + 1.0 / service_rate),
            queue_length: wait.map(|wait| arrival_rate * wait),
            throughput: arrival_rate.min(service_rate),
            utilization: load.min(1.0),
            loss: 0.0,
        }
    }

    /// M/M/1/K, where the `capacity` K is 1 or more and counts the job in service.
    pub fn bounded(arrival_rate: f64, service_rate: f64, capacity: f64) -> Self {
        if arrival_rate == 0.0 {
            return Self::UNUSED;
        }
        // The chance of n jobs is in proportion to exp(n * slope).
        let slope = (arrival_rate / service_rate).ln();
        let (empty, full) = (chance_of_none(slope, capacity), chance_of_none(-slope, capacity));
        let (throughput, utilization) = if slope < 0.0 {
            (arrival_rate * (1.0 - full), arrival_rate * (1.0 - full) / service_rate)
        } else {
            (service_rate * (1.0 - empty), 1.0 - empty)
        };
        // Both the jobs that an admitted one finds, and those that wait while the server is busy.
        let ahead = mean_count(slope, capacity - 1.0);
        Self {
            sojourn: (service_rate > 0.0).then(|| (ahead + 1.0) / service_rate),
            queue_length: Some(utilization * ahead),
            throughput,
            utilization,
            loss: full,
        }
    }

    const UNUSED: Self = Self {
        sojourn: None,
        queue_length: Some(0.0),
        throughput: 0.0,
        utilization: 0.0,
        loss: 0.0,
    };
}

/// The chance of 0, when those of 0 to `most` are in proportion to `exp(n * slope)`.
fn chance_of_none(slope: f64, most: f64) -> f64 {
    if slope == 0.0 {
        1.0 / (most + 1.0)
    } else if slope < 0.0 {
        slope.exp_m1() / ((most + 1.0) * slope).exp_m1()
    } else {
        chance_of_none(-slope, most) * (-most * slope).exp()
    }
}

/// The mean of the same distribution.
fn mean_count(slope: f64, most: f64) -> f64 {
    let whole = (most + 1.0) * slope;
    if whole.abs() < 1e-3 {
        // The two terms below would cancel.
        most / 2.0 + slope * most * (most + 2.0) / 12.0
    } else {
        1.0 / (-slope).exp_m1() - (most + 1.0) / (-whole).exp_m1()
    }
}

/// Erlang's B: the share of Poisson arrivals that find all servers busy when none can wait.
/// `load` is the arrival rate times the mean service time.
pub fn erlang_loss(load: f64, servers: u64) -> f64 {
    let mut loss = 1.0;
    for count in 1..=servers {
        loss = 1.0 / (1.0 + count as f64 / (load * loss));
        if loss == 0.0 {
            break;
        }
    }
    loss
}

/// The mean number of jobs in an M/M/c queue, if it is stable.
pub fn population(load: f64, servers: u64) -> Option<f64> {
    let spare = servers as f64 - load;
    (spare > 0.0).then(|| {
        let loss = erlang_loss(load, servers);
        let waits = servers as f64 * loss / (spare + load * loss);
        load + waits * load / spare
    })
}

/// The steady state of a server of rate 1 whose sources each come back at rate `load`.
#[derive(Clone, Copy, Debug)]
pub struct FiniteSource {
    /// The mean number of sources that are not at the server.
    pub away: f64,
    /// The mean time before service.
    pub wait: Time,
}

impl FiniteSource {
    /// By mean value analysis: a source finds the queue as it would be without that source.
    pub fn new(sources: usize, load: f64) -> Self {
        let (mut queue, mut present) = (Self { away: 0.0, wait: 0.0 }, 0.0);
        for count in 1..=sources {
            let stay = load * (1.0 + present);
            queue = Self { away: count as f64 / (1.0 + stay), wait: present };
            present = queue.away * stay;
        }
        queue
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(value: f64, exact: f64) {
        assert!((value - exact).abs() <= 1e-9 * exact + 1e-14, "{value} is not {exact}");
    }

    #[test]
    fn the_bounded_queue_agrees_with_sums_over_its_states() {
        for load in [1e-9, 0.3, 0.9999, 1.0 - 1e-12, 1.0, 1.0 + 1e-7, 1.002, 2.0, 1e5] {
            for capacity in [1, 2, 7, 50] {
                let weights: Vec<f64> = (0..=capacity).map(|n| f64::powi(load, n)).collect();
                let mean = |of: &dyn Fn(f64) -> f64| {
                    let terms = (0..).zip(&weights).map(|(n, weight)| of(f64::from(n)) * weight);
                    terms.sum::<f64>() / weights.iter().sum::<f64>()
                };
                let busy = mean(&|n| n.min(1.0));
                let queue = Queue::bounded(4.0 * load, 4.0, f64::from(capacity));
                assert_close(queue.utilization, busy);
                assert_close(queue.throughput, 4.0 * busy);
                assert_close(queue.loss, mean(&|n| f64::from(n == f64::from(capacity))));
                assert_close(queue.queue_length.unwrap(), mean(&|n| (n - 1.0).max(0.0)));
                assert_close(queue.sojourn.unwrap(), mean(&|n| n) / (4.0 * busy));
            }
        }
    }

    #[test]
    fn the_bounded_queue_reaches_its_limits() {
        assert_close(Queue::bounded(0.9, 1.0, 1e18).sojourn.unwrap(), 10.0);
        assert_close(Queue::bounded(2.0, 1.0, 1e18).loss, 0.5);
        let stuck = Queue::bounded(1.0, 0.0, 5.0);
        assert_eq!((stuck.sojourn, stuck.queue_length), (None, Some(4.0)));
        assert_eq!([stuck.throughput, stuck.utilization, stuck.loss], [0.0, 1.0, 1.0]);
    }

    #[test]
    fn erlangs_formulas_give_the_values_worked_out_by_hand() {
        assert_close(erlang_loss(2.0, 2), 2.0 / 5.0);
        assert_eq!([0.0, f64::INFINITY].map(|load| erlang_loss(load, 1)), [0.0, 1.0]);
        assert_close(population(1.0, 2).unwrap(), 4.0 / 3.0);
        assert_close(population(30.0, u64::MAX).unwrap(), 30.0);
        assert_eq!(population(2.0, 2), None);
    }
}
