//! Ethernet (IEEE 802.3 at 10 Mb/s) as in Lee and Kim's paper on composition, in Classic DEVS.
//! Time is in seconds.
//!
//! ```
//! use devs_models::csma_cd::{CsmaCd, Line};
//! use devs_runtime::Simulation;
//!
//! let mut sim = Simulation::builder(CsmaCd::new(3, 0.5, Line::default())).build()?;
//! sim.run_until(10.0)?;
//! assert!((sim.model().throughput(sim.now()) - 0.5).abs() < 0.03);
//! assert!(sim.model().collisions() > 0);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

mod line;
mod medium;
mod sender;

use devs_runtime::prelude::*;
use devs_runtime::times::{Exponential, TimeSource};

pub use self::line::Line;
use self::medium::{Edge, Medium};
use self::sender::Sender;
use crate::blocks::{Generator, Job};
use crate::statistics::{Tally, share};

/// A frame whose last bit has just been sent with no collision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Delivery {
    /// The position of the sender.
    pub station: usize,
    /// When the frame was handed to the sender.
    pub created: Time,
}

#[coupled(
    inputs(carrier: bool),
    outputs(signal: bool, delivered: Job),
    couplings(
        generator.job -> sender.frame,
        carrier -> sender.carrier,
        sender.signal -> signal,
        sender.delivered -> delivered,
    ),
    select(sender, generator),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Station<A: TimeSource> {
    generator: Generator<Job, A>,
    sender: Sender,
}

/// Stations that share one medium, each with intervals between its frames from `A`.
#[coupled(
    outputs(delivered: Delivery),
    couplings(
        stations[i].signal(&on) -> medium.signal(Edge { station: i, on }),
        medium.to_one(e) -> stations[e.station].carrier(e.on),
        medium.to_others(e) -> stations[j].carrier(e.on) for j in 0..self.stations.len() if j != e.station,
        stations[i].delivered(frame) -> delivered(Delivery { station: i, created: frame.created() }),
    ),
    select(stations, medium),
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct CsmaCd<A: TimeSource = Exponential> {
    stations: Vec<Station<A>>,
    medium: Medium,
}

impl CsmaCd {
    /// Stations with equal Poisson traffic that together offer the share `load` of the line.
    #[must_use]
    pub fn new(stations: usize, load: f64, line: Line) -> Self {
        let rate = load / (line.frame_time() * stations as f64);
        Self::with_traffic(vec![Exponential::new(rate); stations], line)
    }
}

impl<A: TimeSource> CsmaCd<A> {
    /// A station for each source of intervals between frames.
    ///
    /// The run fails at its start unless the line [`detects_collisions`](Line::detects_collisions).
    #[must_use]
    pub fn with_traffic(traffic: impl IntoIterator<Item = A>, line: Line) -> Self {
        let station = |intervals| Station {
            generator: Generator::new(intervals),
            sender: Sender::new(line.frame_time()),
        };
        Self { stations: traffic.into_iter().map(station).collect(), medium: Medium::new(line) }
    }

    /// The frames handed to the senders.
    #[must_use]
    pub fn offered(&self) -> u64 {
        self.stations.iter().map(|station| station.generator.generated()).sum()
    }

    /// The frames sent with no collision.
    #[must_use]
    pub fn delivered(&self) -> u64 {
        self.senders().map(|sender| sender.delay.count()).sum()
    }

    /// The frames given up after 16 attempts.
    #[must_use]
    pub fn dropped(&self) -> u64 {
        self.senders().map(|sender| sender.dropped).sum()
    }

    /// The frames that senders hold, counting those being sent.
    #[must_use]
    pub fn waiting(&self) -> u64 {
        self.senders().map(|sender| sender.waiting() as u64).sum()
    }

    /// The attempts cut short by a collision. Two stations that collide count two.
    #[must_use]
    pub fn collisions(&self) -> u64 {
        self.senders().map(|sender| sender.collisions).sum()
    }

    /// The times from a delivered frame's creation until its last bit was sent.
    #[must_use]
    pub fn delay(&self) -> Tally {
        self.senders().map(|sender| &sender.delay).sum()
    }

    /// The share of the time up to `now` that the line carried delivered frames.
    #[must_use]
    pub fn throughput(&self, now: Time) -> f64 {
        share(self.delivered() as f64 * self.medium.line.frame_time(), now - self.medium.since)
    }

    fn senders(&self) -> impl Iterator<Item = &Sender> {
        self.stations.iter().map(|station| &station.sender)
    }
}
