//! Reusable DEVS blocks, and classic models built from them.
//!
//! Everything here is written in the public language of [`devs_runtime`], so it composes with your
//! own models and can serve as an example for them.
//!
//! ```
//! use devs_models::prelude::*;
//!
//! #[coupled(couplings(door.job -> barber.job))]
//! struct Shop {
//!     door: Arrivals,
//!     barber: Station,
//! }
//!
//! let shop = Shop { door: Arrivals::poisson(1.0), barber: Station::new(Exponential::new(2.0)) };
//! let mut sim = Simulation::builder(shop).seed(7).build()?;
//! sim.run_until(1e5)?;
//! assert!((sim.model().barber.total().stay.mean() - 1.0).abs() < 0.05);
//! assert!((sim.model().barber.utilization(sim.now()) - 0.5).abs() < 0.01);
//! # Ok::<(), devs_runtime::Error>(())
//! ```
//!
//! # Parts
//!
//! | Module | Contents |
//! |---|---|
//! | [`blocks`] | Arrivals, stations and networks, resources and stocks, grids, and elementary blocks. |
//! | [`hybrid`] | Continuous and sampled signals, with quantised-state integrators. |
//! | [`statistics`] | Means, percentiles and histograms, of values and of levels over time. |
//! | [`prelude`] | The blocks, the statistics and all that a model needs, in one import. |
//!
//! # Models
//!
//! | Module | Read it for |
//! |---|---|
//! | [`single_server_queue`] | Blocks in a hierarchy, with any distribution. |
//! | [`gpt`] | Outside input, and how Classic and Parallel DEVS break ties. |
//! | [`load_balancer`] | Routing into an array. |
//! | [`health_care`] | A recursive model. |
//! | [`csma_cd`] | A protocol, with an array of coupled models and broadcast. |
//! | [`networked_control`] | A continuous plant under sampled control. |
//! | [`devstone`], [`ring`] | Benchmarks, with many events at once or one at a time. |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` (default) | The `devs` command, which runs the models: start with `devs list`. Without it the crate needs only the runtime. |
//! | `serde` | `Serialize` and `Deserialize` for the blocks and models, so that their runs can be saved. |

pub mod blocks;
pub mod hybrid;
mod papers;
pub mod statistics;

/// What a file of models needs: the runtime's prelude, the durations, the blocks and the statistics.
pub mod prelude {
    pub use devs_runtime::prelude::*;
    pub use devs_runtime::times::*;

    pub use crate::blocks::*;
    pub use crate::statistics::*;
}

pub use crate::papers::{
    csma_cd, devstone, gpt, health_care, load_balancer, multiprocessor, networked_control, ring,
    single_server_queue,
};
