//! Models to build systems from, each generic over its message.
//!
//! | For | Blocks |
//! |---|---|
//! | Queueing systems | [`Arrivals`], [`Station`], [`Network`], [`Assign`], [`Departures`] |
//! | What is held, used up or grouped | [`Resource`], [`Stock`], [`Batch`], [`Fork`], [`Join`] |
//! | The parts of the DEVS textbooks | [`Generator`], [`Buffer`], [`Server`], [`Delay`], [`Router`], [`Transducer`] |
//! | Logs and ticks | [`Replay`], [`Recorder`], [`Clock`] |
//! | Cell spaces | [`Grid`] |
//!
//! A block that passes messages on needs them to be `Clone`. Durations come from any
//! [`TimeSource`](devs_runtime::times::TimeSource).
//!
//! ```
//! use devs_models::blocks::{Generator, Job, Server, Transducer};
//! use devs_runtime::prelude::*;
//!
//! #[coupled(couplings(source.job -> server.job, server.done -> sink.job))]
//! struct Shop {
//!     source: Generator<Job, Time>,
//!     server: Server<Job, Time>,
//!     sink: Transducer<Job>,
//! }
//!
//! let shop = Shop { source: Generator::new(2.0), server: Server::new(1.5), sink: Transducer::new() };
//! let mut sim = Simulation::builder(shop).build()?;
//! sim.run_until(100.0)?;
//! assert_eq!(sim.model().sink.sojourn.mean(), 1.5);
//! # Ok::<(), devs_runtime::Error>(())
//! ```

mod any_source;
mod arrivals;
mod assign;
mod batch;
mod buffer;
mod clock;
mod delay;
mod departures;
mod fork;
mod generator;
mod grid;
mod job;
mod ports;
mod rate_table;
mod recorder;
mod replay;
mod resource;
mod router;
mod server;
mod station;
mod stock;
mod timetable;
mod transducer;
mod unsaved;

pub use self::any_source::Durations;
pub use self::arrivals::Arrivals;
pub use self::assign::{Assign, Assignment, AssignmentFn};
pub use self::batch::{Batch, Unbatch};
pub use self::buffer::Buffer;
pub use self::clock::Clock;
pub use self::delay::Delay;
pub use self::departures::Departures;
pub use self::fork::{Fork, Join, Part};
pub use self::generator::Generator;
pub use self::grid::{Grid, GridCell, Neighbourhood, Rule, RuleFn};
pub use self::job::{Classed, Generated, Job, Stamped};
pub use self::ports::{ServerPorts, SinkPorts, SourcePorts};
pub use self::rate_table::RateTable;
pub use self::recorder::Recorder;
pub use self::replay::Replay;
pub use self::resource::Resource;
pub use self::router::{ByClass, Policy, RoundRobin, Routed, Router, Split, Weighted};
pub use self::server::Server;
pub use self::station::{
    Discipline, Handover, Interruption, Measures, Network, Route, Service, Station, StationPorts,
    Timing,
};
pub use self::stock::Stock;
pub use self::timetable::{BadTime, Timetable};
pub use self::transducer::Transducer;
