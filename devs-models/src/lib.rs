//! Reusable blocks and classic models.

pub mod blocks;
pub mod csma_cd;
pub mod devstone;
pub mod gpt;
pub mod health_care;
pub mod hybrid;
pub mod load_balancer;
pub mod networked_control;
pub mod ring;
pub mod single_server_queue;
pub mod statistics;
