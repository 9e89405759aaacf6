//! The study `single-server-queue`.

use devs_lab::{Parameters, Study, Times};
use devs_models::blocks::Timetable;
use devs_models::single_server_queue::SingleServerQueue;
use devs_runtime::times::{Exponential, TimeSource};
use devs_runtime::{Context, NEVER, Time};

use crate::effort::{check_backlog, fits_in_memory, time_for};
use crate::theory::Queue;

#[derive(Parameters)]
pub struct QueueParameters {
    /// Poisson arrivals per unit of time.
    #[param(default = 0.9, min = 0)]
    arrival_rate: f64,
    /// Jobs that the busy server finishes per unit of time.
    #[param(default = 1.0, min = 0)]
    service_rate: f64,
    /// The distribution of service times.
    #[param(default = Service::Exponential, choices(Service::Exponential, Service::Constant))]
    service_times: Service,
    /// The most jobs inside, counting the one in service. Further arrivals are lost.
    #[param(min = 1)]
    capacity: Option<usize>,
    /// A log of arrival times to replay in place of arrival_rate.
    arrivals: Option<Times>,
}

#[derive(Clone, Copy, PartialEq)]
enum Service {
    Exponential,
    Constant,
}

/// A source of durations that is chosen at run time.
#[derive(Clone, Debug)]
pub enum Durations {
    Exponential(Exponential),
    Constant(Time),
    Logged(Timetable),
}

impl TimeSource for Durations {
    #[inline(always)]
    fn draw(&mut self, cx: &mut Context) -> Time {
        match self {
            Self::Exponential(source) => source.draw(cx),
            Self::Constant(source) => source.draw(cx),
            Self::Logged(source) => source.draw(cx),
        }
    }
}

type Model = SingleServerQueue<Durations, Durations>;

impl QueueParameters {
    fn build(&self) -> Model {
        let arrivals = match &self.arrivals {
            None => Durations::Exponential(Exponential::new(self.arrival_rate)),
            Some(log) => Durations::Logged(
                Timetable::new(log.iter().copied()).expect("`Times` are finite and in order"),
            ),
        };
        let service = match self.service_times {
            Service::Exponential => Durations::Exponential(Exponential::new(self.service_rate)),
            Service::Constant => Durations::Constant(1.0 / self.service_rate),
        };
        let mut queue = Model::with_times(arrivals, service);
        queue.station.buffer = queue.station.buffer.measured();
        queue.capacity(self.capacity.unwrap_or(usize::MAX))
    }

    /// About a million arrivals, or fewer if the clock would grow too large to resolve a service
    /// time. A log is replayed until its last job has left.
    fn end(&self) -> Time {
        match self.arrivals {
            None => time_for(1e6, self.arrival_rate.max(self.service_rate / 1e3)),
            Some(_) => NEVER,
        }
    }

    /// How fast the buffer grows, unless a log or a capacity keeps it small.
    fn excess(&self) -> f64 {
        let is_bounded = self.arrivals.is_some() || self.capacity.is_some_and(fits_in_memory);
        if is_bounded { 0.0 } else { self.arrival_rate - self.service_rate }
    }

    fn check_solvable(&self) -> Result<(), String> {
        let cause = match (&self.arrivals, self.capacity) {
            (Some(_), _) => "`frame.generator`: a log of `arrivals` is not exponential",
            (None, None) => {
                "`station.buffer`: its phases keep growing, so its states pass any limit; set a `capacity`"
            }
            (None, Some(_)) => return Ok(()),
        };
        Err(format!("cannot analyse {cause}"))
    }

    fn steady_state(&self) -> Option<Queue> {
        let Self { arrival_rate, service_rate, .. } = *self;
        match (&self.arrivals, self.capacity, self.service_times) {
            (None, None, Service::Exponential) => {
                Some(Queue::unbounded(arrival_rate, service_rate, 1.0))
            }
            (None, None, Service::Constant) => {
                Some(Queue::unbounded(arrival_rate, service_rate, 0.0))
            }
            // With no room to wait, only the mean of the service time matters.
            (None, Some(capacity), Service::Exponential) | (None, Some(capacity @ 1), _) => {
                Some(Queue::bounded(arrival_rate, service_rate, capacity as f64))
            }
            _ => None,
        }
    }
}

pub fn study() -> Study<QueueParameters, Model> {
    Study::new("single-server-queue", NEVER, QueueParameters::build)
        .about("One server behind a first-in, first-out buffer: M/M/1 and its relatives.")
        .until(QueueParameters::end)
        .check_end(|p, end| check_backlog(p.excess(), end, "arrival_rate"))
        .metric("sojourn", "Mean time from arrival to departure.", |run| run.model().sojourn())
        .metric("throughput", "Departures per unit of time.", |run| {
            run.model().throughput(run.now())
        })
        .metric("utilization", "Share of the time that the server is busy.", |run| {
            run.model().utilization(run.now())
        })
        .metric("queue_length", "Mean number of jobs that wait for the server.", |run| {
            run.model().station.buffer.mean_waiting(run.now()).expect("the buffer is measured")
        })
        .metric("loss", "Share of arrivals that find the queue full.", |run| run.model().loss())
        .exact("sojourn", |p| p.steady_state()?.sojourn)
        .exact("throughput", |p| Some(p.steady_state()?.throughput))
        .exact("utilization", |p| Some(p.steady_state()?.utilization))
        .exact("queue_length", |p| p.steady_state()?.queue_length)
        .exact("loss", |p| Some(p.steady_state()?.loss))
        .check_solve(QueueParameters::check_solvable)
        .analysis(|_, analysis| analysis.synchronising("station.buffer.job", "station.server.done"))
        .solved("sojourn", |_, solution| {
            // Little's law.
            let jobs =
                |model: &Model| model.station.buffer.waiting() + model.station.buffer.in_service();
            Ok(solution.mean(|model| jobs(model) as f64)? / solution.output_rate("station.done")?)
        })
        .solved("throughput", |_, solution| solution.output_rate("station.done"))
        .solved("utilization", |_, solution| {
            solution.probability(|model| model.station.server.is_busy())
        })
        .solved("queue_length", |_, solution| {
            solution.mean(|model| model.station.buffer.waiting() as f64)
        })
        .solved("loss", |_, solution| solution.probability(|model| model.station.buffer.is_full()))
}
