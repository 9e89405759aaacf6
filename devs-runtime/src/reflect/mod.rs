//! A model behind `dyn`: its components, ports and couplings.

pub(crate) mod description;
#[cfg(any(feature = "interpreter", feature = "serde"))]
pub(crate) mod hierarchy;
