//! Bags of messages, a model's mail, and their storage.

pub(crate) mod bag;
pub(crate) mod mail;
pub(crate) mod pool;
pub(crate) mod traffic;
