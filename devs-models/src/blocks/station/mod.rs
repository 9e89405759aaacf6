//! The station, with its options, and networks of stations.
//!
//! | File | Job |
//! |---|---|
//! | `parts/` | The line, the services, the crew, breakdowns and measures, each on its own |
//! | `common.rs` | What every station has |
//! | `plain.rs`, `general/` | The station without options, and with any |
//! | `model.rs` | Either of them as an atomic model |
//! | `options.rs`, `readings.rs` | What the user sets, and reads |
//! | `network/` | Stations that pass jobs on, and block one another |

mod common;
mod general;
mod model;
mod network;
mod options;
mod parts;
mod plain;
mod readings;

pub use self::general::rules::Interruption;
pub use self::model::{Station, StationPorts};
pub use self::network::{Network, Route};
pub use self::parts::crew::Handover;
pub use self::parts::line::Discipline;
pub use self::parts::measures::Measures;
pub use self::parts::timing::{Service, Timing};
