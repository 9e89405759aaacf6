//! The study `csma-cd`.

use devs_lab::{Parameters, Study};
use devs_models::csma_cd::{CsmaCd, Line};
use devs_runtime::Time;

use crate::effort::{check_backlog, time_for};
use crate::theory::Queue;

const SECONDS: Time = 100.0;

#[derive(Parameters)]
pub struct NetworkParameters {
    /// Stations on the line.
    #[param(default = 3, min = 1)]
    stations: usize,
    /// Share of the line's 10 Mb/s that the stations offer together.
    #[param(default = 0.5, min = 0)]
    load: f64,
    /// Length of every frame, with its preamble and headers.
    #[param(default = 1000, min = Line::MIN_FRAME_BYTES)]
    frame_bytes: u32,
    /// Seconds that a signal takes from one station to another.
    #[param(default = 10e-6, min = 0)]
    propagation: Time,
}

impl NetworkParameters {
    fn line(&self) -> Line {
        Line::default().frame_bytes(self.frame_bytes).propagation(self.propagation)
    }

    fn frame_rate(&self) -> f64 {
        self.load / self.line().frame_time()
    }

    /// The most frames that the line can deliver in a second.
    fn service_rate(&self) -> f64 {
        1.0 / (self.line().frame_time() + Line::GAP)
    }

    /// Every station hears every frame, so a large network gets a shorter run.
    fn end(&self) -> Time {
        time_for(1e7, self.frame_rate() * self.stations as f64).min(SECONDS)
    }

    fn check(&self) -> Result<(), String> {
        if self.line().detects_collisions() {
            return Ok(());
        }
        Err(format!(
            "`propagation` must be below {:e}, half the time of a frame of {} bytes, or collisions \
             could go unheard; it is {:e}",
            self.line().frame_time() / 2.0,
            self.frame_bytes,
            self.propagation
        ))
    }

    /// With no rival for the line, a station is an M/D/1 queue that serves a frame and its gap.
    fn uncontended(&self) -> Option<Queue> {
        (self.stations == 1 || self.load == 0.0)
            .then(|| Queue::unbounded(self.frame_rate(), self.service_rate(), 0.0))
    }
}

pub fn study() -> Study<NetworkParameters, CsmaCd> {
    let build = |p: &NetworkParameters| CsmaCd::new(p.stations, p.load, p.line());
    Study::new("csma-cd", SECONDS, build)
        .about("Ethernet stations that share one line (IEEE 802.3 at 10 Mb/s). Time is in seconds.")
        .until(NetworkParameters::end)
        .components(|p| 3.0 * p.stations as f64 + 1.0)
        .check(NetworkParameters::check)
        .check_end(|p, end| check_backlog(p.frame_rate() - p.service_rate(), end, "load"))
        .metric("throughput", "Share of the time that the line carries delivered frames.", |run| {
            run.model().throughput(run.now())
        })
        .metric("delay", "Mean time from a frame's creation until its last bit is sent.", |run| {
            run.model().delay().mean()
        })
        .metric("collisions", "Attempts cut short. Two stations that collide count two.", |run| {
            run.model().collisions() as f64
        })
        .metric("dropped", "Frames given up after 16 attempts.", |run| run.model().dropped() as f64)
        .metric("offered", "Frames created.", |run| run.model().offered() as f64)
        .metric("delivered", "Frames sent whole.", |run| run.model().delivered() as f64)
        .metric("waiting", "Frames that stations still hold at the end.", |run| {
            run.model().waiting() as f64
        })
        .at_end("waiting")
        .exact("throughput", |p| Some(p.uncontended()?.throughput * p.line().frame_time()))
        .exact("delay", |p| Some(p.uncontended()?.sojourn? - Line::GAP))
        .exact("collisions", |p| p.uncontended().map(|_| 0.0))
        .exact("dropped", |p| p.uncontended().map(|_| 0.0))
}
