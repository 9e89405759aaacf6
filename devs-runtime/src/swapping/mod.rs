//! Models that stand for one another: shared port sets, and the components that choose among them.

pub(crate) mod any_model;
mod dyn_model;
pub(crate) mod one_of;
pub(crate) mod port_set;
#[cfg(feature = "serde")]
mod saved_types;
