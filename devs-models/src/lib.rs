//! Reusable blocks and classic models.

pub mod blocks;
pub mod devstone;
pub mod hybrid;
pub mod ring;
pub mod single_server_queue;
pub mod statistics;
