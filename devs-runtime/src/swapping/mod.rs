//! Models that stand for one another: shared port sets, and the components that choose among them.

pub(crate) mod port_set;
