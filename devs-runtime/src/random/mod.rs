//! Random streams and samplers.

pub(crate) mod stream;
pub(crate) mod ziggurat;
