//! How long a study runs by default, and how much work it accepts.

use devs_runtime::Time;

/// The most events that a run may need to reach its own end: about an hour's worth.
const EVENT_LIMIT: f64 = 1e11;

/// The most jobs that an overload may pile up. Each takes 8 bytes.
const BACKLOG_LIMIT: f64 = 500e6;

/// The power of ten in which about this many events happen at this rate, so that a default run
/// suits any unit of time.
pub fn time_for(events: f64, rate: f64) -> Time {
    let rate = if rate > 0.0 { rate } else { 1.0 };
    let exponent = (events.log10() - rate.log10()).round().clamp(-300.0, 300.0);
    // Unlike `powf`, parsing gives the same number on every machine.
    format!("1e{exponent}").parse().expect("the exponent is a whole number")
}

/// Refuses a run of too many events. `remedy` names the parameters to change.
pub fn check_events(count: f64, noun: &str, remedy: &str) -> Result<(), String> {
    if count <= EVENT_LIMIT {
        return Ok(());
    }
    let count = count.min(f64::MAX);
    Err(format!(
        "a run would take about {count:.1e} {noun}, past the limit of {EVENT_LIMIT:e}: {remedy}"
    ))
}

/// Refuses a run whose queues would fill the memory. They grow by `excess` jobs per unit of time,
/// and `load` names the parameter to lower.
pub fn check_backlog(excess: f64, end: Time, load: &str) -> Result<(), String> {
    if excess <= 0.0 || excess * end <= BACKLOG_LIMIT {
        return Ok(());
    }
    Err(format!(
        "the model is overloaded, and its queues would pass the limit of {BACKLOG_LIMIT:e} jobs at \
         about time {:.1e}: end the run before that, or lower `{load}`",
        BACKLOG_LIMIT / excess
    ))
}

/// Whether this many jobs may wait.
pub fn fits_in_memory(jobs: usize) -> bool {
    jobs as f64 <= BACKLOG_LIMIT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_default_run_is_a_finite_power_of_ten() {
        let rates = [0.9, 10.0, 1.0 / 60.0, 4e9, 0.0, f64::INFINITY, 5e-324];
        let times = [1e6, 1e5, 1e8, 1e-4, 1e6, 1e-300, 1e300];
        assert_eq!(rates.map(|rate| time_for(1e6, rate)), times);
    }
}
