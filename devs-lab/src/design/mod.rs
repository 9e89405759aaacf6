//! Which runs to make: points, sweeps, scenarios, shards and the plan.

pub(crate) mod baseline;
mod comparison;
pub(crate) mod exact;
pub(crate) mod plan;
pub(crate) mod points;
pub(crate) mod scenarios;
pub(crate) mod shard;
pub(crate) mod sweep;
pub(crate) mod task;
