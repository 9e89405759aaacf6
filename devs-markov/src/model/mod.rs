//! The user's model without its type: copies of it, and numbers for its components and ports.

pub(crate) mod dyn_model;
pub(crate) mod fixed;
pub(crate) mod hierarchy;
pub(crate) mod isolation;
pub(crate) mod message_fields;
